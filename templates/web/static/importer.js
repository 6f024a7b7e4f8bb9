// The import step: a file that is not fully understood is shown as it is read, until the user accepts or cancels.
import { byId, callJson, formOf, redraw, saveFile } from "./common.js";
import { forgetImport, keepImport, keptImport } from "./storage.js";

let current = null; // { request, choices, answer, accept }
let latest = 0;

function setOpen(isOpen) {
  byId("import").hidden = !isOpen;
  byId("work").hidden = isOpen;
  byId("import-error").textContent = "";
}

export function closeImport() {
  current = null;
  latest++;
  forgetImport();
  setOpen(false);
  byId("import-body").replaceChildren();
  byId("import-name").textContent = "";
}

export const fileBeingImported = () => current?.request.file;

const read = ({ request, choices }) => callJson("import", formOf({ ...request, choices: JSON.stringify(choices) }));

function show(answer) {
  const scrolled = byId("import-body").querySelector(".sheets");
  const place = [scrolled?.scrollLeft ?? 0, scrolled?.scrollTop ?? 0];
  current.answer = answer;
  redraw(byId("import-body"), answer.page);
  byId("import-body").querySelector(".sheets").scrollTo(...place);
  byId("import-error").textContent = "";
  byId("import-accept").disabled = !answer.acceptable;
  byId("import-map").disabled = false;
}

/** If the browser will not keep it, only a reload is the worse for that. */
const remember = (request) => keepImport(current.choices, request).catch(() => {});

/** `accept` gets the server's answer and the request: at once if the file is understood, else when the user says so. */
export async function importFile(request, accept, choices = {}) {
  const started = { request, choices, accept };
  const turn = ++latest;
  const answer = await read(started);
  if (turn !== latest) return;
  closeImport();
  if (answer.understood) return accept(answer, request, false);
  current = started;
  await remember(request);
  if (current !== started) return;
  setOpen(true);
  byId("import-name").textContent = request.file.name;
  show(answer);
  byId("import-title").focus();
}

/** After a reload, or a change of language. */
export async function resumeImport(accept) {
  const kept = await keptImport();
  if (kept) await importFile(kept.request, accept, kept.choices);
}

function choose({ name, value, checked }) {
  const { choices } = current;
  const [what, key] = name.split(/ (.*)/s);
  if (what === "kind") current.choices = { kind: value, sheet: choices.sheet, range: choices.range, proposal: choices.proposal };
  else if (what === "proposal") current.choices = { ...choices, proposal: checked ? "" : "-", parts: {} };
  else if (what === "sheet") current.choices = { ...choices, sheet: value, parts: {} };
  else if (what === "set") (choices.set ??= {})[key] = value;
  else if (what === "name") (choices.parts ??= {})[key] = { name: value };
  else if (what === "unit") ((choices.parts ??= {})[key] ??= {}).unit = value;
  else choices[what] = value;
}

let reading = Promise.resolve();

byId("import-body").addEventListener("change", ({ target }) => {
  choose(target);
  remember();
  const turn = ++latest;
  byId("import-body").setAttribute("aria-busy", "true");
  reading = read(current)
    .then((answer) => turn === latest && show(answer))
    .catch((error) => {
      if (turn !== latest) return;
      byId("import-error").textContent = error.message;
      byId("import-accept").disabled = byId("import-map").disabled = true;
    })
    .finally(() => turn === latest && byId("import-body").removeAttribute("aria-busy"));
});

// The part that is being explained is pointed out in the file.
byId("import-body").addEventListener("focusin", ({ target }) => {
  const address = target.closest("[data-cell]")?.dataset.cell;
  for (const cell of byId("import-body").querySelectorAll("[data-address]")) {
    cell.classList.toggle("pointed", cell.dataset.address === address);
  }
});

/** A value that was just typed is still on its way to the server when the button is pressed. */
function whenRead(id, action) {
  byId(id).addEventListener("click", async () => {
    await reading;
    if (current && !byId(id).disabled) action(current);
  });
}

whenRead("import-accept", ({ answer, request, accept }) => {
  closeImport();
  accept(answer, request, true);
});
whenRead("import-map", ({ answer }) => saveFile(new Blob([answer.map]), "map.toml"));
byId("import-cancel").addEventListener("click", closeImport);
