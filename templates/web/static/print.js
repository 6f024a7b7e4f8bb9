// Prints a protocol through the browser. It takes the page's place on paper, since phones print the page around a frame.
import { make } from "./common.js";

let restore = () => {};

/** Opens the browser's print dialog on `html`, the answer of `document/html`. */
export async function printProtocol(html) {
  restore();
  const protocol = new DOMParser().parseFromString(html, "text/html");
  const css = [...protocol.querySelectorAll("style")].map((style) => style.textContent).join("\n");
  // In a tree of its own, its classes and ids do not meet the page's. Fonts, pages and the root are styled from outside.
  const paper = make("div", { id: "printed", lang: protocol.documentElement.lang });
  const fontFace = /@font-face\s*{[^}]*}/g;
  const rules = css.replace(fontFace, "");
  paper.attachShadow({ mode: "open" }).append(make("style", {}, rules), ...protocol.body.childNodes);
  const outside = make(
    "style",
    {},
    `${(css.match(fontFace) ?? []).join("\n")}
    @media screen { #printed { display: none } }
    @media print { body > :not(#printed) { display: none !important } ${rules} }`,
  );
  const [title, pageStyles] = [document.title, [...document.styleSheets].filter((sheet) => !sheet.media.length)];
  for (const sheet of pageStyles) sheet.media.mediaText = "screen";
  document.title = protocol.title; // the name that is offered for the PDF
  document.head.append(outside);
  document.body.append(paper);

  const listening = new AbortController();
  restore = () => {
    listening.abort();
    paper.remove();
    outside.remove();
    for (const sheet of pageStyles) sheet.media.mediaText = "";
    document.title = title;
  };
  const pictures = [...paper.shadowRoot.querySelectorAll("img")].map((picture) => picture.decode());
  await Promise.allSettled([...pictures, ...[...document.fonts].map((font) => font.load())]);
  print();
  // Not on `afterprint`: a phone sends that while its dialog is still laying the pages out.
  for (const type of ["pointerdown", "keydown"]) addEventListener(type, restore, { signal: listening.signal });
}
