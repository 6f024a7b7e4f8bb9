// Setting an assignment on the desk: its model in the grid, its roster, and issuing the sheets.
// The model is kept in the browser as it is typed, and sent from there, so that leaving the page loses nothing.
import { byId, call, callJson, formOf, make, pause, setup, untilAnswered, words } from "./common.js";
import { Editor, emptyDraft } from "./editor.js";
import { keepUnsent, unsent } from "./unsent.js";

const TYPING_PAUSE = 400; // ms
const STUDENTS_OWN = ["name", "student_id", "group"];

let desk;
let shownRun = null;
let editor = null;
let saving = Promise.resolve();
let changes = 0;

const listed = (lines, level = null) => lines.map((line) => make("li", { class: level }, line));

/** Of a section or a table: what belongs to no group's readings is the instructor's to set. */
const isTask = (part) => (part.fields ?? [part]).every(({ steps }) => !steps.includes("readings"));

/** Without what each student fills in or is given by the roster. */
function asModel(kind) {
  const isGiven = (field) => !field.answer && field.type !== "prose" && !STUDENTS_OWN.includes(field.key);
  const sections = kind.sections.map((section) => ({ ...section, fields: section.fields.filter(isGiven) }));
  const tables = kind.tables.filter((table) => !table.columns.every((column) => column.onlyAnswer));
  return { ...kind, sections, tables, hint: "" };
}

/** Ours, and the instructor's own `labs`. */
export function offerLabs(labs) {
  const chosen = byId("assigned-lab").value;
  const option = (value, title) => make("option", { value }, title);
  const own = labs.map(({ key, title, name }) => option(`lab ${key}`, `${title} (${name})`));
  byId("assigned-lab").replaceChildren(...setup.kinds.map(({ name, title }) => option(`kind ${name}`, title)), ...own);
  for (const offered of byId("assigned-lab").options) offered.selected = offered.value === chosen;
}

/** The new run's key. */
export async function beginAssignment(choice) {
  const [what, key] = choice.split(" ");
  return (await callJson("assignments", formOf({ [what]: key }))).id;
}

/** Follows the run's state, which the desk asks for again and again. */
export function showAssignment(given, { plan, finished }) {
  desk = given;
  byId("assignment-box").hidden = byId("issuing").hidden = !plan;
  if (!plan) {
    shownRun = null;
    return;
  }
  const { issued, outdated, notes, files } = plan;
  if (shownRun !== desk.run()) {
    shownRun = desk.run();
    byId("assignment-box").open = byId("handing-out").open = !plan.graded;
    load().catch((error) => desk.complain(error.message));
  }
  byId("issue").textContent = issued ? words.issueAgain : words.issue;
  byId("issue").hidden = issued > 0 && !outdated;
  byId("issue").disabled = !finished;
  byId("issue-outdated").hidden = !issued || !outdated || !finished;
  byId("handouts").hidden = !issued || !finished;
  byId("issued-count").textContent = issued ? `(${issued})` : "";
  byId("issue-notes").replaceChildren(...listed(notes));
  byId("handout-zip").href = `api/${desk.path()}/handout.zip`;
  for (const link of byId("handouts").querySelectorAll("[data-file]")) {
    link.href = `api/${desk.path()}/files/${link.dataset.file}`;
    link.hidden = !files.includes(link.dataset.file);
  }
}

async function load() {
  const run = desk.run();
  byId("model-editor").replaceChildren();
  const { described, lab, draft, workbook, roster } = await untilAnswered(() => callJson(`gradings/${run}/assignment`));
  if (run !== desk.run()) return;
  const page = {
    changed: () => keepModel(run, editor.draft),
    tell: (text) => (byId("model-note").textContent = text),
    about: () => ({ kind: described.name, lab: lab && new Blob([lab]) }),
    showsAll: byId("model-all").checked,
    showsAnswers: false,
    idPrefix: "model-",
  };
  const typed = unsent(run, "model") ?? draft ?? emptyDraft(described);
  editor = workbook ? null : new Editor(byId("model-editor"), asModel(described), typed, page);
  for (const part of editor ? [...editor.kind.sections, ...editor.kind.tables] : []) {
    if (part.cover || isTask(part)) editor.folds.set(part.key ?? part.title, true);
  }
  const readings = described.tables[0].key;
  const hasReadings = typed.tables[readings]?.some((row) => Object.values(row).some(Boolean));
  if (described.measured && !hasReadings) editor?.folds.set(readings, false); // they are the students' to measure
  editor?.draw();
  byId("model-tools").hidden = Boolean(workbook);
  byId("model-example").hidden = !described.example;
  byId("model-workbook").hidden = !workbook;
  byId("model-workbook-name").textContent = workbook ?? "";
  byId("roster-findings").replaceChildren(...listed(roster));
  await checkModel(run, 0);
}

function keepModel(run, draft) {
  keepUnsent(run, "model", draft);
  checkModel(run, TYPING_PAUSE);
}

/** One request at a time, and always a last one for what is there now. */
function checkModel(run, wait, more = {}) {
  const turn = ++changes;
  saving = saving.then(async () => {
    await pause(turn === changes ? wait : 0);
    if (turn !== changes && wait) return;
    const draft = JSON.stringify(unsent(run, "model"));
    const answer = await untilAnswered(() => callJson(`gradings/${run}/model`, formOf({ draft, ...more })));
    if (draft === JSON.stringify(unsent(run, "model"))) keepUnsent(run, "model");
    if (turn === changes && run === desk.run()) showFindings(answer);
    await desk.follow();
  }).catch((error) => desk.complain(error.message));
  return saving;
}

function showFindings({ problems, findings }) {
  editor?.mark(problems.map((problem) => ({ ...problem, level: "problem" })));
  const faults = problems.map(({ cell, message }) => (cell && !editor ? `${cell}: ${message}` : message));
  byId("model-findings").replaceChildren(...listed(faults, "error"), ...listed(findings));
}

export async function takePlannedFiles(files) {
  const path = `${desk.path()}/planned`;
  const sent = saving.then(() => call(path, formOf({ files })));
  saving = sent.catch(() => {}); // whatever is asked next waits for the files
  await sent;
  await load();
}

async function issue() {
  await saving;
  await desk.saveTypedRubric();
  const ask = (force) => callJson(`${desk.path()}/issue`, formOf({ force }));
  if ((await ask()).replaces && confirm(words.replaceIssued)) await ask("on");
  await desk.follow();
}

const safely = (action) => (event) => desk.safely(action)(event);
const on = (id, type, action) => byId(id).addEventListener(type, safely(action));

offerLabs([]);
on("issue", "click", issue);
on("model-undo", "click", () => editor.step(true));
on("model-all", "change", ({ target }) => Object.assign(editor, { showsAll: target.checked }).draw());
on("model-example", "click", async () => {
  const { draft } = await callJson(`${desk.path()}/example`);
  editor.folds.set(editor.kind.tables[0].key, true);
  editor.change(null, () => Object.assign(editor.draft, draft));
});
on("model-to-grid", "click", async () => {
  await checkModel(desk.run(), 0, { remove: "workbook" });
  await load();
});
on("roster-file", "change", ({ target }) => {
  const files = [...target.files];
  target.value = "";
  return takePlannedFiles(files);
});
// Once the sheets are out, what is dropped elsewhere on the desk is the students' work.
on("assignment-box", "drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  event.stopPropagation();
  return takePlannedFiles([...event.dataTransfer.files]);
});
