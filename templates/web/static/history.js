// Undo and redo, by copies of the whole draft.
const MOST_STEPS = 200;

export class History {
  past = [];
  future = [];
  typingIn = null;

  /** Call before a change. Keystrokes in one cell are one step. */
  record(draft, cell, isTyping = false) {
    if (!isTyping || this.typingIn !== cell) this.past = [...this.past.slice(-MOST_STEPS), { draft: JSON.stringify(draft), cell }];
    this.typingIn = isTyping ? cell : null;
    this.future = [];
  }

  /** The draft to go to and the cell to go to in it, if there is one. */
  step(draft, isBack) {
    const [from, to] = isBack ? [this.past, this.future] : [this.future, this.past];
    const found = from.pop();
    this.typingIn = null;
    if (!found) return null;
    to.push({ draft: JSON.stringify(draft), cell: found.cell });
    return { draft: JSON.parse(found.draft), cell: found.cell };
  }
}
