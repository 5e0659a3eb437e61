// From the problem's coordinates to pixels, by parallel projection.

import { polyline } from "./marks.js";
import { bounds, dot, inSpace, plus, range } from "./vectors.js";

/** @import { Vector } from "./types.js" */
/** @typedef {{ x: number, y: number }} Pixel */
/** @typedef {"plane" | "plane-y-down" | "space"} Projection */

/** In radians: the first view of a curve in space, with z upward and no axis seen end on. */
const FIRST_TURN = { yaw: 0.5, pitch: 0.45 };
/** In pixels: the room around what is fitted. A small view gives only a share, but for the top, where the tools are. */
const MARGIN = 56;
const MARGIN_SHARE = 0.09;
/** Floats cannot tell pixels apart once a pixel is a smaller share than this of the coordinates. */
const FINEST_PIXEL = 1e-12;
/** The engine takes no coordinate beyond 1e50, so no view need be wider. */
const LEAST_SCALE = 1e-50;

export class Camera {
  width = 0;
  height = 0;
  /** Pixels to a unit. */
  scale = 1;
  /** @type {Vector} */
  centre = [0, 0, 0];
  /** @type {Projection} */
  projection = "plane";
  /** @type {Vector} */
  right = [1, 0, 0];
  /** @type {Vector} */
  up = [0, 1, 0];
  #yaw = 0;
  #pitch = 0;

  /** It changes whenever the view does. */
  get state() {
    return [this.width, this.height, this.scale, this.centre, this.right, this.up].join();
  }

  /** @param {Projection} projection */
  reset(projection) {
    this.projection = projection;
    this.right = [1, 0, 0];
    this.up = [0, projection === "plane" ? 1 : -1, 0];
    if (projection === "space") this.face(FIRST_TURN.yaw, FIRST_TURN.pitch);
  }

  /**
   * @param {number} yaw About the z axis, from looking along y.
   * @param {number} pitch Above the horizon.
   */
  face(yaw, pitch) {
    this.#yaw = yaw;
    this.#pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, pitch));
    const lift = Math.sin(this.#pitch);
    this.right = [Math.cos(yaw), Math.sin(yaw), 0];
    this.up = [-Math.sin(yaw) * lift, Math.cos(yaw) * lift, Math.cos(this.#pitch)];
  }

  /**
   * @param {number} yaw
   * @param {number} pitch
   */
  turn(yaw, pitch) {
    this.face(this.#yaw + yaw, this.#pitch + pitch);
  }

  /**
   * @param {Vector} point
   * @returns {Pixel}
   */
  pixel(point) {
    const offset = plus(point, -1, this.centre);
    return {
      x: this.width / 2 + this.scale * dot(offset, this.right),
      y: this.height / 2 - this.scale * dot(offset, this.up),
    };
  }

  /**
   * A point after a move in the plane of the screen.
   * @param {Vector} point
   * @param {Pixel} move
   */
  moved(point, move) {
    return plus(plus(point, move.x / this.scale, this.right), -move.y / this.scale, this.up);
  }

  /** @param {Pixel} move */
  pan(move) {
    this.centre = this.moved(this.centre, { x: -move.x, y: -move.y });
  }

  /**
   * @param {number} factor
   * @param {Pixel} fixed
   */
  zoom(factor, fixed) {
    const offset = { x: fixed.x - this.width / 2, y: fixed.y - this.height / 2 };
    this.centre = this.moved(this.centre, offset);
    this.#setScale(this.scale * factor);
    this.pan(offset);
  }

  /** @param {Vector[]} points At least one. */
  fit(points) {
    this.centre = inSpace(bounds(points).map(({ middle }) => middle));
    const { across, down } = this.#extent(points);
    this.pan({ x: this.width / 2 - across.middle, y: this.height / 2 - down.middle });
    const margin = Math.min(MARGIN, MARGIN_SHARE * Math.min(this.width, this.height));
    const growth = Math.min((this.width - 2 * margin) / across.size, (this.height - MARGIN - margin) / down.size);
    if (Number.isFinite(growth) && growth > 0) this.#setScale(this.scale * growth);
    this.pan({ x: 0, y: (MARGIN - margin) / 2 });
  }

  /**
   * The share of the view that the points span, or infinity if some are outside it.
   * @param {Vector[]} points
   */
  share(points) {
    const { across, down } = this.#extent(points);
    const isInside = across.low >= 0 && down.low >= 0 && across.high <= this.width && down.high <= this.height;
    return isInside ? Math.max(across.size / this.width, down.size / this.height) : Infinity;
  }

  /**
   * The `d` of an SVG path.
   * @param {Vector[][]} lines
   */
  path(lines) {
    return lines.map((line) => polyline(line.map((point) => this.pixel(point)))).join("");
  }

  /** @param {Vector[]} points */
  #extent(points) {
    const pixels = points.map((point) => this.pixel(point));
    return { across: range(pixels.map(({ x }) => x)), down: range(pixels.map(({ y }) => y)) };
  }

  /** @param {number} scale */
  #setScale(scale) {
    const finest = FINEST_PIXEL * Math.max(LEAST_SCALE, ...this.centre.map(Math.abs));
    this.scale = Math.max(LEAST_SCALE, Math.min(scale, 1 / finest));
  }
}
