// The points of the text, as things to drag.

import { assign, show, svg } from "./dom.js";
import { inSpace } from "./vectors.js";
import { ARROWS } from "./viewport.js";

/** @import { Camera, Pixel } from "./camera.js" */
/** @import { Source } from "./source.js" */
/** @import { PointList, Vector } from "./types.js" */

/** In pixels: what is seen of a handle, and what can be taken hold of. */
const RADIUS = 5;
const GRIP = 14;
/** In pixels: the move by an arrow key, alone and with Shift. */
const KEY_MOVE = 2;
const LONG_KEY_MOVE = 20;
/** In pixels: a smaller move is the rounding of a view along an axis. */
const STILL = 1e-6;

export class Handles {
  isDragging = false;
  #layer;
  #camera;
  #source;

  /**
   * @param {SVGGElement} layer
   * @param {Camera} camera
   * @param {Source} source
   */
  constructor(layer, camera, source) {
    this.#layer = layer;
    this.#camera = camera;
    this.#source = source;
  }

  draw() {
    const { lists } = this.#source;
    const counts = lists.map(({ key, points }) => [key, points.length]);
    show(this.#layer, counts, () => {
      this.isDragging = false;
      return lists.flatMap(({ key, points }) => points.map((_, k) => this.#handle(key, k)));
    });
    lists
      .flatMap((list) => list.points)
      .forEach((point, k) => {
        const { x, y } = this.#camera.pixel(point.at);
        this.#layer.children[k]?.setAttribute("transform", `translate(${x.toFixed(2)} ${y.toFixed(2)})`);
      });
  }

  /**
   * @param {PointList["key"]} key
   * @param {number} index
   */
  #handle(key, index) {
    const label = `${key} point ${index + 1}`;
    const handle = svg(
      "g",
      { class: `handle ${key}`, tabindex: 0, role: "button", "aria-label": label },
      svg("circle", { class: "grip", r: GRIP }),
      svg("circle", { class: "knob", r: RADIUS }),
    );
    // The source makes its points anew with each answer, so this one is looked up at every move.
    const point = () => this.#source.lists.find((list) => list.key === key)?.points[index];
    const move = (/** @type {Vector} */ from, /** @type {Pixel} */ by) => {
      const own = point();
      const dimension = this.#camera.projection === "space" ? 3 : 2;
      if (own) this.#source.movePoint(own, this.#moved(from, by), dimension);
    };

    /** @type {{ from: Vector, press: PointerEvent } | null} */
    let drag = null;
    handle.addEventListener("pointerdown", (press) => {
      const from = point()?.at;
      if (!from || press.button !== 0) return;
      press.stopPropagation();
      handle.setPointerCapture(press.pointerId);
      drag = { from, press };
      this.isDragging = true;
      assign(handle, { "aria-pressed": "true" });
    });
    handle.addEventListener("pointermove", ({ clientX, clientY }) => {
      if (drag) move(drag.from, { x: clientX - drag.press.clientX, y: clientY - drag.press.clientY });
    });
    handle.addEventListener("lostpointercapture", () => {
      drag = null;
      this.isDragging = false;
      handle.removeAttribute("aria-pressed");
    });
    handle.addEventListener("keydown", (event) => {
      const arrow = ARROWS[event.key];
      const from = point()?.at;
      if (!arrow || !from) return;
      event.preventDefault();
      event.stopPropagation();
      const pixels = event.shiftKey ? LONG_KEY_MOVE : KEY_MOVE;
      move(from, { x: pixels * arrow.x, y: pixels * arrow.y });
    });
    return handle;
  }

  /**
   * Each coordinate that moves gets no more decimals than a pixel calls for.
   * @param {Vector} from
   * @param {Pixel} by
   */
  #moved(from, by) {
    const decimals = Math.ceil(Math.log10(this.#camera.scale));
    const rounded = (/** @type {number} */ x) => Number(`${BigInt(Math.round(x * 10 ** decimals))}e${-decimals}`);
    const move = this.#camera.moved([0, 0, 0], by);
    const coordinate = (/** @type {0 | 1 | 2} */ axis) =>
      Math.abs(move[axis]) * this.#camera.scale < STILL ? from[axis] : rounded(from[axis] + move[axis]);
    return inSpace([coordinate(0), coordinate(1), coordinate(2)]);
  }
}
