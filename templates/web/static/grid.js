// One table of the form, with a spreadsheet's keys. On a phone it shows one run at a time.
import { button, make, phone, words } from "./common.js";
import { paste, rowsOf } from "./paste.js";
import { RowCheck } from "./row-check.js";
import { Selection } from "./selection.js";

const isEmpty = (row) => !Object.values(row).some(Boolean);

export class Grid {
  line = 0; // the row that the buttons act on
  start = 0; // the place at which it was entered
  rowCheck = new RowCheck(this);
  offer = null; // after a paste that can be meant in two ways: { text, label, action, rows }

  constructor(editor, table) {
    Object.assign(this, { editor, table });
    this.ordinal = table.columns.find((column) => column.type === "ordinal")?.key;
  }

  get rows() {
    return (this.editor.draft.tables[this.table.key] ??= []);
  }

  get extras() {
    return ((this.editor.draft.extras ??= {})[this.table.key] ??= []);
  }

  name = (line, key) => `${this.table.key}.${line}.${key}`;
  inputAt = (line, place) => this.editor.inputs.get(this.name(line, this.columns[place].key));
  isUsed = (column) => this.rows.some((row) => row[column.key]);

  /** A run with no number of its own follows the one above, as in the workbook. */
  numberOf(line) {
    let above = line;
    while (above >= 0 && !parseInt(this.rows[above]?.[this.ordinal], 10)) above--;
    return (above < 0 ? 0 : parseInt(this.rows[above][this.ordinal], 10)) + line - above;
  }

  row(line) {
    while (this.rows.length <= line) this.rows.push({});
    return this.rows[line];
  }

  /** The key of the user's own column of this name, which is added if need be. */
  extraColumn(name) {
    if (!name || !this.extras.includes(name)) this.extras.push(name || `${words.extra} ${this.extras.length + 1}`);
    return `+${name ? this.extras.indexOf(name) : this.extras.length - 1}`;
  }

  /** The columns shown from this one on, and then the answers, as on the workbook. */
  pasteOrder(key) {
    const shown = this.columns.map((column) => column.key);
    const folded = this.table.columns.filter((column) => column.usual && column.answer && !shown.includes(column.key));
    const [own, extras] = [false, true].map((isExtra) => shown.filter((one) => one.startsWith("+") === isExtra));
    const order = [...own, ...folded.map((column) => column.key), ...extras];
    return order.slice(order.indexOf(key));
  }

  draw() {
    const { editor, table } = this;
    const [readings, others] = [true, false].map((isRead) => table.columns.filter((one) => one.type === "number" && (one.usual && !one.answer) === isRead));
    // Another rig's readings, such as q and Δp, stand where the handout's rig has its answers.
    this.isOtherRig = readings.length > 0 && !readings.some(this.isUsed) && others.filter(this.isUsed).length > 1;
    const isAsked = (column) => (column.answer ? editor.showsAnswers || table.optional : !this.isOtherRig || column.type !== "number");
    const isWanted = (column) => column.usual && !column.rare && isAsked(column);
    this.columns = [
      ...table.columns.filter((column) => isWanted(column) || editor.showsAll || this.isUsed(column)),
      ...this.extras.map((label, place) => ({ key: `+${place}`, label, type: "text", place })),
    ];
    const head = this.columns.map((column) => make("th", { scope: "col", title: column.label }, ...this.heading(column)));
    this.body = make("tbody");
    this.count = 0;
    this.grow(Math.max(table.rows, this.rows.length));
    this.selection = new Selection(this);
    this.listen();
    const corner = this.ordinal ? [] : [make("th", { scope: "col" }, "#")];
    const element = make("table", { class: "grid", "aria-label": table.title }, make("thead", {}, make("tr", {}, ...corner, ...head)), this.body);
    this.place = make("b");
    const pager = make(
      "div",
      { class: "pager" },
      button("◀", () => this.turn(-1), { "aria-label": words.previousRun }),
      this.place,
      button("▶", () => this.turn(1), { "aria-label": words.nextRun }),
    );
    const tools = make(
      "div",
      { class: "buttons small" },
      button(words.addRow, () => this.rowCheck.holds(this.line) || this.focus(this.count, this.firstPlace)),
      button(words.insertRow, () => this.rearrange(0, (rows) => rows.splice(this.line, 0, {}))),
      button(words.deleteRow, () => this.rearrange(0, (rows) => rows.splice(this.line, 1))),
      button(words.moveUp, () => this.swap(-1)),
      button(words.moveDown, () => this.swap(1)),
    );
    this.show(Math.min(this.line, this.count - 1));
    const isOpen = !table.optional || this.columns.some(this.isUsed);
    const frame = make("div", { class: "frame", "data-table": table.key }, element);
    return editor.fold(table.key, table.title, isOpen, this.drawOffer(), pager, this.rowCheck.draw(), frame, this.selection.status, tools);
  }

