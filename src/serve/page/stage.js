// The picture of the problem: its neighbours and points, the curve with its comb, and other curves beside it.

import { backdrop } from "./backdrop.js";
import { hasNewInputs, part } from "./dom.js";
import { Handles } from "./handles.js";
import { paint, path } from "./marks.js";
import { bounds, plus, quantile } from "./vectors.js";
import { Viewport } from "./viewport.js";

/** @import { Mark } from "./marks.js" */
/** @import { Source } from "./source.js" */
/** @import { Givens, Shape, Station, Vector } from "./types.js" */

/**
 * @typedef {object} Scene
 * @property {Givens | null} givens
 * @property {Shape | null} shape
 * @property {{ stations: Station[], colour: string }[]} others Rivals or other roots, each with a class for its colour.
 * @property {Vector[][][]} obstacles
 */

/** The least and the greatest length of a typical tooth, as shares of the curve's size. */
const TOOTH = { least: 0.09, most: 0.17 };
/** This share of the teeth are no longer than the typical one. */
const TYPICAL = 0.9;
/** In typical teeth: a spike is cut short here, so that it leaves room for the rest. */
const LONGEST_TOOTH = 2;
/** In radians over the whole curve: a flatter one gets shorter teeth, so that rounding does not show. */
const FAINT_TURN = 0.1;
const MOST_TEETH = 90;
/** A polygon of more points than this is drawn without dots, which would hide the curve. */
const MOST_DOTS = 48;
/** The view is fitted again when the picture leaves it, or shrinks to less than this share of it. */
const LEAST_SHARE = 0.4;

/** The colour of the roots that are not chosen. */
export const OTHER_ROOT = "other-root";

/** @param {{ at: Vector }[]} places */
const line = (places) => places.map(({ at }) => at);

/** @param {Givens | null} givens */
const neighboursOf = (givens) => [line(givens?.left ?? []), line(givens?.right ?? [])];

/**
 * The length of a tooth for a curvature of 1, and the most that any may have.
 * @param {Station[]} stations
 */
function combScale(stations) {
  const length = stations.at(-1)?.along || 1;
  const curvatures = stations.map(({ curvature }) => Math.abs(curvature));
  const typical = Math.max(quantile(curvatures, TYPICAL), FAINT_TURN / length);
  const size = Math.hypot(...bounds(line(stations)).map((along) => along.size));
  // Within those bounds it is half the radius, so that a tight curve is not lost in its comb.
  const tooth = Math.max(TOOTH.least * size, Math.min(TOOTH.most * size, 0.5 / typical));
  return { unit: tooth / typical, longest: LONGEST_TOOTH * tooth };
}

export class Stage {
  #element = part("stage", SVGSVGElement);
  #showsComb = part("show-comb", HTMLInputElement);
  #showsPolygon = part("show-polygon", HTMLInputElement);
  #viewport;
  #handles;
  #source;
  #needsFit = true;
  /** @type {ReturnType<typeof combScale> | null} */
  #comb = null;

