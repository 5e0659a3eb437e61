// Measures a step of a drag and of a slider for `fair`. It is no test: run it on a release build and a quiet machine.
//
//     VARICURVE=target/release/varicurve node tests/page/latency.js

import { setTimeout } from "node:timers/promises";
import { launch, middleOf, settled } from "./harness.js";

/** @import { Page } from "playwright-core" */

const STEPS = 200;
/** In milliseconds: each step is over before the next begins, and this script is idle while the page works. */
const INTERVAL = 100;

/** In the page: notes the time from each move of the pointer to the end of the frame that draws the new curve. */
function record() {
  /** @type {number[]} */
  const times = [];
  let start = 0;
  addEventListener(
    "pointermove",
    () => {
      start ||= performance.now();
    },
    { capture: true },
  );
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = ({ data: since }) => times.push(performance.now() - since);
  const comb = document.querySelector("#answer .comb");
  if (!comb) throw new Error("there is no curve");
  // A message that is posted during a frame arrives when the frame has been laid out and painted.
  new MutationObserver(() => {
    if (start > 0) port2.postMessage(start);
    start = 0;
  }).observe(comb, { attributeFilter: ["d"] });
  return times;
}

/**
 * @param {Page} page
 * @param {string} name
 * @param {{ x: number, y: number }} start
 * @param {(step: number) => { x: number, y: number }} offset
 */
async function measure(page, name, start, offset) {
  await page.mouse.move(start.x, start.y);
  await page.mouse.down();
  await settled(page);
  const recorded = await page.evaluateHandle(record);
  for (let step = 1; step <= STEPS; step += 1) {
    await page.mouse.move(start.x + offset(step).x, start.y + offset(step).y);
    await setTimeout(INTERVAL);
  }
  const times = await recorded.jsonValue();
  await page.mouse.up();
  await settled(page);

  const sorted = times.toSorted((a, b) => a - b);
  const at = (/** @type {number} */ share) => sorted[Math.round(share * (times.length - 1))]?.toFixed(1);
  console.log(`${name}, ${times.length} steps: median ${at(0.5)} ms, 95% under ${at(0.95)} ms, slowest ${at(1)} ms`);
}

const app = await launch();
await app.visit(async (page) => {
  const end = await middleOf(page.getByRole("button", { name: "left point 4" }));
  const circling = (/** @type {number} */ step) => ({ x: 30 * Math.sin(step / 8), y: 30 * (1 - Math.cos(step / 8)) });
  await measure(page, "drag", end, circling);
  const thumb = await middleOf(page.getByRole("slider", { name: "tight" }));
  await measure(page, "slider", thumb, (step) => ({ x: 3 * (Math.abs(((step + 60) % 80) - 40) - 20), y: 0 }));
});
await app.close();
