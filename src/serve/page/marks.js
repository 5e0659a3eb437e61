// Drawing in SVG many times a second. A picture is described as plain marks, and the elements that are there are reused.

import { svg } from "./dom.js";

/**
 * @typedef {object} Mark
 * @property {"path" | "text" | "svg"} tag
 * @property {Record<string, string | number>} attributes
 * @property {Mark[] | string} content
 */

/**
 * @param {string} name Its classes.
 * @param {string} d
 * @returns {Mark}
 */
export function path(name, d) {
  return { tag: "path", attributes: { class: name, d }, content: [] };
}

/**
 * @param {string} name Its class.
 * @param {{ x: number, y: number }} at
 * @param {string} text
 * @returns {Mark}
 */
export function label(name, { x, y }, text) {
  return { tag: "text", attributes: { class: name, x, y }, content: text };
}

/**
 * The `d` of a path through some pixels, to a tenth of one.
 * @param {{ x: number, y: number }[]} pixels
 */
export function polyline(pixels) {
  let d = "";
  for (const { x, y } of pixels) d += `${d === "" ? "M" : "L"}${Math.round(10 * x) / 10} ${Math.round(10 * y) / 10}`;
  return d;
}

/**
 * Makes the children of an element those of the marks. Marks of one tag must have the same attributes.
 * @param {Element} parent
 * @param {Mark[]} marks
 */
export function paint(parent, marks) {
  const elements = [...parent.children];
  for (const surplus of elements.slice(marks.length)) surplus.remove();
  marks.forEach(({ tag, attributes, content }, k) => {
    const old = elements[k];
    const element = old?.localName === tag ? old : svg(tag);
    if (!old) parent.append(element);
    else if (element !== old) old.replaceWith(element);

    for (const [name, value] of Object.entries(attributes)) {
      if (element.getAttribute(name) !== String(value)) element.setAttribute(name, String(value));
    }
    if (typeof content !== "string") paint(element, content);
    else if (element.textContent !== content) element.textContent = content;
  });
}
