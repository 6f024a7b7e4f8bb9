export const setup = JSON.parse(document.getElementById("setup").textContent);
export const words = setup.words;
export const lang = document.documentElement.lang;
export const byId = (id) => document.getElementById(id);
export const phone = matchMedia("(max-width: 640px)");
export const RETRY_PAUSE = 2500; // ms
export const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));

/** An element. Strings among the children become text nodes, so users' text stays text. */
export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null && value !== false) element.setAttribute(name, value);
  }
  element.append(...children.filter((child) => child !== null));
  return element;
}

export function button(text, action, attributes = {}) {
  const element = make("button", { type: "button", ...attributes }, text);
  element.addEventListener("click", action);
  return element;
}

/** Values that are missing are left out, and a list gives its name several times. */
export function formOf(values) {
  const form = new FormData();
  for (const [name, value] of Object.entries(values)) {
    for (const one of [value].flat()) if (one !== null && one !== undefined) form.append(name, one);
  }
  return form;
}

export class Offline extends Error {}

/** The static site has no server: the same Python answers in the browser. */
const send = setup.isStatic ? async (...request) => (await import("../site/python.js")).ask(...request) : fetch;

/** The response, or an Error whose message is for the user and whose `status` is the server's. */
export async function call(path, body, query = {}) {
  const size = [...(body?.values() ?? [])].reduce((sum, value) => sum + (value.size ?? value.length), 0);
  if (size > setup.uploadBytes) throw new Error(words.tooLarge);
  const address = `api/${path}?${new URLSearchParams({ ...query, lang })}`;
  const response = await send(address, body ? { method: "POST", body } : {}).catch(() => null);
  const answer = response && !response.ok && (await response.json().catch(() => null));
  // A proxy answers in its own words when the program behind it is gone.
  const isLost = !response || (!answer && [502, 503, 504].includes(response.status));
  byId("offline").textContent = isLost ? words.offline : "";
  if (isLost) throw new Offline(words.offline);
  if (response.ok) return response;
  const fallback = response.status === 413 ? words.tooLarge : `${response.status} ${response.statusText}`;
  throw Object.assign(new Error(answer?.error ?? fallback), { status: response.status });
}

export const callJson = async (...request) => (await call(...request)).json();

/** Asks again and again while the program is gone. */
export async function untilAnswered(ask) {
  for (;;) {
    try {
      return await ask();
    } catch (error) {
      if (!(error instanceof Offline)) throw error;
      await pause(RETRY_PAUSE);
    }
  }
}

export function saveFile(blob, name) {
  const link = make("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export async function saveAnswer(response) {
  const disposition = response.headers.get("Content-Disposition");
  const encoded = /filename\*=UTF-8''([^;]+)/.exec(disposition);
  saveFile(await response.blob(), encoded ? decodeURIComponent(encoded[1]) : /filename="?([^";]+)/.exec(disposition)[1]);
}

/** Puts in what the server has escaped, and keeps the user in the input they were typing in. */
export function redraw(element, html) {
  const active = element.contains(document.activeElement) ? document.activeElement : null;
  element.innerHTML = html;
  const again = active?.name && element.querySelector(`[name="${CSS.escape(active.name)}"]`);
  if (again?.type === "text") again.value = active.value;
  again?.focus?.({ preventScroll: true });
  for (const box of element.querySelectorAll(".results .wide")) box.tabIndex = 0;
}

/** Files chosen in the zone's input, or dropped anywhere on its view, go to `take`. */
export function onFiles(zone, view, take) {
  const input = zone.querySelector("input");
  input.addEventListener("change", () => {
    const files = [...input.files];
    input.value = "";
    if (files.length) take(files);
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      if (view.hidden || event.target.type === "file" || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      zone.classList.toggle("over", type === "dragover");
      if (type === "drop" && event.dataTransfer.files.length) take([...event.dataTransfer.files]);
    });
  }
}
