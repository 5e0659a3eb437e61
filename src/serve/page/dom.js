// Building the document. Strings only ever become text nodes or attribute values, and are never parsed as markup.

/** @typedef {Record<string, string | number>} Attributes */
/** @typedef {Node | string} Child */

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 */
export function assign(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function html(tag, attributes = {}, ...children) {
  const element = assign(document.createElement(tag), attributes);
  element.append(...children);
  return element;
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  const element = assign(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);
  element.append(...children);
  return element;
}

/**
 * An element of `index.html`.
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 */
export function part(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${type.name} called ${id}`);
  return element;
}

/**
 * @param {Attributes} attributes
 * @param {() => void} onClick
 * @param {Child[]} children
 */
export function button(attributes, onClick, ...children) {
  const element = html("button", { type: "button", ...attributes }, ...children);
  element.addEventListener("click", onClick);
  return element;
}

/** @type {WeakMap<Element, unknown[]>} */
const inputsOf = new WeakMap();
/** @type {WeakMap<Element, string>} */
const shownIn = new WeakMap();

/**
 * Whether an element has to be drawn again. Objects are told apart by their identity.
 * @param {Element} element
 * @param {unknown[]} inputs All that its content depends on.
 */
export function hasNewInputs(element, inputs) {
  const old = inputsOf.get(element);
  inputsOf.set(element, inputs);
  return old?.length !== inputs.length || inputs.some((input, k) => input !== old[k]);
}

/**
 * Fills an element anew only if what it shows has changed, so that it keeps its focus and its selection.
 * @param {Element} element
 * @param {unknown[]} inputs All that `build` depends on.
 * @param {() => Child[]} build
 */
export function show(element, inputs, build) {
  if (!hasNewInputs(element, inputs)) return;
  const key = JSON.stringify(inputs);
  if (shownIn.get(element) === key) return;
  shownIn.set(element, key);
  element.replaceChildren(...build());
}

/**
 * Makes tabs of the buttons in a list. Each names its panel in `aria-controls`.
 * @param {HTMLElement} list
 * @param {() => void} onChange
 */
export function tabs(list, onChange) {
  const buttons = [...list.querySelectorAll("button")];
  const panelOf = (/** @type {Element} */ tab) => part(tab.getAttribute("aria-controls") ?? "", HTMLElement);
  const select = (/** @type {HTMLElement} */ panel) => {
    for (const tab of buttons) {
      const isChosen = panelOf(tab) === panel;
      assign(tab, { "aria-selected": String(isChosen), tabindex: isChosen ? 0 : -1 });
      panelOf(tab).hidden = !isChosen;
    }
    onChange();
  };
  buttons.forEach((tab, k) => {
    tab.addEventListener("click", () => select(panelOf(tab)));
    tab.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      const next = step && buttons.at((k + step) % buttons.length);
      if (!next) return;
      next.focus();
      next.click();
    });
  });
  return { select };
}
