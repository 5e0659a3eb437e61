// An SVG element that can be panned, zoomed and turned by pointer, fingers and keys.

import { Camera } from "./camera.js";

/** @import { Pixel } from "./camera.js" */

/** Radians to a pixel. */
const TURN_RATE = 0.008;
/** The logarithm of the zoom to a pixel of scrolling, and the pixels in a line of it. */
const ZOOM_RATE = 0.0015;
const SCROLLED_LINE = 30;
const KEY_ZOOM = 1.25;
/** In pixels. */
const KEY_MOVE = 20;

/** @type {Record<string, Pixel>} */
export const ARROWS = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

export class Viewport {
  camera = new Camera();
  /** Whether the user has chosen what to look at, so that the view must not change by itself. */
  isSteered = false;
  /** @type {Map<number, Pixel>} */
  #pointers = new Map();
  #element;
  #onChange;

  /**
   * @param {SVGSVGElement} element
   * @param {(hasResized: boolean) => void} onChange
   */
  constructor(element, onChange) {
    this.#element = element;
    this.#onChange = onChange;
    element.tabIndex = 0;
    element.addEventListener("pointerdown", (event) => {
      element.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, this.#pixel(event));
    });
    element.addEventListener("lostpointercapture", (event) => this.#pointers.delete(event.pointerId));
    element.addEventListener("pointermove", (event) => this.#follow(event));
    element.addEventListener("wheel", (event) => this.#scroll(event), { passive: false });
    element.addEventListener("keydown", (event) => this.#press(event));
    new ResizeObserver(() => {
      const { width, height } = element.getBoundingClientRect();
      if (width === 0 || (width === this.camera.width && height === this.camera.height)) return;
      Object.assign(this.camera, { width, height });
      onChange(true);
    }).observe(element);
  }

  /** @param {MouseEvent} event */
  #pixel(event) {
    const { left, top } = this.#element.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  }

  /** @param {PointerEvent} event */
  #follow(event) {
    const from = this.#pointers.get(event.pointerId);
    if (!from) return;
    const to = this.#pixel(event);
    this.#pointers.set(event.pointerId, to);
    const other = [...this.#pointers.values()].find((pixel) => pixel !== to);
    if (other) {
      const apart = (/** @type {Pixel} */ { x, y }) => Math.max(1, Math.hypot(x - other.x, y - other.y));
      this.#zoom(apart(to) / apart(from), other);
    } else {
      this.#move({ x: to.x - from.x, y: to.y - from.y }, event.shiftKey || event.buttons > 1);
    }
  }

  /** @param {WheelEvent} event */
  #scroll(event) {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : SCROLLED_LINE);
    this.#zoom(Math.exp(-ZOOM_RATE * pixels), this.#pixel(event));
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const arrow = ARROWS[event.key];
    const factor = { "+": KEY_ZOOM, "=": KEY_ZOOM, "-": 1 / KEY_ZOOM }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(arrow || factor)) return;
    event.preventDefault();
    if (arrow) this.#move({ x: KEY_MOVE * arrow.x, y: KEY_MOVE * arrow.y }, event.shiftKey);
    if (factor) this.#zoom(factor, { x: this.camera.width / 2, y: this.camera.height / 2 });
  }

  /**
   * @param {Pixel} move
   * @param {boolean} pansInSpace
   */
  #move(move, pansInSpace) {
    if (this.camera.projection === "space" && !pansInSpace) this.camera.turn(-TURN_RATE * move.x, TURN_RATE * move.y);
    else this.camera.pan(move);
    this.isSteered = true;
    this.#onChange(false);
  }

  /**
   * @param {number} factor
   * @param {Pixel} fixed
   */
  #zoom(factor, fixed) {
    this.camera.zoom(factor, fixed);
    this.isSteered = true;
    this.#onChange(false);
  }
}
