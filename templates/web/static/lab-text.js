// The text box of the lab editor, with its numbered lines.
import { byId, make } from "./common.js";

const box = byId("lab-text");
const lines = byId("lab-lines");

/** How many items two sequences share at their start, and then at their end. */
function sharedEnds(old, fresh) {
  const most = Math.min(old.length, fresh.length);
  let [start, end] = [0, 0];
  while (start < most && old[start] === fresh[start]) start++;
  while (end < most - start && old.at(-1 - end) === fresh.at(-1 - end)) end++;
  return [start, end];
}

/** Only the changed lines are drawn anew, so that the others keep their marks. */
function drawLines() {
  const [drawn, typed] = [[...lines.children], box.value.split("\n")];
  const [start, end] = sharedEnds(drawn.map((line) => line.textContent), typed);
  const changed = document.createDocumentFragment();
  for (const text of typed.slice(start, typed.length - end)) {
    changed.append(make("div", { class: /^\[.*\]/.test(text) && "section" }, make("span", {}, text)));
  }
  for (const line of drawn.slice(start, drawn.length - end)) line.remove();
  lines.insertBefore(changed, lines.children[start] ?? null);
  box.scrollTop = 0; // it scrolled itself before it had grown
}

export function showText(text) {
  box.value = text;
  drawLines();
}

/** As if it were typed, so that it can be undone. */
export function retype(text) {
  if (text === box.value) return;
  const [start, end] = sharedEnds(box.value, text);
  box.focus({ preventScroll: true });
  box.setSelectionRange(start, box.value.length - end);
  document.execCommand("insertText", false, text.slice(start, text.length - end));
}

export function markLines(numbers) {
  for (const [index, line] of [...lines.children].entries()) line.classList.toggle("faulty", numbers.includes(index + 1));
}

/** The cursor goes to the line's end: were the line selected, the next key would wipe it out. */
export function goToLine(number) {
  const end = box.value.split("\n").slice(0, number).join("\n").length;
  box.setSelectionRange(end, end);
  box.focus({ preventScroll: true });
  lines.children[number - 1]?.scrollIntoView({ block: "center" });
}

box.addEventListener("input", drawLines);
