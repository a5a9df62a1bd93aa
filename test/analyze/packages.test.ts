import { expect, test } from "bun:test";
import { BINARY, check, listing, Project, specOf } from "../support/project.ts";

const fn = (name) => `/** Does it. */ export function ${name}(): number { return 1; }`;
const manifest = (fields, at = "") => ({ [`${at}package.json`]: JSON.stringify({ name: "p", ...fields }) });
/** With no spec at all. */
const reportOn = (files, name) => new Project(files, name).report("check");
const ways = ({ features }) =>
  features
    .flatMap(({ exports, location }) => exports.map(({ from, name }) => `${from} ${name} ${location.file}`))
    .toSorted();

test.each([
  [
    "subpaths, built into dist",
    {
      ...manifest({
        exports: { ".": "./dist/index.js", "./units": "./dist/units.js", "./package.json": "./package.json" },
      }),
      "src/index.ts": fn("a"),
      "src/units.ts": fn("b"),
      "dist/units.js": fn("stale").replace(": number", ""),
    },
    ["p a src/index.ts", "p/units b src/units.ts"],
  ],
  [
    "source and distribution",
    { ...manifest({ exports: "./distribution/index.js" }), "source/index.ts": fn("a") },
    ["p a source/index.ts"],
  ],
  [
    "no browser stub",
    {
      ...manifest({ exports: { browser: "./browser.js", require: "./index.js" } }),
      "browser.js": "exports.stub = 1;",
      "index.js": "exports.a = 1;",
    },
    ["p a index.js"],
  ],
  [
    "a pattern, less what is null",
    {
      ...manifest({ exports: { "./*": "./dist/*.js", "./private/*": null } }),
      "src/a.ts": fn("a"),
      "src/deep/b.ts": fn("b"),
      "src/private/c.ts": fn("c"),
      "src/a.test.ts": fn("d"),
    },
    ["p/a a src/a.ts", "p/deep/b b src/deep/b.ts"],
  ],
  [
    "tsconfig's folders",
    {
      ...manifest({ main: "made/entry.js" }),
      "tsconfig.json": '{ "compilerOptions": { "outDir": "made", "rootDir": "code" } }',
      "code/entry.ts": fn("a"),
    },
    ["p a code/entry.ts"],
  ],
  [
    "a source map",
    {
      ...manifest({ main: "x.js" }),
      "x.js": "exports.old = 1;",
      "x.js.map": '{ "sources": ["code/y.ts"] }',
      "code/y.ts": fn("a"),
    },
    ["p a code/y.ts"],
  ],
  [
    "a condition for source",
    { ...manifest({ exports: { "@p/source": "./code/y.ts", default: "./x.js" } }), "code/y.ts": fn("a") },
    ["p a code/y.ts"],
  ],
  [
    "jsr.json",
    { "jsr.json": '{ "name": "@s/p", "exports": { "./x": "./mod.ts" } }', "mod.ts": fn("a") },
    ["@s/p/x a mod.ts"],
  ],
  [
    "several ways to one feature",
    {
      ...manifest({ exports: { ".": "./src/index.ts", "./a": "./src/a.ts" } }),
      "src/index.ts": 'export { a as b, a as default } from "./a.ts";',
      "src/a.ts": fn("a"),
    },
    ["p b src/a.ts", "p default src/a.ts", "p/a a src/a.ts"],
  ],
  [
    "a workspace, whose packages pass each other on",
    {
      ...manifest({ private: true, workspaces: ["packages/*"] }),
      "eslint.config.js": "export default [];",
      ...manifest({ name: "x", main: "dist/index.js" }, "packages/x/"),
      "packages/x/src/index.ts": 'export * from "y";',
      ...manifest({ name: "y", main: "dist/index.js" }, "packages/y/"),
      "packages/y/src/index.ts": fn("a"),
      ...manifest({ name: "z", private: true }, "packages/z/"),
      "packages/z/index.js": "exports.z = 1;",
    },
    ["x a packages/y/src/index.ts", "y a packages/y/src/index.ts"],
  ],
  [
    "pnpm's workspace",
    {
      ...manifest({ private: true }),
      "pnpm-workspace.yaml": "packages:\n  - libs/*",
      ...manifest({ name: "x", main: "i.ts" }, "libs/x/"),
      "libs/x/i.ts": fn("a"),
    },
    ["x a libs/x/i.ts"],
  ],
  [
    "declarations that name .ts files",
    {
      ...manifest({ types: "index.d.ts" }),
      "index.d.ts": 'export * from "./a.ts";',
      "a.d.ts": "export declare function a(): void;",
    },
    ["p a a.d.ts"],
  ],
  [
    "paths in a referenced tsconfig",
    {
      ...manifest({ main: "src/index.ts" }),
      "tsconfig.json": '{ "files": [], "references": [{ "path": "./tsconfig.lib.json" }] }',
      "tsconfig.lib.json": '{ "compilerOptions": { "paths": { "~/*": ["./src/*"] } }, "include": ["src"] }',
      "src/index.ts": 'export * from "~/a";',
      "src/a.ts": fn("a"),
    },
    ["p a src/a.ts"],
  ],
  [
    "conditional imports",
    {
      ...manifest({ main: "src/index.ts", imports: { "#x/*": { types: "./src/*.ts", default: "./dist/*.js" } } }),
      "src/index.ts": 'export * from "#x/a";',
      "src/a.ts": fn("a"),
    },
    ["p a src/a.ts"],
  ],
  [
    "an installed package that is passed on",
    {
      ...manifest({ main: "i.ts" }),
      "i.ts": 'export * from "dep";',
      "node_modules/dep/index.js": "exports.a = () => 1;",
      "node_modules/dep/index.d.ts": "export declare function a(): 1;",
    },
    ["p a i.ts"],
  ],
  [
    "a function that is called at once",
    { ...manifest({}), "index.js": ";(function () { function a() {} module.exports = { a }; }).call(this)" },
    ["p a index.js"],
  ],
  [
    "a UMD factory",
    {
      ...manifest({}),
      "index.js":
        '(function (root, make) { if (typeof module === "object") module.exports = make(); else root.p = make(); })(this, function () { function a() {} return { a }; });',
    },
    ["p a index.js"],
  ],
  [
    "a UMD factory that is given exports",
    {
      ...manifest({}),
      "index.js":
        '!function (g, f) { typeof exports === "object" ? f(exports) : f(g.p = {}); }(this, function (exports) { function a() {} exports.a = a; });',
    },
    ["p a index.js"],
  ],
])("%s", async (_, files, expected) => {
  const report = await reportOn(files);
  expect(ways(report)).toEqual(expected);
  expect(report.found("bad-doc")).toEqual([]);
});

