// The instructor's own labs: their list, starting one, and the editor. Typing is saved first, and then tried out.
import { button, byId, call, callJson, formOf, make, saveAnswer, untilAnswered, words } from "./common.js";
import { Draft, leftDrafts } from "./lab-draft.js";
import { clearOutcome, showFailure, showOutcome } from "./lab-outcome.js";
import { retype, showText } from "./lab-text.js";

const OPEN_LAB = "labreport-lab";
const TYPING_PAUSE = 400; // ms
const box = byId("lab-text");

let draft = null; // of the lab that is open
let timer = null;
let trying = null;
let trialsAsked = 0;

function complain(text) {
  for (const id of ["labs-error", "lab-start-error", "lab-error"]) byId(id).textContent = text;
}

const reporting = (action) => async (event) => {
  try {
    await action(event);
  } catch (error) {
    complain(error.message);
  }
};

const afresh = (action) => (event) => {
  complain("");
  return reporting(action)(event);
};

const on = (id, type, action) => byId(id).addEventListener(type, afresh(action));

function choice(title, remark, action) {
  const link = button(title, afresh(action));
  link.append(make("small", {}, remark));
  return make("li", {}, link);
}

async function listLabs() {
  const { labs, originals } = await callJson("labs");
  byId("lab-list").replaceChildren(...labs.map(({ key, title, name }) => choice(title, name, () => openLab(key))));
  const copies = originals.map(({ key, title }) => choice(title, key === "starter" ? words.labStarter : "", () => create({ original: key })));
  byId("lab-originals").replaceChildren(...copies);
  document.dispatchEvent(new CustomEvent("labs-listed", { detail: labs }));
  return labs;
}

function showView(id) {
  for (const view of document.querySelectorAll(".lab-view")) view.hidden = view.id !== id;
  if (id) byId(id).querySelector("h2").focus();
}

async function create(values) {
  await openLab((await callJson("labs", formOf(values))).key);
}

async function openLab(key) {
  await draft?.save();
  const lab = await callJson(`labs/${key}`);
  draft = new Draft(lab);
  sessionStorage.setItem(OPEN_LAB, key);
  byId("lab-title").textContent = lab.title;
  byId("lab-saved").textContent = words.labSaved;
  showText(lab.text);
  clearOutcome();
  showView("lab-editor");
  byId("lab-page").scrollTop = 0;
  tryOut();
}

async function leave() {
  clearTimeout(timer);
  draft = null;
  sessionStorage.removeItem(OPEN_LAB);
  showView(null);
  byId("new-lab").focus();
  await listLabs();
}

async function save() {
  const saving = draft;
  if (!saving) return;
  await saving.save();
  if (saving !== draft) return;
  byId("lab-saved").textContent = words.labSaved;
  sessionStorage.setItem(OPEN_LAB, draft.key);
  complain(draft.wasCopied ? words.labCopied : "");
}

/** One trial at a time, and one more if something has changed meanwhile. Resolves when the last is shown. */
function tryOut() {
  trialsAsked++;
  trying ??= (async () => {
    for (let done = 0; done !== trialsAsked; ) {
      done = trialsAsked;
      await (draft && tryOnce(draft));
    }
  })().finally(() => (trying = null));
  return trying;
}

async function tryOnce(tried) {
  try {
    const trial = await untilAnswered(() => callJson(`labs/${tried.key}/trial`, formOf({})));
    if (tried !== draft) return;
    byId("lab-title").textContent = trial.title;
    showOutcome(trial);
  } catch (error) {
    if (tried === draft) showFailure(error.message);
  }
}

async function saveAndTry() {
  await save();
  await tryOut();
}

async function setPicture(picture) {
  box.readOnly = true; // the answer is this text with the picture's name in it
  const asked = callJson(`labs/${draft.key}/picture`, formOf({ picture, text: box.value }));
  retype((await asked.finally(() => (box.readOnly = false))).text);
  await saveAndTry();
}

async function download(what) {
  await save();
  await saveAnswer(await call(`labs/${draft.key}/${what}`));
}

function takeFiles(files) {
  if (draft && files.length === 1 && !/\.(toml|zip)$/i.test(files[0].name)) return setPicture(files[0]);
  return files.length && create({ files });
}

/** On coming back from another tab, which may have changed the lab. */
async function catchUp() {
  if (!draft?.isSaved) return;
  const [seen, text] = [draft, draft.text];
  const lab = await callJson(`labs/${seen.key}`);
  if (seen !== draft || text !== draft.text || lab.text === text) return;
  draft = new Draft(lab);
  showText(lab.text);
  await tryOut();
}

box.addEventListener("input", () => {
  draft.type(box.value);
  byId("lab-saved").textContent = words.labUnsaved;
  clearTimeout(timer);
  timer = setTimeout(reporting(saveAndTry), TYPING_PAUSE);
});
addEventListener("focus", reporting(catchUp));
on("new-lab", "click", () => showView("lab-start"));
on("lab-picture", "click", () => byId("lab-picture-file").click());
for (const id of ["lab-files", "lab-picture-file"]) {
  on(id, "change", ({ target }) => {
    const files = [...target.files];
    target.value = "";
    return takeFiles(files);
  });
}
on("lab-download", "click", () => download("file"));
on("lab-blank", "click", () => download("blank"));
on("lab-delete", "click", async () => {
  if (!confirm(words.labDelete)) return;
  await save();
  await call(`labs/${draft.key}/delete`, formOf({}));
  await leave();
});
on("assign-lab", "click", async () => {
  await saveAndTry();
  if (!draft || byId("assign-lab").disabled) return;
  const detail = { key: draft.key };
  await leave();
  document.dispatchEvent(new CustomEvent("assign-lab", { detail }));
});
for (const back of document.querySelectorAll("[data-leave-lab]")) back.addEventListener("click", afresh(() => save().then(leave)));

// Files that are dropped on the labs are taken before the desk would hand them to a run.
for (const type of ["dragover", "drop"]) {
  const take = (event) => {
    const isShown = [...document.querySelectorAll(".lab-view")].some((view) => view.offsetParent);
    if (!(isShown || byId("labs").contains(event.target)) || !event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    if (type === "drop") afresh(takeFiles)([...event.dataTransfer.files]);
  };
  addEventListener(type, take, { capture: true });
}

async function resume() {
  let open = sessionStorage.getItem(OPEN_LAB);
  for (const left of leftDrafts()) {
    const wasOpen = left.key === open;
    await reporting(() => left.save())();
    if (wasOpen) open = left.key;
    if (left.wasCopied) complain(words.labCopied);
  }
  if ((await untilAnswered(listLabs)).some(({ key }) => key === open)) await openLab(open);
}

reporting(resume)();
