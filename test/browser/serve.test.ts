import { afterEach, expect, test } from "bun:test";
import { browserTest, useBrowser } from "../support/browser.ts";
import { BINARY, Project, specOf } from "../support/project.ts";

const open = useBrowser();
const lib = (word) => ({
  "src/a.ts": Array.from({ length: 40 }, (_, n) => `/** ${word} ${n}. */ export function f${n}() {}`).join("\n"),
});
const SPEC = specOf('manage("./src"); spec(".f0", ({ BM }) => BM());');
let server;
afterEach(() => server?.child.kill());

async function serving(files) {
  const project = new Project(files);
  server = project.start([BINARY, "serve", "--port", "0"]);
  const [url] = await server.until(/http:\/\/127\.0\.0\.1:\d+/);
  const shows = async (text) => {
    while (!(await (await fetch(url)).text()).includes(text)) await Bun.sleep(20);
  };
  return { project, url, shows };
}

browserTest("the page reloads at its place after an edit, and recovers from a syntax error", async () => {
  const { project, url } = await serving({ ...lib("Before"), "spec.ts": SPEC });
  const page = await open(`${url}/MANUAL.html`);
  const top = () => page.locator("#f20").evaluate((element) => Math.round(element.getBoundingClientRect().top));
  await page.locator("#f20").evaluate((element) => element.scrollIntoView());
  const before = await top();

  project.write(lib(`After ${"long ".repeat(60)}`));
  await page.locator("#f20").getByText("After").waitFor();
  await page.waitForFunction(() => history.scrollRestoration === "auto");
  expect(Math.abs((await top()) - before)).toBeLessThan(3);

  project.write({ "src/a.ts": "\nexport function (" });
  expect(await page.getByRole("alert").textContent()).toContain("src/a.ts:2: Syntax error");
  project.write(lib("Mended"));
  await page.locator("#f20").getByText("Mended").waitFor();
  expect(await page.getByRole("alert").count()).toBe(0);
});

test("new files, new imports and pages are watched, also after a first build that failed", async () => {
  const { project, shows } = await serving({ ...lib("Text"), "spec.ts": `${SPEC} import "./more.ts";` });
  project.write({ "more.ts": specOf('spec(null, page("./a.md"));'), "a.md": "First." });
  await shows("First.");
  project.write({ "a.md": "Second." });
  await shows("Second.");
  project.write({ "src/deep/b.ts": "export function newcomer() {}" });
  await shows("newcomer");
  expect(project.has("CHART.html")).toBe(false);
});

test("only the pages are served, to this machine's own names, with benchmarks untimed", async () => {
  const { url } = await serving({ ...lib("Text"), "spec.ts": SPEC });
  const status = async (path, options) => (await fetch(url + path, options)).status;
  expect(await status("/CHART.html")).toBe(200);
  expect(await status("/spec.ts")).toBe(404);
  expect(await status("/src/a.ts")).toBe(404);
  expect(await status("/", { headers: { host: "example.com" } })).toBe(403);
  expect(await (await fetch(url)).text()).toContain("Called once, untimed.");
});