test("init writes the package, says what it found, and gives what no spec gives", async () => {
  const files = {
    ...manifest({ exports: { ".": "./dist/index.js", "./units": "./dist/units.js" } }),
    "src/index.ts": fn("a"),
    "src/units.ts": fn("b"),
    "README.md": "# P\nText.",
  };
  const project = new Project(files);
  await project.manager();
  const without = project.read("MANUAL.html");
  expect((await project.manager("init")).stdout).toContain(
    "Found 2 entry points:\n  p  src/index.ts\n  p/units  src/units.ts",
  );
  const report = await project.report();
  expect(project.read("spec.ts")).toContain('manage("./package.json");');
  expect(project.read("MANUAL.html") === without).toBe(true);
  expect(report.modules.map(({ name }) => name)).toEqual(["p", "p", "p/units"]);
});

test("init invents no sample where there is code, and says that it found no entry", async () => {
  const project = new Project({ ...manifest({ exports: "./gone/x.js" }), "code/deep/a.ts": fn("a") });
  expect((await project.manager("init")).stdout).toContain("Found neither gone/x.js nor its source");
  expect((await project.report("check")).paths()).toEqual(["a"]);
});

test("two features never share a path, and the main entry's needs no owner", async () => {
  const report = await check('manage("./package.json"); spec(".make", ({ UT }) => UT() === 1);', {
    ...manifest({ exports: { "./old": "./old.ts", ".": "./new.ts" } }),
    "new.ts": `${fn("make")} export class C { m() {} } function helper() {}`,
    "old.ts": "export function make() { return 2; } export class C { m() {} } function helper() {}",
  });
  expect(report.paths()).toEqual(["C", "C#m", "make", "p/old:C", "p/old:C#m", "p/old:make"]);
  expect(report.paths("private")).toEqual(["helper", "old.ts:helper"]);
  expect(report.outcomes("make")).toEqual(["success"]);
  expect(report.found("undocumented").map(({ feature }) => feature)).toContain("p/old:C#m");
});

