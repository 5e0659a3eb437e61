// The mode for one problem: it puts the text to the server as questions, and hands the answers to the parts that draw them.

import { CheckPanel } from "./check.js";
import { ComparePanel } from "./compare.js";
import { part, tabs } from "./dom.js";
import { Downloads } from "./downloads.js";
import { Editor } from "./editor.js";
import { EquationsPanel } from "./equations.js";
import { Graph } from "./graph.js";
import { Inquiry } from "./inquiry.js";
import { followedBy, Picker } from "./picker.js";
import { drawResult } from "./result.js";
import { RootsPanel } from "./roots.js";
import { Sliders } from "./sliders.js";
import { Source } from "./source.js";
import { OTHER_ROOT, Stage } from "./stage.js";

/** @import { Standing } from "./result.js" */
/** @import { Givens, Opening, Result } from "./types.js" */

/** In milliseconds. Through a drag the givens come with the curve, and are asked for by themselves only when it pauses. */
const READING_PAUSE = 200;
/** In milliseconds. A step of a drag waits so long to be drawn together with its curve, which a frame of its own would hold up. */
const CURVE_WAIT = 25;

export class Workbench {
  element = part("curve-mode", HTMLElement);
  source = new Source((isAnotherProblem) => this.#onEdit(isAnotherProblem));

  #update = () => {
    this.#ask();
    this.#takeAnswers();
    this.#redraw();
  };
  #redraw = () => {
    clearTimeout(this.#curveTimer);
    this.#curveTimer = 0;
    this.#frame ||= requestAnimationFrame(() => this.#draw());
    this.element.setAttribute("aria-busy", "true");
  };
  #frame = 0;
  #curveTimer = 0;

  /** @type {Inquiry<Givens>} */
  #reading = new Inquiry("givens", this.#update);
  /** @type {Inquiry<Result & { givens: Givens }>} */
  #solving = new Inquiry("solve", this.#update);
  /** The last answers that were no faults. They stay in the picture, greyed, while the text has an error. */
  #last = { givens: /** @type {Givens | null} */ (null), result: /** @type {Result | null} */ (null) };

  #editor = new Editor(this.source, this.#redraw);
  #sliders = new Sliders(this.source);
  #downloads = new Downloads(this.source);
  #stage = new Stage(this.source, this.#redraw);
  #graph = new Graph(this.#redraw);
  #check = new CheckPanel(this.#update);
  #equations = new EquationsPanel(this.#update);
  #roots = new RootsPanel(this.#update);
  #addGap = part("add-gap", HTMLButtonElement);
  #compare;
  #picker;

  /** @param {Opening} opening */
  constructor(opening) {
    this.#compare = new ComparePanel(this.source, opening.built_ins, this.#update);
    this.#picker = new Picker(this.source, opening.built_ins, () => this.#last.givens?.gap_entries ?? null);
    this.#addGap.addEventListener("click", () => {
      const entries = this.#reading.isCurrent && this.#reading.answer?.sample_gap;
      if (entries) this.source.type(followedBy(this.source.text, entries));
    });
    tabs(part("panels", HTMLElement), this.#update);
  }

  get #inquiries() {
    const panels = [this.#check, this.#equations, this.#compare, this.#roots];
    return [this.#reading, this.#solving, ...panels.map((panel) => panel.inquiry)];
  }

  /** @param {boolean} isAnotherProblem */
  #onEdit(isAnotherProblem) {
    if (isAnotherProblem) {
      for (const inquiry of this.#inquiries) inquiry.forget();
      this.#last = { givens: null, result: null };
      this.#stage.refit();
      this.#editor.seekLagrangian();
    }
    this.#editor.follow();
    if (!this.source.hasPlaces) return this.#update();

    this.#ask();
    this.#takeAnswers();
    this.#curveTimer ||= setTimeout(this.#redraw, CURVE_WAIT);
    this.element.setAttribute("aria-busy", "true");
  }

  #ask() {
    const { text, hasPlaces } = this.source;
    this.#reading.pause = hasPlaces ? READING_PAUSE : 0;
    for (const inquiry of [this.#solving, this.#reading, this.#check.inquiry]) inquiry.ask({ text });
    for (const panel of [this.#equations, this.#compare, this.#roots]) panel.ask(text);
  }

  #takeAnswers() {
    const solved = this.#solving.answer;
    const read = this.#reading.isCurrent ? this.#reading.answer : null;
    const current = read ?? (this.#solving.isCurrent ? solved?.givens : null);
    if (current && (current !== this.#last.givens || !this.source.hasPlaces)) this.source.locate(current);
    this.#last = {
      givens: current ?? (solved && solved !== this.#last.result ? solved.givens : this.#last.givens),
      result: solved ?? (read?.sample_gap ? null : this.#last.result),
    };
    const { status, fault } = this.#standing();
    this.#downloads.offer(this.#solving.isCurrent && !fault && status === "solved", this.#roots.choice?.number ?? null);
  }

  /** @returns {Standing} */
  #standing() {
    const root = this.#roots.choice;
    if (root) return { status: root.shape.status, shape: root.shape, notes: [], fault: null, isStale: false };
    const fault = [this.#reading, this.#solving].find((inquiry) => inquiry.fault && !inquiry.looksStale)?.fault ?? null;
    const { status = null, shape = null, notes = [] } = this.#last.result ?? {};
    const isStale = this.#solving.looksStale || this.#solving.fault !== null || fault !== null;
    return { status: fault ? null : status, shape, notes, fault, isStale };
  }

  #draw() {
    this.#frame = 0;
    const standing = this.#standing();
    const { givens, result } = this.#last;
    const otherRoots = this.#roots.choice?.others.map(({ stations }) => ({ stations, colour: OTHER_ROOT })) ?? [];
    const others = [...this.#compare.curves, ...otherRoots];
    const scene = { givens, shape: standing.shape, others, obstacles: result?.obstacles ?? [] };
    this.#stage.draw(scene, this.#solving.isCurrent && (this.#solving.answer !== null || this.#reading.isCurrent));
    this.#graph.draw(scene);
    drawResult(standing);

    const isTextWrong = this.#reading.fault !== null && !this.#reading.looksStale;
    const isLocked = !this.source.hasPlaces && (isTextWrong || this.#reading.looksStale);
    const view = part("view", HTMLElement);
    view.classList.toggle("stale-answer", standing.isStale);
    view.classList.toggle("stale-givens", isTextWrong || (this.#reading.looksStale && standing.isStale));
    view.classList.toggle("stale-others", this.#compare.inquiry.looksStale);
    view.classList.toggle("locked", isLocked);
    this.#addGap.hidden = !this.#reading.answer?.sample_gap;

    const isFaultCurrent = this.#inquiries.some(({ fault, isCurrent }) => isCurrent && fault === standing.fault);
    this.#picker.draw();
    this.#sliders.draw(!isLocked);
    this.#editor.draw(standing.fault, isFaultCurrent);
    this.#check.draw(isTextWrong);
    this.#equations.draw(isTextWrong);
    this.#compare.draw(standing);
    this.#roots.draw();
    const isBusy = [this.#editor, ...this.#inquiries].some(({ isCurrent }) => !isCurrent);
    this.element.setAttribute("aria-busy", String(isBusy));
  }
}
