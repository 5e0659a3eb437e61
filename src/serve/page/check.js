// The verdict of `check`.

import { html, part, show } from "./dom.js";
import { Inquiry } from "./inquiry.js";
import { badge, counted, explained, noteList, spoken } from "./words.js";

/** @import { Check } from "./types.js" */

/** In milliseconds: counting waits until a drag or the typing pauses, and so takes no time from solving. */
const PAUSE = 250;
const MOST_NAMES = 8;

/** @param {Check} check */
function findings(check) {
  const lists = {
    "Zero for all values of the unknowns": check.zero,
    "Adding no rank": check.dependent,
    "Impossible to meet": check.impossible.filter((name) => !check.unproved?.includes(name)),
    "Met by no curve that was found": check.unproved ?? [],
    "Left over when every unknown is fixed": check.surplus,
    "Not fixed by the equations": check.free,
  };
  const listed = (/** @type {string[]} */ names) => {
    const shown = names.slice(0, MOST_NAMES).map((name) => `\`${name}\``);
    return shown.join(", ") + (names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : "");
  };
  return [
    ...(check.notes ?? []),
    check.invariant ? "L is unchanged by rigid motions." : "L changes under some rigid motion.",
    ...(check.symmetries > 0 ? [`Solving holds ${counted(check.symmetries, "unknown")} against symmetries.`] : []),
    ...Object.entries(lists)
      .filter(([, names]) => names.length > 0)
      .map(([meaning, names]) => `${meaning}: ${listed(names)}.`),
    ...check.remedies.map((remedy, k) => `${k === 0 ? "Remedy:" : "Or"} ${remedy}.`),
  ];
}

/** @param {Check} check */
function described(check) {
  const counts = `${counted(check.equations, "equation")}, ${counted(check.unknowns, "unknown")}, rank ${check.rank}`;
  const verdict = badge(check.verdict === "determined" ? "good" : "bad", spoken(check.verdict));
  return [html("p", { class: "verdict" }, verdict, html("span", {}, counts)), ...noteList(findings(check))];
}

export class CheckPanel {
  #element = part("check", HTMLElement);
  /** @type {Inquiry<Check>} */
  inquiry;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.inquiry = new Inquiry("check", onChange, PAUSE);
  }

  /** @param {boolean} isTextWrong Then the error is shown at the text, and is not repeated here. */
  draw(isTextWrong) {
    const { answer, fault, looksStale } = this.inquiry;
    this.#element.classList.toggle("stale", looksStale && !isTextWrong);
    show(this.#element, [answer, fault, isTextWrong], () => {
      if (isTextWrong) return noteList(["The text has an error."]);
      if (fault) return explained(fault);
      return answer ? described(answer) : noteList(["Counting…"]);
    });
  }
}
