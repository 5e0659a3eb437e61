// Numbers, statuses and the engine's sentences, as the page shows them.

import { html } from "./dom.js";

/**
 * @param {number | null} value The server sends null for what is not finite.
 * @param {number} digits
 */
export function figure(value, digits = 4) {
  if (value === null) return "–";
  const rounded = Number(value.toPrecision(digits));
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e7);
  return (isPlain ? String(rounded) : rounded.toExponential().replace("+", "")).replaceAll("-", "−");
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {string} text */
export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * A status or a verdict, such as `no-root`.
 * @param {string} name
 */
export function spoken(name) {
  return capitalised(name.replaceAll("-", " "));
}

/**
 * @param {"good" | "bad" | "waiting"} tone
 * @param {string} label
 */
export function badge(tone, label) {
  return html("span", { class: `badge ${tone}` }, label);
}

/** @param {string} status */
export function statusBadge(status) {
  return badge(status === "solved" ? "good" : "bad", spoken(status));
}

/**
 * A sentence in which backticks enclose code.
 * @param {string} text
 */
export function sentence(text) {
  return text.split("`").map((piece, k) => (k % 2 === 1 ? html("code", {}, piece) : piece));
}

/** @param {string[]} notes */
export function noteList(notes) {
  return notes.map((note) => html("p", { class: "note" }, ...sentence(note)));
}

/** @param {import("./types.js").Fault} fault */
export function explained(fault) {
  const message = html("p", { class: "message" }, ...sentence(fault.message));
  return fault.hint === null ? [message] : [message, html("p", { class: "note" }, ...sentence(fault.hint))];
}

/** @param {Record<string, string>} facts Values by their labels. */
export function factList(facts) {
  const fact = (/** @type {[string, string]} */ [label, value]) =>
    html("div", {}, html("dt", {}, label), html("dd", {}, value));
  return html("dl", { class: "facts" }, ...Object.entries(facts).map(fact));
}
