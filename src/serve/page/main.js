// The start of the page: its two modes, and the files that are dropped on it.

import { part, tabs } from "./dom.js";
import { Healer } from "./healer.js";
import { faultOf, post } from "./server.js";
import { explained } from "./words.js";
import { Workbench } from "./workbench.js";

/** @import { Source } from "./source.js" */
/** @import { Opening } from "./types.js" */

/**
 * Opens the problem that the program was started with, or what had become of it before the page was reloaded.
 * @param {Source} source
 * @param {Opening} opening
 */
function openFirst(source, opening) {
  const KEY = "varicurve";
  source.open(opening);
  try {
    const kept = JSON.parse(sessionStorage.getItem(KEY) ?? "null");
    if (kept?.first === opening.text && kept.text !== source.text) source.open(kept);
  } catch {
    // A browser may forbid storage. A reload then starts afresh.
    return;
  }
  addEventListener("pagehide", () => {
    sessionStorage.setItem(KEY, JSON.stringify({ first: opening.text, name: source.name, text: source.text }));
  });
}

/** @param {(file: File) => Promise<void>} open */
function takeFiles(open) {
  const input = part("file", HTMLInputElement);
  for (const opener of document.querySelectorAll(".opens-file")) opener.addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    if (input.files?.[0]) void open(input.files[0]);
    input.value = "";
  });

  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    document.body.classList.remove("dropping");
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    void open(file);
  });
}

/**
 * The server knows the encodings that files are saved in. What it cannot read shows as an error in the editor.
 * @param {File} file
 * @returns {Promise<string>}
 */
function textOf(file) {
  return post("lag-text", {}, { file }).then(
    (response) => response.json(),
    () => file.text(),
  );
}

/** @param {Opening} opening */
function start(opening) {
  const workbench = new Workbench(opening);
  const healer = new Healer(workbench.source, opening.most_bytes);
  const modes = tabs(part("modes", HTMLElement), () => {
    part("open-downloads", HTMLElement).hidden = workbench.element.hidden;
    part("download-healed", HTMLElement).hidden = healer.element.hidden;
    healer.update();
  });
  openFirst(workbench.source, opening);
  takeFiles(async (file) => {
    const name = /^(.+)\.lag$/i.exec(file.name)?.[1];
    if (name === undefined) healer.open(file);
    else workbench.source.open({ name, text: await textOf(file) });
    modes.select((name === undefined ? healer : workbench).element);
  });
}

post("opening", {})
  .then((response) => response.json())
  .then(start, (error) => part("banner", HTMLElement).replaceChildren(...explained(faultOf(error))));
