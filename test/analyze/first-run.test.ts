// Projects in styles that Manager has to read as their own tools do.
import { expect, test } from "bun:test";
import { check, listing, Project } from "../support/project.ts";

const json = JSON.stringify;
const first = (fields, files) =>
  new Project({ "package.json": json({ name: "p", ...fields }), ...files }).report("check");
const shown = ({ features }) => features.flatMap(({ path, inManual }) => (inManual ? path : [])).toSorted();
const signatures = async (file, code, path) => (await listing({ [file]: code })).feature(path).signatures;
const badDocs = (report) => report.found("bad-doc").map(({ message }) => message);

test("only the nearest comment counts, and an empty manual is never passed in silence", async () => {
  const code = "/** The library. */\n\ndeclare namespace P { function f(): void }\nexport = P";
  expect(shown(await listing({ "p.d.ts": `/** @ignore lint */\n${code}` }))).toEqual(["P", "P.f"]);
  const hidden = await listing({ "p.ts": "/** @internal */\nexport const a = 1;" });
  expect(hidden.stdout).toContain("The manual shows no feature");
});

test("the source of a package may be in src/lib", async () => {
  const report = await first(
    { exports: "./dist/index.js" },
    { "src/lib/index.ts": "export const a = 1;", "eslint.config.js": "export default [];" },
  );
  expect(report.paths()).toEqual(["a"]);
});

test("a pattern lists only what is published", async () => {
  const files = { "src/index.ts": "export const a = 1;", "src/inner.ts": "export const inner = 1;" };
  expect((await first({ exports: { ".": "./dist/index.js", "./dist/*": "./dist/*" } }, files)).paths()).toEqual(["a"]);
  const flat = {
    "a.ts": "export const a = 1;",
    "vitest.config.ts": "export default {};",
    "tool.ts": "export const t = 1;",
  };
  expect((await first({ exports: { "./*": "./*.ts" } }, flat)).paths()).toEqual(["a", "t"]);
  expect((await first({ exports: { "./*": "./*.ts" }, files: ["a.ts"] }, flat)).paths()).toEqual(["a"]);
});

test("subpaths that are not built are one finding, and each can still be accepted", async () => {
  const exports = { ".": "./index.ts", "./a": "./dist/a.js", "./b": "./dist/b.js", "./c": "./dist/c.js" };
  const project = new Project({
    "package.json": json({ name: "p", exports }),
    "index.ts": "/** I. */ export const i = 1;",
  });
  expect((await project.report("check")).found("bad-doc")).toMatchObject([
    { count: 3, message: expect.stringContaining("(3 times)") },
  ]);
  await project.manager("accept");
  expect((await project.manager("check", "--strict")).stdout).toContain("accepts 3 findings");
});

test("a class that a factory makes has the methods of its prototype", async () => {
  const code = `var P = {};
function make() { function Num(n) { this.n = n; } Num.prototype = P; Num.ZERO = 0; return Num; }
P.twice = function () { return this.n * 2; };
export var Num = make();`;
  const report = await check(
    'manage("./num.js"); spec("Num", "#twice", ({ on }) => on(new Num(2)).UT() === 4); import { Num } from "./num.js";',
    { "num.js": code },
  );
  expect(report.paths()).toEqual(expect.arrayContaining(["Num", "Num.new", "Num#twice"]));
  expect(report.outcomes("Num#twice")).toEqual(["success"]);
});

test.each([
  [
    "is.text",
    "declare function kind(a: unknown): string;\ndeclare function isText(a: unknown): boolean;\ndeclare const is: typeof kind & { text: typeof isText };\nexport default is;",
  ],
  [
    "O#watts",
    'interface Base { watts: number; cord: boolean }\nexport interface O extends Omit<Base, "cord"> { size: number }',
  ],
  ["A#extra", 'export declare class A { own(): void }\ndeclare module "./p.js" { interface A { extra(): void } }'],
  ["late", 'export declare const a: 1;\ndeclare module "./p.js" { export function late(): void }'],
])("the checker adds %s, which reading has missed", async (path, code) => {
  const paths = (await listing({ "p.d.ts": code })).paths();
  expect(paths).toContain(path);
  expect(paths).not.toContain("O#cord");
});

