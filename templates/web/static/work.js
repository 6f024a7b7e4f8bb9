// Which work is at hand, and how another takes its place without anything being lost.
import { byId, callJson, formOf, lang, make, setup, words } from "./common.js";
import { convertDecimals, convertPrefilled } from "./decimals.js";
import { Editor, emptyDraft } from "./editor.js";
import * as storage from "./storage.js";

/**
 * `work` is { id, kind, draft, lang, typed, files, map, holdsMore, step, hidesResults, isForOwnCalculation, isExample,
 * isSettled, whose }. A dropped file is sent as it is until it is edited. `files` is { file, lab, described }, which
 * `work.files` names in the browser's store. `whose` is { owner, id } until the user says whether an opened sheet is theirs.
 */
export const atHand = { kind: null, work: null, files: {}, editor: null };

/** Tells of "select" (another work), "edit", and "view" (another step, or the results hidden or shown). */
export const events = new EventTarget();
const announce = (type) => events.dispatchEvent(new Event(type));
let selections = 0;

export const complain = (text) => (byId("student-error").textContent = text);
export const tell = (text) => (byId("editor-note").textContent = text);
export const about = () => ({ kind: atHand.kind.name, lab: atHand.files.lab });
export const offeredKind = (name) => setup.kinds.find((kind) => kind.name === name);

/** What goes wrong is said, and leaves the work at hand as it is. */
export const safely = (action) => async (...given) => {
  try {
    complain("");
    await action(...given);
  } catch (error) {
    complain(error.message);
  }
};

export const on = (id, type, action) => byId(id).addEventListener(type, safely(action));

export function request(forDocument) {
  const { kind, work, files } = atHand;
  const view = { ...about(), step: work.step, hide: work.hidesResults ? "1" : "0" };
  if (files.file && !work.typed) return formOf({ ...view, file: files.file, map: work.map });
  return formOf({ ...view, draft: JSON.stringify(work.draft ?? emptyDraft(kind)), file: forDocument && work.holdsMore ? files.file : null });
}

function remember(isChanged) {
  try {
    storage.keep(atHand.work, isChanged);
  } catch {
    complain(words.notSaved);
  }
}

/** The next edit goes into a copy, and the work as it is now stays under Earlier work. */
export function settle(isSettled = true) {
  atHand.work.isSettled = isSettled;
  remember(false);
}

/** The user says that the opened sheet is their own. */
export function claim() {
  atHand.work.whose = null;
  remember(true);
}

function changed() {
  const { work, editor } = atHand;
  if (work.isSettled) work.id = storage.newId();
  Object.assign(work, { draft: editor.draft, typed: true, isSettled: false });
  remember(true);
  announce("edit");
}

const editorView = () => ({ currentStep: atHand.work.step, showsAnswers: atHand.work.step === "results", showsAll: byId("show-all").checked });

export function setView(view) {
  Object.assign(atHand.work, view);
  remember(false);
  if (atHand.editor) Object.assign(atHand.editor, editorView()).draw();
  announce("view");
}

export const describeLab = async (lab) => (await callJson("lab", formOf({ lab }))).described;

/** A lab file's form is drawn at once as it was last described, and again if it now differs, as in another language. */
async function describeAgain(work, files) {
  const described = await describeLab(files.lab);
  if (JSON.stringify(described) === JSON.stringify(files.described)) return;
  await storage.keepFiles(work.files, { ...files, described });
  if (atHand.work === work) await select(work, { ...files, described }, false);
}

function inPageLanguage(kind, work) {
  if (work.draft && work.lang) convertDecimals(kind, work.draft, work.lang, lang);
  else if (work.draft) convertPrefilled(kind, work.draft);
  work.lang = lang;
}

/** Makes `work` the one at hand. Its files are fetched unless they are given. */
export async function select(work, given, isNew = false) {
  const turn = ++selections;
  const kept = given ?? (work.files ? await storage.keptFiles(work.files) : {});
  const files = kept ?? {};
  if (files.lab && !given && files.described) describeAgain(work, files).catch(() => {});
  if (files.lab) files.described ??= await describeLab(files.lab);
  if (turn !== selections) return;
  const kind = files.described ?? offeredKind(work.kind);
  if (!kind) return start(setup.kinds[0].name);
  inPageLanguage(kind, work);
  if (!kind.steps.includes(work.step)) work.step = kind.steps[0];
  Object.assign(atHand, { kind, work, files });
  complain(!kept && (work.holdsMore || !work.draft) ? words.fileLost : "");
  tell("");
  const page = { changed, tell, about, goToStep: (step) => setView({ step }), ...editorView() };
  atHand.editor = work.draft && new Editor(byId("editor"), kind, work.draft, page);
  if (!work.draft) byId("editor").replaceChildren(make("p", {}, words.notEditable));
  remember(isNew && Boolean(files.file || work.typed));
  announce("select");
}

export const fresh = (kind, more = {}) => ({ id: storage.newId(), kind: kind.name, draft: emptyDraft(kind), lang, typed: false, ...more });

export function start(name) {
  const kind = offeredKind(name) ?? setup.kinds[0];
  return select(storage.workFor(name) ?? storage.workFor(kind.name) ?? fresh(kind));
}

/** Begins a new work. The one at hand stays under Earlier work. */
export async function adopt(kind, more, { file, lab }) {
  const files = { file, lab, described: lab && kind };
  const id = file || lab ? storage.newId() : null;
  const isKept = !id || (await storage.keepFiles(id, files).then(() => true, () => false));
  await select(fresh(kind, { ...more, files: id }), files, true);
  if (!isKept) complain(words.notSaved);
}

/** The user's own draft of a kind: not an example that they have only looked at. */
export function ownDraft(name) {
  const work = atHand.kind.name === name ? atHand.work : storage.workFor(name);
  return work?.isExample && !work.typed ? null : work?.draft;
}

export const mayReplace = (name) => !storage.workFor(name)?.typed || confirm(words.replace);