  /**
   * @param {Source} source
   * @param {() => void} redraw
   */
  constructor(source, redraw) {
    this.#source = source;
    this.#viewport = new Viewport(this.#element, (hasResized) => {
      this.#needsFit ||= hasResized && !this.#viewport.isSteered;
      redraw();
    });
    this.#handles = new Handles(part("handles", SVGGElement), this.#viewport.camera, source);
    this.#showsComb.addEventListener("change", redraw);
    this.#showsPolygon.addEventListener("change", redraw);
    part("fit", HTMLButtonElement).addEventListener("click", () => {
      this.refit();
      redraw();
    });
    const faces = { xy: [0, Math.PI / 2], xz: [0, 0], yz: [Math.PI / 2, 0] };
    for (const [name, [yaw = 0, pitch = 0]] of Object.entries(faces)) {
      part(`face-${name}`, HTMLButtonElement).addEventListener("click", () => {
        this.#viewport.camera.face(yaw, pitch);
        this.refit();
        redraw();
      });
    }
  }

  /** Fits the view to the next pictures, up to the first that is complete. */
  refit() {
    this.#needsFit = true;
    this.#viewport.isSteered = false;
  }

  /**
   * @param {Scene} scene
   * @param {boolean} isComplete Whether no answer is awaited.
   */
  draw(scene, isComplete) {
    const { givens, shape, others, obstacles } = scene;
    const { camera } = this.#viewport;
    if (camera.width === 0) return;
    if (givens) this.#project(givens.dimension);
    this.#frame(scene, isComplete);

    /** @type {(id: string, inputs: unknown[], marks: () => Mark[]) => void} */
    const layer = (id, inputs, marks) => {
      const group = part(id, SVGGElement);
      if (hasNewInputs(group, [camera.state, ...inputs])) paint(group, marks());
    };
    const curves = () => [...neighboursOf(givens), line(shape?.stations ?? [])];
    layer("backdrop", camera.projection === "space" ? [givens, shape] : [], () => backdrop(camera, curves()));
    layer("obstacles", obstacles, () => obstacles.map((outlines) => path("obstacle", camera.path(outlines))));
    layer(
      "others",
      others.map(({ stations }) => stations),
      () => others.map(({ stations, colour }) => path(`other ${colour}`, camera.path([line(stations)]))),
    );
    layer("neighbours", [givens], () => [path("neighbour", camera.path(neighboursOf(givens)))]);
    layer("answer", [shape, this.#showsComb.checked, this.#showsPolygon.checked], () =>
      shape ? this.#answer(shape) : [],
    );
    const polygons = this.#source.lists.filter(({ key }) => key !== "through");
    paint(
      part("legs", SVGGElement),
      polygons.map(({ key, points }) => path(`legs ${key}`, camera.path([line(points)]))),
    );
    this.#handles.draw();
    part("hint", HTMLElement).hidden = this.#source.lists.length === 0;
  }

  /** @param {Shape} shape */
  #answer(shape) {
    const { camera } = this.#viewport;
    const curve = camera.path([line(shape.stations)]);
    if (shape.status !== "solved") return [path("rejected", curve)];

    const teeth = this.#teeth(shape);
    const stride = Math.ceil(teeth.length / MOST_TEETH);
    const polygon = this.#showsPolygon.checked ? shape.polygon : [];
    return [
      path("teeth", camera.path(teeth.filter((_, k) => k % stride === 0).map(({ foot, tip }) => [foot, tip]))),
      path("comb", camera.path([teeth.map(({ tip }) => tip)])),
      path("polygon", camera.path([polygon])),
      path("curve", curve),
      path("dots", camera.path(polygon.length <= MOST_DOTS ? polygon.map((point) => [point, point]) : [])),
    ];
  }

  /**
   * The comb keeps its scale through a drag, so that it shows how the curvature changes.
   * @param {Shape} shape
   */
  #teeth({ stations, status }) {
    if (status !== "solved" || !this.#showsComb.checked) return [];
    if (!this.#handles.isDragging || !this.#comb) this.#comb = combScale(stations);
    const { unit, longest } = this.#comb;
    return stations.map(({ at, bend, curvature }) => ({
      foot: at,
      tip: plus(at, -Math.min(unit, longest / Math.abs(curvature)), bend),
    }));
  }

  /** @param {number} dimension */
  #project(dimension) {
    const projection = dimension === 3 ? "space" : "plane";
    if (projection === this.#viewport.camera.projection) return;
    this.#viewport.camera.reset(projection);
    this.refit();
    part("faces", HTMLElement).hidden = projection !== "space";
    part("turn-hint", HTMLElement).hidden = projection !== "space";
  }

  /**
   * @param {Scene} scene
   * @param {boolean} isComplete
   */
  #frame({ givens, shape, others }, isComplete) {
    const { camera, isSteered } = this.#viewport;
    if (isSteered || this.#handles.isDragging || !(this.#needsFit || isComplete)) return;
    // A root that has run away would shrink the points to a speck, and so would the other roots.
    const own = shape && shape.status !== "runaway" ? shape.stations : [];
    const rivals = others.filter(({ colour }) => colour !== OTHER_ROOT).map(({ stations }) => stations);
    const lists = this.#source.lists.map((list) => list.points);
    const points = [...neighboursOf(givens), ...[own, ...rivals, ...lists].map(line)].flat();
    if (points.length === 0) return;

    // The comb gets room when the view is fitted, but is no reason to fit it.
    const share = camera.share(points);
    if (this.#needsFit || share > 1 || share < LEAST_SHARE) {
      camera.fit([...points, ...(shape ? this.#teeth(shape) : []).map(({ tip }) => tip)]);
    }
    if (isComplete) this.#needsFit = false;
  }
}
