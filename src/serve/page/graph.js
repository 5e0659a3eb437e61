// The plot of curvature against arc length. A stretch of each neighbour stands beside the curve, to show the joins.

import { hasNewInputs, part } from "./dom.js";
import { label, paint, path, polyline } from "./marks.js";
import { OTHER_ROOT } from "./stage.js";
import { quantile, range, ticks } from "./vectors.js";
import { figure } from "./words.js";

/** @import { Mark } from "./marks.js" */
/** @import { Scene } from "./stage.js" */
/** @import { Station } from "./types.js" */

/** In pixels. */
const MARGIN = { left: 52, right: 14, top: 8, bottom: 22 };
const TICK_SPACING = { across: 64, up: 20 };
/** Of the curve's length: how much of a neighbour is shown. */
const NEIGHBOUR_SHARE = 0.2;
/** A spike runs off the plot at this many times the curvature that 95 stations in 100 stay under. */
const SPIKE = 4;
/** In radians over the whole curve: the least height of the plot, so that rounding is not drawn as a wave. */
const FAINT_TURN = 0.01;
/** Of the plot's height: the room above and below the values. */
const HEADROOM = 0.08;

/**
 * @param {Station[]} stations
 * @param {number} shift
 */
const shifted = (stations, shift) => stations.map((station) => ({ ...station, along: station.along + shift }));

/**
 * The curvatures that the plot spans. They include zero.
 * @param {Station[][]} curves
 * @param {Station[]} beside They widen the span, but only as far as a spike would.
 * @param {number} length
 */
function span(curves, beside, length) {
  const usual = (/** @type {Station[]} */ stations) =>
    quantile(
      stations.map(({ curvature }) => Math.abs(curvature)),
      0.95,
    );
  const most = SPIKE * Math.max(...curves.map(usual), FAINT_TURN / length);
  const values = [...curves.flat(), ...beside].map(({ curvature }) => Math.max(-most, Math.min(most, curvature)));
  const { low, high, size } = range([0, ...values]);
  const room = Math.max(HEADROOM * size, FAINT_TURN / length);
  return { low: low - room, high: high + room };
}

export class Graph {
  #element = part("graph", SVGSVGElement);
  #title = part("graph-title", HTMLElement);
  #size = { width: 0, height: 0 };

  /** @param {() => void} redraw */
  constructor(redraw) {
    new ResizeObserver(([entry]) => {
      if (entry) this.#size = entry.contentRect;
      redraw();
    }).observe(this.#element);
  }

  /** @param {Scene} scene */
  draw(scene) {
    const { givens, shape, others } = scene;
    if (!hasNewInputs(this.#element, [this.#size, givens, shape, ...others.map(({ stations }) => stations)])) return;
    const title = shape?.is_polyline ? "Discrete curvature" : "Curvature";
    if (this.#title.textContent !== title) this.#title.textContent = title;
    paint(this.#element, this.#marks(scene));
  }

  /**
   * @param {Scene} scene
   * @returns {Mark[]}
   */
  #marks({ givens, shape, others }) {
    const width = this.#size.width - MARGIN.left - MARGIN.right;
    const height = this.#size.height - MARGIN.top - MARGIN.bottom;
    const length = shape?.stations.at(-1)?.along ?? 0;
    if (shape?.status !== "solved" || !(length > 0 && width > 0 && height > 0)) {
      return [label("nothing", { x: this.#size.width / 2, y: this.#size.height / 2 }, "There is no curve to plot.")];
    }

    // Rivals are stretched to the curve's length, so that all meet the neighbours at the same two places.
    const stretched = (/** @type {Station[]} */ stations) =>
      stations.map((station) => ({ ...station, along: (station.along * length) / (stations.at(-1)?.along || 1) }));
    const rivals = others
      .filter(({ colour }) => colour !== OTHER_ROOT)
      .map(({ stations, colour }) => ({ stations: stretched(stations), colour }));
    const reach = NEIGHBOUR_SHARE * length;
    const left = shifted(givens?.left ?? [], -(givens?.left?.at(-1)?.along ?? 0));
    const right = shifted(givens?.right ?? [], length);
    const from = Math.max(-reach, left[0]?.along ?? 0);
    const to = Math.min(length + reach, right.at(-1)?.along ?? length);
    const beside = [...left, ...right].filter(({ along }) => along >= from && along <= to);
    const { low, high } = span([shape.stations, ...rivals.map(({ stations }) => stations)], beside, length);

    const x = (/** @type {number} */ along) => (width * (along - from)) / (to - from);
    const y = (/** @type {number} */ curvature) => (height * (high - curvature)) / (high - low);
    const line = (/** @type {Station[]} */ stations) =>
      polyline(stations.map(({ along, curvature }) => ({ x: x(along), y: y(curvature) })));
    const curve = line(shape.stations);
    const levels = ticks(low, high, ((high - low) * TICK_SPACING.up) / height);
    const marks = ticks(0, length, ((to - from) * TICK_SPACING.across) / width);

    const content = [
      path("grid", levels.map((level) => `M0 ${Math.floor(y(level)) + 0.5}H${width}`).join("")),
      path("area", `${curve}V${y(0)}H${x(0)}Z`),
      path("axis", `M0 ${Math.floor(y(0)) + 0.5}H${width}`),
      path("join", `M${x(0)} 0V${height}M${x(length)} 0V${height}`),
      path("neighbour", line(left) + line(right)),
      ...rivals.map(({ stations, colour }) => path(`other ${colour}`, line(stations))),
      path("curve", curve),
    ];
    return [
      // An inner SVG element cuts off what runs out of it.
      { tag: "svg", attributes: { x: MARGIN.left, y: MARGIN.top, width, height }, content },
      ...levels.map((level) => label("level", { x: MARGIN.left - 8, y: MARGIN.top + y(level) }, figure(level))),
      ...marks.map((at) => label("mark", { x: MARGIN.left + x(at), y: MARGIN.top + height + 15 }, figure(at))),
    ];
  }
}
