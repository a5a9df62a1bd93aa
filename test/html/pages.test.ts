import { beforeAll, expect, test } from "bun:test";
import { readPage } from "../support/page.ts";
import { Project, SANDBOX, specOf } from "../support/project.ts";

let gallery;
beforeAll(() => {
  gallery = new Project().copy("examples/gallery");
  return gallery.manager("--bench-time", "10");
});

async function pagesOf(body, files = {}, ...args) {
  const project = new Project({ "spec.ts": specOf(body), ...files });
  const report = await project.report(...args);
  return { report, manual: project.read("MANUAL.html"), chart: project.read("CHART.html") };
}

test("the manual holds nothing that is the developer's", () => {
  const secrets = [
    "for developers",
    "never with milk",
    "--descale",
    "PANTRY",
    "too quiet",
    "TODO",
    "Volumes are",
    "With a setup",
    "Kettle.prototype.-litres",
    SANDBOX,
  ];
  const found = (page) => secrets.filter((secret) => gallery.read(page).includes(secret));
  expect(found("MANUAL.html")).toEqual([]);
  expect(found("CHART.html")).toEqual(secrets);
});

test("the same input gives the same manual, wherever it lies", async () => {
  const again = new Project({}, "elsewhere").copy("examples/gallery");
  await again.manager("--no-bench", "--no-cache");
  expect(again.read("MANUAL.html")).toBe(gallery.read("MANUAL.html"));
});

test.each(["MANUAL.html", "CHART.html"])("in %s ids are unique, and every inner link has its target", (file) => {
  const { elements } = readPage(gallery.read(file));
  const ids = elements.flatMap(({ id }) => id ?? []);
  expect(new Set(ids).size).toBe(ids.length);
  expect(
    elements.filter(({ href }) => href?.startsWith("#") && href !== "#top" && !ids.includes(href.slice(1))),
  ).toEqual([]);
});

test("an example is verified, or marked as failing", () => {
  const manual = gallery.read("MANUAL.html");
  expect(readPage(manual, ".example.verified").text).toContain("new Kettle().fill(1) // => 1✓ Verified");
  expect(readPage(manual, "#recipe .example").text).toEndWith("Not verified: this example does not pass");
});

test("the chart shows operands, diffs, output, backtraces, graphs and uncovered lines", () => {
  const text = (selector) => readPage(gallery.read("CHART.html"), selector).text;
  expect(text("#portions .operands")).toContain("[33, 33, 33]");
  expect(text("#recipe .diff .actual")).toBe("+Burn it.\n");
  expect(text(".output")).toContain("whistle");
  expect(text(".backtrace")).toContain("src/kitchen.ts:");
  expect(text(".graph")).toMatch(/portions__rounded[\d.]+ [nµm]s/);
  expect(text("#fahrenheit .missed").trim()).toBe('throw new RangeError("Too cold.");');
  expect(text("#recipe .typo")).toBe("mispelt");
});

test("a static and an instance member of one name have their own ids", async () => {
  const { manual } = await pagesOf(
    'spec(null, "{Path.join} {Path#join}");\n// __END__\nclass Path { static join() {} join() {} }',
  );
  const { elements } = readPage(manual);
  for (const id of ["Path.join", "Path.prototype.join"]) {
    expect(elements.some((one) => one.id === id)).toBe(true);
    expect(elements.some(({ href }) => href === `#${id}`)).toBe(true);
  }
});

test("names that the page uses itself do not collide", async () => {
  const { report } = await pagesOf(
    'spec("=Main"); spec("=ui-side");\n// __END__\nfunction main() {} function dev() {} function top() {}',
  );
  expect([...report.features, ...report.sections].map(({ anchor }) => anchor).toSorted()).toEqual([
    "_ui-side",
    "dev-spec.ts",
    "main-2",
    "main-spec.ts",
    "top-spec.ts",
  ]);
});

test("markup in a name, a type and an error is shown literally", async () => {
  const { chart } = await pagesOf(
    'spec("K", "#<b>&amp;", ({ on }) => on(new K()).UT());\n// __END__\nclass K { "<b>&amp;"(): Set<object> { throw "</script><!--"; } }',
  );
  const { text, elements } = readPage(chart);
  for (const literal of ["K#<b>&amp;", "Set<object>", '"</script><!--"']) expect(text).toContain(literal);
  expect(elements.filter(({ tag }) => ["b", "object", "script"].includes(tag)).map(({ tag }) => tag)).toEqual([
    "script",
    "script",
  ]);
});

test("any language of shiki is highlighted, and an unknown one is plain and a Bad doc", async () => {
  const { manual, report } = await pagesOf(
    'spec(null, code("def f; end", "ruby"), code("fn g() {}", "Rust"), code("<x>", "klingon"));',
  );
  expect(readPage(manual, ".k").text.replaceAll(" ", "")).toBe("defendfn");
  expect(readPage(manual, "pre").text).toBe("def f; endfn g() {}<x>");
  expect(report.found("bad-doc").map(({ message }) => message)).toEqual([expect.stringContaining("klingon")]);
});

test("a user's theme is inlined, and cannot end its element", async () => {
  const { manual } = await pagesOf(
    'spec(null, "Text.");',
    { "own.css": '#user h1::after { content: "</style><b>"; }' },
    "--theme",
    "own.css",
  );
  expect(readPage(manual, "style").text.includes("#user h1")).toBe(true);
  expect(readPage(manual).elements.some(({ tag }) => tag === "b")).toBe(false);
});

test("a local image is inlined, a remote one is a link, and a style loads nothing", async () => {
  const items =
    'image("A", "./a.svg", { maxWidth: 20, border: "1px solid hsl(0, 0%, 80%)" }), image("B", "https://example.com/b.png"), image("C", "./a.svg", { background: "url(//example.com)" }), image("D", "/gone.png")';
  const { manual, report } = await pagesOf(`spec(null, ${items});`, { "a.svg": "<svg/>" });
  const images = readPage(manual).elements.filter(({ tag }) => tag === "img");
  expect(images.map(({ src, style }) => [src.split(",")[0], style])).toEqual([
    ["data:image/svg+xml;base64", "max-width:20px;border:1px solid hsl(0, 0%, 80%)"],
    ["data:image/svg+xml;base64", undefined],
  ]);
  expect(report.found("bad-doc").length).toBe(2);
  expect(manual.includes("gone.png")).toBe(false);
});

test("a hidden member does not show in the text of its object or type", async () => {
  const code =
    "export const api = { open() {}, /** @internal */ secretOne() {} };\nexport type Shape = { x: 1; /** @internal */ secretTwo: 2 };";
  const { manual, chart } = await pagesOf('manage("./a.ts");', { "a.ts": code });
  expect(manual.match(/secret(One|Two)/)).toBe(null);
  expect(chart.includes("secretTwo")).toBe(true);
});

test("implementation candidates are shown with their places, and a visibility that differs", async () => {
  const { chart } = await pagesOf('manage("./a.ts");', { "a.ts": "export function f() {}\nfunction f__b() {}" });
  expect(readPage(chart, ".candidates summary").text).toBe("fa.ts:1f__b (private)a.ts:2");
});
