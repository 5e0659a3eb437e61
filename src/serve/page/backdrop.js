// What gives a view its bearings: a grid in the plane, and in space a floor and the three axes.

import { label, path } from "./marks.js";
import { bounds, dot, ticks } from "./vectors.js";
import { figure } from "./words.js";

/** @import { Camera } from "./camera.js" */
/** @import { Vector } from "./types.js" */

/** In pixels: lines are at least this far apart, and labels keep this far from a corner. */
const SPACING = 56;
const CORNER = 30;
/** Enough to tell neighbouring lines apart at any zoom, and few enough to hide rounding. */
const LABEL_DIGITS = 13;
/** In pixels. */
const AXIS_LENGTH = 26;

/** @param {Camera} camera */
function grid(camera) {
  const { width, height, centre, scale } = camera;
  const lines = (/** @type {number} */ middle, /** @type {number} */ pixels) =>
    ticks(middle - pixels / 2 / scale, middle + pixels / 2 / scale, SPACING / scale);
  const columns = lines(centre[0], width).map((value) => ({ value, at: camera.pixel([value, 0, 0]).x }));
  const rows = lines(centre[1], height).map((value) => ({ value, at: camera.pixel([0, value, 0]).y }));
  const crisp = (/** @type {number} */ at) => Math.floor(at) + 0.5;
  const d = [
    ...columns.map(({ at }) => `M${crisp(at)} 0V${height}`),
    ...rows.map(({ at }) => `M0 ${crisp(at)}H${width}`),
  ];
  return [
    path("grid", d.join("")),
    ...columns
      .filter(({ at }) => at > CORNER && at < width - CORNER)
      .map(({ value, at }) => label("", { x: at + 4, y: height - 6 }, figure(value, LABEL_DIGITS))),
    ...rows
      .filter(({ at }) => at > CORNER && at < height - CORNER)
      .map(({ value, at }) => label("", { x: 6, y: at - 4 }, figure(value, LABEL_DIGITS))),
  ];
}

/**
 * A grid under the points, with the shadows of the curves on it.
 * @param {Camera} camera
 * @param {Vector[][]} curves
 */
function floor(camera, curves) {
  const [x, y, z] = bounds(curves.flat());
  const step = Math.max(x.size, y.size, z.size) / 10;
  const xs = ticks(x.low - 2 * step, x.high + 2 * step, step);
  const ys = ticks(y.low - 2 * step, y.high + 2 * step, step);
  /** @type {(x: number | undefined, y: number | undefined) => Vector} */
  const below = (x = 0, y = 0) => [x, y, z.low - step];
  const lines = [
    ...xs.map((x) => [below(x, ys[0]), below(x, ys.at(-1))]),
    ...ys.map((y) => [below(xs[0], y), below(xs.at(-1), y)]),
  ];
  const shadows = curves.map((curve) => curve.map(([x, y]) => below(x, y)));
  return [path("grid", camera.path(lines)), path("shadow", camera.path(shadows))];
}

/** @param {Camera} camera */
function axes(camera) {
  const origin = { x: 2 * AXIS_LENGTH, y: camera.height - 2 * AXIS_LENGTH };
  /** @type {Record<string, Vector>} */
  const directions = { x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1] };
  return Object.entries(directions).flatMap(([name, direction]) => {
    const x = AXIS_LENGTH * dot(direction, camera.right);
    const y = -AXIS_LENGTH * dot(direction, camera.up);
    return [
      path("axis", `M${origin.x} ${origin.y}l${x} ${y}`),
      label("axis-name", { x: origin.x + 1.35 * x, y: origin.y + 1.35 * y }, name),
    ];
  });
}

/**
 * @param {Camera} camera
 * @param {Vector[][]} curves
 */
export function backdrop(camera, curves) {
  return camera.projection === "space" ? [...floor(camera, curves), ...axes(camera)] : grid(camera);
}
