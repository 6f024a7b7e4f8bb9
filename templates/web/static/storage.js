// What the browser keeps. A tab's own work is in its sessionStorage, where no other tab can change it. A copy is in
// localStorage, for the next visit; a tab that edits another's copy gets one of its own. Files are in IndexedDB.
const PREFIX = "labreport:";
const WORK = `${PREFIX}work:`;
const MOST_WORKS = 100;

export const newId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");

function read(store, key) {
  try {
    return JSON.parse(window[store].getItem(key));
  } catch {
    return null;
  }
}

function keysIn(store) {
  try {
    return Object.keys(window[store]).filter((key) => key.startsWith(PREFIX));
  } catch {
    return [];
  }
}

const write = (store, key, value) => window[store].setItem(key, JSON.stringify(value));
const tab = read("sessionStorage", `${PREFIX}tab`) ?? newId();

/** The newest first. Earlier releases kept one for each kind, under its name. */
export function savedWorks() {
  const works = keysIn("localStorage").map((key) => {
    const found = read("localStorage", key);
    if (key.startsWith(WORK)) return found;
    return found?.draft && found.typed ? { ...found, id: key, kind: key.slice(PREFIX.length), updated: 0 } : null;
  });
  return works.filter(Boolean).sort((a, b) => b.updated - a.updated);
}

export const lastKind = () => read("sessionStorage", `${PREFIX}kind`) ?? read("localStorage", `${PREFIX}kind`);

export function workFor(kind) {
  return read("sessionStorage", `${PREFIX}own:${kind}`) ?? savedWorks().find((work) => work.kind === kind);
}

/** Throws if the browser will not keep it. */
export function keep(work, isChanged) {
  const stored = read("localStorage", WORK + work.id);
  if (isChanged) {
    if (work.tab !== tab || (stored && stored.updated !== work.updated)) work.id = newId();
    Object.assign(work, { tab, updated: Math.max(Date.now(), (work.updated ?? 0) + 1) });
  }
  write("sessionStorage", `${PREFIX}tab`, tab);
  write("sessionStorage", `${PREFIX}kind`, work.kind);
  write("sessionStorage", `${PREFIX}own:${work.kind}`, work);
  write("localStorage", `${PREFIX}kind`, work.kind);
  if (!isChanged) return;
  write("localStorage", WORK + work.id, work);
  if (stored?.id !== work.id) forgetWorks((_, place) => place >= MOST_WORKS);
}

/** With the files that no other work needs. */
export function forgetWorks(isUnwanted) {
  const works = savedWorks();
  const kept = works.filter((work, place) => !isUnwanted(work, place));
  for (const old of works.filter(isUnwanted)) {
    localStorage.removeItem(WORK + old.id);
    if (old.files && !kept.some((work) => work.files === old.files)) inFiles((store) => store.delete(old.files));
  }
}

function inFiles(action) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("labreport");
    opening.onupgradeneeded = () => opening.result.createObjectStore("files");
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      const transaction = opening.result.transaction("files", "readwrite");
      const request = action(transaction.objectStore("files"));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
      opening.result.close();
    };
  });
}

export const keepFiles = (id, files) => inFiles((store) => store.put(files, id));
export const keptFiles = (id) => inFiles((store) => store.get(id)).catch(() => undefined);

const IMPORT = `${PREFIX}import`;

/** The import step that is open in this tab. Its files are written only when they are given. */
export async function keepImport(choices, request) {
  if (request) await keepFiles(`import:${tab}`, request);
  write("sessionStorage", IMPORT, choices);
}

export async function keptImport() {
  const choices = read("sessionStorage", IMPORT);
  const request = choices && (await keptFiles(`import:${tab}`));
  return request && { request, choices };
}

export function forgetImport() {
  if (!read("sessionStorage", IMPORT)) return;
  sessionStorage.removeItem(IMPORT);
  inFiles((store) => store.delete(`import:${tab}`)).catch(() => {});
}

export async function forgetEverything() {
  for (const store of ["localStorage", "sessionStorage"]) {
    for (const key of keysIn(store)) window[store].removeItem(key);
  }
  await inFiles((store) => store.clear()).catch(() => {});
}
