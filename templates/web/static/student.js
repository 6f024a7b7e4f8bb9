// The student's page: which work is at hand, and how another takes its place without anything being lost.
import { byId, call, callJson, formOf, lang, make, onFiles, saveAnswer, setup, words } from "./common.js";
import { Editor, emptyDraft } from "./editor.js";
import { closeImport, fileBeingImported, importFile } from "./importer.js";
import { setUpPhoneBar } from "./phone.js";
import { Results } from "./results.js";
import * as storage from "./storage.js";

let kind;
let work; // { id, kind, draft, typed, files, map, holdsMore }: a dropped file is sent as it is until it is edited
let files = {}; // { file, lab }, which `work.files` names in the browser's store
let editor;
let nextMap = null;
let selections = 0;

const complain = (text) => (byId("student-error").textContent = text);
const about = () => ({ kind: kind.name, lab: files.lab });

function request(forDocument) {
  if (files.file && !work.typed) return formOf({ ...about(), file: files.file, map: work.map });
  return formOf({ ...about(), draft: JSON.stringify(work.draft ?? emptyDraft(kind)), file: forDocument && work.holdsMore ? files.file : null });
}

const results = new Results({ request, editor: () => editor, hasBegun: () => Boolean(work.typed || files.file) });

function remember(isChanged) {
  try {
    storage.keep(work, isChanged);
  } catch {
    complain(words.notSaved);
  }
}

function changed() {
  const id = work.id;
  Object.assign(work, { draft: editor.draft, typed: true });
  remember(true);
  if (work.id !== id) listEarlier();
  showUndo();
  results.refresh();
}

function showUndo() {
  byId("undo").disabled = !editor?.history.past.length;
  byId("redo").disabled = !editor?.history.future.length;
}

const choices = () => ({ showsAll: byId("show-all").checked, showsAnswers: byId("show-answers").checked });

/** Makes `chosen` the work at hand. Its files and its kind's description are fetched unless they are given. */
async function select(chosen, given, described) {
  const turn = ++selections;
  const own = given ?? (chosen.files ? await storage.keptFiles(chosen.files) : {});
  if (own?.lab) described ??= (await callJson("lab", formOf({ lab: own.lab }))).described;
  if (turn !== selections) return;
  described ??= setup.kinds.find((one) => one.name === chosen.kind);
  if (!described) return start(setup.kinds[0].name);
  [work, files, kind] = [chosen, own ?? {}, described];
  complain(!own && (work.holdsMore || !work.draft) ? words.fileLost : "");
  const offered = setup.kinds.some((one) => one.name === kind.name) ? setup.kinds : [kind, ...setup.kinds];
  byId("kind").replaceChildren(...offered.map((one) => make("option", { value: one.name, selected: one.name === kind.name }, one.title)));
  byId("kind-summary").textContent = kind.summary;
  byId("self-check").hidden = byId("answers-choice").hidden = !kind.marked;
  byId("example").hidden = !kind.example;
  byId("tools").hidden = !work.draft;
  const tell = (text) => (byId("editor-note").textContent = text);
  tell("");
  editor = work.draft && new Editor(byId("editor"), kind, work.draft, { changed, tell, about, ...choices() });
  if (!editor) byId("editor").replaceChildren(make("p", {}, words.notEditable));
  remember(Boolean(given?.file));
  showUndo();
  listEarlier();
  results.clear();
  results.refresh();
}

const fresh = (described, more = {}) => ({ id: storage.newId(), kind: described.name, draft: emptyDraft(described), typed: false, ...more });

function start(name) {
  const described = setup.kinds.find((one) => one.name === name) ?? setup.kinds[0];
  return select(storage.workFor(name) ?? storage.workFor(described.name) ?? fresh(described));
}

async function adopt(described, more, own) {
  const id = own.file || own.lab ? storage.newId() : null;
  const isKept = !id || (await storage.keepFiles(id, own).then(() => true, () => false));
  await select(fresh(described, { ...more, files: id }), own, described);
  if (!isKept) complain(words.notSaved);
}

function listEarlier() {
  const others = storage.savedWorks().filter((one) => one.id !== work.id);
  const options = others.map((one) => {
    const count = (Object.values(one.draft?.tables ?? {})[0] ?? []).filter((row) => Object.values(row).filter(Boolean).length > 1).length;
    const parts = [
      one.updated && new Date(one.updated).toLocaleString(lang, { dateStyle: "short", timeStyle: "short" }),
      setup.kinds.find(({ name }) => name === one.kind)?.title ?? one.kind,
      one.draft?.fields.name,
      count && `${count} ${words.rows}`,
    ];
    return make("option", { value: one.id }, parts.filter(Boolean).join(" · "));
  });
  byId("earlier").replaceChildren(make("option", { value: "" }, `${words.earlier} (${others.length})`), ...options);
  byId("earlier").hidden = !others.length;
}

