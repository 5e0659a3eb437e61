// Requests to the program that serves the page.

/** @import { Fault } from "./types.js" */

/** Why a request has no answer. */
export class Refusal extends Error {
  /** @param {Fault} fault */
  constructor(fault) {
    super(fault.message);
    this.fault = fault;
  }
}

/**
 * @param {unknown} error
 * @returns {Fault}
 */
export function faultOf(error) {
  if (error instanceof Refusal) return error.fault;
  return { message: "the server does not answer", hint: "is `varicurve serve` still running?", place: null };
}

/**
 * @param {string} route
 * @param {object} question
 * @param {{ file?: Blob | undefined, signal?: AbortSignal }} extras A file follows the question after a line break.
 */
export async function post(route, question, { file, signal } = {}) {
  const line = JSON.stringify(question);
  const body = file ? new Blob([line, "\n", file]) : line;
  const response = await fetch(`/api/${route}`, { method: "POST", body, signal: signal ?? null });
  if (!response.ok) throw new Refusal(await response.json());
  return response;
}

/**
 * Hands a file to the browser's downloads.
 * @param {string} name
 * @param {Blob} content
 */
export function save(name, content) {
  /** In milliseconds. Some browsers read the content only after they have asked where to put it. */
  const KEPT = 60_000;
  const link = document.createElement("a");
  link.href = URL.createObjectURL(content);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEPT);
}
