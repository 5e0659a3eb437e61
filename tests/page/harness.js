// The program and a Chromium for the tests, and the few things that every test does with the page.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

/** @import { BrowserContextOptions, Locator, Page } from "playwright-core" */

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
const PROGRAM = process.env.VARICURVE ?? join(process.env.CARGO_TARGET_DIR ?? join(ROOT, "target"), "debug/varicurve");
/** In milliseconds. It only keeps a broken page from hanging the run, so it leaves room for a busy machine. */
const PATIENCE = 90_000;

/** @type {typeof import("playwright-core")} */
const { chromium } = createRequire(join(ROOT, "target/page/"))("playwright-core");

function browserPath() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const path = process.env.CHROMIUM ?? names.flatMap((name) => folders.map((own) => join(own, name))).find(existsSync);
  assert.ok(path, "there is no Chromium on PATH; set CHROMIUM to its path");
  return path;
}

/**
 * What the command line prints, whether or not the mathematics says no.
 * @param {string[]} args
 * @param {string} input
 */
export function command(args, input = "") {
  try {
    return execFileSync(PROGRAM, args, { input, encoding: "utf8", stdio: "pipe" });
  } catch (error) {
    if (error instanceof Error && "status" in error && error.status === 1 && "stdout" in error)
      return `${error.stdout}`;
    throw error;
  }
}

/** Starts `varicurve serve` and a browser. */
export async function launch() {
  const browser = await chromium.launch({ executablePath: browserPath(), args: ["--disable-gpu", "--disable-quic"] });
  const server = spawn(PROGRAM, ["serve", "--port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
  process.on("exit", () => server.kill());
  const url = String((await once(createInterface(server.stdout), "line"))[0]);
  return {
    url,
    /**
     * Runs `use` on a new page, which must raise no error and ask nothing of another host.
     * @param {(page: Page) => Promise<void>} use
     * @param {BrowserContextOptions} options
     */
    async visit(use, options = {}) {
      const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, ...options });
      page.setDefaultTimeout(PATIENCE);
      /** @type {string[]} */
      const complaints = [];
      page.on("pageerror", (error) => complaints.push(error.stack ?? error.message));
      page.on("console", (message) => {
        // An error in the user's text is a status of 422, which the browser logs.
        if (message.type() === "error" && !message.text().includes("422")) complaints.push(message.text());
      });
      page.on("request", (request) => {
        if (!request.url().startsWith(url)) complaints.push(`a request for ${request.url()}`);
      });
      try {
        await page.goto(url);
        await settled(page);
        await use(page);
        assert.deepEqual(complaints, []);
      } finally {
        await page.close();
      }
    },
    async close() {
      server.kill();
      await browser.close();
    },
  };
}

/**
 * Waits until every answer has come and is drawn.
 * @param {Page} page
 */
export async function settled(page) {
  await page.evaluate(() => new Promise(requestAnimationFrame));
  await page.locator('main > [aria-busy="false"]:not([hidden])').waitFor();
}

/**
 * @param {Page} page
 * @param {string} name That of a built-in Lagrangian.
 */
export async function choose(page, name) {
  await page.getByLabel("Lagrangian", { exact: true }).selectOption({ value: name });
  await settled(page);
}

/**
 * @param {Page} page
 * @param {string} text
 */
export async function write(page, text) {
  await page.locator("#text").fill(text);
  await settled(page);
}

/**
 * @param {Page} page
 * @param {string} name
 */
export async function openTab(page, name) {
  await page.getByRole("tab", { name }).click();
  await settled(page);
}

/** @param {Locator} element */
export async function middleOf(element) {
  const box = await element.boundingBox();
  assert.ok(box);
  return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
}

/**
 * @param {Page} page
 * @param {{ x: number, y: number }} from
 * @param {{ x: number, y: number }} by
 */
export async function drag(page, from, by) {
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await page.mouse.move(from.x + by.x, from.y + by.y, { steps: 6 });
  await page.mouse.up();
  await settled(page);
}

/**
 * The file that a click on a button saves.
 * @param {Page} page
 * @param {string} label
 */
export async function saved(page, label) {
  const click = page.getByRole("button", { name: label, exact: true }).click();
  const [download] = await Promise.all([page.waitForEvent("download"), click]);
  return { name: download.suggestedFilename(), text: await readFile(await download.path(), "utf8") };
}

/**
 * A file from the menu of downloads.
 * @param {Page} page
 * @param {string} label
 */
export async function downloaded(page, label) {
  await page.getByRole("button", { name: "Download" }).click();
  return saved(page, label);
}

/**
 * Drops a file on the page.
 * @param {Page} page
 * @param {string} name
 * @param {string} content
 */
export async function drop(page, name, content) {
  const dataTransfer = await page.evaluateHandle(
    ({ name, content }) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([content], name));
      return transfer;
    },
    { name, content },
  );
  await page.dispatchEvent("body", "drop", { dataTransfer });
  await settled(page);
}
