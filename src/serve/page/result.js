// What came of solving, in words and numbers.

import { html, part, show } from "./dom.js";
import { badge, factList, figure, noteList, sentence, spoken, statusBadge } from "./words.js";

/** @import { Fault, Shape } from "./types.js" */

/**
 * @typedef {object} Standing
 * @property {string | null} status Null if there is a fault, or no answer yet.
 * @property {Shape | null} shape
 * @property {string[]} notes
 * @property {Fault | null} fault
 * @property {boolean} isStale Whether the rest is about an earlier text.
 */

/** More constraints than this are only counted. */
const MOST_CONSTRAINTS = 6;

/** @type {Record<string, string>} */
const REASONS = {
  underdetermined: "The equations leave some unknowns free.",
  overdetermined: "There are more independent equations than unknowns.",
  inconsistent: "The equations cannot all hold.",
  infeasible: "No curve was found that meets the constraints.",
  "no-root": "The search found no isolated root.",
  cusp: "The dashed curve is a root, but it has a cusp.",
  runaway: "The dashed curve is a root, but it is far longer than the gap.",
  unresolved: "The dashed curve is a root of the Gauss sum, which cannot be trusted there.",
};

/** @param {Shape} shape */
function constraintList({ constraints }) {
  const item = (/** @type {Shape["constraints"][number]} */ { text, is_active }) =>
    html("li", {}, html("code", {}, text), html("span", {}, is_active ? "binds" : "does not bind"));
  const more = constraints.length - MOST_CONSTRAINTS;
  const rest = more > 0 ? [html("li", {}, html("span", {}, `and ${more} more`))] : [];
  return html("ul", { class: "constraints" }, ...constraints.slice(0, MOST_CONSTRAINTS).map(item), ...rest);
}

/** @param {Standing} standing */
function headline({ status, shape, fault, isStale }) {
  if (fault) return [badge("bad", "Error")];
  if (isStale || status === null) return [badge("waiting", "Solving…")];
  const kind = status === "solved" && shape ? [html("span", { class: "kind" }, spoken(shape.kind))] : [];
  return [statusBadge(status), ...kind];
}

/**
 * The words over the picture, where that does not show a solution.
 * @param {Standing} standing
 */
function banner({ status, shape, fault, isStale }) {
  if (fault) {
    const message = html("p", {}, html("strong", {}, "Error: "), ...sentence(fault.message));
    return [message, ...noteList(shape ? ["The grey curve is from before the error."] : [])];
  }
  if (isStale || status === null || status === "solved") return [];
  return [html("p", {}, html("strong", {}, "Not solved. "), ...sentence(REASONS[status] ?? ""))];
}

/** @param {Standing} standing */
export function drawResult(standing) {
  const { status, shape, notes, fault, isStale } = standing;
  const solution = status === "solved" && !fault ? shape : null;
  const state = [status, shape?.kind, fault, isStale];
  show(part("status", HTMLElement), state, () => headline(standing));
  show(part("banner", HTMLElement), state, () => banner(standing));

  const facts = {
    L: figure(solution?.value ?? null, 5),
    Length: figure(solution?.length ?? null),
    "Peak curvature": figure(solution && !solution.is_polyline ? solution.peak_curvature : null),
    Inflections: figure(solution?.inflections ?? null),
  };
  show(part("measures", HTMLElement), Object.values(facts), () => [factList(facts)]);

  const remarks = part("remarks", HTMLElement);
  const constraints = solution?.constraints.map(({ text, is_active }) => [text, is_active]) ?? [];
  const ownNotes = fault ? [] : notes;
  show(remarks, [constraints, ownNotes], () => [
    ...(solution && constraints.length > 0 ? [constraintList(solution)] : []),
    ...noteList(ownNotes),
  ]);
  remarks.hidden = constraints.length + ownNotes.length === 0;
  remarks.classList.toggle("stale", isStale);
}
