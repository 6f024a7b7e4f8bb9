// The form of one kind, bound to a draft. Inputs are named as the server names a draft's cells.
import { workedOut } from "./arithmetic.js";
import { make, phone, words } from "./common.js";
import { Grid } from "./grid.js";
import { History } from "./history.js";

const NUMBERS = ["number", "whole", "ordinal"];
const LONG_UNIT = 8; // letters
const NOT_YET_TYPED = ["missing-value", "missing-reading", "no-readings"];

function unfold(input) {
  const fold = input.closest("details");
  if (fold) fold.open = true;
}

export function emptyDraft(kind) {
  const fields = kind.sections.flatMap((section) => section.fields).filter((field) => field.prefilled);
  const tables = {};
  for (const table of kind.tables) {
    for (const column of table.columns) {
      column.preset.forEach((value, row) => {
        tables[table.key] ??= [];
        tables[table.key][row] = { ...tables[table.key][row], [column.key]: String(value) };
      });
    }
  }
  return { fields: Object.fromEntries(fields.map((field) => [field.key, field.prefilled])), tables, units: {} };
}

export class Editor {
  history = new History();
  folds = new Map(); // those that the user has opened or closed
  notes = [];

  /**
   * `page` has `changed()`, `tell(text)`, `about()` for a request, and the choices `showsAll` and `showsAnswers`.
   * With a `currentStep`, what belongs to other steps is hidden, and `goToStep(step)` is called to reach it.
   * A second editor on the page needs an `idPrefix`.
   */
  constructor(root, kind, draft, page) {
    Object.assign(this, { root, kind, draft }, page);
    this.grids = kind.tables.map((table) => new Grid(this, table));
    for (const table of kind.tables) {
      if (this.currentStep && table.columns.every((column) => column.onlyAnswer)) this.folds.set(table.key, true);
    }
    this.draw();
  }

  draw() {
    const scrolled = [...this.root.querySelectorAll(".frame")].map((frame) => [frame.scrollLeft, frame.scrollTop]);
    this.inputs = new Map();
    this.lists = new Map();
    this.stepsOf = new WeakMap(); // of each field's box and each table
    const [readings, ...others] = this.grids.map((grid) => this.inItsSteps(grid.draw(), grid.table));
    const sections = (wanted) => this.kind.sections.filter(wanted).map((section) => this.section(section));
    const isOwn = (section) => section.fields.every((field) => !field.steps.includes("readings"));
    const cover = sections((section) => section.cover);
    const own = sections((section) => !section.cover && isOwn(section));
    const measured = sections((section) => !section.cover && !isOwn(section) && !section.aside);
    const settings = sections((section) => !section.cover && !isOwn(section) && section.aside);
    const prose = this.kind.sections.flatMap((section) => section.fields).filter((field) => field.type === "prose");
    const hint = this.inItsSteps(make("p", { class: "hint" }, this.kind.hint), { steps: ["readings", "results"] });
    const data = phone.matches ? [...measured, readings] : [readings, ...measured];
    let inOrder = [...data, ...others, ...own, ...settings, ...cover, hint];
    if (this.currentStep === "results") {
      // The green cells come first, wherever they are.
      const ownTables = others.filter((table) => !this.stepsOf.get(table).includes("readings"));
      const areAmongReadings = this.kind.measured && this.kind.tables[0].columns.some((column) => column.answer);
      inOrder = [...new Set([hint, ...cover, ...(areAmongReadings ? [readings] : []), ...ownTables, ...own, ...inOrder])];
    }
    this.root.replaceChildren(
      ...inOrder,
      ...prose.map((field) => this.box(field)),
      ...this.lists.values(),
    );
    this.root.querySelectorAll(".frame").forEach((frame, place) => frame.scrollTo(...(scrolled[place] ?? [0, 0])));
    this.mark(this.notes);
  }

  inItsSteps(element, { steps }) {
    this.stepsOf.set(element, steps);
    element.hidden = Boolean(this.currentStep) && !steps.includes(this.currentStep);
    return element;
  }

  /** One step that can be undone, after which the user is in `cell`. */
  change(cell, action) {
    this.history.record(this.draft, cell);
    action();
    this.redrawAt(cell);
  }

  step(isBack) {
    const found = this.history.step(this.draft, isBack);
    if (!found) return;
    this.draft = found.draft;
    this.tell("");
    this.redrawAt(found.cell);
  }

  redrawAt(cell) {
    this.notes = [];
    this.draw();
    this.goTo(this.inputs.get(cell));
    this.changed();
  }

  goTo(wanted) {
    if (!wanted) return;
    const steps = this.stepsOf.get(wanted.closest(".field, details"));
    if (this.currentStep && steps && !steps.includes(this.currentStep)) this.goToStep(steps[0]);
    const input = this.inputs.get(wanted.name) ?? wanted; // another step is drawn anew
    unfold(input);
    const line = input.closest("tbody tr")?.dataset.line;
    if (line) this.grids.find((grid) => grid.body.contains(input)).show(Number(line));
    input.focus();
  }

