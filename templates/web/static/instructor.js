// The instructor's desk: the list of runs, and the files and settings of the one that is open.
import { Offline, button, byId, call, callJson, formOf, lang, make, onFiles, pause, saveAnswer, words } from "./common.js";
import { showGrades } from "./grades.js";
import { closeReview } from "./review.js";

const POLL = 300; // ms
const RETRY_PAUSE = 2500;
const OPEN_RUN = "labreport-run";

let run = null;
let state = {};
let following = null;
let requests = 0;

const complain = (text) => (byId("grade-error").textContent = text ?? "");
const desk = { path: () => `gradings/${run}`, follow, complain };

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
  byId("rubric-box").open = false;
  byId("rubric-form").replaceChildren();
  show({ finished: true, rows: [], notes: [] });
  await Promise.all([listRuns(), id && follow()]);
}

function show(answer) {
  state = { ...state, ...answer };
  const { finished, total, done, waiting, stale } = state;
  for (const id of ["run-heading", "drop-more", "settings"]) byId(id).hidden = !run;
  for (const id of ["new-title", "drop-new"]) byId(id).hidden = Boolean(run);
  for (const [id, value] of [["run-title", state.title], ["assignment", state.assignment], ["run-language", state.language]]) {
    if (document.activeElement !== byId(id)) byId(id).value = value ?? "";
  }
  showProgress(!finished, total ? `${done} / ${total}` : words.working, done, total);
  byId("paused").hidden = !finished || !stale;
  byId("paused-text").textContent = waiting ? `${words.waiting} ${waiting}` : words.stale;
  byId("discard").hidden = !waiting;
  byId("lab-name").textContent = state.lab ?? "";
  for (const name of ["lab", "map", "gradebook"]) byId(`${name}-setting`).hidden = !state[name];
  byId("filled-gradebook").hidden = !finished || stale || !state.version;
  byId("filled-gradebook").href = `api/${desk.path()}/files/gradebook.csv`;
  byId("download-all").disabled = finished && stale;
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
      const answer = await callJson(desk.path(), null, { version: state.version ?? -1 }).catch((error) => {
        if (!(error instanceof Offline)) throw error;
      });
      if (answer && id === run) {
        seen = asked;
        show(answer);
      }
      if (!answer || !state.finished) await pause(answer ? POLL : RETRY_PAUSE);
    }
  })().finally(() => (following = null));
  return following;
}

const safely = (action) => async (event) => {
  try {
    complain("");
    await action(event);
  } catch (error) {
    complain(error.message);
    showProgress(state.finished === false, "");
  }
};

const on = (id, type, action) => byId(id).addEventListener(type, safely(action));

async function send(path, values = {}) {
  await call(desk.path() + path, formOf(values));
  await follow();
}

async function addFiles(files) {
  showProgress(true, words.uploading);
  closeReview();
  if (run) await send("", { files });
  else await openRun((await callJson("gradings", formOf({ files }))).id);
  if (byId("rubric-box").open) await loadRubric();
}

async function loadRubric(form) {
  byId("rubric-form").innerHTML = (await callJson(`${desk.path()}/rubric`, form)).page; // escaped by the server
}

onFiles(byId("class-drop"), byId("instructor-view"), safely(addFiles));
on("new-run", "click", () => openRun(null));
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
  await openRun(null);
});
on("rubric-form", "submit", async (event) => {
  event.preventDefault();
  try {
    await loadRubric(new FormData(event.target));
  } catch (error) {
    return (event.target.querySelector(".error").textContent = error.message);
  }
  event.target.querySelector("button").focus();
  closeReview();
  await follow();
});
on("download-all", "click", async () => {
  const id = run;
  await follow();
  if (byId("with-pdf").checked !== state.pdf && id === run) await send("", { pdf: byId("with-pdf").checked ? "on" : null });
  if (id === run && !state.stale && !state.error) await saveAnswer(await call(`${desk.path()}/grades.zip`));
});

safely(async () => {
  const kept = sessionStorage.getItem(OPEN_RUN);
  await openRun((await listRuns()).some(({ id }) => id === kept) ? kept : null);
})();
