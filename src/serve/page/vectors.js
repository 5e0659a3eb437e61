// Arithmetic on points in space.

/** @import { Vector } from "./types.js" */

/**
 * The point `a + factor * b`.
 * @param {Vector} a
 * @param {number} factor
 * @param {Vector} b
 * @returns {Vector}
 */
export function plus(a, factor, b) {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

/**
 * @param {Vector} a
 * @param {Vector} b
 */
export function dot(a, b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/**
 * @param {number[]} coordinates Two or three.
 * @returns {Vector}
 */
export function inSpace([x = 0, y = 0, z = 0]) {
  return [x, y, z];
}

/**
 * The least and the greatest of any number of values.
 * @param {number[]} values
 */
export function range(values) {
  const low = values.reduce((a, b) => Math.min(a, b), Infinity);
  const high = values.reduce((a, b) => Math.max(a, b), -Infinity);
  return { low, high, middle: (low + high) / 2, size: high - low };
}

/**
 * The range of some points along each axis.
 * @param {Vector[]} points
 */
export function bounds(points) {
  const along = (/** @type {0 | 1 | 2} */ axis) => range(points.map((point) => point[axis]));
  return /** @type {const} */ ([along(0), along(1), along(2)]);
}

/**
 * The value that this share of the values do not exceed.
 * @param {number[]} values
 * @param {number} share
 */
export function quantile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))] ?? 0;
}

/**
 * The round numbers between two, at steps of 1, 2 or 5 times a power of ten.
 * @param {number} low
 * @param {number} high
 * @param {number} leastStep
 */
export function ticks(low, high, leastStep) {
  const power = 10 ** Math.floor(Math.log10(leastStep));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= leastStep) ?? 10);
  const first = Math.ceil(low / step);
  const count = Math.floor(high / step) - first + 1;
  return Array.from({ length: Number.isFinite(count) ? count : 0 }, (_, k) => (first + k) * step);
}