const mayReplace = (name) => !storage.workFor(name)?.typed || confirm(words.replace);
const labOf = (answer) => (answer.lab ? new Blob([answer.lab]) : undefined);

/** A copy in memory, as the file on the disk may be saved again while the page is open. */
const inMemory = async (file) => new File([await file.arrayBuffer()], file.name);

async function open(dropped) {
  if (dropped.reduce((sum, file) => sum + file.size, 0) > setup.uploadBytes) throw new Error(words.tooLarge);
  const settings = dropped.filter((file) => /\.toml$/i.test(file.name));
  const pictures = settings.length ? dropped.filter((file) => /\.(svg|png|jpe?g)$/i.test(file.name)) : [];
  const sheets = dropped.filter((file) => !settings.includes(file) && !pictures.includes(file));
  const sheet = sheets[0] ?? fileBeingImported();
  let own = { described: kind, lab: files.lab };
  for (const file of settings) {
    const answer = await callJson("lab", formOf({ files: [file, ...pictures] }));
    if (answer.lab) own = { described: answer.described, lab: labOf(answer) };
    else nextMap = answer.map;
  }
  if (!sheet) return own.lab === files.lab ? complain(words.mapTaken) : adopt(own.described, {}, { lab: own.lab });
  const [file, map] = [await inMemory(sheet), nextMap];
  nextMap = null;
  await importFile({ kind: own.described.name, lab: own.lab, file, map }, (answer, isAgreed) => {
    if (!isAgreed && !mayReplace(answer.kind)) return;
    const same = answer.kind === own.described.name ? own : { described: setup.kinds.find((one) => one.name === answer.kind) };
    const { described, lab } = answer.lab ? { described: answer.described, lab: labOf(answer) } : same;
    return adopt(described, { draft: answer.draft, map: answer.map, holdsMore: answer.holds_more }, { file, lab });
  });
  if (sheets.length > 1) complain(words.oneFile);
}

/** What goes wrong is said, and leaves the work at hand as it is. */
const safely = (action) => async (...given) => {
  try {
    complain("");
    await action(...given);
  } catch (error) {
    complain(error.message);
  }
};

function on(id, type, action) {
  byId(id).addEventListener(type, safely(action));
}

const workbook = (what) => call(`${what}/${encodeURIComponent(kind.name)}`, formOf(about()));

on("kind", "change", ({ target }) => {
  closeImport();
  return start(target.value);
});
on("earlier", "change", ({ target }) => {
  const chosen = storage.savedWorks().find((one) => one.id === target.value);
  closeImport();
  return chosen && select(chosen);
});
on("earlier", "focus", listEarlier);
on("blank", "click", async (event) => {
  event.preventDefault();
  await saveAnswer(await workbook("blank"));
});
on("example", "click", async () => {
  if (!mayReplace(kind.name)) return;
  const [described, lab] = [kind, files.lab];
  const file = await (await workbook("example")).blob();
  const { draft } = await callJson("evaluate", formOf({ kind: described.name, lab, file }));
  closeImport();
  await adopt(described, { draft }, { lab });
});
on("start-anew", "click", () => {
  closeImport();
  return adopt(kind, {}, { lab: files.lab });
});
on("clear", "click", async () => {
  if (!confirm(words.clearAll)) return;
  closeImport();
  nextMap = null;
  byId("viewer").querySelector("iframe").srcdoc = "";
  await storage.forgetEverything();
  await start(kind.name);
});
on("undo", "click", () => editor.step(true));
on("redo", "click", () => editor.step(false));
for (const id of ["show-all", "show-answers"]) on(id, "change", () => Object.assign(editor, choices()).draw());

// The browser's own undo knows nothing of pastes and rows, and would change some other field.
document.addEventListener("keydown", (event) => {
  const key = (event.ctrlKey || event.metaKey) && !event.altKey && event.key.toLowerCase();
  if (!editor || !byId("work").offsetParent || byId("viewer").open || (key !== "z" && key !== "y")) return;
  event.preventDefault();
  editor.step(key === "z" && !event.shiftKey);
});
byId("editor").addEventListener("beforeinput", (event) => {
  if (!event.inputType.startsWith("history")) return;
  event.preventDefault();
  editor.step(event.inputType === "historyUndo");
});

onFiles(byId("sheet-drop"), byId("student-view"), safely(open));
setUpPhoneBar(() => editor);
await start(storage.lastKind()).catch(async (error) => {
  await select(fresh(setup.kinds[0]));
  complain(error.message);
});
