// One student at a time: the summary, the marks, and the instructor's changes to them.
// A change is kept in the browser as it is typed, and sent from there, so leaving the student or the page loses none.
import { Offline, RETRY_PAUSE, button, byId, callJson, formOf, make, redraw, words } from "./common.js";
import { allUnsent, keepUnsent, unsent } from "./unsent.js";

const TYPING_PAUSE = 700; // ms

let desk;
let rows = []; // in the order in which they were listed when the review began
let place = null;
let sending = Promise.resolve();
let timer = null;

export const isReviewing = () => place !== null;

const ask = (run, { file, attempt }, form) => callJson(`gradings/${run}/student`, form, { file, attempt });
const isSameFile = (a, b) => a.file === b.file && a.attempt === b.attempt;
const keyOf = ({ file, attempt, item, row }) => JSON.stringify([file, attempt, item, row]);
const unsentMarks = (run) => allUnsent(run).map(([, entry]) => entry).filter((entry) => entry.item);
const lineIn = (page, { item, row }) =>
  [...page.querySelectorAll("[data-item]")].find(({ dataset }) => dataset.item === item && dataset.row === row);

function shownLine(run, change) {
  return isReviewing() && run === desk.run() && isSameFile(rows[place], change) && lineIn(byId("review-body"), change);
}

export function closeReview() {
  if (place === null) return;
  place = null;
  byId("review").hidden = true;
  byId("grades").hidden = false;
  listRefused();
}

/** A new grading may have renamed the feedback pages. */
export function updateRows(listed) {
  rows = rows.map((row) => listed.find((other) => isSameFile(row, other)) ?? row);
}

/** When a run is opened: sends what an earlier visit left unsent. */
export function resumeReviews(given) {
  desk = given;
  listRefused();
  if (desk.run()) sendAll(desk.run());
}

/** Says that the student was not left. With the marks hidden, nothing meant for another can be typed into them. */
function showStaying(isStaying, hidesMarks = false) {
  byId("still-name").textContent = byId("review-title").textContent;
  byId("still-here").hidden = !isStaying;
  byId("not-opened").hidden = !hidesMarks;
  byId("review-body").hidden = hidesMarks;
}

/** Takes no typing while the program is being waited for, as that may be meant for the next student already. */
async function withMarksLocked(waiting) {
  byId("review-body").inert = true;
  try {
    return await waiting;
  } finally {
    byId("review-body").inert = false;
  }
}

/** Whether the student may be left. A refused entry is pointed out first. */
async function mayLeave() {
  await withMarksLocked(sendAll(desk.run()));
  const refused = isReviewing() && byId("review-body").querySelector("[aria-invalid]");
  if (refused) {
    showStaying(true);
    refused.focus();
  }
  return !refused;
}

function showNotOpened(error) {
  if (isReviewing()) showStaying(true, true);
  desk.complain(error.message);
  if (error instanceof Offline) desk.follow().catch((failure) => desk.complain(failure.message));
}

export async function openReview(listed, wanted) {
  if (!(await mayLeave())) return;
  const [run, row] = [desk.run(), listed[wanted]];
  const answer = await withMarksLocked(ask(run, row)).catch(showNotOpened);
  if (!answer || run !== desk.run()) return;
  showStaying(false);
  const wasOpen = isReviewing();
  [rows, place] = [listed, wanted];
  byId("review-title").textContent = row.name ?? row.file;
  byId("review-place").textContent = `${place + 1} / ${rows.length}`;
  byId("previous-student").disabled = place === 0;
  byId("next-student").disabled = place === rows.length - 1;
  byId("feedback").hidden = !row.feedback;
  byId("feedback").href = `api/${desk.path()}/files/${(row.feedback ?? "").split("/").map(encodeURIComponent).join("/")}`;
  byId("students-file").href = `api/${desk.path()}/student/file?${new URLSearchParams({ file: row.file, attempt: row.attempt })}`;
  byId("review-total").innerHTML = answer.total; // both escaped by the server
  byId("review-body").replaceChildren(); // nothing that is being typed goes over to this student
  redraw(byId("review-body"), answer.page);
  for (const change of unsentMarks(run)) showUnsent(shownLine(run, change), change);
  byId("grades").hidden = true;
  byId("review").hidden = false;
  listRefused();
  byId("review").scrollIntoView();
  if (!wasOpen) byId("review-title").focus();
}

function showUnsent(line, change) {
  if (!line) return;
  const [points, comment] = line.querySelectorAll("input");
  if (points.value !== change.points) points.value = change.points;
  if (comment.value !== change.comment) comment.value = change.comment;
  if (change.refusal) points.setAttribute("aria-invalid", "true");
  line.querySelector(".restore").hidden = false;
  line.querySelector(".saved").textContent = change.refusal ?? words.notSavedYet;
}