  /** It stands only as long as the rows are as the paste left them. */
  drawOffer() {
    const { offer } = this;
    if (!offer || offer.rows !== JSON.stringify(this.rows)) return null;
    const box = make("p", { class: "offer" }, make("span", { role: "alert" }, offer.text), " ", button(offer.label, offer.action));
    this.body.addEventListener("input", () => box.remove(), { capture: true });
    return box;
  }

  /** Goes to the row of a chart's point; `_report/live_chart.py` says what its place holds. */
  reveal({ count, index, line: typedLine }) {
    const line = this.rows.length === count ? index : typedLine;
    if (!this.rows[line]) return;
    this.editor.goTo(this.inputAt(line, this.firstPlace));
    if (!phone.matches) this.selection.select([line, this.firstPlace], [line, this.columns.length - 1]);
  }

  /** Goes to a column of the row that has these cells. If none has, they are put into a row begun so, or an empty one. */
  goToRowWith(cells, key) {
    const agrees = (row, name) => row[name]?.trim().toLowerCase() === cells[name]?.toLowerCase();
    const found = this.rows.findIndex((row) => Object.keys(cells).every((name) => agrees(row, name)));
    if (found >= 0) return this.editor.goTo(this.editor.inputs.get(this.name(found, key)));
    const line = [...this.rows, {}].findIndex((row) => Object.keys(row).every((name) => !row[name] || agrees(row, name)));
    this.editor.change(this.name(line, key), () => Object.assign(this.row(line), cells));
  }

  get firstPlace() {
    return this.columns[0].key === this.ordinal ? 1 : 0;
  }

  heading(column) {
    const { editor } = this;
    if (column.place === undefined) {
      const name = column.key === this.ordinal ? "#" : column.symbol ? editor.symbolOf(column) : column.label;
      return [name, editor.unit(column, `${this.table.key}.${column.key}`)];
    }
    const store = (text) => (this.extras[column.place] = text);
    return [editor.input({}, `${this.table.key}.${column.key}`, column.label, store, { class: "header", "aria-label": words.extraHeader })];
  }

  grow(count) {
    const { editor } = this;
    for (; this.count < count; this.count++) {
      const line = this.count;
      const cells = this.columns.map((column, place) => {
        const isNumbering = column.key === this.ordinal;
        const attributes = {
          "aria-label": `${column.label}, ${words.row.replace("#", line + 1)}`,
          "data-place": place,
          placeholder: isNumbering ? this.numberOf(line) : null,
          tabindex: isNumbering ? -1 : null,
          size: 3,
          class: (this.isOtherRig ? column.onlyAnswer : column.answer) ? "answer" : null,
        };
        const store = (text) => (this.row(line)[column.key] = text);
        const input = editor.input(column, this.name(line, column.key), this.rows[line]?.[column.key], store, attributes);
        return make("td", { class: isNumbering ? "numbering" : null, "data-label": this.caption(column) }, input);
      });
      const number = this.ordinal ? [] : [make("th", { scope: "row", class: "numbering" }, String(line + 1))];
      this.body.append(make("tr", { "data-line": line }, ...number, ...cells));
    }
  }

  /** For a phone, which has no room for a header row. */
  caption(column) {
    const unit = this.editor.draft.units[`${this.table.key}.${column.key}`] || column.unit;
    const symbol = column.symbol ? `, ${this.editor.symbolOf(column).textContent}` : "";
    return column.label + symbol + (unit ? ` [${unit}]` : "");
  }

