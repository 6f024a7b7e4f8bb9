// One student at a time: the summary, the marks, and the instructor's changes to them.
import { byId, callJson, formOf, words } from "./common.js";

const TYPING_PAUSE = 700; // ms

let desk;
let rows = []; // in the order in which they were listed when the review began
let place = null;
let saving = Promise.resolve();
let typing = null; // the timer of a line that is being typed in
let unsaved = 0;

export const isReviewing = () => place !== null;

const ask = (row, form) => callJson(`${desk.path()}/student`, form, { file: row.file, attempt: row.attempt });

export function closeReview() {
  if (place === null) return;
  place = null;
  byId("review").hidden = true;
  byId("grades").hidden = false;
}

/** A new grading may have renamed the feedback pages. */
export function updateRows(listed) {
  rows = rows.map((row) => listed.find((one) => one.file === row.file && one.attempt === row.attempt) ?? row);
}

export async function openReview(given, listed, wanted) {
  await saving;
  // A mark that could not be saved would be lost without a word.
  const faulty = isReviewing() && byId("review-body").querySelector("[aria-invalid]");
  if (faulty) return faulty.focus();
  [desk, rows] = [given, listed];
  const row = rows[wanted];
  const answer = await ask(row).catch((error) => desk.complain(error.message) && null);
  if (!answer) return;
  const wasOpen = isReviewing();
  place = wanted;
  byId("review-title").textContent = row.name ?? row.file;
  byId("review-place").textContent = `${place + 1} / ${rows.length}`;
  byId("previous-student").disabled = place === 0;
  byId("next-student").disabled = place === rows.length - 1;
  byId("feedback").hidden = !row.feedback;
  byId("feedback").href = `api/${desk.path()}/files/${(row.feedback ?? "").split("/").map(encodeURIComponent).join("/")}`;
  byId("review-total").innerHTML = answer.total; // both escaped by the server
  byId("review-body").innerHTML = answer.page;
  byId("grades").hidden = true;
  byId("review").hidden = false;
  byId("review").scrollIntoView();
  if (!wasOpen) byId("review-title").focus();
}

async function save(row, line, isRestored) {
  const [points, comment] = line.querySelectorAll("input");
  const note = line.querySelector(".saved");
  try {
    const answer = await ask(row, formOf({ ...line.dataset, points: isRestored ? "" : points.value, comment: comment.value }));
    byId("review-total").innerHTML = answer.total;
    points.removeAttribute("aria-invalid");
    const page = new DOMParser().parseFromString(answer.page, "text/html");
    const now = [...page.querySelectorAll("[data-item]")].find(({ dataset }) => dataset.item === line.dataset.item && dataset.row === line.dataset.row);
    line.className = now.className;
    line.querySelector(".restore").hidden = now.querySelector(".restore").hidden;
    if (isRestored || !points.value.trim()) points.value = now.querySelector("input").value;
    if (isRestored) comment.value = "";
    if (!typing) note.textContent = points.value || isRestored ? words.saved : words.needsPoints;
    desk.follow().catch((error) => desk.complain(error.message));
  } catch (error) {
    points.setAttribute("aria-invalid", "true");
    note.textContent = error.message;
  }
}

function queueSave(target, isRestored) {
  const [row, line] = [rows[place], target.closest("tr")];
  clearTimeout(typing);
  typing = null;
  unsaved++;
  saving = saving.then(() => save(row, line, isRestored)).then(() => unsaved--);
}

byId("review-body").addEventListener("input", ({ target }) => {
  target.closest("tr").querySelector(".saved").textContent = "";
  clearTimeout(typing);
  typing = setTimeout(() => (target.value || target.name === "comment") && queueSave(target, false), TYPING_PAUSE);
});
addEventListener("beforeunload", (event) => (typing || unsaved) && event.preventDefault());
byId("review-body").addEventListener("change", ({ target }) => queueSave(target, false));
byId("review-body").addEventListener("click", ({ target }) => target.matches(".restore") && queueSave(target, true));
byId("previous-student").addEventListener("click", () => openReview(desk, rows, place - 1));
byId("next-student").addEventListener("click", () => openReview(desk, rows, place + 1));
byId("to-class").addEventListener("click", async () => {
  await saving;
  closeReview();
  byId("grades-title").focus();
});
