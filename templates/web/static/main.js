import { byId, lang } from "./common.js";
import "./student.js";

function showRole() {
  const role = location.hash === "#instructor" && byId("instructor-view") ? "instructor" : "student";
  for (const link of document.querySelectorAll("nav a")) {
    const name = link.hash.slice(1);
    byId(`${name}-view`).hidden = name !== role;
    if (name === role) link.setAttribute("aria-current", "page");
    else link.removeAttribute("aria-current");
  }
  byId("language").href = `?lang=${lang === "hu" ? "en" : "hu"}#${role}`;
}

if (byId("instructor-view")) await import("./instructor.js");
addEventListener("hashchange", showRole);
showRole();
