// A range of a grid's cells: chosen with the mouse or Shift and the arrows, and then copied, cut or cleared.
import { make, phone, words } from "./common.js";
import { textOf } from "./paste.js";

const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const MODIFIERS = ["Shift", "Control", "Meta", "Alt"];
const between = (a, b) => Array.from({ length: Math.abs(a - b) + 1 }, (_, step) => Math.min(a, b) + step);

/** It belongs to one drawing of the grid. A cell is [line, place], and the focus stays in the first one. */
export class Selection {
  corners = null; // where it began and where it ends; none for a single cell
  status = make("p", { class: "unseen", role: "status" });

  constructor(grid) {
    this.grid = grid;
    const on = (type, action) => grid.body.addEventListener(type, (event) => action.call(this, event));
    on("mousedown", this.pressed);
    on("mousemove", this.dragged);
    on("keydown", this.keyPressed);
    on("copy", this.copy);
    on("cut", (event) => this.copy(event) && this.clear());
    on("input", () => this.select(null));
    on("focusin", () => this.select(null));
    on("focusout", () => document.hasFocus() && this.select(null));
  }

  cellOf(element) {
    const input = this.grid.body.contains(element) && element.closest("td")?.querySelector("[data-place]");
    return input ? [Number(input.closest("tr").dataset.line), Number(input.dataset.place)] : null;
  }

  /** Row by row. */
  get cells() {
    const [from, to] = this.corners;
    return between(from[0], to[0]).map((line) => between(from[1], to[1]).map((place) => [line, place]));
  }

  select(from, to = from) {
    for (const box of this.corners ? this.grid.body.querySelectorAll(".selected") : []) box.classList.remove("selected");
    this.corners = String(from) === String(to) ? null : [from, to];
    const cells = this.corners ? this.cells : [];
    for (const cell of cells.flat()) this.grid.inputAt(...cell).parentElement.classList.add("selected");
    this.status.textContent = this.corners ? words.selected.replace("#", `${cells.length} × ${cells[0].length}`) : "";
  }

  pressed(event) {
    if (event.button !== 0) return; // the context menu may copy it
    const [from, to] = [document.activeElement, event.target].map((element) => this.cellOf(element));
    this.isDragging = Boolean(to);
    if (!event.shiftKey || !from || !to || String(from) === String(to)) return this.select(null);
    event.preventDefault();
    this.select(from, to);
  }

  dragged(event) {
    this.isDragging &&= event.buttons === 1;
    if (!this.isDragging) return;
    const under = document.elementFromPoint(event.clientX, event.clientY);
    const [from, to] = [document.activeElement, under].map((element) => this.cellOf(element));
    if (from && to) this.select(from, to);
  }

  keyPressed(event) {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey || MODIFIERS.includes(key)) return;
    if (event.shiftKey && key in STEPS) return this.extend(event);
    if (!this.corners || (event.shiftKey && ["Delete", "Insert"].includes(key))) return;
    if (key !== "Delete" && key !== "Backspace") return this.select(null);
    event.preventDefault();
    this.clear();
  }

  /** Within a cell's text, Shift and an arrow still select letters. A phone shows only one row. */
  extend(event) {
    const { grid } = this;
    const from = this.cellOf(event.target);
    if (!from || phone.matches || !(this.corners || grid.leavesCell(event.target, event.key))) return;
    event.preventDefault();
    const [line, place] = (this.corners?.[1] ?? from).map((at, axis) => at + STEPS[event.key][axis]);
    if (line < 0 || line >= grid.count || !grid.columns[place]) return;
    this.select(from, [line, place]);
    grid.inputAt(line, place).scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** Whether there was a range. A run's number is copied also where it is only shown. */
  copy(event) {
    if (!this.corners) return false;
    const inputs = this.cells.map((row) => row.map((cell) => this.grid.inputAt(...cell)));
    event.clipboardData.setData("text/plain", textOf(inputs.map((row) => row.map((input) => input.value || input.placeholder))));
    event.preventDefault();
    return true;
  }

  clear() {
    const { grid, cells } = this;
    grid.editor.change(grid.inputAt(...cells[0][0]).name, () => {
      for (const [line, place] of cells.flat()) delete grid.rows[line]?.[grid.columns[place].key];
    });
  }
}
