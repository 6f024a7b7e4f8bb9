// The instructor's desk: the list of runs, and the files and settings of the one that is open.
import { beginAssignment, offerLabs, showAssignment, takePlannedFiles } from "./assignment.js";
import { button, byId, call, callJson, formOf, lang, make, onFiles, pause, redraw, saveAnswer, untilAnswered, words } from "./common.js";
import { showGrades } from "./grades.js";
import "./labs.js";
import { closeReview, resumeReviews } from "./review.js";
import "./sharing.js";
import { forgetRun, keepUnsent, unsent } from "./unsent.js";

const POLL = 300; // ms
const OPEN_RUN = "labreport-run";

let run = null;
let state = {};
let following = null;
let requests = 0;

const complain = (text) => (byId("grade-error").textContent = text ?? "");

const safely = (action) => async (event) => {
  try {
    complain("");
    await action(event);
  } catch (error) {
    complain(error.message);
    showProgress(state.finished === false, "");
  }
};

const desk = { run: () => run, path: () => `gradings/${run}`, follow, complain, safely, saveTypedRubric };
const isBeingSet = () => Boolean(state.plan) && !state.plan.issued;

async function listRuns() {
  const { runs, folder } = await callJson("gradings");
  const items = runs.map(({ id, title, created }) => {
    const when = new Date(created).toLocaleString(lang, { dateStyle: "medium", timeStyle: "short" });
    const link = button(title, safely(() => openRun(id)), { "aria-current": id === run && "true" });
    link.append(make("small", {}, when));
    return make("li", {}, link);
  });
  byId("run-list").replaceChildren(...items);
  byId("runs-folder").textContent = folder;
  return runs;
}

async function openRun(id) {
  [run, state] = [id, {}];
  if (id) sessionStorage.setItem(OPEN_RUN, id);
  else sessionStorage.removeItem(OPEN_RUN);
  closeReview();
  resumeReviews(desk);
  byId("rubric-form").replaceChildren();
  byId("rubric-box").open = Boolean(id && unsent(id, "rubric"));
  show({ finished: true, rows: [], notes: [] });
  await Promise.all([listRuns(), id && follow(), byId("rubric-box").open && loadRubric()]);
}

function show(answer) {
  state = { ...state, ...answer };
  const { finished, total, done, waiting, stale } = state;
  for (const id of ["run-heading", "drop-more", "settings"]) byId(id).hidden = !run;
  for (const id of ["new-assignment", "new-title", "drop-new"]) byId(id).hidden = Boolean(run);
  byId("class-drop").hidden = isBeingSet();
  byId("gradebook-box").hidden = !run || isBeingSet();
  byId("collect-title").hidden = !state.plan || isBeingSet();
  byId("remove-lab").hidden = Boolean(state.plan);
  showAssignment(desk, state);
  for (const [id, value] of [["run-title", state.title], ["assignment", state.assignment], ["run-language", state.language]]) {
    if (document.activeElement !== byId(id)) byId(id).value = value ?? "";
  }
  showProgress(!finished, total ? `${done} / ${total}` : words.working, done, total);
  byId("paused").hidden = !finished || !stale;
  byId("paused-text").textContent = waiting ? `${words.waiting} ${waiting}` : words.stale;
  byId("discard").hidden = !waiting;
  byId("lab-name").textContent = state.lab ?? "";
  for (const name of ["lab", "map", "gradebook"]) byId(`${name}-setting`).hidden = !state[name];
  byId("filled-gradebook").hidden = !finished || stale || !state.version || !state.gradebook;
  byId("filled-gradebook").href = `api/${desk.path()}/files/gradebook.csv`;
  byId("feedback-zip").hidden = !state.returns?.length;
  byId("feedback-zip").disabled = finished && stale;
  byId("download-all").disabled = finished && stale;
  if (byId("grade-error").textContent === words.offline) complain(""); // the program has just answered
  if (state.error) complain(state.error);
  if (answer.rows) showGrades(desk, answer.rows, answer.notes);
}

function showProgress(isShown, text, value, max) {
  byId("busy").hidden = !isShown;
  byId("progress-count").textContent = text;
  if (max) Object.assign(byId("progress"), { max, value });
  else byId("progress").removeAttribute("value");
}

/** Resolves when the open run is graded as it now stands, or has stopped. */
function follow() {
  requests++;
  following ??= (async () => {
    for (let seen = 0; run && (seen !== requests || !state.finished); ) {
      const [asked, id] = [requests, run];
      const answer = await untilAnswered(() => callJson(`gradings/${id}`, null, { version: state.version ?? -1 }));
      if (id === run) {
        seen = asked;
        show(answer);
      }
      if (!state.finished) await pause(POLL);
    }
  })().finally(() => (following = null));
  return following;
}