test("exclude leaves out entry points, and what others pass on", async () => {
  const files = {
    ...manifest({ exports: { ".": "./src/index.ts", "./x": "./src/inner/x.ts" } }),
    "src/index.ts": `export * from "./inner/y.ts"; ${fn("a")}`,
    "src/inner/x.ts": fn("x"),
    "src/inner/y.ts": fn("y"),
  };
  for (const path of ["./package.json", "./src"]) {
    const report = await check(`manage("${path}", { exclude: ["./src/inner/**"] });`, files);
    expect(report.paths()).toEqual(["a"]);
    expect(report.files.filter(({ file }) => file.includes("inner"))).toEqual([]);
  }
  const { status, stderr } = await new Project({ "spec.ts": specOf('manage("./a", { exlude: [] });') }).manager(
    "check",
  );
  expect(status).toBe(2);
  expect(stderr).toContain("Did you mean exclude?");
});

test.each(["./index.js", "./package.json", "./"])(
  "declarations and their code are one feature, listed as %s",
  async (path) => {
    const report = await check(
      `import * as lib from "./index.js"; manage("${path}"); spec(lib, ".f", ({ UT }) => UT(1) === 1); spec("Box", "#get", ({ on }) => on(new lib.Box()).UT() === 2);`,
      {
        ...manifest({}),
        "index.js":
          "\nexport function f(n) { return n; }\nfunction f__other(n) { return n; }\nexport class Box { get() { return 2; } _inner() {} }",
        "index.d.ts":
          "/** Echoes. */ export function f(n: number): number;\n/** A box. */ export class Box { /** Gets. */ get(): number }\n/** Options. */ export interface Options {}",
      },
    );
    expect(report.feature("f")).toMatchObject({
      signatures: ["function f(n: number): number"],
      location: { file: "index.js", line: 2 },
      implementations: [{ name: "f" }, { name: "f__other" }],
    });
    expect(report.paths()).toEqual(["Box", "Box#get", "Options", "f"]);
    expect(report.findings).toEqual([]);
    expect(report.outcomes("Box#get")).toEqual(["success"]);
    expect(report.files.find(({ file }) => file === "index.js").coverage).toMatchObject({ covered: 3, total: 3 });
  },
);

test("`export =` of a namespace joins its members with the code's exports", async () => {
  const report = await reportOn({
    ...manifest({}),
    "index.js": "export function f(n) {}",
    "index.d.ts": "export = P; declare namespace P { function f(n: 1): void; }",
  });
  expect(report.paths()).toEqual(["P", "P.f"]);
  expect(report.feature("P.f").exports).toEqual([{ from: "p", name: "f" }]);
});

test("what is set on a required export is its member", async () => {
  const report = await listing({
    "index.js": 'const A = require("./a"); A.B = require("./b"); module.exports = A;',
    "a.js": "module.exports = class A {};",
    "b.js": "module.exports = class B { m() {} };",
  });
  expect(report.paths()).toEqual(["A", "A.B", "A.B#m"]);
});

test("an anonymous main export has its package's name", async () => {
  expect(
    (await reportOn({ ...manifest({}), "index.js": "module.exports = function (x) {};" }, "pkg-1.0")).paths(),
  ).toEqual(["p"]);
});

