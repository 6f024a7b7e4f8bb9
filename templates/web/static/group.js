// A group's readings: giving them as a link, a QR code or a file, and taking them into one's own sheet.
import { Offline, byId, callJson, formOf, lang, make, saveFile, words } from "./common.js";
import { convertDecimals } from "./decimals.js";
import { codeOf, fileOf, parcelOf } from "./parcel.js";
import { changedRuns, changedValues, draftWith, isSomeones, ownerOf, placesOfResults, readingsOf, rowCount, takeReadings } from "./readings.js";
import * as storage from "./storage.js";
import { adopt, atHand, events, offeredKind, on, ownDraft, safely, setView, start, tell } from "./work.js";

const IN_LINK = "#readings=";
const MOST_RUNS_NAMED = 12;
const readingsAtHand = () => readingsOf(atHand.kind, atHand.work.draft);
const parcelAtHand = () => ({ kind: atHand.kind.name, lang, readings: readingsAtHand() });
const shareTitle = () => (atHand.kind.measured ? words.shareReadings : words.saveData);

/** Whoever was to work the results out, their teammate is too. */
export function startWith(readings) {
  const { kind, work, files } = atHand;
  const { hidesResults, isForOwnCalculation } = work;
  return adopt(kind, { draft: draftWith(kind, readings), typed: true, hidesResults, isForOwnCalculation }, { lab: files.lab });
}

export const startWithReadingsAtHand = () => startWith(readingsAtHand());

/** What taking the readings would change, in sentences: first what it does to the student's own results. */
function changesBy(readings) {
  const { kind, work: { draft } } = atHand;
  const listed = (numbers) => numbers.slice(0, MOST_RUNS_NAMED).join(", ") + (numbers.length > MOST_RUNS_NAMED ? ", …" : "");
  const ofRuns = changedRuns(kind, draft, readings).flatMap(({ table, runs }, place) => {
    const changes = Object.entries(runs).filter(([, numbers]) => numbers.length);
    return changes.map(([change, numbers]) => (place ? `${table.title}: ` : "") + words[change].replace("#", listed(numbers)));
  });
  const ofValues = changedValues(kind, draft, readings).map(([field, before, after]) => `${field.label}: ${before} → ${after}`);
  const { inRuns, elsewhere } = placesOfResults(kind, draft);
  const touchesOtherResults = (ofValues.length && (inRuns || elsewhere)) || (ofRuns.length && elsewhere);
  return [...(touchesOtherResults ? [words.checkResults] : []), ...ofRuns, ...ofValues];
}

function ask(title, readings, choices) {
  const { kind, work } = atHand;
  const dialog = byId("offer");
  const changes = changesBy(readings);
  byId("offer-title").textContent = title;
  byId("offer-what").textContent = `${kind.title}: ${words.rowCount.replace("#", rowCount(kind, readings))} → ${ownerOf(work.draft) || words.noName}`;
  byId("offer-changes").hidden = !changes.length;
  byId("offer-changes").querySelector("ul").replaceChildren(...changes.map((change) => make("li", {}, change)));
  for (const choice of dialog.querySelectorAll("button")) choice.hidden = choice.value !== "" && !choices.includes(choice.value);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((answer) => dialog.addEventListener("close", () => answer(dialog.returnValue), { once: true }));
}

/** Asks what is to be done with readings of the kind at hand, and does it. "whole" is left to the caller. */
export async function offerReadings(title, readings, choices) {
  const choice = await ask(title, readings, choices);
  const { kind, work, editor } = atHand;
  if (choice === "new") await startWith(readings);
  if (choice === "mine") {
    work.isSettled = true;
    setView({ step: "readings" });
    editor.change(null, () => takeReadings(kind, editor.draft, readings));
    tell(words.readingsTaken);
  }
  return choice;
}

/** From a link or a saved file. Where nothing could be lost, nothing is asked. */
export async function openParcel({ kind: name, lang: typedIn, readings: sent }) {
  if (name !== atHand.kind.name && (offeredKind(name) || storage.workFor(name))) await start(name);
  if (name !== atHand.kind.name) throw new Error(words.labNeeded.replace("#", () => name));
  const { kind, work } = atHand;
  const readings = readingsOf(kind, sent);
  convertDecimals(kind, readings, typedIn, lang);
  const mine = ownDraft(name);
  if (mine && (work.typed || isSomeones(kind, mine))) await offerReadings(words.sharedReadings, readings, ["mine", "new"]);
  else await startWith(readings);
}

/** The readings stay in the address until they have been offered, as their lab file may have to be opened first. */
export async function openLink() {
  if (!location.hash.startsWith(IN_LINK) || byId("offer").open) return;
  await openParcel(await parcelOf(location.hash.slice(IN_LINK.length)));
  history.replaceState(null, "", location.pathname + location.search);
}

async function showLink() {
  const link = `${location.origin}${location.pathname}${IN_LINK}${await codeOf(parcelAtHand())}`;
  byId("share-link").value = link;
  byId("qr-note").textContent = words.working;
  try {
    const { picture } = await callJson("qr", formOf({ text: link }));
    if (link !== byId("share-link").value) return;
    Object.assign(byId("qr-code"), { src: picture, hidden: false });
    byId("qr-note").textContent = words.scan;
  } catch (error) {
    byId("qr-note").textContent = error instanceof Offline ? words.noQr : error.message;
  }
}

on("share", "click", async () => {
  byId("sharing-title").textContent = shareTitle();
  byId("for-group").hidden = !atHand.kind.measured;
  // A page that runs on one's own computer has no link: nobody else could open it.
  const hasLink = byId("share-link") && atHand.kind.measured;
  if (hasLink) [byId("qr-code").hidden, byId("share-link").value] = [true, ""];
  byId("sharing").showModal();
  if (hasLink) await showLink();
});
on("save-readings", "click", async () => saveFile(await fileOf(atHand.kind, parcelAtHand()), `${atHand.kind.name}-readings.csv`));
// The clipboard's own interface is missing on plain HTTP.
byId("copy-link")?.addEventListener("click", () => {
  byId("share-link").select();
  if (document.execCommand("copy")) byId("qr-note").textContent = words.copied;
});
addEventListener("hashchange", safely(openLink));
events.addEventListener("select", () => {
  byId("share").textContent = shareTitle();
  byId("share").disabled = !atHand.editor;
});
