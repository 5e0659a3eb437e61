// The choice of a built-in Lagrangian.

import { html, part, show } from "./dom.js";

/** @import { Source } from "./source.js" */
/** @import { BuiltIn } from "./types.js" */

/**
 * @param {string} text
 * @param {string} entries
 */
export function followedBy(text, entries) {
  return `${text.trimEnd()}\n\n${entries}`;
}

export class Picker {
  #select = part("picker", HTMLSelectElement);
  /** It stands for the text on the page, so that any built-in one can be chosen again to start afresh. */
  #own = html("option", { hidden: "", value: "" });
  #source;

  /**
   * @param {Source} source
   * @param {BuiltIn[]} builtIns
   * @param {() => string | null} presentGap The entries of the two curves on the page.
   */
  constructor(source, builtIns, presentGap) {
    this.#source = source;
    const group = (/** @type {string} */ label, /** @type {BuiltIn[]} */ members) =>
      html("optgroup", { label }, ...members.map(({ name, summary }) => html("option", { title: summary }, name)));
    const general = builtIns.filter(({ sample }) => sample !== null);
    const worked = builtIns.filter(({ sample }) => sample === null);
    this.#select.append(this.#own, group("For your own curves", general), group("Worked problems", worked));
    this.#select.addEventListener("change", () => {
      const chosen = builtIns.find(({ name }) => name === this.#select.value);
      this.#own.selected = true;
      if (!chosen) return;
      const entries = (chosen.takes_any_gap ? presentGap() : null) ?? chosen.sample;
      source.open({ name: chosen.name, text: entries === null ? chosen.text : followedBy(chosen.text, entries) });
    });
  }

  draw() {
    const { name } = this.#source;
    show(this.#own, [name], () => [name]);
    if (document.title !== `${name} · varicurve`) document.title = `${name} · varicurve`;
  }
}
