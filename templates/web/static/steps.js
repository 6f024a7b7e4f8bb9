// The way from the readings to handing in: which step is shown, and what leads to another.
import { button, byId, callJson, formOf, make, words } from "./common.js";
import { about, atHand, events, setView } from "./work.js";

const narrow = matchMedia("(max-width: 1000px)");
const besideResults = [...document.querySelectorAll("[data-narrow]")];
let sketchedKind = null;

function titleOf(step) {
  const first = atHand.kind.measured ? words.stepReadings : words.stepData;
  return { readings: first, results: words.stepResults, summary: words.stepSummary, "hand-in": words.stepHandIn }[step];
}

export function showForm() {
  byId("work").classList.remove("flipped");
  byId("flip").textContent = words.chart;
}

/** A phone shows one run at a time, and the own results begin with the assigned one. */
function showAssignedRun() {
  const { work, editor } = atHand;
  if (work.step !== "results" || !editor) return;
  const [grid] = editor.grids;
  const assigned = grid.table.columns.some((column) => column.answer) && parseInt(work.draft.fields.row, 10);
  grid.show(Math.max(grid.rows.findIndex((_, line) => grid.numberOf(line) === assigned), 0));
}

/** To the named cell, if the form has it; else to the top of the step. */
function goToStep(step, cell) {
  showForm();
  if (step !== atHand.work.step) {
    setView({ step });
    showAssignedRun();
  }
  const input = atHand.editor?.inputs.get(cell);
  if (input) return atHand.editor.goTo(input);
  scrollTo(0, 0);
  byId("data-title").focus({ preventScroll: true });
}

const nextStep = () => atHand.kind.steps[atHand.kind.steps.indexOf(atHand.work.step) + 1];

function showStep() {
  const { kind, work } = atHand;
  const buttons = kind.steps.map((step, place) => {
    const tab = button(titleOf(step), () => goToStep(step), { "aria-current": step === work.step && "step" });
    tab.prepend(make("span", { class: "number", "aria-hidden": "true" }, String(place + 1)));
    return tab;
  });
  byId("steps").replaceChildren(...buttons);
  byId("work").dataset.current = work.step;
  for (const part of byId("work").querySelectorAll("[data-steps]")) part.hidden = !part.dataset.steps.split(" ").includes(work.step);
  byId("data-title").textContent = titleOf(work.step);
  byId("next").textContent = `${words.next.replace("#", titleOf(nextStep()) ?? "")} →`;
}

/** A narrow screen shows the form or the results, and these parts are needed with the form. */
function placeParts() {
  for (const part of besideResults) byId(narrow.matches ? part.dataset.narrow : "above-results").append(part);
}

async function showSketch() {
  const { kind } = atHand;
  byId("sketch").open = !narrow.matches;
  delete byId("sketch").dataset.isChosen;
  if (kind === sketchedKind) return;
  sketchedKind = kind;
  byId("sketch").hidden = true;
  const answer = kind.measured && (await callJson("sketch", formOf(about())).catch(() => null));
  if (kind !== atHand.kind) return;
  if (!answer) sketchedKind = null;
  byId("sketch-body").innerHTML = answer?.html ?? ""; // escaped by the server
  byId("sketch").hidden = !answer;
}

/** The chart needs its place, unless the user has asked for the sketch. */
export function foldSketch() {
  if (!byId("sketch").dataset.isChosen) byId("sketch").open = false;
}

byId("sketch").firstElementChild.addEventListener("click", () => (byId("sketch").dataset.isChosen = "yes"));
byId("next").addEventListener("click", () => goToStep(nextStep()));
byId("work").addEventListener("click", ({ target }) => {
  const link = target.closest("button[data-step]");
  if (!link) return;
  const { step, cell, column } = link.dataset;
  const ownRow = link.closest("[data-own-row]")?.dataset.ownRow;
  goToStep(step, cell);
  if (cell || !ownRow) return;
  const { table, cells } = JSON.parse(ownRow);
  atHand.editor?.grids.find((grid) => grid.table.key === table).goToRowWith(cells, column);
});
byId("editor").addEventListener("input", ({ target }) => target.name === "row" && showAssignedRun());
events.addEventListener("select", showAssignedRun);
events.addEventListener("view", showStep);
events.addEventListener("select", showStep);
events.addEventListener("select", showSketch);
narrow.addEventListener("change", placeParts);
placeParts();