const DYNAMIC = {
  "a wrapper that cannot be followed": [
    ";(function () { var m = module; function a(x) { return 1; } m.exports = { a: a }; }).call(this)",
    "a",
  ],
  "computed exports": ['exports.b = 1; for (const name of ["a"]) exports[name] = (x) => 1;', "a"],
  "a factory's result": [
    "function make() { function lib() {} /** Is a. */ function a(x) { return 1; } lib.a = a; return lib; } module.exports = make();",
    "p.a",
  ],
  "methods made in a loop": [
    'function App() {} App.prototype.b = function () {}; ["a"].forEach(function (verb) { App.prototype[verb] = function (x) { return 1; }; }); exports.App = App;',
    "App#a",
  ],
};

test.each(Object.entries(DYNAMIC))("%s: a finding suggests load, which lists it", async (_, [code, path]) => {
  const files = { ...manifest({}), "index.js": code };
  const read = await reportOn(files);
  expect(read.found("bad-doc")[0].message).toContain("{ load: true }");
  expect(read.stdout).toContain("the list is incomplete");
  const loaded = await check('manage("./package.json", { load: true });', files);
  expect(loaded.feature(path).signatures[0]).toContain("a(x)");
  expect(loaded.found("bad-doc")).toEqual([]);
});

test("what load has found can be tested", async () => {
  const report = await check('manage("./index.js", { load: true }); spec(".a", ({ UT }) => UT() === 1);', {
    "index.js": DYNAMIC["computed exports"][0],
  });
  expect(report.outcomes("a")).toEqual(["success"]);
  expect(report.found("misplaced")).toEqual([]);
});

test("an entry point that is lost or empty fails --strict, and is said also without check", async () => {
  const project = new Project({
    ...manifest({ exports: { ".": "./a.ts", "./gone": "./dist/gone.js", "./empty": "./e.ts" } }),
    "a.ts": fn("a"),
    "e.ts": "export {};",
  });
  const { stdout } = await project.exec([BINARY]);
  for (const text of ["p/gone is dist/gone.js", "No export was found in p/empty"]) expect(stdout).toContain(text);
  expect(stdout.includes("100%")).toBe(false);
  expect((await project.manager("check", "--strict")).status).toBe(1);
});

test("JSDoc's forms are read", async () => {
  const report = await listing({
    "a.js": `/**
       * Of a text.
       * @overload
       * @param {string} a
       * @returns {string}
       */
      /**
       * Of a number.
       * @overload
       * @param {number} a
       * @param {number} [b]
       * @returns {number}
       */
      export function f(a, b) { return a; }
      export class A { /** Runs. */ run() {} /** @type {number} */ get size() { return this.n; } }
      export class B extends A { /** @override **/ run() {} }
      /** @param {string} text @param {...number} rest */
      export function g() { return arguments.length; }
      /**
       * Made elsewhere.
       * @function made
       * @param {number} n
       */
      `,
  });
  expect(["f", "A#size", "g", "made"].map((path) => report.feature(path).signatures)).toEqual([
    ["function f(a: string): string", "function f(a: number, b?: number): number"],
    ["get size(): number"],
    ["function g(text: string, ...rest: number[]): number"],
    ["function made(n: number)"],
  ]);
  expect(report.sections).toEqual([]);
  expect(report.feature("f").status).toBe(null);
  expect(report.feature("B#run").status).toBe(null);
  expect(JSON.stringify(report.feature("B#run").items)).toContain("Runs.");
});

test("a @param that names no parameter is a Bad doc", async () => {
  const report = await listing({
    "a.ts": `export class S {
      /** Pushes.
       * @param wrong it */
      push(item: number) {} }
      /** @param options.a it @param rest it */ export function f(options: { a: 1 }, rest = 1) {}
      /** @param props it */ export function g({ a }: { a: 1 }) {}`,
  });
  expect(report.found("bad-doc")).toMatchObject([
    { message: "@param wrong names no parameter. Did you mean item?", location: { line: 3 } },
  ]);
});
