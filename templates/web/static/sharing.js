// The button that shares the student's page. Whether it is shared is the program's knowledge, not this page's.
import { Offline, byId, callJson, formOf, lang, make, words } from "./common.js";

let isShared = false;
let isChanging = false;
let shown = "";

function addressOf({ url, code }) {
  const projector = make("a", { href: `${url}share?lang=${lang}`, target: "_blank" }, words.projector);
  return make("figure", {}, make("img", { src: code, alt: words.qrCode }), make("figcaption", {}, make("b", {}, url), projector));
}

function show(state) {
  if (shown === JSON.stringify(state)) return;
  shown = JSON.stringify(state);
  const figures = state.addresses.map(addressOf);
  isShared = figures.length > 0;
  byId("share-page").textContent = isShared ? words.stopSharing : words.share;
  for (const id of ["shared", "sharing-help"]) byId(id).hidden = !isShared;
  byId("shared-address").replaceChildren(...figures.slice(0, 1));
  byId("shared-addresses").replaceChildren(...figures.slice(1));
  byId("shared-others").hidden = figures.length < 2;
  byId("shared-lab").hidden = !state.lab;
  byId("shared-lab-title").textContent = state.lab ?? "";
  byId("sharing-notes").textContent = state.notes.join("\n");
}

async function ask(...request) {
  try {
    show(await callJson(...request));
    byId("sharing-error").textContent = "";
  } catch (error) {
    byId("sharing-error").textContent = error instanceof Offline ? "" : error.message; // the page's banner tells that
  }
  byId("share-page").disabled = false;
}

byId("share-page").addEventListener("click", async () => {
  if (isChanging) return;
  isChanging = true;
  await ask(isShared ? "sharing/stop" : "sharing/start", formOf({ run: sessionStorage.getItem("labreport-run") }));
  isChanging = false;
  byId("page-sharing").scrollIntoView({ block: "nearest" });
});
addEventListener("focus", () => isChanging || ask("sharing"));
ask("sharing");
