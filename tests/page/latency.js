// Measures a step of a drag and of a slider for `fair`. It is no test: run it on a release build and a quiet machine.
//
//     VARICURVE=target/release/varicurve node tests/page/latency.js

import { launch, middleOf, settled } from "./harness.js";

/** @import { Page } from "playwright-core" */

const STEPS = 200;

/**
 * In the page: the milliseconds from the next move of the pointer to the end of the frame that draws the new curve.
 * @returns {Promise<number>}
 */
function nextStep() {
  const value = () => document.querySelector("#answer .comb")?.getAttribute("d");
  const before = value();
  return new Promise((resolve) => {
    const onMove = () => {
      const start = performance.now();
      const observer = new MutationObserver(() => {
        if (value() === before) return;
        observer.disconnect();
        // A message that is posted during a frame arrives when the frame has been laid out and painted.
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = () => resolve(performance.now() - start);
        port2.postMessage(null);
      });
      observer.observe(document.body, { attributeFilter: ["d"], subtree: true });
    };
    addEventListener("pointermove", onMove, { once: true, capture: true });
  });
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
  const times = [];
  for (let step = 1; step <= STEPS; step += 1) {
    const pending = await page.evaluateHandle(`({ time: (${nextStep})() })`);
    await page.mouse.move(start.x + offset(step).x, start.y + offset(step).y);
    times.push(Number(await pending.evaluate((own) => /** @type {{ time: Promise<number> }} */ (own).time)));
  }
  await page.mouse.up();
  await settled(page);

  const sorted = times.toSorted((a, b) => a - b);
  const at = (/** @type {number} */ share) => sorted[Math.round(share * (STEPS - 1))]?.toFixed(1);
  console.log(`${name}: median ${at(0.5)} ms, 95% under ${at(0.95)} ms, slowest ${at(1)} ms`);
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