test("a static method that is also exported is in both places", async () => {
  const report = await listing({
    "p.ts": "export class Box { static of(n: number): Box { return new Box(); } }\nexport const of = Box.of;",
  });
  expect(report.feature("Box.of").signatures).toEqual(["static of(n: number): Box"]);
  expect(report.feature("of").signatures).toEqual(["function of(n: number): Box"]);
});

test("two entry points that share their declarations each keep their own code", async () => {
  const exports = {
    ".": { types: "./t.d.ts", default: "./full.js" },
    "./lite": { types: "./t.d.ts", default: "./lite.js" },
  };
  const project = new Project({
    "package.json": json({ name: "p", exports }),
    "t.d.ts":
      '/**\n * @example\n * import { f } from "p/lite";\n * f() // => "lite"\n * @example\n * import { f } from "p";\n * f() // => "full"\n */\nexport function f(): string;',
    "full.js": 'export function f() { return "full"; }',
    "lite.js": 'export function f() { return "lite"; }',
  });
  const report = await project.report("check", "--doctests");
  expect([report.feature("f").location.file, ...report.examples.map(({ status }) => status)]).toEqual([
    "full.js",
    "verified",
    "verified",
  ]);
});

test("a comment on one exported name, and @access, are honoured", async () => {
  const cut = "/** Cuts. */\nfunction cutPlank(): void {}\n";
  const alone = await listing({ "p.ts": `${cut}export { /** @deprecated */ cutPlank as cut };` });
  const both = await listing({ "p.ts": `${cut}export { cutPlank, /** @deprecated */ cutPlank as cut };` });
  expect([alone.feature("cut"), both.feature("cut"), both.feature("cutPlank")].map((one) => !!one.deprecated)).toEqual([
    true,
    true,
    false,
  ]);
  const hidden = await listing({ "p.js": "export class A {\n/** @access private */\nm() {} }" });
  expect(hidden.paths()).toEqual(["A"]);
});

const OLD = "export const old: 1;";
const NOW = "export const now: 1;";
test.each([
  [
    { types: "index.d.ts", typesVersions: { "<4": { "*": ["ts3/*"] }, ">=4": { "*": ["ts4/*"] } } },
    { "index.d.ts": OLD, "ts3/index.d.ts": OLD, "ts4/index.d.ts": NOW },
  ],
  [
    { exports: { "types@<4": "./a.d.ts", "types@>=5.0": "./b.d.ts", types: "./a.d.ts" } },
    { "a.d.ts": OLD, "b.d.ts": NOW },
  ],
  [
    { exports: { ".": "./src/a.ts", "./dev": "./src/b.ts" }, publishConfig: { exports: { ".": "./dist/a.js" } } },
    { "src/a.ts": "export const now = 1;", "src/b.ts": "export const old = 1;" },
  ],
  [{ main: "lib/foo.min" }, { "lib/foo.min.js": "exports.now = 1;", "index.js": "exports.old = 1;" }],
  [
    { private: true, workspaces: ["a"] },
    {
      "pnpm-workspace.yaml": "packages: [b]",
      "a/package.json": '{"name":"a"}',
      "a/index.js": "exports.old = 1;",
      "b/package.json": '{"name":"b"}',
      "b/index.js": "exports.now = 1;",
    },
  ],
])("the manifest %j is read as its tools read it", async (fields, files) => {
  expect((await first(fields, files)).paths()).toEqual(["now"]);
});

