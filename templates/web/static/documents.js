// What is made of the work on request: the sheet, the protocol, and the check of the own results in its two stages.
import { byId, call, callJson, make, saveAnswer, words } from "./common.js";
import { clearResults } from "./results.js";
import { atHand, events, request, settle, setView } from "./work.js";

function view(html) {
  byId("viewer").querySelector("iframe").srcdoc = html;
  byId("viewer").showModal();
}

/** The button is busy meanwhile, and what goes wrong goes to `say`. */
function onPress(pressed, say, action) {
  pressed.addEventListener("click", async () => {
    if (pressed.hasAttribute("aria-busy")) return;
    pressed.setAttribute("aria-busy", "true");
    try {
      await action();
    } catch (error) {
      say(error.message);
    }
    pressed.removeAttribute("aria-busy");
  });
}

/** Asked anew, as the checklist on the screen may be a keystroke behind. */
async function isWantedAsItIs() {
  const { lacks } = await callJson("evaluate", request(false));
  return !lacks?.length || confirm(words.stillLacks.replace("#", () => lacks.join(", ")));
}

const sayByDocuments = (text) => (byId("document-note").textContent = text);

async function fetchDocument({ download, show, print, handedIn }) {
  sayByDocuments("");
  const mayBeHandedIn = handedIn !== undefined;
  if (mayBeHandedIn && !(await isWantedAsItIs())) return;
  const response = await call(`document/${download ?? show ?? print}`, request(true));
  sayByDocuments(JSON.parse(response.headers.get("X-Notes") ?? "[]").join("\n"));
  if (mayBeHandedIn) settle();
  if (download) await saveAnswer(response);
  else if (show) view(await response.text());
  else await (await import("./print.js")).printProtocol(await response.text());
}

for (const pressed of byId("hand-in").querySelectorAll("[data-download], [data-show], [data-print]")) {
  onPress(pressed, sayByDocuments, () => fetchDocument(pressed.dataset));
}

const sayByCheck = (text) => byId("verdicts").replaceChildren(make("p", { class: "error" }, text));

onPress(byId("self-check"), sayByCheck, async () => {
  const { work } = atHand;
  const { html, given } = await callJson("check", request(true));
  if (work !== atHand.work) return;
  byId("verdicts").innerHTML = html; // escaped by the server
  byId("verdicts-old").hidden = true;
  byId("right-answers").hidden = !given && Boolean(work.hidesResults);
});
onPress(byId("right-answers"), sayByCheck, async () => {
  if (atHand.work.hidesResults && !confirm(words.showAnswers)) return;
  view(await (await call("document/feedback", request(true))).text());
});

function showHiding() {
  const isHidden = Boolean(atHand.work.hidesResults);
  byId("hide-results").checked = byId("documents").hidden = isHidden;
  byId("documents-hidden").hidden = !isHidden;
}

function setHiding(hidesResults) {
  const isIssuedSo = atHand.work.isForOwnCalculation;
  if (!hidesResults && isIssuedSo && !confirm(words.showResults)) return showHiding();
  clearResults();
  setView({ hidesResults });
}

byId("hide-results").addEventListener("change", ({ target }) => setHiding(target.checked));
byId("show-results").addEventListener("click", () => setHiding(false));
events.addEventListener("view", showHiding);
events.addEventListener("edit", () => (byId("verdicts-old").hidden = !byId("verdicts").hasChildNodes()));
events.addEventListener("select", () => {
  showHiding();
  sayByDocuments("");
  byId("verdicts").replaceChildren();
  byId("verdicts-old").hidden = byId("right-answers").hidden = true;
});
