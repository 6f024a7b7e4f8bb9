// Files that are chosen or dropped: sheets, PDFs, saved readings, maps and lab files.
import { byId, callJson, formOf, setup, words } from "./common.js";
import { closeImport, fileBeingImported, importFile, resumeImport } from "./importer.js";
import { parcelInFile } from "./parcel.js";
import { haveSameOwner, isSomeones, ownerOf, readingsOf, rowCount } from "./readings.js";
import { offerReadings, openLink, openParcel, startWithReadingsAtHand } from "./group.js";
import { forgetWorks, newId, workFor } from "./storage.js";
import { adopt, atHand, claim, complain, describeLab, events, mayReplace, offeredKind, on, ownDraft, safely, start } from "./work.js";

let nextMap = null;

export const forgetMap = () => (nextMap = null);
const labOf = (answer) => new Blob([answer.lab]);

/** A copy in memory, as the file on the disk may be saved again while the page is open. */
const inMemory = async (file) => new File([await file.arrayBuffer()], file.name);

async function kindOf(answer, request) {
  if (answer.lab) return { kind: answer.described, lab: labOf(answer) };
  if (request.lab && answer.kind === request.kind) return { kind: await describeLab(request.lab), lab: request.lab };
  return { kind: offeredKind(answer.kind) };
}

/**
 * A sheet that has been read. If the user has a sheet of their own, another's only offers its readings. If they have
 * none, it may well be theirs: it is opened, with a question beside it. One with no readings is offered those at hand.
 */
async function takeSheet(answer, request, isAgreed) {
  const { kind, lab } = await kindOf(answer, request);
  const [draft, mine] = [answer.draft, ownDraft(kind.name)];
  const hasReadings = (sheet) => Boolean(kind.measured && sheet && rowCount(kind, sheet));
  const isSurelyMine = mine && !(atHand.kind.name === kind.name ? atHand.work : workFor(kind.name)).whose;
  const isAnothers = hasReadings(draft) && !(isSurelyMine && haveSameOwner(mine, draft));
  const offersReadings = isAnothers && isSurelyMine && isSomeones(kind, mine);
  const awaitsReadings = draft && !hasReadings(draft) && hasReadings(mine);
  if ((offersReadings || awaitsReadings) && atHand.kind.name !== kind.name) await start(kind.name);
  const before = awaitsReadings && readingsOf(kind, atHand.work.draft);
  if (offersReadings) {
    const choice = await offerReadings(words.readingsOfFile, readingsOf(kind, draft), ["mine", "new", "whole"]);
    if (choice !== "whole") return;
  } else if (!isAgreed && !awaitsReadings && !mayReplace(kind.name)) return;
  const hiding = { isForOwnCalculation: answer.is_for_own_calculation, hidesResults: answer.hidden };
  const whose = isAnothers && !offersReadings && isSomeones(kind, draft) ? { owner: ownerOf(draft), id: newId() } : null;
  await adopt(kind, { draft, map: answer.map, holdsMore: answer.holds_more, whose, ...hiding }, { file: request.file, lab });
  if (awaitsReadings) await offerReadings(words.readingsBefore, before, ["mine"]);
}

export async function open(dropped) {
  if (dropped.reduce((sum, file) => sum + file.size, 0) > setup.uploadBytes) throw new Error(words.tooLarge);
  const settings = dropped.filter((file) => /\.toml$/i.test(file.name));
  const pictures = settings.length ? dropped.filter((file) => /\.(svg|png|jpe?g)$/i.test(file.name)) : [];
  const sheets = dropped.filter((file) => !settings.includes(file) && !pictures.includes(file));
  const sheet = sheets[0] ?? fileBeingImported();
  let { kind } = atHand;
  let { lab } = atHand.files;
  for (const file of settings) {
    const answer = await callJson("lab", formOf({ files: [file, ...pictures] }));
    if (answer.lab) [kind, lab] = [answer.described, labOf(answer)];
    else nextMap = answer.map;
  }
  const parcel = sheet && (await parcelInFile(sheet));
  const hasNewLab = lab !== atHand.files.lab;
  if (hasNewLab && (parcel || !sheet)) await adopt(kind, {}, { lab });
  if (parcel) {
    closeImport();
    await openParcel(parcel);
  } else if (sheet) {
    const [file, map] = [await inMemory(sheet), nextMap];
    nextMap = null;
    await importFile({ kind: kind.name, lab, file, map, hide: atHand.work.hidesResults ? "1" : null }, safely(takeSheet));
  } else if (hasNewLab) await openLink();
  else complain(words.mapTaken);
  if (sheets.length > 1) complain(words.oneFile);
}

export const resumeOpening = () => resumeImport(safely(takeSheet));

function showWhose() {
  const { whose } = atHand.work;
  byId("whose").hidden = !whose;
  if (whose) byId("whose-text").textContent = whose.owner ? words.whose.replace("#", () => whose.owner) : words.whoseUnnamed;
}

on("only-readings", "click", async () => {
  const { kind, whose } = atHand.work;
  await startWithReadingsAtHand();
  forgetWorks((work) => work.kind === kind && work.whose?.owner === whose.owner && (whose.owner || work.whose.id === whose.id));
});
on("is-mine", "click", () => {
  claim();
  showWhose();
});
events.addEventListener("select", showWhose);
