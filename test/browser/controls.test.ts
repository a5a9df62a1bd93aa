import { beforeAll, expect } from "bun:test";
import { browserTest, useBrowser } from "../support/browser.ts";
import { Project, specOf } from "../support/project.ts";

const open = useBrowser();
let gallery;
beforeAll(() => {
  gallery = new Project().copy("examples/gallery");
  return gallery.manager("--bench-time", "10");
});
const manual = (hash = "", options) => open(`file://${gallery.path("MANUAL.html")}${hash}`, options);
const chart = (hash = "") => open(`file://${gallery.path("CHART.html")}${hash}`);

const button = (page, name) => page.getByRole("button", { name, exact: true });
const topic = (page, id) => page.locator(`[id="${id}"]`);
const isInView = (locator) =>
  locator.evaluate(
    (element) =>
      element.checkVisibility() &&
      element.getBoundingClientRect().top >= 50 &&
      element.getBoundingClientRect().top < innerHeight,
  );

browserTest("Modules, Features and Full set the level of detail", async () => {
  const page = await manual();
  await button(page, "View").click();
  const seen = () =>
    Promise.all(
      [
        topic(page, "Kettle"),
        topic(page, "Kettle.prototype.fill"),
        page.getByText("Adds water, and gives the new amount. See"),
      ].map((one) => one.isVisible()),
    );
  for (const [level, visible] of [
    ["Modules", [true, false, false]],
    ["Features", [true, true, false]],
    ["Full", [true, true, true]],
  ]) {
    await button(page, level).click();
    expect(await seen()).toEqual(visible);
  }
});

browserTest("modules, features and sections fold, and a link unfolds its target", async () => {
  const page = await manual();
  for (const [id, name] of [
    ["lists", "Lists"],
    ["Kettle.prototype.fill", "Kettle#fill"],
    ["Kettle", "Kettle"],
  ]) {
    await button(page, name).click();
    expect(await topic(page, id).locator("> .body").isVisible()).toBe(false);
    expect(await button(page, name).getAttribute("aria-expanded")).toBe("false");
  }
  await button(page, "View").click();
  await page.locator('[data-tag="method"]').click();
  await topic(page, "items").getByRole("link", { name: "Kettle#fill" }).click();
  expect(await isInView(topic(page, "Kettle.prototype.fill").locator("> .body"))).toBe(true);
});

browserTest("every toggle hides as many as it counts, and keeps its count", async () => {
  const page = await chart();
  await button(page, "View").click();
  const toggles = await page.locator("[data-tag]").all();
  expect(toggles.length).toBeGreaterThanOrEqual(26);
  for (const toggle of toggles) {
    const [tag, label] = [await toggle.getAttribute("data-tag"), await toggle.textContent()];
    const visible = () =>
      page.locator(`[data-tags~="${tag}"]`).evaluateAll((all) => all.filter((one) => one.checkVisibility()).length);
    expect([tag, await visible()]).toEqual([tag, Number(label.split(" ").at(-1))]);
    await toggle.click();
    expect([tag, await visible(), await toggle.textContent()]).toEqual([tag, 0, label]);
    await toggle.click();
  }
  await button(page, "User Items").click();
  expect(await page.getByText("A citation.").isVisible()).toBe(false);
  expect(await page.getByText("A citation for developers.").isVisible()).toBe(true);
});

browserTest("the counter is position/shown+skipped", async () => {
  // 11 unimplemented, 10 protected and 126 public features, 7 of them constants; and 58 private functions.
  const repeat = (count, make) => Array.from({ length: count }, (_, n) => make(n)).join("\n");
  const code = [
    repeat(118, (n) => `export function f${n}() {}`),
    repeat(7, (n) => `export const C${n} = 1;`),
    `export class K { ${repeat(10, (n) => `protected p${n}() {}`)} }`,
    repeat(58, (n) => `function q${n}() {}`),
  ];
  const project = new Project({
    "a.ts": code.join("\n"),
    "spec.ts": specOf(`manage("./a.ts"); ${repeat(11, (n) => `spec(".absent${n}");`)}`),
  });
  await project.manager();
  const page = await open(`file://${project.path("CHART.html")}`);
  await button(page, "View").click();
  for (const tag of ["private", "constant"]) await page.locator(`[data-tag="${tag}"]`).click();
  for (let step = 0; step < 3; step++) await button(page, "Next by Visibility").click();
  const counters = async () => (await page.locator("output").allTextContents()).slice(0, 2);
  expect(await counters()).toEqual(["3/140+7", "1/140+58"]);
  expect(await page.locator("output em").allTextContents()).toEqual(["3"]);
  expect(await isInView(topic(page, "absent2"))).toBe(true);
  await button(page, "Previous by Type").click();
  expect(await counters()).toEqual(["3/140+7", "140/140+58"]);
  expect(await page.locator("output em").allTextContents()).toEqual(["140"]);
  expect(await isInView(topic(page, "K.prototype.p9"))).toBe(true);
});

browserTest("the arrows step through the failures, and the summary links to each", async () => {
  const page = await chart();
  for (const link of await page.locator(".overview .bug a").all()) {
    await link.click();
    expect(await isInView(page.locator(".bug:target"))).toBe(true);
  }
  await button(page, "View").click();
  for (const tag of ["missing-test", "bad-test", "untestable", "success", "benchmark"])
    await page.locator(`[data-tag="${tag}"]`).click();
  await button(page, "Next by Tests").click();
  expect(await page.locator("output").last().textContent()).toBe("1/4+0");
  expect(await isInView(page.locator(".bug.stepped"))).toBe(true);
});

