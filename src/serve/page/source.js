// The text of the problem, which is all the state there is: a drag or a slider rewrites a number in it.

/** @import { Givens, Param, PointList, Stretch, Vector, WrittenPoint } from "./types.js" */

/** In milliseconds: changes by one cause that follow each other this closely are undone together. */
const ONE_STEP = 700;
const MOST_STEPS = 200;

/** @typedef {{ name: string, text: string }} Version */

export class Source {
  name = "";
  text = "";
  /** @type {PointList[]} */
  lists = [];
  /** @type {Param[]} */
  params = [];
  /** Whether the places of the points and parameters are those in the present text. Typing moves them. */
  hasPlaces = false;

  /** @type {Version[]} */
  #past = [];
  /** @type {Version[]} */
  #future = [];
  #lastChange = { cause: "", time: 0 };
  #onChange;

  /** @param {(isAnotherProblem: boolean) => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  /** @param {Version} version */
  open({ name, text }) {
    if (this.name !== "") this.#remember("");
    // A text area has only line feeds, and places must count as it does.
    this.#become({ name, text: text.replace(/\r\n?/g, "\n") }, true);
  }

  /** @param {string} text */
  type(text) {
    this.#remember("typing");
    this.#become({ name: this.name, text }, false);
  }

  /** @param {Givens} givens Those of the present text. */
  locate(givens) {
    this.lists = structuredClone(givens.lists);
    this.params = structuredClone(givens.params);
    this.hasPlaces = true;
  }

  /**
   * @param {WrittenPoint} point
   * @param {Vector} to
   * @param {number} dimension
   */
  movePoint(point, to, dimension) {
    if (!this.hasPlaces || to.every((x, axis) => x === point.at[axis])) return;
    this.#remember(`point ${point.place.start}`);
    point.at = to;
    this.#replace(point.place, `(${to.slice(0, dimension).join(", ")})`);
    this.#onChange(false);
  }

  /**
   * @param {Param} param
   * @param {number} value
   */
  setParam(param, value) {
    if (!this.hasPlaces) return;
    this.#remember(`param ${param.name}`);
    if (param.place.start === param.place.end) {
      this.#replace(param.place, " = ");
      param.place.start = param.place.end;
    }
    param.value = value;
    this.#replace(param.place, String(value));
    this.#onChange(false);
  }

  undo() {
    this.#travel(this.#past, this.#future);
  }

  redo() {
    this.#travel(this.#future, this.#past);
  }

  /**
   * @param {Version[]} from
   * @param {Version[]} to
   */
  #travel(from, to) {
    const version = from.pop();
    if (!version) return;
    to.push({ name: this.name, text: this.text });
    this.#lastChange.cause = "";
    this.#become(version, version.name !== this.name);
  }

  /**
   * @param {Version} version
   * @param {boolean} isAnotherProblem
   */
  #become({ name, text }, isAnotherProblem) {
    this.name = name;
    this.text = text;
    this.hasPlaces = false;
    if (isAnotherProblem) {
      this.lists = [];
      this.params = [];
    }
    this.#onChange(isAnotherProblem);
  }

  /** @param {string} cause Empty for a change that is a step by itself. */
  #remember(cause) {
    const time = performance.now();
    const goesOn = cause !== "" && cause === this.#lastChange.cause && time - this.#lastChange.time < ONE_STEP;
    if (!goesOn) this.#past = [...this.#past.slice(1 - MOST_STEPS), { name: this.name, text: this.text }];
    this.#future = [];
    this.#lastChange = { cause, time };
  }

  /**
   * @param {Stretch} place
   * @param {string} written
   */
  #replace(place, written) {
    const growth = written.length - (place.end - place.start);
    this.text = this.text.slice(0, place.start) + written + this.text.slice(place.end);
    for (const { place: other } of [...this.params, ...this.lists.flatMap((list) => list.points)]) {
      if (other.start <= place.start) continue;
      other.start += growth;
      other.end += growth;
    }
    place.end += growth;
  }
}