test("a malformed pnpm-workspace.yaml is refused with its place", async () => {
  const { status, output } = await new Project({
    "package.json": "{}",
    "pnpm-workspace.yaml": "packages: [a\n  b: :",
  }).manager("check");
  expect(status).toBe(2);
  expect(output).toMatch(/^Error +pnpm-workspace\.yaml:1: This file is not valid YAML/);
});

test.each([["{ nope"], ['{ "extends": "./gone.json" }'], [Buffer.from("\ufeff{}", "utf16le")]])(
  "the tsconfig %j is not passed over in silence",
  async (text) => {
    const report = await listing({ "p.ts": "export const a: number = 1;", "tsconfig.json": text });
    expect(report.stdout).toContain("tsconfig.json cannot be read");
  },
);

test("a TypeScript 5 tsconfig keeps its baseUrl, and is strict only if it says so", async () => {
  const withVersion = (typescript) =>
    listing({
      "src/p.ts":
        'import { make } from "lib/make";\nexport const made = make();\nexport const find = () => [1].find(Boolean);',
      "src/lib/make.ts": "export const make = () => new Date();",
      "package.json": json({ devDependencies: { typescript } }),
      "tsconfig.json": json({ compilerOptions: { baseUrl: "src", moduleResolution: "node", target: "es2020" } }),
    });
  const five = await withVersion("^5.4.0");
  expect([...five.feature("made").signatures, ...five.feature("find").signatures]).toEqual([
    "const made: Date",
    "function find(): number",
  ]);
  expect((await withVersion("^7.0.0")).feature("find").signatures).toEqual(["function find(): number | undefined"]);
});

test("a function that a call makes has the signature of its tags", async () => {
  const report = await listing({
    "add.js":
      'var curry = require("./curry.js");\n/**\n * Adds.\n * @func\n * @param {Number} a\n * @param {*} b\n * @return {Number}\n */\nvar add = curry(function (a, b) { return a + b; });\nmodule.exports = add;',
    "curry.js": "module.exports = (f) => f;",
  });
  expect(report.feature("add").signatures).toEqual(["function add(a: number, b: any): number"]);
  expect(badDocs(report)).toEqual([]);
});

