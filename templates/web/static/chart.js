// A chart among the results. A point shows its values and leads to its row, and a narrow box gets a drawing of its own.
// To lead there, it sends the event "row-chosen" up the page, with a place that a Grid's `reveal` takes.
import { button, make, words } from "./common.js";

const NARROW = 560; // px: in less, the wide drawing's labels would be too small
const REACH = { mouse: 14, finger: 30 }; // px
const STEPS = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

/** Of what the server has escaped. */
function lineOf(html) {
  const line = make("div");
  line.innerHTML = html;
  return line;
}

class LabChart extends HTMLElement {
  current = -1; // the point that is shown
  resizing = new ResizeObserver(() => requestAnimationFrame(() => this.fit()));

  constructor() {
    super();
    this.addEventListener("pointermove", (event) => event.pointerType === "mouse" && this.show(this.nearest(event, REACH.mouse)));
    this.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && this.show(-1));
    this.addEventListener("pointerdown", (event) => (this.isMouse = event.pointerType === "mouse"));
    this.addEventListener("click", (event) => this.pressed(event));
    this.addEventListener("keydown", (event) => this.keyPressed(event));
    this.addEventListener("focus", () => this.matches(":focus-visible") && this.show(Math.max(this.current, 0)));
    this.addEventListener("focusout", (event) => this.contains(event.relatedTarget) || this.show(-1));
  }

  connectedCallback() {
    this.points = JSON.parse(this.dataset.points);
    this.querySelector(".pointing")?.remove(); // a copy brings the original's along
    this.pointing = make("div", { class: "pointing", "aria-live": "polite" });
    this.append(this.pointing);
    if (this.points.length) {
      this.tabIndex = 0;
      this.setAttribute("role", "group");
      this.setAttribute("aria-label", words.chartKeys);
    }
    this.fit();
    this.resizing.observe(this);
  }

  disconnectedCallback() {
    this.resizing.disconnect();
  }

  /** The drawing that is not shown waits in the template. */
  fit() {
    if (!this.clientWidth || this.classList.contains("narrow") === this.clientWidth < NARROW) return;
    const [shown, spare] = [this.querySelector("svg"), this.querySelector("template").content];
    shown.replaceWith(spare.firstElementChild);
    spare.append(shown);
    this.classList.toggle("narrow");
    this.show(-1);
  }

  /** Of each point, in the window. */
  places() {
    const svg = this.querySelector("svg");
    const [left, top, width, height] = JSON.parse(svg.dataset.plot);
    const toWindow = svg.getScreenCTM();
    return this.points.map(({ at: [x, y] }) => new DOMPoint(left + x * width, top + (1 - y) * height).matrixTransform(toWindow));
  }

  nearest({ clientX, clientY }, reach) {
    const distances = this.places().map(({ x, y }) => Math.hypot(x - clientX, y - clientY));
    return distances.indexOf(distances.reduce((least, distance) => Math.min(least, distance), reach));
  }

  /** Results that are out of date may name rows that have moved since. */
  show(index, hasButton = false) {
    const point = this.closest(".stale") ? undefined : this.points[index];
    if (point && index === this.current && !hasButton) return;
    this.current = point ? index : -1;
    this.classList.toggle("leads", Boolean(point?.row));
    this.pointing.replaceChildren();
    if (!point) return;
    const title = point.row && make("b", {}, words.run.replace("#", point.row.number));
    const go = point.row && hasButton ? button(words.goToRow, () => this.choose()) : null;
    const [ring, tip] = [make("div", { class: "ring" }), make("div", { class: "tip" }, title, ...[point.name, ...point.values].map(lineOf), go)];
    this.pointing.append(ring, tip);
    const [box, place] = [this.getBoundingClientRect(), this.places()[index]];
    const [x, y] = [place.x - box.left, place.y - box.top];
    Object.assign(ring.style, { left: `${x}px`, top: `${y}px` });
    const left = Math.max(Math.min(x - tip.offsetWidth / 2, box.width - tip.offsetWidth), 0);
    const above = y - tip.offsetHeight - 14;
    Object.assign(tip.style, { left: `${left}px`, top: `${above < 0 ? y + 14 : above}px` });
  }

  /** A finger has no hover, so its tap only shows the values, with a button. */
  pressed(event) {
    if (event.target.closest("button")) return;
    this.show(this.nearest(event, this.isMouse ? REACH.mouse : REACH.finger), !this.isMouse);
    if (this.isMouse) this.choose();
  }

  keyPressed(event) {
    const { key } = event;
    if (event.target !== this || event.altKey || event.ctrlKey || event.metaKey) return;
    if (key === "Enter") this.choose();
    else if (key === "Escape") this.show(-1);
    else if (key in STEPS) this.show((this.current + STEPS[key] + this.points.length) % this.points.length);
    else return;
    event.preventDefault();
  }

  choose() {
    const row = this.points[this.current]?.row;
    if (row) this.dispatchEvent(new CustomEvent("row-chosen", { bubbles: true, detail: row }));
  }
}

customElements.define("lab-chart", LabChart);
