// A phone shows one row at a time, so a fault in the row just typed would be out of sight while the rig moves on.
// If it is known when the student goes on, the grid stays; if it is found a moment later, it is said above the next row.
import { button, make, phone, words } from "./common.js";

export class RowCheck {
  accepted = new Set(); // the rows that the student has gone on from, faults and all
  typedUnder = new Map(); // by line: the editor's notes when it was last typed in, which do not yet speak of that

  constructor(grid) {
    this.grid = grid;
  }

  /** For a new drawing of the grid. The editor's marks show when the notes have changed. */
  draw() {
    const { grid } = this;
    this.box = make("div", { class: "row-check", role: "alert", tabindex: -1 });
    this.heldLine = this.said = null;
    const typed = ({ target }) => {
      this.typedUnder.set(Number(target.closest("tr").dataset.line), grid.editor.notes);
      this.heldLine = null;
      this.update();
    };
    grid.body.addEventListener("input", typed, { capture: true });
    if (phone.matches) new MutationObserver(() => this.update()).observe(grid.body, { subtree: true, attributeFilter: ["class"] });
    return this.box;
  }

  notesOn(line) {
    const { editor } = this.grid;
    if (this.typedUnder.get(line) === editor.notes) return [];
    const notes = editor.notes.filter((note) => note.name?.startsWith(this.grid.name(line, "")));
    return notes.length && !this.accepted.has(this.stateOf(line, notes)) ? notes : [];
  }

  stateOf(line, notes) {
    return JSON.stringify([this.grid.rows[line], notes.map((note) => note.code)]);
  }

  accept(line) {
    this.accepted.add(this.stateOf(line, this.notesOn(line)));
    this.heldLine = null;
  }

  /** Whether the student is kept in this row. Asking a second time goes on. */
  holds(line) {
    if (!phone.matches || !this.notesOn(line).length) return false;
    if (this.heldLine === line) {
      this.accept(line);
      return false;
    }
    this.heldLine = line;
    this.update();
    this.box.focus(); // or the next row's first reading would be typed over this one's last
    return true;
  }

  update() {
    const { grid, box } = this;
    if (this.heldLine !== grid.line) this.heldLine = null;
    let line = this.heldLine ?? grid.line - 1;
    while (line >= 0 && !this.notesOn(line).length) line--;
    const notes = phone.matches && line >= 0 ? this.notesOn(line) : [];
    const isHeld = line === this.heldLine;
    const said = notes.length ? JSON.stringify([line, isHeld, notes[0].message]) : null;
    if (said === this.said) return;
    this.said = said;
    if (!said) return box.replaceChildren();
    const mend = () => {
      this.heldLine = null;
      grid.editor.goTo(grid.editor.find(notes[0]) ?? grid.inputAt(line, grid.firstPlace));
    };
    const goOn = () => {
      this.accept(line);
      grid.focus(isHeld ? line + 1 : grid.line, grid.firstPlace);
      this.update();
    };
    box.replaceChildren(
      make("p", {}, make("b", {}, words.checkRow.replace("#", grid.numberOf(line))), " ", notes[0].message),
      make("div", { class: "buttons" }, button(words.mendRow, mend, { class: "primary" }), button(words.goOn, goOn)),
    );
  }
}
