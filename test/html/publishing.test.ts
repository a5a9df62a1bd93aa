import { describe, expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { layOut } from "../../src/outline/prose/layout.ts";
import { usageOf } from "../../src/output/usage.ts";
import { Project, specOf } from "../support/project.ts";

const PACKAGE = '{ "name": "kit", "exports": { ".": "./a.ts", "./more": "./b.ts" } }';
const made = (files, body = "") =>
  new Project({
    "package.json": PACKAGE,
    "a.ts": "export const a = 1;",
    "b.ts": "export const b = 1;",
    "spec.ts": specOf(`manage("./package.json"); ${body}`),
    ...files,
  });
async function manualOf(files, body, ...args) {
  const project = made(files, body);
  const report = await project.report(...args);
  const html = project.read("MANUAL.html").split("<main")[1].split("</main>")[0];
  const bad = report.found("bad-doc").map(({ location, message }) => `${location.file}:${location.line} ${message}`);
  return { report, html, text: html.replace(/<[^>]*>/g, ""), bad };
}

test.each([
  ["function f(\n  a: number,\n  b: string,\n): void", "function f(a: number, b: string): void"],
  ["type A = {\n  a: 1\n  b:\n    | 2\n    | 3\n}", "type A = { a: 1; b: 2 | 3 }"],
  [
    "function f<T>(first: Map<string, Set<T>>, second: (value: T, index: number) => boolean): T[]",
    "function f<T>(\n  first: Map<string, Set<T>>,\n  second: (value: T, index: number) => boolean\n): T[]",
  ],
  [`type A = "${"a".repeat(40)}" | "${"b".repeat(40)}"`, `type A =\n  | "${"a".repeat(40)}"\n  | "${"b".repeat(40)}"`],
  [
    "function after<F>(count: number, func: F): (...args: Parameters<F>) => ReturnType<F> | undefined",
    "function after<F>(\n  count: number,\n  func: F\n): (...args: Parameters<F>) => ReturnType<F> | undefined",
  ],
  ["function f(\n  a = 1 > 2\n)", "function f(\n  a = 1 > 2\n)"],
])("the layout of %j", (signature, expected) => expect(layOut(signature)).toBe(expected));

test.each([
  ['f("É") === "e"', 'f("É") // => "e"'],
  ["eq(f(1), [1, { a: 2 }])", "f(1) // => [1, { a: 2 }]"],
  ["await f(1)", "await f(1) // => true"],
  ["raises(() => f(1), RangeError)", "f(1) // throws RangeError"],
  ["const a = f();\nverify(a.b === 1);\nreturn eq(a.c, []);", "const a = f();\na.b // => 1\na.c // => []"],
  ["f(1);", "f(1);"],
  ["!f(1)", "!f(1)"],
  ["f(1) === g(1)", "f(1) === g(1)"],
  ["like(f(1), {})", "like(f(1), {})"],
])("the usage of %j", (expression, expected) => expect(usageOf({ expression, row: null })).toBe(expected));

test("a feature shows its import and its options in place, and only an unusual badge", async () => {
  const { html, text } = await manualOf(
    {
      "a.ts": `interface Base { /** How often. */ retry?: number }
      export interface Options extends Base { /** How long. */ wait: number }
      /** Gets. @beta */ export function get(options: Options): number { return options.wait; }
      /** @hideconstructor */ export class Box { constructor(size: number) {} }`,
    },
    'spec(".get", example(({ UT }) => UT({ wait: 1 }) === 1), example(({ UT }) => eq(UT({ wait: 2 }), 2)));',
  );
  expect(text).toContain("import { get } from &quot;kit&quot;;");
  expect(text).toContain("import type { Options }");
  expect(text).toMatch(/fields of options: OptionswaitnumberHow long.retrynumberHow often./);
  expect(text).toContain("get({ wait: 1 }) // =&gt; 1\nget({ wait: 2 }) // =&gt; 2");
  expect(html.match(/class="chip[^>]*>\w+/g)).toEqual(['class="chip deprecated">beta']);
  expect(text).not.toContain("size");
});

test("a constant of a callable type shows how it is called, with that call's comment and options", async () => {
  const { report, text } = await manualOf({
    "a.ts": `interface Options extends Omit<RequestInit, "body"> { /** How long. */ wait: number }
      type Get = { /** Fetches it. */ (url: string, { wait }: Options): number };
      type Put = <T>(value: T) => T;
      export const get: Get = () => 1;
      export const put = ((value: unknown) => value) as Put;
      export declare const post: Put;`,
  });
  expect(report.feature("get").signatures).toEqual([
    "const get: Get",
    "function get(url: string, { wait }: Options): number",
  ]);
  expect(report.feature("put").signatures).toEqual(["const put: Put", "function put<T>(value: T): T"]);
  expect(text).toMatch(/function get.*Fetches it\..*The fields of options: Options.*How long\./s);
  expect(text).toMatch(/Functionsget[^]*putpost/);
  expect(text).toContain("interface Omit&lt;RequestInit, &quot;body&quot;&gt;");
});

test("a property whose calls have comments shows them", async () => {
  const { text } = await manualOf({
    "a.ts": "export type Reply = { json: { /** Parses it. */ <T>(): T; (strict: true): 1 } };",
  });
  expect(text).toMatch(/json&lt;T&gt;\(\): T\s*Parses it\./);
});

test("a pattern in exports gives no import path with nothing in the place of its star", async () => {
  const { report } = await manualOf({
    "package.json": '{ "name": "kit", "exports": { ".": "./dist/index.js", "./*": "./dist/*.js" } }',
    "src/index.ts": 'export * from "./one.ts";',
    "src/one.ts": "export const one = 1;",
  });
  expect(report.feature("one").exports.map(({ from }) => from)).toEqual(["kit", "kit/one"]);
});

describe("prose", () => {
  test("as GitHub shows it, with a true Bad doc at its line", async () => {
    const readme = `# Kit
<a name="x"></a>

## One
[one](#x) ![logo](./logo.svg#gh-dark-mode-only) <img src="https://example.com/a b.png"> Noted[^n].

> [!NOTE]
> Mind <b>this</b>, <kbd>Ctrl</kbd> and <code>a&lt;b</code> at www.example.com.

- [x] done

First line,
and [gone](#nowhere).

[^n]: The note.`;
    const { html, bad } = await manualOf(
      { "README.md": readme, "logo.svg": "<svg/>" },
      'spec(null, page("./README.md"));',
    );
    expect(bad).toEqual(["README.md:13 Bad link to #nowhere: There is no such heading."]);
    for (const part of [
      '<a href="#one">one',
      "only-dark",
      "a%20b.png",
      'Noted<sup><a href="#note:',
      "The note.",
      '"label">Note<',
      "<strong>this",
      "<code>Ctrl",
      "<code>a&lt;b",
      'href="http://www.example.com"',
      "☑ done",
    ])
      expect(html).toContain(part);
  });

  test("links to a section and a parameter, a link's text before it, and a category's introduction", async () => {
    const { html, bad } = await manualOf(
      {
        "a.ts": `/**\n * @module\n * @categoryDescription Sums\n * They add up.\n */
        /** See {@link Guide}, {@link item} and [the other]{@link g}.\n * @category Sums */
        export function f(item: number): void {}
        /** G. */ export function g(): void {}`,
      },
      'spec("=Guide", "Text."); spec("===`Deep`"); spec("==Next");',
    );
    expect(bad).toEqual([]);
    for (const part of [
      'href="#guide"><code>Guide',
      "<code>item</code>",
      '"#g">the other',
      "Sums</p><p>They add up.",
      "1.1.1.</span> <code>Deep",
      "1.2.</span> Next",
    ])
      expect(html).toContain(part);
  });

  test("includes, with regions, and only from inside the repository", async () => {
    const { text, bad } = await manualOf({
      "a.ts":
        "/**\n * {@include ./docs/x.md}\n *\n * {@includeCode ./use.ts#basic}\n *\n * {@include ./gone.md}\n *\n * {@includeCode ../secret.ts}\n *\n * {@includeCode ./use.ts#other}\n */\nexport const a = 1;",
      "docs/x.md": "Included *text*.\n\n{@include ./x.md}",
      "use.ts": "before();\n// #region basic\n  inside();\n// #endregion\nafter();",
      "../secret.ts": "hidden();",
    });
    expect(text).toContain("Included text.inside();");
    expect(text).not.toMatch(/before|after|hidden|region/);
    expect(bad.map((line) => line.replace(/ .*\} (\S+ \S+ \w+).*/, " $1")).toSorted()).toEqual([
      "a.ts:10 names no region",
      "a.ts:6 names no file",
      "a.ts:8 is not read",
      "docs/x.md:3 includes itself, or",
    ]);
  });

  test.each([
    ["u/r.git", "https://github.com/u/r/blob/HEAD/a.ts#L1"],
    ["github:u/r#next", "https://github.com/u/r/blob/next/a.ts#L1"],
    ["gitlab:g/sub/r", "https://gitlab.com/g/sub/r/-/blob/HEAD/a.ts#L1"],
    ["https://github.com/u/r/tree/main/packages/x", "https://github.com/u/r/blob/main/packages/x/a.ts#L1"],
  ])("the repository %s", async (repository, url) => {
    const { html } = await manualOf({
      "package.json": JSON.stringify({ main: "a.ts", repository }),
      "a.ts": "export const a = 1;",
    });
    expect(html).toContain(`href="${url}"`);
  });
});

test("RDoc's marks, TomDoc, and plain comments only with --line-comments", async () => {
  const files = {
    "a.ts": `// Public: Repeats a text.
//
// text  - The text.
// count - How often.
//
// Examples
//
//   repeat("a", 2) // => "aa"
//
// Returns the new text.
// Raises RangeError if the count is negative.
export function repeat(text: string, count: number): string { return text.repeat(count); }
// Internal: A helper.
export const inner = 1;
// Plain words.
// eslint-disable-next-line
export const plain = 1;
export const unseen = 1; // :nodoc:
// :stopdoc:
export const stopped = 1;
// :startdoc:
export const started = 1;`,
  };
  const { report, text } = await manualOf(files, "", "--doctests");
  expect(text).toMatch(/Repeats a text.ParameterstextThe text.countHow often.Returnsthe new text.ThrowsRangeError if/);
  expect(report.examples).toMatchObject([{ status: "verified", location: { line: 8 } }]);
  expect(["inner", "unseen", "stopped", "plain", "started"].map((path) => report.feature(path).status)).toEqual([
    "hidden",
    "hidden",
    "hidden",
    "undocumented",
    "undocumented",
  ]);
  const more = await manualOf(files, "", "--line-comments");
  expect(more.text).toContain("Plain words.");
  expect(more.text).not.toContain("eslint");
});

describe("--markdown", () => {
  const files = {
    "a.ts": "/** Uses {@link g}. <script>x</script> {{ 1 }} `{{ 2 }}` */\nexport function f(): void {}",
    "b.ts": "/** G. */\nexport function g(): void {}",
    "README.md": "# Guide\n\nSee {@link f}.",
    "out/mine.md": "Mine.",
  };

  test("has a file for each entry point and page, whose links lead somewhere and whose text stays text", async () => {
    const project = made(files, 'spec(null, page("./README.md"));');
    await project.manager("--markdown", "out");
    const names = readdirSync(project.path("out")).toSorted();
    expect(names).toEqual(["index.md", "kit-more.md", "kit.md", "llms.txt", "mine.md", "readme.md"]);
    const links = names.flatMap((name) => [...project.read(`out/${name}`).matchAll(/\]\(\.\/(.+?)(?:#(.+?))?\)/g)]);
    expect(links.map(([, file, anchor]) => `${file}#${anchor}`)).toEqual(
      expect.arrayContaining(["kit-more.md#g", "kit.md#f"]),
    );
    for (const [, file, anchor] of links)
      expect(project.read(`out/${file}`)).toMatch(anchor ? new RegExp(`id="${anchor}"|^#+ ${anchor}$`, "m") : /# /);
    expect(project.read("out/kit.md")).not.toMatch(/<script|\{\\?\{/);
  });

  test("removes only what it wrote, and overwrites nothing else", async () => {
    const project = made(files);
    await project.manager("--markdown", "out");
    await project.write({ "package.json": PACKAGE.replace("more", "less") }).manager("--markdown", "out");
    expect(["kit-more.md", "kit-less.md", "mine.md"].map((name) => project.has(`out/${name}`))).toEqual([
      false,
      true,
      true,
    ]);
    const { status } = await project.write({ "out/index.md": "Mine too." }).manager("--markdown", "out");
    expect(status).toBe(2);
    expect(project.read("out/index.md")).toBe("Mine too.");
  });
});

test.each([
  ["typed.make", "Makes one."],
  ["typed.Box.open", "Opens it."],
  ["typed:README", "All about it."],
  ["plain.js.run", "From the types."],
  ["added.chunk", "Added from outside."],
  ["node:fs.readFile", "Reads a file."],
  ["Array#map", "map<U>("],
  ["Array.from", "Creates an array"],
])("show %s needs no spec, and runs no code", async (query, said) => {
  const project = new Project({
    "node_modules/typed/package.json": '{ "name": "typed", "main": "index.js" }',
    "node_modules/typed/index.js": 'require("fs").writeFileSync("ran", "");',
    "node_modules/typed/index.d.ts":
      "/** Makes one. */ export function make(): void;\nexport class Box { /** Opens it. */ open(): void }",
    "node_modules/typed/README.md": "# Typed\n\nAll about it.",
    "node_modules/plain.js/package.json": '{ "name": "plain.js", "main": "index.js" }',
    "node_modules/plain.js/index.js": "exports.run = () => {};",
    "node_modules/@types/plain.js/package.json": '{ "name": "@types/plain.js", "types": "index.d.ts" }',
    "node_modules/@types/plain.js/index.d.ts": "/** From the types. */ export function run(): void;",
    "node_modules/@types/added/package.json": '{ "name": "@types/added", "types": "index.d.ts" }',
    "node_modules/@types/added/index.d.ts":
      '/// <reference path="./more.d.ts" />\nexport = _;\ndeclare const _: _.Static;\ndeclare namespace _ { interface Static {} }',
    "node_modules/@types/added/more.d.ts":
      'import _ = require("./index");\ndeclare module "./index" { interface Static { /** Added from outside. */ chunk(): void } }',
    "node_modules/@types/node/package.json": "{}",
    "node_modules/@types/node/fs.d.ts":
      'declare module "fs" { /** Reads a file. */ export function readFile(): void; }',
  });
  expect((await project.manager("show", query, "--no-pager")).output).toContain(said);
  expect(project.has("ran")).toBe(false);
  if (query !== "typed.make") return;
  project.write({ "node_modules/typed/index.d.ts": "/** Makes two. */ export function make(): void;" });
  expect((await project.manager("show", query)).output).toContain("Makes two.");
});

describe("the original's details", () => {
  const chartOf = async (files, body) => {
    const project = made(files, body);
    return { report: await project.report(), chart: project.read("CHART.html"), manual: project.read("MANUAL.html") };
  };

  test("a mixin stands before its class, and a static one on the static side", async () => {
    const { report } = await chartOf(
      {
        "a.ts": `export const Mix = { run() { return 2; } }, S = { make() { return 3; } };
        export class B { run() { return 1; } }
        Object.assign(B.prototype, Mix); Object.assign(B, S);`,
      },
      'move(spec("B", ".make", ({ UT }) => UT() === 3));',
    );
    const { diagram } = report.modules.find(({ name }) => name === "B");
    expect([diagram.instance, diagram.static].map((side) => side.map(({ name }) => name).join(" "))).toEqual([
      "Mix B Object",
      "S B Function Object",
    ]);
    expect(report.outcomes("B.make")).toEqual(["success"]);
  });

  test("an alias that is not described is shown only with its original, and keeps its anchor", async () => {
    const { manual } = await chartOf({ "a.ts": "/** F. */ export function f(): void {}\nexport const g = f;" });
    expect(manual).toContain('<span id="g"></span>');
    expect(manual).toContain("Also named <code>g</code>");
    expect(manual).not.toContain('data-name="g"');
  });

  test("where ours differs on purpose, it does as differences.md says", async () => {
    const { report } = await chartOf(
      {
        "a.ts": `export function f(n: number) { if (n) throw new Error("a"); return 0; }
        export function f__b(n: number) { if (n) throw new Error("b"); return 0; }
        export const g = () => 1, g__b = () => { throw new Error("c"); };`,
      },
      `spec(".f", ({ UT }) => UT(0) === UT(0), ({ BM }) => BM(1));
       spec(".g", ({ UT }) => UT(), ({ UT }) => UT() === 1);`,
    );
    expect(report.outcomes("f")).toEqual(["success"]);
    expect(report.feature("f").benchmarks[0].failures.map(({ implementation }) => implementation)).toEqual([
      "f",
      "f__b",
    ]);
    expect(report.outcomes("g")).toEqual(["bad-test", "bug"]);
  });

  test("a button and the summary give one count", async () => {
    const { chart, report } = await chartOf({
      "a.ts": "/** A. */ export class A { #hid = 1; }\nconsole.log(1);\nconsole.log(2);",
    });
    for (const code of ["undocumented", "agenda"])
      expect(Number(new RegExp(`data-tag="${code}".*?"count">(\\d+)`).exec(chart)[1])).toBe(report.found(code).length);
  });

  test("the chart has the author, the keywords, the engines, a far file's shorter path, and a misspelt title", async () => {
    const manifest = {
      main: "a.ts",
      author: "The Kit project <kit@example.com>",
      keywords: ["x", "y"],
      engines: { node: ">=20" },
    };
    const deep = `${"a/".repeat(60)}`;
    const { chart } = await chartOf(
      { "package.json": JSON.stringify(manifest), [`${deep}keep`]: "" },
      `config({ bdir: "${deep}", spellCheck: "en" }); spec("=Mispelt", "* user", "*! developer"); spec("=Empty");`,
    );
    for (const part of [
      "<dd>The Kit project</dd>",
      "x, y",
      "node &gt;=20",
      ">Mispelt</span>",
      '<li class="user-items"><p>user',
      '<div class="head"><h2 class="name"><a href="#empty"',
    ])
      expect(chart).toContain(part);
    expect(chart).toMatch(/<td><a [^>]*>\/[^<]*\/project\/a\.ts/);
  });
});
