// Puts the page in place, in the language that is asked for or preferred. Wherever this fails, as in an old browser
// that cannot even read it, what stays is the message that the page could not start.
(async () => {
  if (location.protocol === "file:") return;
  const pages = [...document.querySelectorAll("body > template")];
  const wanted = [new URLSearchParams(location.search).get("lang"), ...navigator.languages, document.documentElement.lang];
  const page = wanted.map((code) => pages.find(({ lang }) => lang === code?.split("-")[0])).find(Boolean);
  const message = document.getElementById("cannot-start");
  document.documentElement.lang = page.lang;
  document.body.replaceChildren(page.content);
  try {
    await Promise.all([import("./python.js"), import("../static/main.js")]);
  } catch (error) {
    document.body.replaceChildren(message);
    throw error;
  }
})();
