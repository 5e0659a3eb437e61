// Errors, failures and old answers must look like what they are, and the user's text must stay text.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { choose, command, drop, launch, settled, write } from "./harness.js";

/** @import { Page, Route } from "playwright-core" */

const app = await launch();
after(app.close);

const status = (/** @type {Page} */ page) => page.locator("#status .badge").textContent();
const isFaded = (/** @type {Page} */ page, /** @type {string} */ selector) =>
  page.locator(selector).evaluate((element) => Number(getComputedStyle(element).opacity) < 0.5);
const canDownloadCurve = (/** @type {Page} */ page) => page.locator('#formats [value="svg"]').isEnabled();

test("an error is marked at its place, and the curve from before it is faded", () =>
  app.visit(async (page) => {
    assert.ok(!(await isFaded(page, "#answer")) && (await canDownloadCurve(page)));
    await write(page, "# 𝜅²\nL = ∫ κ² ds + lenght");
    assert.equal(await page.locator("#coloured mark").textContent(), "lenght");
    assert.match(await page.locator("#fault").innerText(), /Line 2, column 15[\s\S]*did you mean length/);
    assert.equal(await status(page), "Error");
    assert.ok((await isFaded(page, "#answer")) && (await isFaded(page, "#handles")));
    assert.ok(!(await canDownloadCurve(page)));
    assert.equal(await page.locator("#equations math, #check .badge").count(), 0);

    await page.getByRole("button", { name: "Line 2" }).click();
    await page.keyboard.type("length");
    await settled(page);
    assert.equal(await page.locator("#text").inputValue(), "# 𝜅²\nL = ∫ κ² ds + length");
    assert.equal(await page.locator("#coloured mark").count(), 0);
  }));

test("what is not solved has no curve, comb, plot, measures or download", () =>
  app.visit(async (page) => {
    const failures = {
      Infeasible: command(["list", "catenary"]).replace("total = 3", "total = 1"),
      Cusp: command(["list", "example-2"]).replace("scheme = paper", ""),
      Underdetermined: command(["list", "example-5"]).replace(/^constraint.*$/m, ""),
    };
    for (const [name, text] of Object.entries(failures)) {
      await write(page, text);
      assert.equal(await status(page), name);
      assert.match(await page.locator("#banner").innerText(), /^Not solved/);
      assert.equal(await page.locator("#answer .curve, #answer .teeth, #graph .curve").count(), 0);
      assert.equal(await page.locator("#answer .rejected").count(), name === "Cusp" ? 1 : 0);
      assert.deepEqual(await page.locator("#measures dd").allTextContents(), ["–", "–", "–", "–"]);
      assert.ok(!(await canDownloadCurve(page)));
    }
    assert.match(await page.locator("#check").innerText(), /Underdetermined[\s\S]*Remedy: add constraint/);
  }));

test("a curve that waits for its answer is faded, and a request that is outdated is aborted", () =>
  app.visit(async (page) => {
    /** @type {Route[]} */
    const held = [];
    await page.route("**/api/solve", (route) => held.push(route));
    const slider = page.getByRole("slider", { name: "tight" });
    await slider.fill("50");
    assert.ok(!(await canDownloadCurve(page)));
    await page.getByText("Solving…").waitFor();
    assert.ok(
      (await isFaded(page, "#answer")) && (await isFaded(page, "#graph")) && (await isFaded(page, "#measures")),
    );

    const isSolve = (/** @type {{ url(): string }} */ request) => request.url().endsWith("/api/solve");
    await Promise.all([page.waitForEvent("requestfailed", isSolve), page.waitForRequest(isSolve), slider.fill("200")]);
    while (held.length < 2) await page.evaluate(() => new Promise(requestAnimationFrame));
    assert.match(held[1]?.request().postDataJSON().text, /param tight = 20\n/);
    await held[1]?.continue();
    await settled(page);
    assert.equal(await status(page), "Solved");
    assert.ok(!(await isFaded(page, "#answer")));
  }));

test("equations that are too long are cut short, and the page says so", () =>
  app.visit(async (page) => {
    await write(page, command(["list", "chain"]).replace("pieces = 5", "pieces = 2000"));
    assert.equal(await status(page), "Solved");
    await page.getByRole("button", { name: /^Show \d+ more/ }).click();
    assert.match(await page.locator("#equations").innerText(), /and 1,\d{3} more formulas/);

    await choose(page, "fair");
    await page.getByLabel("Form").selectOption("invariants");
    await settled(page);
    assert.match(await page.locator("#equations").innerText(), /more lines, too many to typeset/);
    await page.getByLabel("Form").selectOption("smooth");
    await settled(page);
    assert.match(await page.locator("#equations").innerText(), /there is no smooth form/);
  }));

test("markup in a text, a file's name or a drawing is shown as text or not at all", () =>
  app.visit(async (page) => {
    const markup = '<img class="planted" src="x">';
    await drop(page, `${markup}.lag`, `# ${markup}\n${command(["list", "catenary"])}\n${markup}`);
    await page.locator("#fault").waitFor();
    assert.ok((await page.locator("#coloured").innerText()).includes(markup));
    assert.equal(await page.title(), `${markup} · varicurve`);

    const drawing = `<svg xmlns="http://www.w3.org/2000/svg" class="planted"><script>document.title = "ran"</script>
      <path id="&lt;img class='planted'&gt;" class="planted" d="M4 0H40V30H0V0H3"/></svg>`;
    await drop(page, `${markup}.svg`, drawing);
    assert.equal(await page.locator("#drawing-name").textContent(), `${markup}.svg`);
    assert.equal(await page.locator("#heal-status").textContent(), "No open ends");
    await drop(page, `${markup}.dxf`, "%PDF");
    assert.ok((await page.locator("#heal-banner").innerText()).includes(markup));
    assert.equal(await page.locator(".planted").count(), 0);
    assert.notEqual(await page.title(), "ran");
  }));
