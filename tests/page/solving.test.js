// The curve follows the text, the points and the sliders, and is the curve of the command line.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { choose, command, downloaded, drag, drop, launch, middleOf, openTab, settled, write } from "./harness.js";

/** @import { Page } from "playwright-core" */

const app = await launch();
after(app.close);

const text = (/** @type {Page} */ page) => page.locator("#text").inputValue();
const curve = (/** @type {Page} */ page) => page.locator("#answer .curve").getAttribute("d");
const handle = (/** @type {Page} */ page, /** @type {string} */ name) =>
  page.getByRole("button", { name, exact: true });

/**
 * The measures on the page are those that the command line finds for the downloaded file.
 * @param {Page} page
 * @param {string[]} flags
 */
async function assertSameAsCommandLine(page, ...flags) {
  const file = await downloaded(page, ".lag file");
  const result = JSON.parse(command(["solve", "-", "--json", ...flags], file.text));
  const shown = await page.locator("#measures dd").allTextContents();
  const [value, length] = shown.map((figure) => Number(figure.replaceAll("−", "-")));
  assert.equal(result.status, "solved");
  assert.equal(length, Number(result.length.toPrecision(4)));
  assert.ok(
    Math.abs(Number(value) - result.value) <= 1e-4 * Math.abs(result.value) + 1e-9,
    `${value}, ${result.value}`,
  );
  return result;
}

test("every built-in Lagrangian shows its curve, its verdict and its equations", () =>
  app.visit(async (page) => {
    const names = await page.locator("#picker optgroup option").allTextContents();
    const listed = command(["list"]).match(/^[a-z][\w-]*(?= {2})/gm);
    assert.deepEqual(names.toSorted(), listed?.toSorted());
    for (const name of names) {
      await choose(page, name);
      assert.equal(await page.locator("#status .badge").textContent(), "Solved", name);
      assert.equal(await page.locator("#check .badge").textContent(), "Determined", name);
      assert.equal(await page.locator("#graph .curve").count(), 1, name);
      assert.ok((await page.locator("#equations .line > math").count()) >= 2, name);
      assert.doesNotMatch(await page.locator("#equations").innerText(), /\\/, name);

      const stage = await page.locator("#stage").boundingBox();
      const box = await page.locator("#answer .curve").boundingBox();
      assert.ok(stage && box && box.x > stage.x && box.x + box.width < stage.x + stage.width, name);
      assert.ok(box.y > stage.y && box.y + box.height < stage.y + stage.height, name);
      assert.ok(Math.max(box.width, box.height) > 50, name);
    }
  }));

test("a dragged point moves the curve, its comb and its plot, and is written into the text", () =>
  app.visit(async (page) => {
    const lines = () =>
      page
        .locator("#answer .curve, #answer .teeth, #graph .curve")
        .evaluateAll((all) => all.map((own) => own.getAttribute("d")));
    const before = { lines: await lines(), text: await text(page) };
    const from = await middleOf(handle(page, "left point 4"));
    await drag(page, from, { x: 25, y: -40 });

    const to = await middleOf(handle(page, "left point 4"));
    assert.ok(Math.hypot(to.x - from.x - 25, to.y - from.y + 40) < 1);
    assert.deepEqual(
      (await lines()).map((line, k) => line === before.lines[k]),
      [false, false, false],
    );
    const written = /\(-1\.4,0\) (\(.*\))\n/.exec(await text(page))?.[1] ?? "";
    assert.equal((await text(page)).replace(written, "(0,1)"), before.text);
    const result = await assertSameAsCommandLine(page);
    assert.equal(`(${result.control_points[0].join(", ")})`, written);

    await page.getByRole("button", { name: "Undo" }).click();
    await settled(page);
    assert.equal(await text(page), before.text);
    assert.equal(await curve(page), before.lines[1]);
  }));

test("a point that is written in a parameter follows its slider", () =>
  app.visit(async (page) => {
    await choose(page, "pendulum");
    await page.getByRole("slider", { name: "time" }).fill("-20");
    await settled(page);
    await handle(page, "right point 1").press("ArrowUp");
    await settled(page);
    assert.match(await text(page), /^param time = 1\.19 [\s\S]*^right = \(1\.19, 1\.0\d+\)$/m);
  }));

test("points move by the keyboard, also those of `through`, after letters that take several bytes", () =>
  app.visit(async (page) => {
    await write(page, "# 𝜅 ≥ 0\nL = length^3 ∫ κ_s² ds\ndegree = 5\nthrough = (0,0) (1, 1/2) [3,0] (4,1)");
    await handle(page, "through point 2").press("Shift+ArrowUp");
    await handle(page, "through point 3").press("ArrowLeft");
    await settled(page);
    assert.match(await text(page), /ds\ndegree = 5\nthrough = \(0,0\) \(1, 0\.[6-9]\d*\) \(2\.9\d*, 0\) \(4,1\)$/);
    await assertSameAsCommandLine(page);
  }));

