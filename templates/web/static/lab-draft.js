// A lab's text on its way to the program. Until it has arrived the browser keeps it, apart for each tab.
import { callJson, formOf, untilAnswered } from "./common.js";
import { allUnsent, keepUnsent } from "./unsent.js";

const SHELF = "labs";

export class Draft {
  #saving = null;
  wasCopied = false; // the lab had changed elsewhere, so the program made this text a new one

  /** `known` are the texts that the program may have from us: the last that it confirmed, and any sent since. */
  constructor({ key, text, known = [text] }, id = crypto.randomUUID()) {
    Object.assign(this, { key, text, known, id });
  }

  get isSaved() {
    return this.known.every((text) => text === this.text);
  }

  type(text) {
    this.text = text;
    this.#keep();
  }

  /** Resolves when the program has all that is typed. */
  save() {
    this.#saving ??= this.#send().finally(() => (this.#saving = null));
    return this.#saving;
  }

  #keep() {
    keepUnsent(SHELF, this.id, !this.isSaved && { key: this.key, text: this.text, known: this.known });
  }

  async #send() {
    while (!this.isSaved) {
      const { text, known } = this;
      this.known = [...new Set([...known, text])];
      this.#keep();
      const { key } = await untilAnswered(() => callJson(`labs/${this.key}`, formOf({ text, known })));
      this.wasCopied ||= key !== this.key;
      Object.assign(this, { key, known: [text] });
      this.#keep();
    }
  }
}

/** What was typed before a reload, or in a tab that is closed now, and never arrived. */
export const leftDrafts = () => allUnsent(SHELF).map(([id, kept]) => new Draft(kept, id));
