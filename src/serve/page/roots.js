// All the roots of the equations. The chosen one takes the place of the answer.

import { button, html, part, show } from "./dom.js";
import { Inquiry } from "./inquiry.js";
import { counted, explained, figure, noteList, spoken, statusBadge } from "./words.js";

/** @import { Roots } from "./types.js" */

/** In milliseconds: the search is long, so it waits until a drag or the typing pauses. */
const PAUSE = 150;

/** @param {Roots} roots */
function summary({ shapes, count, is_complete, has_continuum }) {
  const found = count === 0 ? "No isolated real root was found." : `${counted(count, "real root")}, best first.`;
  const proof = is_complete ? "It is proved that there is no other." : "There may be others.";
  const continuum = has_continuum ? "There is also a continuum of solutions, which is not listed." : "";
  return [found, proof, continuum, shapes.length < count ? `The first ${shapes.length} are shown.` : ""].join(" ");
}

export class RootsPanel {
  panel = part("roots-panel", HTMLElement);
  #summary = part("roots-summary", HTMLElement);
  #table = part("roots", HTMLElement);
  #position = part("root-position", HTMLElement);
  #previous = part("previous-root", HTMLButtonElement);
  #next = part("next-root", HTMLButtonElement);
  #wanted = 0;
  #onChange;
  /** @type {Inquiry<Roots>} */
  inquiry;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
    this.inquiry = new Inquiry("roots", onChange, PAUSE);
    this.#previous.addEventListener("click", () => this.#choose(this.#index - 1));
    this.#next.addEventListener("click", () => this.#choose(this.#index + 1));
  }

  /** The chosen root, counted from 1, and the others. Null unless the list is that of the present text. */
  get choice() {
    const shapes = this.#shapes;
    const shape = shapes[this.#index];
    if (!shape || !this.inquiry.isCurrent) return null;
    return { number: this.#index + 1, shape, others: shapes.filter((other) => other !== shape) };
  }

  get #shapes() {
    return this.inquiry.answer?.shapes ?? [];
  }

  get #index() {
    return Math.min(this.#wanted, this.#shapes.length - 1);
  }

  /** @param {string} text */
  ask(text) {
    if (this.panel.hidden) this.inquiry.forget();
    else this.inquiry.ask({ text });
    if (this.inquiry.answer === null) this.#wanted = 0;
  }

  draw() {
    const { answer, fault, isCurrent } = this.inquiry;
    const shapes = this.#shapes;
    show(this.#summary, [isCurrent, fault, answer && summary(answer), answer?.notes], () => {
      if (!isCurrent) return noteList(["Searching… With many unknowns this takes a while."]);
      return fault ? explained(fault) : noteList(answer ? [summary(answer), ...answer.notes] : []);
    });
    this.#position.textContent = this.choice ? `Root ${this.choice.number} of ${shapes.length}` : "No root chosen";
    this.#previous.disabled = !isCurrent || this.#index <= 0;
    this.#next.disabled = !isCurrent || this.#index === shapes.length - 1;
    this.#table.hidden = shapes.length === 0;
    this.#table.classList.toggle("stale", !isCurrent);

    const entries = shapes.map(({ status, kind, value, length }) => ({ status, kind, value, length }));
    show(this.#table, entries, () => {
      const rows = entries.map(({ status, kind, value, length }, k) => {
        const number = html(
          "th",
          { scope: "row" },
          button({ class: "link" }, () => this.#choose(k), `Root ${k + 1}`),
        );
        const words = [statusBadge(status), spoken(kind)].map((word) => html("td", { class: "word" }, word));
        return html("tr", {}, number, ...words, html("td", {}, figure(value)), html("td", {}, figure(length)));
      });
      const words = ["Root", "Status", "Kind"].map((title) => html("th", { scope: "col", class: "word" }, title));
      const numbers = ["L", "Length"].map((title) => html("th", { scope: "col" }, title));
      return [html("thead", {}, html("tr", {}, ...words, ...numbers)), html("tbody", {}, ...rows)];
    });
    this.#table.querySelectorAll("tbody tr").forEach((row, k) => {
      row.setAttribute("aria-current", String(isCurrent && k === this.#index));
    });
  }

  /** @param {number} index */
  #choose(index) {
    this.#wanted = index;
    this.#onChange();
  }
}