browserTest("search puts a name from every entry point before names that only contain it", async () => {
  const project = new Project({
    "package.json": JSON.stringify({ name: "kit", exports: { ".": "./a.ts", "./mini": "./b.ts" } }),
    "a.ts": "export function union() {}\nexport function _union() {}",
    "b.ts": "export function union() {}",
  });
  await project.manager();
  const page = await open(`file://${project.path("MANUAL.html")}`);
  await page.keyboard.press("/");
  await page.getByRole("combobox").fill("union");
  expect(await page.locator(".found").allTextContents()).toEqual(["union", "kit/mini:union", "_union"]);
});

browserTest("search finds names, text and near misses by keyboard", async () => {
  const page = await manual();
  await page.keyboard.press("/");
  for (const [query, first] of [
    ["kettle", "Kettle"],
    ["fahr", "fahrenheit"],
    ["ortion", "portions"],
    ["absolute zero", "fahrenheit"],
    ["potrions", "portions"],
    ["ktlbl", "Kettle#boil"],
  ]) {
    await page.getByRole("combobox").fill(query);
    expect(await page.locator(".found").first().textContent()).toBe(first);
  }
  await page.getByRole("combobox").fill("PANTRY");
  expect(await page.locator("dialog p").textContent()).toBe("Nothing found.");
  await page.keyboard.press("Escape");
  await page.keyboard.press("Control+k");
  await page.keyboard.type("wash");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  expect(new URL(page.url()).hash).toBe("#Washable.prototype.wash");
  expect(await page.locator("dialog").isVisible()).toBe(false);
  expect(await isInView(page.locator(":target"))).toBe(true);
});

browserTest("the sidebar follows the scroll", async () => {
  const page = await manual();
  await topic(page, "fahrenheit").evaluate((element) => element.scrollIntoView());
  await page.locator('nav [aria-current][href="#fahrenheit"]').waitFor();
  expect(await page.locator("[aria-current]").count()).toBe(1);
});

browserTest("a type in a signature is a link, and code can be copied", async () => {
  const page = await manual("", { permissions: ["clipboard-read", "clipboard-write"] });
  expect(await topic(page, "Kettle.full").locator(".signature a").getAttribute("href")).toBe("#Kettle");
  await topic(page, "items").getByRole("button", { name: "Copy" }).click();
  await button(page, "Copied").waitFor();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(
    "const kettle = Kettle.full();\nawait kettle.boil();",
  );
});

browserTest("the scheme follows the system, and the switch is remembered", async () => {
  const page = await manual("", { colorScheme: "dark" });
  const isWhite = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor === "rgb(255, 255, 255)");
  expect(await isWhite()).toBe(false);
  await button(page, "Switch between light and dark").click();
  await page.reload();
  expect(await isWhite()).toBe(true);
});

browserTest("on a phone the bar is one row, and the contents open from it", async () => {
  const page = await manual("", { viewport: { width: 375, height: 700 } });
  expect((await page.locator("header").boundingBox()).height).toBe(56);
  expect(await page.locator("nav").isVisible()).toBe(false);
  await button(page, "Contents").click();
  await page.locator("nav").getByRole("link", { name: "recipe" }).click();
  expect(await page.locator("nav").isVisible()).toBe(false);
  expect(await isInView(topic(page, "recipe"))).toBe(true);
});

browserTest("Modules folds top-level topics, a counter keeps its place, and a developer's entry stays", async () => {
  const project = new Project({
    "spec.ts":
      specOf(`spec("=Guide", "Read this.", "# for users", "#! for developers", "! note: Logged."); spec("::A", "A."); spec(".f", "Does f.");
// __END__
const A = 1;
function f(): void {}`),
  });
  await project.manager();
  const page = await open(`file://${project.path("CHART.html")}`);
  await page.setViewportSize({ width: 1300, height: 800 });
  await button(page, "View").click();
  const visible = (...texts) => Promise.all(texts.map((text) => page.getByText(text).first().isVisible()));
  expect(
    await page.locator('[aria-label="Documentation"] > .label').evaluate(({ offsetHeight }) => offsetHeight),
  ).toBeLessThan(30);

  const counter = page.locator('[aria-label="Type"] output');
  const before = await counter.textContent();
  for (const _ of ["off", "on"]) await page.click('[data-tag="constant"]');
  expect(await counter.textContent()).toBe(before);

  await button(page, "User Items").click();
  expect(await visible("for users", "for developers")).toEqual([false, true]);
  await button(page, "User Items").click();
  await button(page, "Modules").click();
  expect(await visible("Read this.", "Does f.")).toEqual([false, false]);
});

browserTest("a link into a long page ends at its target, whatever the heights of the topics before it", async () => {
  const members = (from) =>
    Array.from({ length: 30 }, (_, n) => `/** ${"Words.\n\n".repeat((n * 7 + from) % 30)} */ m${n}: number;`).join(
      "\n",
    );
  const project = new Project({
    "a.ts": Array.from({ length: 8 }, (_, n) => `export interface I${n} { ${members(n)} }`).join("\n"),
    "spec.ts": specOf('manage("./a.ts");'),
  });
  await project.manager();
  const page = await open(`file://${project.path("MANUAL.html")}#I5.prototype.m12`);
  for (const id of ["I5.prototype.m12", "I2.prototype.m20", "I7"]) {
    await page.evaluate(async (hash) => {
      location.hash = hash;
      for (let frame = 0; frame < 20; frame++) await new Promise(requestAnimationFrame);
    }, id);
    expect((await topic(page, id).boundingBox()).y).toBeWithin(50, 120);
  }
});
