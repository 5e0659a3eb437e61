// The objects that the server sends. Each is a struct of the same name or job in `src/serve/api`.

/** @typedef {[number, number, number]} Vector In the plane, z is zero. */

/** @typedef {{ start: number, end: number }} Stretch A part of the text, in the units of JavaScript's strings. */

/**
 * @typedef {object} Fault
 * @property {string} message
 * @property {string | null} hint
 * @property {(Stretch & { line: number, column: number }) | null} place
 */

/**
 * @typedef {object} BuiltIn
 * @property {string} name
 * @property {string} summary
 * @property {string} text
 * @property {string | null} sample Entries that give it something to work on, if it has nothing of its own.
 * @property {boolean} takes_any_gap Whether the gap on the page may stand in for the sample.
 */

/**
 * @typedef {object} Opening
 * @property {string} name
 * @property {string} text
 * @property {BuiltIn[]} built_ins
 * @property {number} most_bytes The size of the largest request.
 */

/**
 * @typedef {object} Station A place on a curve.
 * @property {Vector} at
 * @property {Vector} bend Points at the centre of curvature, and is as long as the curvature.
 * @property {number} curvature It has a sign in the plane.
 * @property {number} along The arc length from the start.
 */

/** @typedef {{ at: Vector, place: Stretch }} WrittenPoint */
/** @typedef {{ key: "left" | "right" | "through" | "start", points: WrittenPoint[] }} PointList */
/** @typedef {{ name: string, value: number | null, place: Stretch }} Param The place is empty if no value is written. */

/**
 * @typedef {object} Givens What a text states, before anything is solved.
 * @property {2 | 3} dimension
 * @property {PointList[]} lists
 * @property {Param[]} params
 * @property {Station[] | null} left
 * @property {Station[] | null} right
 * @property {string | null} gap_entries The two curves as entries, if another Lagrangian could join them.
 * @property {string | null} sample_gap Two curves as entries, if it needs them and has none.
 */

/**
 * @typedef {object} Shape The curve of one root.
 * @property {string} status
 * @property {string} kind
 * @property {Station[]} stations
 * @property {Vector[]} polygon
 * @property {boolean} is_polyline
 * @property {number | null} value
 * @property {number | null} length
 * @property {number | null} peak_curvature
 * @property {number} inflections
 * @property {{ text: string, is_active: boolean }[]} constraints
 */

/**
 * @typedef {object} Result
 * @property {string} status
 * @property {string[]} notes
 * @property {Shape | null} shape Unless the status is `solved`, this is the root that was rejected.
 * @property {Vector[][][]} obstacles The outlines of each region that the curve must keep out of.
 */

/** @typedef {{ result: Result } | { fault: Fault }} RivalResult */

/**
 * @typedef {object} Roots
 * @property {Shape[]} shapes The best ones.
 * @property {number} count
 * @property {boolean} is_complete
 * @property {boolean} has_continuum
 * @property {string[]} notes
 */

/**
 * @typedef {object} Check As `varicurve check --json` prints it.
 * @property {string} verdict
 * @property {number} equations
 * @property {number} unknowns
 * @property {number} rank
 * @property {boolean} invariant
 * @property {number} symmetries
 * @property {string[]} zero
 * @property {string[]} dependent
 * @property {string[]} impossible
 * @property {string[]} [unproved]
 * @property {string[]} surplus
 * @property {string[]} free
 * @property {string[]} remedies
 * @property {string[]} [notes]
 */

/** @typedef {string | { tag: string, attributes: Record<string, string>, children: MathNode[] }} MathNode */
/** @typedef {{ name: MathNode, lines: MathNode[], lines_left_out: number }} Formula */
/** @typedef {{ title: string, formulas: Formula[], formulas_left_out: number }} Passage */

/** @typedef {{ kind: string, from: number[], to: number[], remark: string | null }} Gap */

/**
 * @typedef {object} HealingReport As `varicurve heal --json` prints it.
 * @property {Gap[]} gaps
 * @property {(Gap & { reason: string, flags: string })[]} suggestions
 * @property {{ from: number[], to: number[], length: number }[]} removed
 * @property {number} joined
 * @property {number[][]} open_ends
 * @property {string[]} open_reasons
 * @property {number} closed_before
 * @property {number} closed_after
 * @property {number} snap
 * @property {number} max_gap
 * @property {string[]} notes
 */

/**
 * @typedef {object} Healed
 * @property {HealingReport} report
 * @property {Vector[][]} outlines The drawing after healing.
 * @property {Vector[][]} guides
 * @property {boolean} is_partial Whether curves are left out of the picture.
 * @property {Vector[][]} fills One for each gap of the report.
 * @property {Vector[][]} suggested One for each suggestion.
 * @property {Vector[][]} removed
 * @property {boolean} is_y_down
 * @property {string} extension
 */

export {};
