// The student's page: its top bar, its keys, and how it starts. work.js holds the work; the other modules follow it.
import { button, byId, call, callJson, formOf, lang, make, onFiles, saveAnswer, setup, words } from "./common.js";
import "./documents.js";
import { closeImport } from "./importer.js";
import { forgetMap, open, resumeOpening } from "./opening.js";
import { setUpPhoneBar } from "./phone.js";
import { ownerOf, rowCount } from "./readings.js";
import { openLink, startWithReadingsAtHand } from "./group.js";
import * as storage from "./storage.js";
import { about, adopt, atHand, complain, events, fresh, mayReplace, offeredKind, on, safely, select, settle, setView, start } from "./work.js";

function showKind() {
  const { kind, editor } = atHand;
  const offered = offeredKind(kind.name) ? setup.kinds : [kind, ...setup.kinds];
  byId("kind").replaceChildren(...offered.map(({ name, title }) => make("option", { value: name, selected: name === kind.name }, title)));
  byId("kind-summary").textContent = kind.summary;
  byId("example").hidden = !kind.example;
  byId("tools").hidden = !editor;
  byId("for-teammate").hidden = !editor || !kind.measured;
}

function showOwnerAndUndo() {
  const { work, editor } = atHand;
  byId("owner").textContent = ownerOf(work.draft) || words.noName;
  byId("undo").disabled = !editor?.history.past.length;
  byId("redo").disabled = !editor?.history.future.length;
}

function earlierItem(work) {
  const kind = work.kind === atHand.kind.name ? atHand.kind : offeredKind(work.kind);
  const count = kind && work.draft && rowCount(kind, work.draft);
  const details = [
    kind?.title ?? work.kind,
    count && words.rowCount.replace("#", count),
    work.updated && new Date(work.updated).toLocaleString(lang, { dateStyle: "short", timeStyle: "short" }),
  ];
  const choice = button(ownerOf(work.draft) || words.noName, safely(() => {
    closeImport();
    return select(work);
  }));
  choice.append(make("small", {}, details.filter(Boolean).join(" · ")));
  return make("li", {}, choice);
}

function listEarlier() {
  const others = storage.savedWorks().filter((work) => work.id !== atHand.work.id);
  byId("earlier").replaceChildren(...others.map(earlierItem));
  byId("earlier-part").hidden = !others.length;
}

/** An action that puts other work at hand. */
function onLeaving(id, type, action) {
  on(id, type, (event) => {
    closeImport();
    return action(event);
  });
}

const workbook = (what) => call(`${what}/${encodeURIComponent(atHand.kind.name)}`, formOf(about()));

onLeaving("kind", "change", ({ target }) => start(target.value));
onLeaving("start-anew", "click", () => adopt(atHand.kind, {}, { lab: atHand.files.lab }));
onLeaving("for-teammate", "click", startWithReadingsAtHand);
on("blank", "click", async (event) => {
  event.preventDefault();
  await saveAnswer(await workbook("blank"));
});
on("example", "click", async () => {
  const { kind, files: { lab } } = atHand;
  if (!mayReplace(kind.name)) return;
  const file = await (await workbook("example")).blob();
  const { draft } = await callJson("evaluate", formOf({ kind: kind.name, lab, file }));
  closeImport();
  await adopt(kind, { draft, isExample: true }, { lab });
});
on("clear", "click", async () => {
  if (!confirm(words.clearAll)) return;
  closeImport();
  forgetMap();
  byId("viewer").querySelector("iframe").srcdoc = "";
  await storage.forgetEverything();
  location.replace(location.pathname + location.search); // closed menus and dialogs hold names and readings too
});
on("undo", "click", () => atHand.editor.step(true));
on("redo", "click", () => atHand.editor.step(false));
on("show-all", "change", () => setView({}));

byId("sheets").firstElementChild.addEventListener("click", listEarlier);
document.addEventListener("click", ({ target }) => {
  if (!byId("sheets").contains(target) || target.closest("button, a")) byId("sheets").open = false;
});
byId("sheets").addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  byId("sheets").open = false;
  byId("sheets").firstElementChild.focus();
});

// Whoever types over a name or an ID may be the next student at this computer, so the sheet is kept as it was.
// With only one of the two typed over, and nothing else changed since, it is nobody's sheet yet.
const typedOver = new Set();
let filledIdentity = null; // the input that is being typed over
byId("editor").addEventListener("focusin", ({ target }) => {
  filledIdentity = ["name", "student_id"].includes(target.name) && target.value ? target : null;
  if (!filledIdentity || typedOver.size === 1) return;
  typedOver.clear();
  if (atHand.work.isSettled) return;
  settle();
  target.addEventListener("blur", () => settle(false), { once: true });
});
events.addEventListener("edit", () => (document.activeElement === filledIdentity ? typedOver.add(filledIdentity.name) : typedOver.clear()));
events.addEventListener("select", () => typedOver.clear());

// The browser's own undo knows nothing of pastes and rows, and would change some other field.
document.addEventListener("keydown", (event) => {
  const key = (event.ctrlKey || event.metaKey) && !event.altKey && event.key.toLowerCase();
  if (!atHand.editor || !byId("work").offsetParent || document.querySelector("dialog[open]") || (key !== "z" && key !== "y")) return;
  event.preventDefault();
  atHand.editor.step(key === "z" && !event.shiftKey);
});
byId("editor").addEventListener("beforeinput", (event) => {
  if (!event.inputType.startsWith("history")) return;
  event.preventDefault();
  atHand.editor.step(event.inputType === "historyUndo");
});

events.addEventListener("select", showKind);
for (const type of ["select", "edit"]) events.addEventListener(type, showOwnerAndUndo);
onFiles(byId("sheet-drop"), byId("student-view"), safely(open));
setUpPhoneBar(() => atHand.editor);
await start(storage.lastKind()).catch(async (error) => {
  await select(fresh(setup.kinds[0]));
  complain(error.message);
});
// Not awaited: the rest of the page must not wait for the server, or for the user's answer.
resumeOpening()
  .then(openLink)
  .catch((error) => complain(error.message));