  symbolOf(field) {
    const symbol = make("span");
    symbol.innerHTML = field.symbol; // escaped by the server
    return symbol;
  }

  fold(key, title, isOpen, ...content) {
    const summary = make("summary", {}, title);
    const details = make("details", { open: this.folds.get(key) ?? isOpen }, summary, ...content);
    summary.addEventListener("click", () => this.folds.set(key, !details.open));
    return details;
  }

  input(field, name, value, store, attributes) {
    const isNumber = NUMBERS.includes(field.type);
    const input = make(field.type === "prose" ? "textarea" : "input", {
      type: field.type === "prose" ? null : "text",
      name,
      class: field.answer ? "answer" : null,
      autocomplete: "off",
      inputmode: isNumber ? (this.usesLetters ? "text" : "decimal") : null,
      enterkeyhint: field.type === "prose" ? null : "next",
      ...attributes,
    });
    input.value = value ?? "";
    if (field.choices?.length) {
      const id = `${this.idPrefix ?? ""}choices-${field.key}`;
      this.lists.set(id, make("datalist", { id }, ...field.choices.map((choice) => make("option", { value: choice }))));
      input.setAttribute("list", id);
    }
    input.addEventListener("input", () => {
      this.history.record(this.draft, name, true);
      store(isNumber ? workedOut(input.value) : input.value);
      this.changed();
    });
    input.addEventListener("blur", () => {
      this.history.typingIn = null;
      if (isNumber) input.value = workedOut(input.value);
    });
    this.inputs.set(name, input);
    return input;
  }

  unit(field, name) {
    const unit = this.draft.units[name] ?? field.unit;
    if (!unit && !field.unit) return null;
    const attributes = { class: "unit", "aria-label": `${field.label}: ${words.unit}`, placeholder: field.unit, size: 3 };
    return this.input({}, `unit:${name}`, unit, (text) => (this.draft.units[name] = text), attributes);
  }

  box(field) {
    const id = `${this.idPrefix ?? ""}field-${field.key}`;
    const store = (text) => (this.draft.fields[field.key] = text);
    const input = this.input(field, field.key, this.draft.fields[field.key], store, { id });
    const label = make("label", { for: id }, field.label, " ", this.symbolOf(field));
    const entry = make("div", { class: "entry" }, input, this.unit(field, field.key));
    const box = make("div", { class: `field ${field.type}` }, label, entry);
    box.classList.toggle("long-unit", field.unit.length > LONG_UNIT);
    return this.inItsSteps(box, field);
  }

  section({ title, aside, cover, fields }) {
    const isWanted = (field) => field.usual && (!field.answer || this.showsAnswers);
    const drawn = fields.filter((field) => field.type !== "prose" && (isWanted(field) || this.showsAll || this.draft.fields[field.key]));
    if (!drawn.length) return "";
    const boxes = drawn.map((field) => this.box(field));
    // Each step shows another part of the cover.
    const heading = (cover && { readings: words.leftOut, results: words.whoseResults }[this.currentStep]) || title;
    const isOpen = cover ? this.currentStep !== "readings" : !aside || drawn.some((field) => !field.steps.includes("readings"));
    const fold = this.fold(heading, heading, isOpen, make("div", { class: "fields" }, ...boxes));
    fold.hidden = boxes.every((box) => box.hidden);
    return fold;
  }

  /** Each note stands under its field or row. A value not typed yet is only outlined. */
  mark(notes) {
    this.notes = notes;
    for (const message of this.root.querySelectorAll(".note-box")) message.remove();
    for (const input of this.root.querySelectorAll(".problem, .warning, .pending")) {
      input.classList.remove("problem", "warning", "pending");
      input.removeAttribute("aria-invalid");
      input.removeAttribute("aria-describedby");
    }
    notes.forEach((note, index) => {
      const input = this.find(note);
      if (!input) return;
      const isPending = !input.value && NOT_YET_TYPED.includes(note.code);
      input.classList.add(isPending ? "pending" : note.level);
      if (isPending) return;
      if (note.level === "problem") input.setAttribute("aria-invalid", "true");
      input.setAttribute("aria-describedby", `note-${index}`);
      unfold(input);
      this.putUnder(input, make("p", { class: `message ${note.level}`, id: `note-${index}` }, note.message));
    });
  }

  /** Where the user is typing, which on a phone is all that they see. */
  sayAtFocus(text) {
    this.root.querySelector(".at-focus")?.remove();
    if (this.root.contains(document.activeElement)) {
      this.putUnder(document.activeElement, make("p", { class: "message" }, text))?.classList.add("at-focus");
    }
  }

  putUnder(input, message) {
    const row = input.closest("tbody tr");
    const box = row
      ? make("tr", { class: `note-box ${row.className}`, "data-line": row.dataset.line }, make("td", { colspan: row.cells.length }, message))
      : make("div", { class: "note-box field prose" }, message);
    (row ?? input.closest(".field"))?.after(box);
    return box;
  }

  find(note) {
    return this.inputs.get(note.name) ?? this.inputs.get(`unit:${note.name}`);
  }
}