function showSaved(line, change, answer) {
  if (!line) return;
  const page = new DOMParser().parseFromString(answer.page, "text/html");
  const now = lineIn(page, change);
  if (line.matches(".everyone")) showSlipsPoints(line.previousElementSibling, page);
  const [points] = line.querySelectorAll("input");
  byId("review-total").innerHTML = answer.total;
  points.removeAttribute("aria-invalid");
  if (!points.value.trim()) points.value = now.querySelector("input").value;
  line.className = now.className;
  line.querySelector(".restore").hidden = now.querySelector(".restore").hidden;
  line.querySelector(".saved").textContent = words.saved;
}

/** The student's own line follows what was given to everyone with its slip. */
function showSlipsPoints(line, page) {
  if (line.contains(document.activeElement) || unsent(desk.run(), keyOf({ ...rows[place], ...line.dataset }))) return;
  line.replaceWith(lineIn(page, line.dataset));
}

/** The line of a dismissed flag has its message for a comment, so that adjustments.csv tells what was seen. */
async function setDismissed(flag, isDismissed) {
  const comment = isDismissed ? flag.querySelector("span").textContent : "";
  const answer = await ask(desk.run(), rows[place], formOf({ item: `flag:${flag.dataset.flag}`, points: "", comment }));
  byId("review-total").innerHTML = answer.total;
  flag.classList.toggle("dismissed", isDismissed);
  flag.querySelector(isDismissed ? ".recall" : ".dismiss").focus();
  await desk.follow();
}

async function removeFile() {
  const { file, attempt } = rows[place];
  if (!confirm(`${words.removeFile}\n${file}`) || !(await mayLeave())) return;
  await callJson(`${desk.path()}/student/remove`, formOf({}), { file, attempt });
  closeReview();
  await desk.follow();
}

/** Refused entries of students who are not on the screen. */
function listRefused() {
  const run = desk?.run();
  const items = (run ? unsentMarks(run) : [])
    .filter((change) => change.refusal && !shownLine(run, change))
    .map((change) => {
      const typed = [change.points, change.comment].filter(Boolean).join(", ");
      const discard = () => {
        keepUnsent(run, keyOf(change));
        listRefused();
      };
      return make("li", {}, `${words.refused} ${change.title}: ${typed}. ${change.refusal} `, button(words.discard, discard));
    });
  byId("refused").replaceChildren(...items);
}

async function sendOne(run, change) {
  const { item, row, points, comment } = change;
  const outcome = await ask(run, change, formOf({ item, row, points, comment })).catch((error) => error);
  const isTypedOver = JSON.stringify(unsent(run, keyOf(change))) !== JSON.stringify(change);
  if (outcome instanceof Offline) {
    if (!isTypedOver) showUnsent(shownLine(run, change), change);
    return sendLater(run, RETRY_PAUSE);
  }
  if (outcome instanceof Error && !isTypedOver) {
    keepUnsent(run, keyOf(change), { ...change, refusal: outcome.message });
    showUnsent(shownLine(run, change), unsent(run, keyOf(change)));
  } else if (!isTypedOver) {
    keepUnsent(run, keyOf(change));
    showSaved(shownLine(run, change), change, outcome);
  }
  listRefused();
  desk.follow().catch((error) => desk.complain(error.message));
}

function sendAll(run) {
  sending = sending.then(async () => {
    for (const change of unsentMarks(run)) if (!change.refusal) await sendOne(run, change);
  });
  return sending;
}

function sendLater(run, pause) {
  clearTimeout(timer);
  timer = setTimeout(() => sendAll(run), pause);
}

function keepLine(line) {
  const [points, comment] = line.querySelectorAll("input");
  const { file, attempt, name } = rows[place];
  const title = `${name ?? file}, ${line.dataset.title}`;
  const { item, row } = line.dataset;
  const change = { file, attempt, item, row, title, points: points.value, comment: comment.value };
  keepUnsent(desk.run(), keyOf(change), change);
  line.querySelector(".saved").textContent = "";
}

byId("review-body").addEventListener("input", ({ target }) => {
  keepLine(target.closest("tr"));
  clearTimeout(timer);
  // Points that were only just deleted are about to be retyped.
  if (target.value || target.name === "comment") sendLater(desk.run(), TYPING_PAUSE);
});
byId("review-body").addEventListener("change", () => desk.run() && sendAll(desk.run()));
byId("review-body").addEventListener("click", ({ target }) => {
  if (target.matches(".dismiss, .recall")) desk.safely(() => setDismissed(target.closest("li"), target.matches(".dismiss")))();
  if (!target.matches(".restore")) return;
  for (const input of target.closest("tr").querySelectorAll("input")) input.value = "";
  keepLine(target.closest("tr"));
  sendAll(desk.run());
});
byId("remove-file").addEventListener("click", () => desk.safely(removeFile)());
byId("stay").addEventListener("click", () => showStaying(true));
byId("previous-student").addEventListener("click", () => openReview(rows, place - 1));
byId("next-student").addEventListener("click", () => openReview(rows, place + 1));
byId("to-class").addEventListener("click", async () => {
  if (!(await mayLeave())) return;
  closeReview();
  byId("grades-title").focus();
});
