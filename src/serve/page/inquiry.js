// A question that keeps changing, and the latest answer to it.

import { faultOf, post } from "./server.js";

/** @import { Fault } from "./types.js" */

/** In milliseconds: an answer that lags by less than this is seen as motion. After that it is shown as stale. */
const GRACE = 100;
/** In milliseconds: work on an old question may take this long, so that a slow curve still follows a drag. */
const PATIENCE = 400;

/**
 * @typedef {object} Question
 * @property {object} body
 * @property {Blob | undefined} file
 * @property {string} key Equal for equal bodies.
 * @property {number} replacedAt When a newer question came, or infinity.
 */

/**
 * At most one request is under way. Questions that come in the meantime are dropped, but for the last.
 * The server stops work on a request as soon as it is aborted.
 * @template Answer
 */
export class Inquiry {
  /** @type {Answer | null} */
  answer = null;
  /** @type {Fault | null} */
  fault = null;

  /** @type {Question | null} */
  #wanted = null;
  /** @type {Question | null} */
  #answered = null;
  /** @type {{ controller: AbortController, sentAt: number } | null} */
  #flight = null;
  #sendTimer = 0;
  #staleTimer = 0;
  #route;
  #onChange;

  /**
   * @param {string} route
   * @param {() => void} onChange
   * @param {number} pause In milliseconds: how long a question must stand before it is sent.
   */
  constructor(route, onChange, pause = 0) {
    this.#route = route;
    this.#onChange = onChange;
    this.pause = pause;
  }

  /** Whether the answer or the fault is that of the last question. */
  get isCurrent() {
    return this.#answered === this.#wanted;
  }

  /** Whether the answer lags by enough to be noticed. */
  get looksStale() {
    return !this.isCurrent && performance.now() - (this.#answered?.replacedAt ?? -Infinity) >= GRACE;
  }

  /**
   * @param {object} body
   * @param {Blob} [file]
   */
  ask(body, file) {
    const key = JSON.stringify(body);
    if (this.#wanted?.key === key && this.#wanted.file === file) return;
    const now = performance.now();
    const pause = this.#wanted ? this.pause : 0;
    if (this.#wanted) this.#wanted.replacedAt = now;
    const question = { body, file, key, replacedAt: Infinity };
    this.#wanted = question;
    this.#watchStaleness();

    clearTimeout(this.#sendTimer);
    if (pause > 0) this.#abort();
    const wait = this.#flight ? this.#flight.sentAt + PATIENCE - now : pause;
    if (wait > 0) this.#sendTimer = setTimeout(() => this.#send(question), wait);
    else void this.#send(question);
  }

  /** Drops the question, the work on it and the answer. */
  forget() {
    clearTimeout(this.#sendTimer);
    this.#abort();
    this.#wanted = this.#answered = this.answer = this.fault = null;
  }

  #abort() {
    this.#flight?.controller.abort();
    this.#flight = null;
  }

  /** @param {Question} question */
  async #send(question) {
    clearTimeout(this.#sendTimer);
    this.#abort();
    const controller = new AbortController();
    this.#flight = { controller, sentAt: performance.now() };
    let answer = null;
    let fault = null;
    try {
      const response = await post(this.#route, question.body, { file: question.file, signal: controller.signal });
      answer = await response.json();
    } catch (error) {
      fault = faultOf(error);
    }
    if (controller.signal.aborted) return;

    this.#flight = null;
    this.#answered = question;
    this.answer = answer;
    this.fault = fault;
    if (this.#wanted && !this.isCurrent) void this.#send(this.#wanted);
    this.#watchStaleness();
    this.#onChange();
  }

  /** Reports the moment at which the answer starts to look stale. */
  #watchStaleness() {
    clearTimeout(this.#staleTimer);
    if (this.isCurrent || !this.#answered) return;
    const remaining = this.#answered.replacedAt + GRACE - performance.now();
    if (remaining > 0) this.#staleTimer = setTimeout(this.#onChange, Math.ceil(remaining) + 1);
  }
}