test("a slider rewrites its parameter, and gives one a value that had none", () =>
  app.visit(async (page) => {
    await choose(page, "circle");
    await page.getByRole("slider", { name: "total" }).fill("200");
    await settled(page);
    assert.match(await text(page), /^param total = 62\.8$/m);
    assert.ok(Math.abs((await assertSameAsCommandLine(page)).peak_curvature - 0.1) < 1e-3);

    await write(
      page,
      "param w # a weight\nL = sum(i, norm2(I_<i,2>) + w y_i)\nleft = (0,0) (1,1)\nright = (5,1) (6,0)",
    );
    assert.equal(await page.locator("#status .badge").textContent(), "Error");
    for (const position of ["-50", "-100"]) await page.getByRole("slider", { name: "w" }).fill(position);
    await settled(page);
    assert.match(await text(page), /^param w = -0\.5 # a weight$/m);
    await assertSameAsCommandLine(page);
  }));

test("a Lagrangian without curves takes over the gap on the page, or is offered one", () =>
  app.visit(async (page) => {
    await choose(page, "example-3");
    await choose(page, "bending");
    assert.match(await text(page), /^left {2}= \(0, 0, -2\) \(1, 4, -1\.5\)/m);

    await write(page, "L = sum(i, norm2(I_<i,2>))");
    assert.match(await page.locator("#fault").innerText(), /no curves to join/);
    assert.equal(await page.locator("#check .badge").textContent(), "Determined");
    await page.getByRole("button", { name: "Add two curves" }).click();
    await settled(page);
    await assertSameAsCommandLine(page);
  }));

test("other Lagrangians are solved on the same gap, and follow it", () =>
  app.visit(async (page) => {
    await openTab(page, "Compare");
    await page.getByLabel("Add a Lagrangian to compare").selectOption("circle");
    await page.getByRole("button", { name: "Remove minimum-variation" }).click();
    await drag(page, await middleOf(handle(page, "right point 2")), { x: 0, y: -30 });

    const gap = (await text(page)).match(/^(left|right) .*$/gm)?.join("\n");
    const bending = JSON.parse(command(["solve", "-", "--json"], `${command(["list", "bending"])}\n${gap}`));
    const cell = (/** @type {string} */ name) => page.getByRole("row", { name }).getByRole("cell").first().innerText();
    assert.equal(Number(await cell("bending")), Number(bending.length.toPrecision(4)));
    assert.match(await cell("circle"), /closed curve/);
    assert.equal(await page.locator("#others path").count(), 1);
    assert.equal(await page.locator("#graph .other").count(), 1);
  }));

test("the roots are stepped through in the order of --root, each with its own status", () =>
  app.visit(async (page) => {
    await choose(page, "example-6");
    await openTab(page, "Roots");
    const { roots } = JSON.parse(command(["solve", "example-6", "--all", "--json"]));
    assert.ok(roots.length > 1);
    for (let number = 1; number <= roots.length; number += 1) {
      if (number > 1) await page.getByRole("button", { name: "Next root" }).click();
      await settled(page);
      assert.equal(await page.locator("#root-position").textContent(), `Root ${number} of ${roots.length}`);
      const { status, control_points } = JSON.parse(command(["solve", "example-6", "--root", `${number}`, "--json"]));
      assert.equal((await page.locator("#status .badge").innerText()).toLowerCase(), status);
      if (status !== "solved") continue;
      await assertSameAsCommandLine(page, "--root", `${number}`);
      assert.deepEqual(JSON.parse((await downloaded(page, "JSON")).text).control_points, control_points);
    }
    assert.ok(await page.getByRole("button", { name: "Next root" }).isDisabled());
  }));

test("a view in space turns, and a point moves in the plane of the screen", () =>
  app.visit(async (page) => {
    await choose(page, "example-3");
    const before = { curve: await curve(page), text: await text(page) };
    const stage = await page.locator("#stage").boundingBox();
    assert.ok(stage);
    await drag(page, { x: stage.x + 20, y: stage.y + 20 }, { x: 80, y: 30 });
    assert.notEqual(await curve(page), before.curve);
    assert.equal(await text(page), before.text);

    await page.getByRole("button", { name: "xz" }).click();
    await settled(page);
    await drag(page, await middleOf(handle(page, "left point 1")), { x: 30, y: -30 });
    assert.match(await text(page), /^left {2}= \(0\.\d+, 0, -1\.\d+\) \(1,4,-1\.5\)/m);
  }));

test("a curve is downloaded in each format, and a dropped .lag file is solved and survives a reload", () =>
  app.visit(async (page) => {
    await drop(page, "mine.lag", command(["list", "horn"]).replaceAll("\n", "\r\n"));
    await page.reload();
    await settled(page);
    const marks = { SVG: "<svg", DXF: "ENTITIES", STEP: "ISO-10303", IGES: "126,", JSON: '"solved"', CSV: "-1,0" };
    for (const [label, mark] of Object.entries(marks)) {
      const file = await downloaded(page, label);
      assert.equal(file.name, `mine.${label.toLowerCase()}`);
      assert.ok(file.text.includes(mark), `${label}: ${file.text.slice(0, 200)}`);
    }
  }));
