import { beforeAll, expect } from "bun:test";
import axe from "axe-core";
import { browserTest, useBrowser } from "../support/browser.ts";
import { Project } from "../support/project.ts";

const open = useBrowser();
const DESIGNS = { "2026a": "ink", "2026b": "ember" };
let gallery;
beforeAll(async () => {
  gallery = new Project().copy("examples/gallery");
  for (const [theme, highlight] of Object.entries(DESIGNS))
    await gallery.manager("--bench-time", "10", "--theme", theme, "--highlight", highlight, "--odir", theme);
});

const PAGES = Object.keys(DESIGNS).flatMap((theme) => [`${theme}/MANUAL.html`, `${theme}/CHART.html`]);
const unfoldAll = (page) =>
  page.evaluate(() => document.querySelectorAll("details").forEach((details) => (details.open = true)));

async function violations(page) {
  await page.evaluate(axe.source);
  const found = await page.evaluate(() => globalThis.axe.run({ resultTypes: ["violations"] }));
  return found.violations.flatMap(({ id, nodes }) =>
    nodes.slice(0, 3).map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
  );
}

browserTest.each(
  PAGES.flatMap((file) => [
    [file, "light"],
    [file, "dark"],
  ]),
)("axe finds nothing in %s, %s", async (file, colorScheme) => {
  const page = await open(`file://${gallery.path(file)}`, { colorScheme });
  await unfoldAll(page);
  await page.click("#ui-view");
  await page.click('[data-tag="private"]');
  expect(await violations(page)).toEqual([]);
  await page.click("#ui-search");
  await page.keyboard.type("e");
  expect(await violations(page)).toEqual([]);
});

browserTest.each(PAGES)("nothing in %s scrolls sideways on a phone", async (file) => {
  const page = await open(`file://${gallery.path(file)}`, { viewport: { width: 375, height: 700 } });
  await unfoldAll(page);
  await page.click("#ui-view");
  expect(
    await page.evaluate(() =>
      [document.documentElement, document.querySelector("#ui-panel")].map((one) => one.scrollWidth),
    ),
  ).toEqual([375, 375]);
});

browserTest.each(PAGES.slice(0, 2))("%s is readable without script", async (file) => {
  const page = await open(`file://${gallery.path(file)}`, { javaScriptEnabled: false });
  const count = (selector) => page.locator(selector).count();
  expect(await count(".topic > .body > *:visible")).toEqual(await count(".topic > .body > *"));
  expect(await count("nav a:visible")).toEqual(await count("nav a"));
  expect(await count("button:visible")).toBe(0);
});

browserTest.each(["light", "dark"])(
  "axe finds nothing in options, alerts and nested contents, %s",
  async (colorScheme) => {
    const project = new Project({
      "package.json": '{ "name": "kit", "main": "a.ts" }',
      "README.md": "# Kit\n\n> [!NOTE]\n> Mind this.\n\n> [!WARNING]\n> And that[^a].\n\n- [x] done\n\n[^a]: A note.",
      "a.ts": `export interface Options { /** How long. */ wait: number }
      /** Gets. @beta */ export function get(options: Options): void {}`,
    });
    await project.manager();
    const page = await open(`file://${project.path("MANUAL.html")}`, { colorScheme });
    expect(await page.locator(".options, .notice, .holder .holder").count()).toBe(4);
    expect(await violations(page)).toEqual([]);
  },
);