const on = (id, type, action) => byId(id).addEventListener(type, safely(action));

async function send(path, values = {}) {
  const address = desk.path() + path;
  await untilAnswered(() => call(address, formOf(values)));
  await follow();
}

async function addFiles(files) {
  const mayChangeRubric = !isBeingSet() || files.some(({ name }) => /\.toml$/i.test(name));
  showProgress(true, words.uploading);
  closeReview();
  if (isBeingSet()) await takePlannedFiles(files);
  else if (run) await send("", { files });
  else await openRun((await callJson("gradings", formOf({ files }))).id);
  if (mayChangeRubric && byId("rubric-box").open) await loadRubric();
}

/** As the run has it, with what has been typed into it and not saved yet. */
async function loadRubric() {
  const id = run;
  const { page } = await untilAnswered(() => callJson(`gradings/${id}/rubric`));
  if (id !== run) return;
  redraw(byId("rubric-form"), page);
  for (const [name, value] of Object.entries(unsent(id, "rubric") ?? {})) {
    const input = byId("rubric-form").elements.namedItem(name);
    if (input) input.value = value;
  }
  byId("rubric-unsaved").hidden = !unsent(id, "rubric");
}

async function saveRubric(form) {
  const [id, values, typed] = [run, new FormData(form), JSON.stringify(unsent(run, "rubric"))];
  await untilAnswered(() => call(`gradings/${id}/rubric`, values));
  if (JSON.stringify(unsent(id, "rubric")) === typed) keepUnsent(id, "rubric");
  if (id === run) await loadRubric();
}

/** Whoever issues the sheets means them to be marked by the rubric that they see. */
async function saveTypedRubric() {
  if (!unsent(run, "rubric")) return;
  if (!byId("rubric-form").elements.length) await loadRubric();
  await saveRubric(byId("rubric-form"));
}

/** The feedback's PDFs are made only now, as they are slow. `paths()` names what to save once that is done. */
async function downloadWithFeedback(paths) {
  const id = run;
  await follow();
  if (byId("with-pdf").checked && !state.pdf && id === run) await send("", { pdf: "on" });
  if (id !== run || state.stale || state.error) return;
  for (const path of paths()) await saveAnswer(await call(`${desk.path()}/${path}`));
}

onFiles(byId("class-drop"), byId("instructor-view"), safely(addFiles));
on("new-run", "click", () => openRun(null));
document.addEventListener("labs-listed", ({ detail }) => offerLabs(detail));
on("begin-assignment", "click", async () => openRun(await beginAssignment(byId("assigned-lab").value)));
document.addEventListener("assign-lab", safely(async ({ detail }) => openRun(await beginAssignment(`lab ${detail.key}`))));
on("cancel", "click", () => run && send("/cancel"));
on("resume", "click", () => send(""));
on("discard", "click", () => send("/discard"));
on("assignment", "change", ({ target }) => send("", { assignment: target.value }));
on("run-language", "change", ({ target }) => send("", { language: target.value }));
on("gradebook", "change", ({ target }) => send("", { gradebook: target.files[0] }).finally(() => (target.value = "")));
for (const one of document.querySelectorAll("[data-remove]")) one.addEventListener("click", safely(() => send("", one.dataset)));
on("rubric-box", "toggle", () => byId("rubric-box").open && loadRubric());
on("run-title", "change", async ({ target }) => {
  await send("/title", { title: target.value });
  await listRuns();
});
on("delete-run", "click", async () => {
  if (!confirm(words.deleteRun)) return;
  await call(`${desk.path()}/delete`, formOf({}));
  forgetRun(run);
  await openRun(null);
});
on("rubric-form", "input", ({ target }) => {
  keepUnsent(run, "rubric", { ...unsent(run, "rubric"), [target.name]: target.value });
  byId("rubric-unsaved").hidden = false;
});
on("rubric-form", "click", ({ target }) => {
  if (target.id !== "rubric-undo") return;
  keepUnsent(run, "rubric");
  return loadRubric();
});
on("rubric-form", "submit", async (event) => {
  event.preventDefault();
  try {
    await saveRubric(event.target);
  } catch (error) {
    return (event.target.querySelector(".error").textContent = error.message);
  }
  event.target.querySelector("button").focus();
  closeReview();
  await follow();
});
on("download-all", "click", () => downloadWithFeedback(() => ["grades.zip"]));
on("feedback-zip", "click", () => downloadWithFeedback(() => state.returns.map((name) => `files/${name}`)));

safely(async () => {
  const kept = sessionStorage.getItem(OPEN_RUN);
  await openRun((await listRuns()).some(({ id }) => id === kept) ? kept : null);
})();
