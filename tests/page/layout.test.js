// The page fits windows of every width, and follows the system's colours.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launch, write } from "./harness.js";

const app = await launch();
after(app.close);

for (const width of [360, 900, 1440]) {
  test(`at a width of ${width} nothing runs out sideways, and the text lies on its coloured copy`, () =>
    app.visit(
      async (page) => {
        const text = await page.locator("#text").inputValue();
        await write(page, `# ${"long".repeat(60)}\n${text}`);
        assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
        assert.equal(await page.locator("#text").evaluate((area) => area.scrollHeight - area.clientHeight), 0);
        const stage = await page.locator("#stage").boundingBox();
        assert.ok(stage && stage.width >= 360 && stage.height >= 260 && stage.y + stage.height < 800);
        assert.equal(await page.locator("#view").evaluate((view) => view.scrollHeight - view.clientHeight), 0);
      },
      { viewport: { width, height: 800 } },
    ));
}

for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
  test(`the ${colorScheme} scheme has a ${colorScheme} picture`, () =>
    app.visit(
      async (page) => {
        const colour = await page.locator("#view").evaluate((view) => getComputedStyle(view).backgroundColor);
        assert.equal(Number(colour.match(/\d+/)?.[0]) > 128 ? "light" : "dark", colorScheme);
      },
      { colorScheme },
    ));
}