  show(line) {
    this.line = line;
    for (const row of this.body.rows) row.classList.toggle("current", Number(row.dataset.line) === line);
    this.place.textContent = words.run.replace("#", this.numberOf(line));
  }

  focus(line, place) {
    this.grow(line + 1);
    this.show(line);
    const input = this.inputAt(line, place);
    input.focus();
    input.select();
  }

  turn(step) {
    if (step > 0 && this.rowCheck.holds(this.line)) return;
    const line = Math.max(this.line + step, 0);
    this.grow(line + 1);
    this.show(line);
  }

  listen() {
    let focusedLine = null;
    let isEntering = false;
    this.body.addEventListener("pointerdown", ({ target }) => {
      focusedLine = null;
      isEntering = target !== document.activeElement;
    });
    // The first click takes the whole cell, so that typing replaces it; the second places the caret.
    this.body.addEventListener("click", ({ target }) => isEntering && !this.selection.corners && target.select?.());
    this.body.addEventListener("focusin", ({ target }) => {
      const line = Number(target.closest("tr").dataset.line);
      if (line !== focusedLine) this.start = Number(target.dataset.place);
      this.show((focusedLine = line));
    });
    this.body.addEventListener("keydown", (event) => this.move(event));
    this.body.addEventListener("paste", (event) => {
      const rows = rowsOf(event.clipboardData.getData("text/plain"));
      if (rows.length === 1 && rows[0].length === 1) return;
      event.preventDefault();
      const { selection } = this;
      const [line, place] = selection.corners ? selection.cells[0][0] : selection.cellOf(event.target);
      paste(this, rows, line, this.columns[place].key);
    });
  }

  /** Whether an arrow goes to another cell, and not through this one's text. */
  leavesCell(input, key) {
    if (input.selectionEnd - input.selectionStart === input.value.length) return true;
    return { ArrowLeft: input.selectionEnd === 0, ArrowRight: input.selectionStart === input.value.length }[key] ?? true;
  }

  move(event) {
    const { target: input, key } = event;
    if (event.ctrlKey || event.altKey || event.metaKey || event.isComposing || (event.shiftKey && key !== "Enter")) return;
    const [line, place, last] = [this.line, Number(input.dataset.place), this.columns.length - 1];
    const nextOnPhone = place < last ? [line, place + 1] : [line + 1, this.firstPlace];
    const goal = {
      Enter: phone.matches ? nextOnPhone : event.shiftKey ? [line - 1, place] : [line + 1, this.start],
      ArrowUp: [line - 1, place],
      ArrowDown: line + 1 < this.count && [line + 1, place],
      ArrowLeft: this.leavesCell(input, key) && [line, place - 1],
      ArrowRight: this.leavesCell(input, key) && [line, place + 1],
    }[key];
    if (!goal || goal[0] < 0 || !this.columns[goal[1]]) return;
    event.preventDefault();
    if (goal[0] <= line || !this.rowCheck.holds(line)) this.focus(...goal);
  }

  swap(step) {
    const other = this.line + step;
    if (other < 0) return;
    this.rearrange(step, (rows) => ([rows[this.line], rows[other]] = [this.row(other), rows[this.line]]));
  }

  /** Runs keep their numbers where the sheet refers to one, or has its own; else they are numbered from the top. */
  rearrange(step, action) {
    const { editor, ordinal } = this;
    editor.change(this.name(this.line + step, this.columns[Math.min(this.start || this.firstPlace, this.columns.length - 1)].key), () => {
      this.row(this.line);
      const { rows } = this;
      const numbers = rows.map((row, line) => row[ordinal] || String(this.numberOf(line)));
      const keepsNumbers = editor.draft.fields.row || editor.draft.fields.exclude || numbers.some((one, line) => one !== String(line + 1));
      if (ordinal) rows.forEach((row, line) => (row[ordinal] = keepsNumbers ? numbers[line] : ""));
      action(rows);
      if (!ordinal || !keepsNumbers) return;
      let highest = Math.max(...numbers.map((one) => parseInt(one, 10) || 0));
      for (const row of rows.filter(isEmpty)) row[ordinal] = String(++highest);
      // The empty rows below go on from the highest number.
      if (parseInt(rows.at(-1)?.[ordinal], 10) < highest) rows.push({ [ordinal]: String(highest + 1) });
    });
  }
}
