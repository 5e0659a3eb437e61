// A drawing that is dropped on the page is healed as the command line heals it.

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { choose, command, drop, launch, ROOT, saved, settled } from "./harness.js";

const app = await launch();
const folder = mkdtempSync(join(tmpdir(), "varicurve-"));
after(async () => {
  rmSync(folder, { recursive: true });
  await app.close();
});

/**
 * @param {string} name That of a file in `examples`.
 * @param {string[]} flags
 */
function healed(name, ...flags) {
  const output = join(folder, name);
  const report = JSON.parse(command(["heal", join(ROOT, "examples", name), "-o", output, "--json", ...flags]));
  return { report, text: readFileSync(output, "utf8") };
}

test("a dropped DXF drawing is healed, each change is listed, and the file is that of the command line", () =>
  app.visit(async (page) => {
    await drop(page, "drawing.dxf", readFileSync(join(ROOT, "examples/drawing.dxf"), "utf8"));
    const { report, text } = healed("drawing.dxf");
    assert.ok(report.gaps.length > 0);
    assert.equal(await page.locator(".findings li").count(), report.gaps.length + report.open_ends.length);
    assert.deepEqual(await saved(page, "Download"), { name: "drawing-healed.dxf", text });

    await page.getByLabel("Widest gap").fill("0.5");
    await page.keyboard.press("Enter");
    await settled(page);
    const open = healed("drawing.dxf", "--max-gap", "0.5").report.open_ends.length;
    assert.equal(await page.locator("#heal-status").textContent(), `${open} ends left open`);
  }));

test("tabs are only suggested, and the switches do what the flags do", () =>
  app.visit(async (page) => {
    const halves = '<path d="M20.3 0H40V30H20.3"/><path d="M19.7 30H0V0H19.7"/><path d="M40 0V30"/>';
    const drawing = `<svg xmlns="http://www.w3.org/2000/svg" fill="none" stroke="red">${halves}</svg>`;
    const [input, output] = [join(folder, "tabs.svg"), join(folder, "out.svg")];
    writeFileSync(input, drawing);
    await drop(page, "tabs.svg", drawing);
    const first = page.locator(".findings li").first();
    assert.match(await first.innerText(), /Suggested line.*row of equal gaps.*set Widest gap to 0\.61/s);
    assert.equal(await page.locator("#drawing .mend.suggestion").count(), 1);
    assert.equal((await saved(page, "Download")).text, drawing);

    await page.getByLabel("Widest gap").fill("0.61");
    await page.getByLabel("Line", { exact: true }).uncheck();
    await settled(page);
    assert.match(await first.innerText(), /tick Line/);

    for (const label of [/^Line$/, /drawn twice/, /Join each/]) await page.getByLabel(label).check();
    await settled(page);
    command(["heal", input, "-o", output, "--max-gap", "0.61", "--dedupe", "--join"]);
    const { text } = await saved(page, "Download");
    assert.equal(text, readFileSync(output, "utf8"));
    assert.equal(text.match(/<path/g)?.length, 1);
  }));

test("a chosen SVG drawing is healed with the Lagrangian in the editor", () =>
  app.visit(async (page) => {
    await choose(page, "elastica");
    await page.locator("#file").setInputFiles(join(ROOT, "examples/leaf.svg"));
    await page.getByLabel("Fill curved gaps").check();
    await settled(page);
    const { text } = await saved(page, "Download");
    assert.equal(text, healed("leaf.svg", "--with", "elastica").text);
    assert.notEqual(text, healed("leaf.svg").text);
  }));

test("a file that is no drawing gives an error, and nothing to download", () =>
  app.visit(async (page) => {
    await drop(page, "points.csv", "0,0\n1,1\n");
    assert.match(await page.locator("#heal-banner").innerText(), /heal takes a DXF or SVG drawing/);
    assert.ok(await page.getByRole("button", { name: "Download" }).isDisabled());
  }));
