// The text area. It is transparent, and lies on a copy of its text that has the colours and the mark of an error.

import { button, html, part, show } from "./dom.js";
import { explained } from "./words.js";

/** @import { Source } from "./source.js" */
/** @import { Fault, Stretch } from "./types.js" */

/** In milliseconds. Only the copy is seen, so the text area need not be laid out again at each step of a drag. */
const LAG = 100;

/** The word that starts an entry. */
const KEY = /^\s*(?:(?:param|let|function|constraint)\b|\w+(?=\s*=))/i;

/**
 * @param {string} line
 * @param {Stretch | null} error Counted from the start of the line, which it may overlap or miss.
 */
function coloured(line, error) {
  const keyEnd = KEY.exec(line)?.[0].length ?? 0;
  const commentStart = line.includes("#") ? line.indexOf("#") : line.length;
  // The blank gives an empty line its height, and an error at the end of a line something to mark.
  const padded = `${line} `;
  const cuts = [0, keyEnd, commentStart, padded.length, error?.start ?? 0, error?.end ?? 0];
  const stops = [...new Set(cuts)].filter((cut) => cut >= 0 && cut <= padded.length).sort((a, b) => a - b);
  return stops.slice(0, -1).map((start, k) => {
    const role = start >= commentStart ? "comment" : start < keyEnd ? "key" : "code";
    const isWrong = error !== null && start >= error.start && start < error.end;
    return html(isWrong ? "mark" : "span", { class: role }, padded.slice(start, stops[k + 1]));
  });
}

export class Editor {
  #area = part("text", HTMLTextAreaElement);
  #copy = part("coloured", HTMLElement);
  #fault = part("fault", HTMLElement);
  #undo = part("undo", HTMLButtonElement);
  #scroller = part("scroller", HTMLElement);
  #seeksLagrangian = false;
  #timer = 0;
  #source;
  #redraw;

  /**
   * @param {Source} source
   * @param {() => void} redraw
   */
  constructor(source, redraw) {
    this.#source = source;
    this.#redraw = redraw;
    this.#area.addEventListener("input", () => source.type(this.#area.value));
    this.#area.addEventListener("focus", () => this.#catchUp());
    this.#undo.addEventListener("click", () => source.undo());
    // The text area's own history knows nothing of drags and sliders.
    part("curve-mode", HTMLElement).addEventListener("keydown", (event) => {
      const key = event.key.toLowerCase();
      if (!(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key)) return;
      event.preventDefault();
      if (key === "y" || event.shiftKey) source.redo();
      else source.undo();
    });
  }

  /** Takes over a text that was not typed. */
  follow() {
    clearTimeout(this.#timer);
    if (document.activeElement === this.#area) this.#catchUp();
    else this.#timer = setTimeout(() => this.#catchUp(), LAG);
  }

  /** Whether it shows the present text. */
  get isCurrent() {
    return this.#area.value === this.#source.text;
  }

  /** The caret goes to where the two texts differ last. */
  #catchUp() {
    const before = this.#area.value;
    const { text } = this.#source;
    if (before === text) return;
    let same = 0;
    while (same < Math.min(before.length, text.length) && before.at(-1 - same) === text.at(-1 - same)) same += 1;
    this.#area.value = text;
    if (document.activeElement === this.#area) this.#area.setSelectionRange(text.length - same, text.length - same);
    this.#redraw();
  }

  /** Scrolls to L when the text is next drawn, since long comments may come before it. */
  seekLagrangian() {
    this.#seeksLagrangian = true;
  }

  /**
   * @param {Fault | null} fault
   * @param {boolean} isCurrent Whether it is that of the present text. Its place counts in no other.
   */
  draw(fault, isCurrent) {
    const place = fault?.place ?? null;
    this.#colour(isCurrent ? place : null);
    if (this.#seeksLagrangian) this.#scrollToLagrangian();
    // Until the text has been read, the sliders may still come and take room.
    this.#seeksLagrangian &&= !this.#source.hasPlaces && fault === null;
    this.#undo.disabled = !this.#source.canUndo;
    this.#area.setAttribute("aria-invalid", String(place !== null));
    this.#fault.hidden = fault === null;
    show(this.#fault, [fault], () => {
      if (!fault) return [];
      if (!place) return explained(fault);
      const label = `Line ${place.line}, column ${place.column}`;
      return [button({ class: "link" }, () => this.#select(place), label), ...explained(fault)];
    });
  }

  /** @param {Stretch | null} place */
  #colour(place) {
    const lines = this.#source.text.split("\n");
    const rows = [...this.#copy.children];
    for (const row of rows.slice(lines.length)) row.remove();
    let offset = 0;
    lines.forEach((line, k) => {
      const own = place && { start: place.start - offset, end: Math.max(place.end, place.start + 1) - offset };
      const error = own && own.end > 0 && own.start <= line.length ? own : null;
      show(rows[k] ?? this.#copy.appendChild(html("div")), [line, error], () => coloured(line, error));
      offset += line.length + 1;
    });
  }

  #scrollToLagrangian() {
    const row = [...this.#copy.querySelectorAll("div")].find((own) => /^\s*L\s*=/.test(own.textContent));
    const middle = this.#scroller.clientHeight / 2;
    this.#scroller.scrollTop = row && row.offsetTop > middle ? row.offsetTop - middle / 2 : 0;
  }

  /** @param {Stretch} place */
  #select(place) {
    this.#area.focus({ preventScroll: true });
    this.#area.setSelectionRange(place.start, place.end);
    this.#copy.querySelector("mark")?.scrollIntoView({ block: "nearest" });
  }
}
