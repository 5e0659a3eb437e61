// A slider for each `param`.

import { html, part } from "./dom.js";
import { figure } from "./words.js";

/** @import { Source } from "./source.js" */

/** A slider reaches from a tenth of the value at its middle to ten times that value. */
const REACH = 10;
/** Positions on either side of the middle. A step changes the value by about 1%, which three digits can show. */
const STEPS = 200;
const DIGITS = 3;

class Slider {
  #input = html("input", { type: "range", min: -STEPS, max: STEPS, value: 0 });
  #output = html("output");
  /** Around zero there is no ratio to go by, so the slider runs from -1 to 1. */
  #middle = 0;
  /** @type {number | null} */
  #value = null;

  /**
   * @param {string} name
   * @param {(value: number) => void} onMove
   */
  constructor(name, onMove) {
    this.element = html("label", { class: "slider" }, html("span", { title: name }, name), this.#input, this.#output);
    this.#input.setAttribute("aria-label", name);
    this.#input.addEventListener("input", () => {
      const share = this.#input.valueAsNumber / STEPS;
      this.#value = Number((this.#middle === 0 ? share : this.#middle * REACH ** share).toPrecision(DIGITS));
      onMove(this.#value);
    });
    // Let go at an end, it makes room to go on.
    this.#input.addEventListener("pointerup", () => {
      if (Math.abs(this.#input.valueAsNumber) === STEPS) this.#centre();
    });
  }

  /**
   * @param {number | null} value
   * @param {boolean} isEnabled
   */
  draw(value, isEnabled) {
    if (value !== this.#value) {
      this.#value = value;
      this.#centre();
    }
    this.#input.disabled = !isEnabled;
    this.#output.value = value === null ? "none" : figure(value, DIGITS);
    this.#input.setAttribute("aria-valuetext", this.#output.value);
  }

  #centre() {
    this.#middle = this.#value ?? 0;
    this.#input.value = "0";
  }
}

export class Sliders {
  #panel = part("params", HTMLElement);
  #list = part("sliders", HTMLElement);
  /** @type {Map<string, Slider>} */
  #sliders = new Map();
  #source;

  /** @param {Source} source */
  constructor(source) {
    this.#source = source;
  }

  /** @param {boolean} isEnabled */
  draw(isEnabled) {
    const { params } = this.#source;
    const names = params.map((param) => param.name);
    if (names.join() !== [...this.#sliders.keys()].join()) {
      this.#sliders = new Map(names.map((name) => [name, new Slider(name, (value) => this.#set(name, value))]));
      this.#list.replaceChildren(...[...this.#sliders.values()].map((slider) => slider.element));
    }
    for (const { name, value } of params) this.#sliders.get(name)?.draw(value, isEnabled);
    this.#panel.hidden = params.length === 0;
  }

  /**
   * @param {string} name
   * @param {number} value
   */
  #set(name, value) {
    const param = this.#source.params.find((own) => own.name === name);
    if (param) this.#source.setParam(param, value);
  }
}
