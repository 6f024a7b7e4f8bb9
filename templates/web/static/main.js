import { byId } from "./common.js";
import "./student.js";

function showRole() {
  const role = location.hash === "#instructor" && byId("instructor-view") ? "instructor" : "student";
  for (const link of document.querySelectorAll("nav a")) {
    const name = link.hash.slice(1);
    byId(`${name}-view`).hidden = name !== role;
    if (name === role) link.setAttribute("aria-current", "page");
    else link.removeAttribute("aria-current");
  }
}

// What follows the # may hold readings, and can change without an event; so it is added as the link is used.
for (const link of document.querySelectorAll("header a[lang]")) {
  for (const type of ["pointerdown", "focus", "click"]) {
    link.addEventListener(type, () => (link.href = `?lang=${link.lang}${location.hash}`));
  }
}

if (byId("instructor-view")) await import("./instructor.js");
addEventListener("hashchange", showRole);
showRole();
