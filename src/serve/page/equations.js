// The typeset equations. The server sends MathML as a tree, already broken into lines for the width of the panel.

import { assign, button, html, part, show } from "./dom.js";
import { Inquiry } from "./inquiry.js";
import { counted, explained, noteList } from "./words.js";

/** @import { Formula, MathNode, Passage } from "./types.js" */

/** In milliseconds: deriving waits until a drag or the typing pauses, and so takes no time from solving. */
const PAUSE = 250;
/** A passage with more formulas than the first number is folded to the second. */
const LONGEST_UNFOLDED = 8;
const FOLDED = 3;
/** The server measures in points, for type of this size. */
const POINTS_IN_AN_EM = 10;
/** Browsers set mathematics a little wider than TeX does. */
const USABLE_SHARE = 0.94;

/**
 * @param {MathNode} node
 * @returns {Node}
 */
function built(node) {
  if (typeof node === "string") return document.createTextNode(node);
  const element = assign(document.createElementNS("http://www.w3.org/1998/Math/MathML", node.tag), node.attributes);
  element.append(...node.children.map(built));
  return element;
}

/** @param {Formula} formula */
function rows({ name, lines, lines_left_out }) {
  const rest = `… and ${counted(lines_left_out, "more line")}, too many to typeset here.`;
  return [
    html("div", { class: "name" }, built(name)),
    ...lines.map((line) => html("div", { class: "line" }, built(line))),
    ...(lines_left_out > 0 ? [html("p", { class: "line note" }, rest)] : []),
  ];
}

/** @param {Passage} passage */
function section({ title, formulas, formulas_left_out }) {
  const table = html("div", { class: "formulas" });
  const element = html("section", {}, ...noteList([title]), table);
  const unfold = () => {
    table.replaceChildren(...formulas.flatMap(rows));
    const rest = `… and ${counted(formulas_left_out, "more formula")}. \`varicurve derive\` prints them all.`;
    if (formulas_left_out > 0) element.append(...noteList([rest]));
  };
  // Definitions are never folded, since the equations above cannot be read without them.
  if (formulas.length <= LONGEST_UNFOLDED || title.startsWith("Where")) {
    unfold();
    return element;
  }

  // The last formula stays in view, since the constraints come last.
  const more = button({ class: "link" }, unfold, `Show ${formulas.length - FOLDED} more`);
  const last = formulas_left_out === 0 ? formulas.slice(-1) : [];
  table.append(...formulas.slice(0, FOLDED - last.length).flatMap(rows), more, ...last.flatMap(rows));
  return element;
}

export class EquationsPanel {
  panel = part("equations-panel", HTMLElement);
  #element = part("equations", HTMLElement);
  #form = part("form", HTMLSelectElement);
  #conserved = part("conserved", HTMLInputElement);
  #width = 0;
  /** @type {Inquiry<Passage[]>} */
  inquiry;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.inquiry = new Inquiry("equations", onChange, PAUSE);
    this.#form.addEventListener("change", onChange);
    this.#conserved.addEventListener("change", onChange);
    new ResizeObserver(() => {
      const ems = this.#element.clientWidth / parseFloat(getComputedStyle(this.#element).fontSize);
      if (ems > 0) this.#width = POINTS_IN_AN_EM * Math.floor(USABLE_SHARE * ems);
      onChange();
    }).observe(this.#element);
  }

  /** @param {string} text */
  ask(text) {
    if (this.panel.hidden || this.#width === 0) this.inquiry.forget();
    else this.inquiry.ask({ text, form: this.#form.value, conserved: this.#conserved.checked, width: this.#width });
  }

  /** @param {boolean} isTextWrong Then the error is shown at the text, and is not repeated here. */
  draw(isTextWrong) {
    const { answer, fault, looksStale } = this.inquiry;
    this.#element.classList.toggle("stale", looksStale && !isTextWrong);
    show(this.#element, [answer, fault, isTextWrong], () => {
      if (isTextWrong) return noteList(["The equations return when the error in the text is mended."]);
      if (fault) return explained(fault);
      return answer ? answer.map(section) : noteList(["Deriving…"]);
    });
  }
}
