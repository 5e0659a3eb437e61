// The mode that heals a drawing. The file stays in the browser, and goes along with each request.

import { backdrop } from "./backdrop.js";
import { button, html, part, show } from "./dom.js";
import { findings } from "./findings.js";
import { Inquiry } from "./inquiry.js";
import { paint, path } from "./marks.js";
import { faultOf, post, save } from "./server.js";
import { plus } from "./vectors.js";
import { Viewport } from "./viewport.js";
import { badge, counted, explained, factList, figure, noteList } from "./words.js";

/** @import { Finding } from "./findings.js" */
/** @import { Source } from "./source.js" */
/** @import { Healed, Vector } from "./types.js" */

/** In pixels: the radius of the ring round a change that is too small to be seen, and of the cross on an open end. */
const RING = 9;
const CROSS = 5;
/** The list is for looking at changes one by one. `varicurve heal` prints them all. */
const MOST_LISTED = 200;
/** A change that is looked at is shown with this share of the drawing's longest gap around it. */
const SURROUNDINGS = 0.75;

export class Healer {
  element = part("heal-mode", HTMLElement);
  #stage = part("drawing", SVGSVGElement);
  #snap = part("snap", HTMLInputElement);
  #maxGap = part("max-gap", HTMLInputElement);
  #kinds = [...part("allowed", HTMLFieldSetElement).querySelectorAll("input")];
  #dedupe = part("dedupe", HTMLInputElement);
  #join = part("join", HTMLInputElement);
  #usesOwn = part("heal-with-own", HTMLInputElement);
  #download = part("download-healed", HTMLButtonElement);
  #downloadFault = part("healed-fault", HTMLElement);
  /** @type {Inquiry<Healed>} */
  #inquiry = new Inquiry("heal", () => this.#draw());
  #viewport = new Viewport(this.#stage, () => this.#draw());
  /** @type {File | null} */
  #file = null;
  #source;
  #mostBytes;

