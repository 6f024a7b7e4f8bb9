// The results and the checklist, kept up to date as the user types.
import { Offline, RETRY_PAUSE, button, byId, callJson, make, pause, redraw, words } from "./common.js";
import { foldSketch, showForm } from "./steps.js";
import { atHand, events, request } from "./work.js";

const TYPING_PAUSE = 150; // ms
const shownParts = new Map(); // the HTML of each, by its id
let changes = 0;
let isAsking = false;

function setStatus(text) {
  byId("status").textContent = byId("phone-status").textContent = text;
}

/** A part that has not changed is left alone, so that a click on it is not lost. */
function showPart(id, html) {
  if (shownParts.get(id) === html) return;
  shownParts.set(id, html);
  byId(id).innerHTML = html; // escaped by the server
}

export function clearResults() {
  for (const id of ["results", "problems"]) byId(id).replaceChildren();
  for (const id of shownParts.keys()) showPart(id, "");
  byId("no-results").hidden = false;
  byId("findings").hidden = true;
}

/** One request at a time, and always a last one for what is there now. */
async function refresh() {
  changes++;
  byId("checklist").setAttribute("aria-busy", "true");
  if (isAsking) return;
  isAsking = true;
  for (let shown = 0; shown !== changes; ) {
    setStatus(words.working);
    await pause(TYPING_PAUSE);
    const asked = changes;
    try {
      const answer = await callJson("evaluate", request(false));
      if (asked === changes) show(answer);
      shown = asked;
    } catch (error) {
      const willPass = error instanceof Offline || error.status === 503;
      fail(error, willPass);
      if (willPass) await pause(RETRY_PAUSE);
      else shown = asked;
    }
  }
  byId("checklist").removeAttribute("aria-busy");
  isAsking = false;
}

function fail(error, willPass) {
  setStatus("");
  byId("results").classList.add("stale");
  byId("problems").replaceChildren(error instanceof Offline ? "" : make("p", { class: "error" }, error.message));
  showPart("checklist", make("p", { class: "error" }, error.message).outerHTML);
  if (willPass) atHand.editor?.sayAtFocus(error.message);
}

function show({ problems, warnings, results, findings, checklist, missing }) {
  const notes = [...problems.map((note) => ({ ...note, level: "problem" })), ...warnings.map((note) => ({ ...note, level: "warning" }))];
  const hasBegun = atHand.work.typed || results || (atHand.files.file && !atHand.editor) || atHand.work.step !== "readings";
  atHand.editor?.mark(notes);
  if (results) redraw(byId("results"), results);
  if (results) foldSketch();
  byId("results").classList.toggle("stale", !results);
  byId("problems").replaceChildren(hasBegun ? list(notes, "problem", words.toMend) : "");
  // Warnings come after the first chart, which must stay in sight.
  byId("results").querySelector(".notes")?.remove();
  const doubts = hasBegun ? list(notes, "warning", words.toCheck) : "";
  const chart = results && byId("results").querySelector("figure");
  if (chart) chart.after(doubts);
  else byId("problems").append(doubts);
  byId("no-results").hidden = byId("results").hasChildNodes();
  showPart("findings-list", findings ?? "");
  byId("findings").hidden = !findings;
  showPart("checklist", checklist ?? "");
  showPart("missing", missing ?? "");
  const count = problems.length ? `${words.toMend} ${problems.length}` : warnings.length ? `${words.toCheck} ${warnings.length}` : "";
  setStatus(hasBegun ? count || words.ready : "");
  for (const needsResults of document.querySelectorAll("#documents button, #self-check")) needsResults.disabled = problems.length > 0;
}

function list(notes, level, title) {
  const { editor } = atHand;
  const items = notes.filter((note) => note.level === level).map((note) => {
    if (!editor?.find(note)) return make("li", {}, !editor && note.cell ? `${note.cell}: ${note.message}` : note.message);
    const go = () => {
      showForm();
      editor.goTo(editor.find(note));
    };
    return make("li", {}, button(note.message, go));
  });
  return items.length ? make("div", { class: `notes ${level}` }, make("h3", {}, title), make("ul", {}, ...items)) : "";
}

events.addEventListener("select", clearResults);
for (const type of ["select", "edit", "view"]) events.addEventListener(type, refresh);
