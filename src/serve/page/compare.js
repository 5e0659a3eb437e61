// Other Lagrangians on the same gap.

import { button, html, part, show } from "./dom.js";
import { Inquiry } from "./inquiry.js";
import { explained, figure, sentence, statusBadge } from "./words.js";

/** @import { Source } from "./source.js" */
/** @import { BuiltIn, RivalResult, Shape } from "./types.js" */

/** @typedef {{ name: string, text: string, colour: string }} Rival */

/** Classes of the style sheet. There are as many rivals as colours, at most. */
const COLOURS = ["rival-1", "rival-2", "rival-3", "rival-4", "rival-5"];
const FIRST_RIVALS = ["bending", "minimum-variation"];
const COLUMNS = ["Length", "Peak κ", "Inflections"];

/** @param {Shape} shape */
function measures(shape) {
  const values = [shape.length, shape.is_polyline ? null : shape.peak_curvature, shape.inflections];
  return values.map((value) => html("td", {}, figure(value)));
}

/** @param {(Node | string)[]} content */
const across = (...content) => [html("td", { colspan: COLUMNS.length, class: "remark" }, ...content)];

/** @param {RivalResult | undefined} own */
function rivalCells(own) {
  if (!own) return across("…");
  if ("fault" in own) return across(...sentence(own.fault.message));
  const { status, shape } = own.result;
  return status === "solved" && shape ? measures(shape) : across(statusBadge(status));
}

export class ComparePanel {
  panel = part("compare-panel", HTMLElement);
  #table = part("rivals", HTMLElement);
  #fault = part("compare-fault", HTMLElement);
  #choice = part("add-rival", HTMLSelectElement);
  #copy = part("keep-copy", HTMLButtonElement);
  /** @type {Rival[]} */
  #rivals = [];
  #copies = 0;
  #source;
  #onChange;
  /** @type {Inquiry<RivalResult[]>} */
  inquiry;

  /**
   * @param {Source} source
   * @param {BuiltIn[]} builtIns
   * @param {() => void} onChange
   */
  constructor(source, builtIns, onChange) {
    this.#source = source;
    this.#onChange = onChange;
    this.inquiry = new Inquiry("compare", onChange);
    this.#choice.append(...builtIns.map(({ name }) => html("option", {}, name)));
    this.#choice.addEventListener("change", () => {
      const chosen = builtIns.find(({ name }) => name === this.#choice.value);
      this.#choice.selectedIndex = 0;
      if (chosen) this.#change([...this.#rivals, this.#coloured(chosen)]);
    });
    this.#copy.addEventListener("click", () => {
      this.#copies += 1;
      this.#change([
        ...this.#rivals,
        this.#coloured({ name: `${source.name}, copy ${this.#copies}`, text: source.text }),
      ]);
    });
    for (const builtIn of builtIns.filter(({ name }) => FIRST_RIVALS.includes(name))) {
      this.#rivals.push(this.#coloured(builtIn));
    }
  }

  /** The curves of the rivals that are solved. */
  get curves() {
    return this.#rivals.flatMap(({ colour }, k) => {
      const own = this.inquiry.answer?.[k];
      const shape = own && "result" in own && own.result.status === "solved" ? own.result.shape : null;
      return shape ? [{ stations: shape.stations, colour }] : [];
    });
  }

  /** @param {string} text */
  ask(text) {
    if (this.panel.hidden) this.inquiry.forget();
    else this.inquiry.ask({ text, rivals: this.#rivals.map((rival) => rival.text) });
  }

  /** @param {import("./result.js").Standing} standing That of the text itself. */
  draw({ status, shape, isStale }) {
    if (this.panel.hidden) return;
    const { answer, fault, looksStale } = this.inquiry;
    this.#choice.disabled = this.#copy.disabled = this.#rivals.length === COLOURS.length;
    show(this.#fault, [fault], () => (fault ? explained(fault) : []));
    this.#table.hidden = fault !== null;
    this.#table.classList.toggle("stale", looksStale || isStale);

    const ownCells = status === "solved" && shape ? measures(shape) : across(status ? statusBadge(status) : "–");
    const cells = this.#rivals.map((_, k) => rivalCells(answer?.[k]));
    const names = [this.#source.name, ...this.#rivals.map(({ name, colour }) => name + colour)];
    show(this.#table, [names, [ownCells, ...cells].flat().map((cell) => cell.textContent)], () => {
      const heading = (/** @type {string} */ name, /** @type {string} */ colour) =>
        html("th", { scope: "row", title: name }, html("span", { class: `swatch ${colour}` }), name);
      const rows = this.#rivals.map((rival, k) => {
        const remove = () => this.#change(this.#rivals.filter((other) => other !== rival));
        const cross = button({ class: "icon", "aria-label": `Remove ${rival.name}` }, remove, "×");
        return html("tr", {}, heading(rival.name, rival.colour), ...(cells[k] ?? []), html("td", {}, cross));
      });
      const titles = ["Lagrangian", ...COLUMNS].map((title) => html("th", { scope: "col" }, title));
      const own = html("tr", {}, heading(this.#source.name, "own"), ...ownCells, html("td"));
      return [html("thead", {}, html("tr", {}, ...titles, html("td"))), html("tbody", {}, own, ...rows)];
    });
  }

  /** @param {{ name: string, text: string }} lagrangian */
  #coloured({ name, text }) {
    const colour = COLOURS.find((colour) => this.#rivals.every((rival) => rival.colour !== colour)) ?? "";
    return { name, text, colour };
  }

  /** @param {Rival[]} rivals */
  #change(rivals) {
    this.#rivals = rivals;
    // The answers go by position in the list.
    this.inquiry.forget();
    this.#onChange();
  }
}
