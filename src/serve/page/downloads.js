// The menu that saves the problem or its curve.

import { part } from "./dom.js";
import { faultOf, post, save } from "./server.js";
import { explained, noteList } from "./words.js";

/** @import { Source } from "./source.js" */

export class Downloads {
  #menu = part("downloads", HTMLElement);
  #message = part("download-message", HTMLElement);
  #withNeighbours = part("with-neighbours", HTMLInputElement);
  #formats = [...part("formats", HTMLElement).querySelectorAll("button")];
  /** @type {number | null} */
  #root = null;
  #source;

  /** @param {Source} source */
  constructor(source) {
    this.#source = source;
    part("download-lag", HTMLButtonElement).addEventListener("click", () => this.#saveProblem());
    for (const format of this.#formats) format.addEventListener("click", () => void this.#saveCurve(format.value));
    this.#menu.addEventListener("toggle", () => this.#message.replaceChildren());
  }

  /**
   * @param {boolean} isSolved Whether the curve on the page is a solution of the present text.
   * @param {number | null} root Which of all the roots it is, if one was chosen.
   */
  offer(isSolved, root) {
    this.#root = root;
    for (const format of this.#formats) format.disabled = !isSolved;
  }

  #saveProblem() {
    const { name, text } = this.#source;
    // A file has no entry for the choice of a root.
    const advice =
      this.#root === null ? [] : [`# The page showed the curve of \`varicurve solve --root ${this.#root}\`.`];
    save(`${name}.lag`, new Blob([[text.trimEnd(), ...advice, ""].join("\n")]));
    this.#menu.hidePopover();
  }

  /** @param {string} extension */
  async #saveCurve(extension) {
    const { name, text } = this.#source;
    const question = { text, root: this.#root, extension, with_neighbours: this.#withNeighbours.checked };
    // For one of all the roots, the whole search is done again.
    this.#message.replaceChildren(...noteList(["Writing the file…"]));
    try {
      save(`${name}.${extension}`, await (await post("curve-file", question)).blob());
      this.#menu.hidePopover();
    } catch (error) {
      this.#message.replaceChildren(...explained(faultOf(error)));
    }
  }
}