  /**
   * @param {Source} source
   * @param {number} mostBytes
   */
  constructor(source, mostBytes) {
    this.#source = source;
    this.#mostBytes = mostBytes;
    for (const input of [this.#snap, this.#maxGap, ...this.#kinds, this.#dedupe, this.#join, this.#usesOwn])
      input.addEventListener("change", () => this.update());
    this.#download.addEventListener("click", () => void this.#save());
    part("fit-drawing", HTMLButtonElement).addEventListener("click", () => {
      this.#viewport.isSteered = false;
      this.#draw();
    });
  }

  /** @param {File} file */
  open(file) {
    this.#file = file;
    this.#snap.value = this.#maxGap.value = "";
    this.#viewport.isSteered = false;
    this.#inquiry.forget();
    this.update();
  }

  update() {
    if (this.element.hidden) return;
    if (this.#file && this.#file.size < this.#mostBytes) this.#inquiry.ask(this.#question(this.#file), this.#file);
    this.#downloadFault.replaceChildren();
    this.#draw();
  }

  /** @param {File} file */
  #question({ name }) {
    const distance = (/** @type {HTMLInputElement} */ input) => (input.value === "" ? null : input.valueAsNumber);
    const lagrangian = this.#usesOwn.checked ? this.#source.text : null;
    const allow = this.#kinds.filter((kind) => kind.checked).map((kind) => kind.value);
    const tidying = { dedupe: this.#dedupe.checked, join: this.#join.checked };
    return { name, snap: distance(this.#snap), max_gap: distance(this.#maxGap), allow, ...tidying, lagrangian };
  }

  get #fault() {
    if (!this.#file || this.#file.size < this.#mostBytes) return this.#inquiry.isCurrent ? this.#inquiry.fault : null;
    const hint = `the page takes up to ${this.#mostBytes / 2 ** 20} MB; \`varicurve heal\` takes larger ones`;
    return { message: `${this.#file.name} is too large`, hint, place: null };
  }

  async #save() {
    const file = this.#file;
    const extension = this.#inquiry.answer?.extension;
    if (!file || !extension) return;
    try {
      const response = await post("healed-file", this.#question(file), { file });
      save(`${file.name.replace(/\.[^.]*$/, "")}-healed.${extension}`, await response.blob());
    } catch (error) {
      this.#downloadFault.replaceChildren(...explained(faultOf(error)));
    }
  }

  #draw() {
    const { answer, isCurrent } = this.#inquiry;
    const fault = this.#fault;
    this.element.setAttribute("aria-busy", String(!isCurrent));
    this.element.classList.toggle("empty", this.#file === null);
    this.#download.disabled = !isCurrent || !answer;
    part("drawing-name", HTMLElement).textContent = this.#file?.name ?? "";
    part("own-name", HTMLElement).textContent = this.#source.name;
    this.#snap.placeholder = answer ? figure(answer.report.snap, 3) : "";
    this.#maxGap.placeholder = answer ? figure(answer.report.max_gap, 3) : "";

    const report = answer?.report ?? null;
    show(part("heal-status", HTMLElement), [report, fault, isCurrent], () => {
      if (fault) return [badge("bad", "Error")];
      if (!isCurrent) return [badge("waiting", "Healing…")];
      const open = report?.open_ends.length ?? 0;
      return report
        ? [open === 0 ? badge("good", "No open ends") : badge("bad", `${counted(open, "end")} left open`)]
        : [];
    });
    show(part("heal-banner", HTMLElement), [fault], () => (fault ? explained(fault) : []));
    const element = part("heal-report", HTMLElement);
    show(element, [report, answer?.is_partial], () => (answer ? this.#described(answer) : []));
    for (const own of [element, this.#stage]) own.classList.toggle("stale", !isCurrent);
    paint(this.#stage, answer && this.#viewport.camera.width > 0 ? this.#picture(answer) : []);
  }

  /** @param {Healed} healed */
  #described({ report, is_partial }) {
    const all = findings(report);
    const item = (/** @type {Finding} */ { kind, label, detail, at }) => {
      const content = [html("span", { class: `swatch ${kind}` }), html("strong", {}, label), html("span", {}, detail)];
      return html(
        "li",
        {},
        button({}, () => this.#lookAt(at, SURROUNDINGS * report.max_gap), ...content),
      );
    };
    const more =
      all.length > MOST_LISTED ? [`… and ${all.length - MOST_LISTED} more. \`varicurve heal\` lists them all.`] : [];
    return [
      factList({
        "Gaps closed": String(report.gaps.length),
        "Closed contours": `${report.closed_before} → ${report.closed_after}`,
        ...(report.suggestions.length > 0 ? { Suggestions: String(report.suggestions.length) } : {}),
        ...(report.joined > 0 ? { "Joints merged": String(report.joined) } : {}),
      }),
      ...noteList(report.notes),
      ...noteList(is_partial ? ["The drawing is too large to be shown whole. The healed file has all of it."] : []),
      html("ul", { class: "findings" }, ...all.slice(0, MOST_LISTED).map(item)),
      ...noteList(more),
    ];
  }

  /**
   * @param {Vector} point
   * @param {number} reach
   */
  #lookAt(point, reach) {
    this.#viewport.camera.fit([plus(point, -reach, [1, 1, 1]), plus(point, reach, [1, 1, 1])]);
    this.#viewport.isSteered = true;
    this.#stage.scrollIntoView({ block: "nearest" });
    this.#draw();
  }

  /** @param {Healed} healed */
  #picture({ report, outlines, guides, fills, suggested, removed, is_y_down }) {
    const { camera, isSteered } = this.#viewport;
    if (!isSteered && outlines.length > 0) {
      const points = [...outlines, ...fills].flat();
      const isFlat = points.every((point) => point[2] === points[0]?.[2]);
      camera.reset(isFlat ? (is_y_down ? "plane-y-down" : "plane") : "space");
      camera.fit(points);
    }

    const all = findings(report);
    const mark = (/** @type {Finding} */ { kind, at }) => {
      const { x, y } = camera.pixel(at);
      const cross = `M${x - CROSS} ${y - CROSS}l${2 * CROSS} ${2 * CROSS}m0 ${-2 * CROSS}l${-2 * CROSS} ${2 * CROSS}`;
      return kind === "open"
        ? cross
        : `M${x - RING} ${y}a${RING} ${RING} 0 1 0 ${2 * RING} 0a${RING} ${RING} 0 1 0 ${-2 * RING} 0`;
    };
    const ofKind = (/** @type {string} */ kind) => {
      const marks = all.filter((own) => own.kind === kind && own.width * camera.scale < 2 * RING).map(mark);
      const made = fills.filter((_, k) => report.gaps[k]?.kind === kind);
      const curves = kind === "suggestion" ? suggested : kind === "removed" ? removed : made;
      return [path(`mend ${kind}`, camera.path(curves)), path(`ring ${kind}`, marks.join(""))];
    };
    const kinds = [...new Set(all.map(({ kind }) => kind))];
    return [
      ...backdrop(camera, outlines),
      path("guide", camera.path(guides)),
      path("outline", camera.path(outlines)),
      ...kinds.flatMap(ofKind),
    ];
  }
}
