// What healing did to a drawing or left, as items of a list and marks in a picture.

import { inSpace, plus } from "./vectors.js";
import { capitalised, figure } from "./words.js";

/** @import { HealingReport, Vector } from "./types.js" */

/** @typedef {{ kind: string, label: string, detail: string, at: Vector, width: number }} Finding */

/** @param {{ from: number[], to: number[] }} ends */
function between({ from, to }) {
  const span = plus(inSpace(to), -1, inSpace(from));
  return { at: plus(inSpace(from), 0.5, span), width: Math.hypot(...span) };
}

/**
 * The page's words for the flags of a suggestion.
 * @param {string} flags
 * @param {string} kind
 */
function remedy(flags, kind) {
  const fields = flags.replace("--max-gap", "set Widest gap to").replace("--snap", "set Snap within to");
  return fields.replace(" --allow", " and --allow").replace(/--allow \S+/, `tick ${capitalised(kind)}`);
}

/**
 * What calls for a look comes first. The ends of a suggestion are not listed again.
 * @param {HealingReport} report
 * @returns {Finding[]}
 */
export function findings({ gaps, suggestions, removed, open_ends, open_reasons }) {
  const suggested = suggestions.map((own) => {
    const place = between(own);
    const detail = `${figure(place.width, 3)} apart: ${own.reason}. To make it, ${remedy(own.flags, own.kind)}.`;
    return { kind: "suggestion", label: `Suggested ${own.kind}`, detail, ...place };
  });
  const listed = new Set(suggestions.flatMap(({ from, to }) => [String(from), String(to)]));
  const open = open_ends.flatMap((end, k) =>
    listed.has(String(end))
      ? []
      : [{ kind: "open", label: "Open end", detail: open_reasons[k] ?? "", at: inSpace(end), width: 0 }],
  );
  const closed = gaps.map((gap) => {
    const place = between(gap);
    const detail = `${figure(place.width, 3)} apart${gap.remark ? `: ${gap.remark}` : ""}`;
    return { kind: gap.kind, label: capitalised(gap.kind), detail, ...place };
  });
  const doubled = removed.map((own) => {
    const detail = `${figure(own.length, 3)} long, and drawn twice`;
    return { kind: "removed", label: "Removed", detail, at: between(own).at, width: own.length };
  });
  return [...suggested, ...open, ...closed, ...doubled];
}