test.each([
  [
    "p.ts",
    "export class A { *[Symbol.iterator]() { yield 1; } }",
    "A#[Symbol.iterator]",
    ["[Symbol.iterator](): Generator<number, void, unknown>"],
  ],
  ["p.js", "/**\n * @template T\n * @typedef {T[]} List\n */\nexport {};", "List", ["type List<T> = T[]"]],
  [
    "p.js",
    "/**\n * @callback Visit\n * @param {string} name\n * @returns {boolean}\n */\nexport {};",
    "Visit",
    ["type Visit = (name: string) => boolean"],
  ],
  [
    "p.js",
    "/**\n * @template K, V\n * @param {Object.<K, V>} a\n * @returns {?K}\n */\nexport function f(a) {}",
    "f",
    ["function f<K, V>(a: Record<K, V>): K | null"],
  ],
  [
    "p.js",
    "/**\n * @overload\n * @param {string} a\n * @returns {string}\n * @overload\n * @param {number} a\n * @param {number} n\n * @returns {number}\n * @param {any} a\n * @param {number} [m]\n */\nexport function pick(a, m) {}",
    "pick",
    ["function pick(a: string): string", "function pick(a: number, n: number): number"],
  ],
  [
    "p.ts",
    'export const Cut = {\n  /** Rips. */\n  Rip: "rip",\n} as const;\nexport type Cut = (typeof Cut)[keyof typeof Cut];',
    "Cut",
    [expect.stringMatching(/^const Cut = \{\s+Rip: "rip"/), "type Cut = (typeof Cut)[keyof typeof Cut]"],
  ],
  ["p.js", '/** @enum {string} */\nexport const Cut = { Rip: "rip" };', "Cut", [expect.stringContaining('Rip: "rip"')]],
])("%s: %s", async (file, code, path, expected) => {
  expect(await signatures(file, code, path)).toEqual(expected);
});

test("comments on the fields of an inline type, and tags in the middle of a line, are shown", async () => {
  const report = await listing({
    "p.ts":
      "/** Runs. */\nexport function run(options: { /** Speed. */ speed?: number }): void {}\n/** A. @defaultValue 100 @see run */\nexport const a = 1;",
  });
  const tags = (path) => report.feature(path).items.filter(({ type }) => type === "tag");
  expect(tags("run")).toMatchObject([
    { definitions: [{ name: "options.speed?", note: "number", blocks: [{ content: ["Speed."] }] }] },
  ]);
  expect(tags("a").map(({ tag }) => tag)).toEqual(["default", "see"]);
});

test("a page's links may use its ids and GitHub's anchors, and a dead one is reported once", async () => {
  const links = ["#toc", "#named", "#-setup", "#use", "#use-1", "#cell", "#use-2", "#use-2"].map((to) => `[x](${to})`);
  const page = `<div id="toc">\n\n<h2 id="named">Named</h2>\n\n# 📦 Setup\n\n# Use\n\n# Use\n\n<td id='cell'>\n\n${links.join(" ")}`;
  const report = await check('spec(null, page("./README.md"));', { "README.md": page });
  expect(badDocs(report)).toEqual(["Bad link to #use-2: There is no such heading. (2 times)"]);
  expect(report.sections.map(({ anchor }) => anchor)).toEqual(expect.arrayContaining(["setup", "use", "use-2"]));
});

test("a comment's link is dead only if its target is known to be missing", async () => {
  const report = await listing({
    "p.ts": `/** {@link PropertyKey} {@link HTMLElement} {@link Box<string>} {@link Box['size']} {@link K.One} {@link T} {@link Box.gone} {@link Nowhere} */
export class Box<T> { /** S. */ size = 1; }
/** Adds.\n * @memberOf Prelude\n * @see Prelude.sub */
export function add(): void {}
/** Takes. */
export function sub(): void {}
/** K. */
export const K = { One: 1 } as const;
export type K = (typeof K)[keyof typeof K];
/** B. */
export type Base = { /** W. */ width: number };
/** F. */
export type Full = Base & { /** Like {@link width}. */ height: number };`,
  });
  expect(badDocs(report).map((message) => message.split(":")[0])).toEqual([
    "Bad link to Box.gone",
    "Bad link to Nowhere",
  ]);
});

test("a published package's links to the rest of its repository are counted as unchecked", async () => {
  const report = await first(
    { main: "lib/a.js", files: ["lib"] },
    { "lib/a.js": "exports.a = 1;", "README.md": "[a](docs/a.md) ![b](b.png) [c](lib/gone.js)" },
  );
  expect(badDocs(report)).toEqual(["Bad link to lib/gone.js: There is no such file."]);
  expect(report.unchecked.map(({ reason }) => reason)).toEqual([expect.stringContaining("2 links cannot be checked")]);
});

test("members that a helper or a copy adds are reported as unread", async () => {
  for (const add of ["extend(lib, more)", "Object.assign(lib, more)"]) {
    const report = await listing({ "p.js": `function lib() {}\n${add};\nmodule.exports = lib;` });
    expect(badDocs(report)).toEqual([expect.stringContaining("Members of lib are made here")]);
  }
});

test("Babel's default export has the name that its author gave it", async () => {
  const code =
    "function a() {}\nvar lib = { a: a };\nvar _default = exports.default = lib;\nmodule.exports = exports.default;";
  expect((await listing({ "p.js": code })).paths()).toEqual(["lib", "lib.a"]);
});

test("other generators' ways to write a name are read", async () => {
  const report = await listing({
    "p.ts":
      '/**\n * {@link "units".Unit} {@link p!Unit:class} {@link GRAM}\n * @param `a` - A.\n */\nexport function f(a: number): void {}\nexport class Unit { static GRAM = 1; }',
  });
  expect(badDocs(report)).toEqual([]);
});
