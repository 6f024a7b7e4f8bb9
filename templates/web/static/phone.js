// The bar at the foot of a phone's screen: the chart, and what a numeric keypad lacks. And the way back from a chart to a row.
import "./chart.js";
import { byId, phone, words } from "./common.js";

export function setUpPhoneBar(currentEditor) {
  let scrolled = 0;
  const flip = (showsChart) => {
    byId("work").classList.toggle("flipped", showsChart);
    byId("flip").textContent = showsChart ? words.data : words.chart;
  };
  byId("work").addEventListener("row-chosen", ({ detail: row }) => {
    flip(false);
    currentEditor()?.grids.find((grid) => grid.table.key === row.table)?.reveal(row);
  });
  byId("flip").addEventListener("click", () => {
    const showsChart = !byId("work").classList.contains("flipped");
    if (showsChart) scrolled = scrollY;
    flip(showsChart);
    if (showsChart) byId("output").scrollIntoView();
    else scrollTo(0, scrolled);
  });
  // These two must not take the focus, or the keyboard would close.
  for (const id of ["sign", "letters"]) byId(id).addEventListener("pointerdown", (event) => event.preventDefault());
  byId("sign").addEventListener("click", () => {
    const input = document.activeElement;
    if (!input.inputMode) return;
    input.value = /^[-−]/.test(input.value) ? input.value.slice(1) : `-${input.value}`;
    input.dispatchEvent(new Event("input"));
  });
  byId("letters").addEventListener("click", () => {
    const editor = currentEditor();
    if (!editor) return;
    const active = document.activeElement;
    byId("letters").setAttribute("aria-pressed", (editor.usesLetters = !editor.usesLetters));
    for (const input of editor.inputs.values()) if (input.inputMode) input.inputMode = editor.usesLetters ? "text" : "decimal";
    active.blur(); // the keyboard changes only when the input is entered again
    active.focus();
  });
  phone.addEventListener("change", () => currentEditor()?.draw());
}
