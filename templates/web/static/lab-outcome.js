// Beside a lab's text: its faults, and its example protocol.
import { button, byId, make, words } from "./common.js";
import { goToLine, markLines } from "./lab-text.js";

const frame = byId("lab-example");
let shownExample = null;

function itemOf({ line, text }) {
  if (!line) return make("li", {}, text);
  const link = button(make("b", {}, words.labLine.replace("{line}", line)), () => goToLine(line));
  link.append(` – ${text}`);
  return make("li", {}, link);
}

function showExample(html) {
  if (html === shownExample) return;
  const page = frame.contentDocument;
  // Only the body is renewed, so that the protocol neither blinks nor scrolls back to its top.
  if (html && page?.querySelector("style") && shownExample && page.readyState === "complete") {
    page.body.replaceWith(new DOMParser().parseFromString(html, "text/html").body);
  } else frame.srcdoc = html ?? "";
  shownExample = html;
}

function show(verdict, text, { faults, notes, example }) {
  byId("lab-findings").className = verdict;
  byId("lab-verdict").textContent = text;
  byId("lab-faults").replaceChildren(...faults.map(itemOf));
  byId("lab-notes").replaceChildren(...notes.map(itemOf));
  byId("lab-example-note").textContent = faults.length && example ? words.labLastGood : "";
  for (const id of ["assign-lab", "lab-blank"]) byId(id).disabled = verdict !== "sound";
  markLines(faults.map(({ line }) => line));
  showExample(example);
}

export function showOutcome(trial) {
  if (trial.faults.length) show("faulty", `${words.labFaults} ${trial.faults.length}`, trial);
  else show("sound", words.labSound, trial);
}

export const clearOutcome = () => show("", words.working, { faults: [], notes: [], example: null });

/** The lab could not be tried at all. */
export const showFailure = (text) => showOutcome({ faults: [{ text }], notes: [], example: shownExample });

// A link in the protocol would load the whole desk into the frame.
frame.addEventListener("load", () => frame.contentDocument?.addEventListener("click", (event) => event.preventDefault()));
