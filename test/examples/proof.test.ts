// An example is verified only by an exact comparison, and fails only if the library is shown to disagree with it.
import { describe, expect, test } from "bun:test";
import { once } from "../support/once.ts";
import { Project } from "../support/project.ts";

const CODE = `
export const squeeze = (text) => text;
export const named = () => ({ name: "a  b" });
export const words = (text) => [text];
export const add = (a, b) => a + b;
export const promiseOfFalse = async () => false;
export function boom() { throw new Error("too far"); }
export const assertEquals = (a, b) => { if (a !== b) throw new Error("differs"); };
export const offset = () => { const m = -new Date(2020, 0, 1).getTimezoneOffset(); return "00:00" + (m < 0 ? "-" : "+") + String(Math.abs(m) / 60).padStart(2, "0") + ":00"; };
export class Bag { #items; constructor(items) { this.#items = items; } toString() { return "Bag [ " + this.#items.join(", ") + " ]"; } }
export class Opaque { _state = 1; }
export const two = (value, read) => read({ value });
export const needsWindow = () => window.innerWidth;
export const needsPeer = () => require("absent-peer");
export const hasTypo = () => lenght;
export const readIt = (path) => require("node:fs").readFileSync(path);
export const run = (callback) => callback();
export class Span { values = { hours: 2 }; get hours() { return this.values.hours; } }
export const ticks = () => Number(process.hrtime.bigint() % 1000000007n);
export const assertText = (value) => { if (typeof value !== "string") throw new TypeError("no text"); };
`;

const ROWS = {
  verified: [
    "assertEquals(add(1, 2), 3)",
    "new Span() // => { hours: 2 }",
    "run(() => { console.log('a'); return 1; }); // => 1\n// logs 'a'",
    "run(() => { console.log(2); console.log(3); return 1; }); // => 1\n// logs 2\n// logs 3",
    "squeeze('a\\nb')\n// `a\n// b`",
    "console.log(squeeze('Ok(1)')); // Ok(1);",
    "[1, 2].forEach((n) => console.log('output:', add(n, 0)));\n// output: 1\n// output: 2",
    "const check = (value) => { assertText(value); };\ncheck(1) // throws TypeError",
    "new Bag([1, 2]) // Bag [ 1, 2 ]",
    "({ bag: new Bag([1]) }) // => { bag: Bag [1] }",
    "[1, 2]\n  .map((n) => add(n, n)) // => [2, 4]\n  .join()",
    "const a = [1];\na.push(add(2, 3)); // [1, 5]",
    "add(1, 2); // should be 3",
    "add(3, 0.1415) // => 3.14...",
    "add(3, 0.1368) // => 3.14...",
    'console.log(squeeze("a  b")); // => "a  b"',
    "console.log(named()); // => {name:'a  b'}",
    "boom(); // throws an error: too far",
    "> ```ts\n> add(1, 2) // => 3\n> ```",
    "```js{1}\nadd(1, 2) // => 3\n```",
    "```ts:line-numbers\nadd(1, 2) // => 3\n```",
    "console.log(add(1, 2));\n// Output: 3\n// Now that it is printed, go on.",
  ],
  failed: [
    'console.log(squeeze("  a   b ")); // => "a b"',
    "named(); // => { name: 'a b' }",
    "console.log(named()); // => { name: 'a b' }",
    "words(\"a, b\"); // => ['a', 'b']",
    "console.log(words(\"a, b\")); // => ['a', 'b']",
    "boom(); // throws an error: too near",
    "add(3, 0.131) // => 3.14...",
    "console.log(add(1, 2));\n// Output:\n// 3\n// 4",
    "console.log(squeeze('a'));\n// Logs:\n// a\n// b",
    "add(1, 1); // => 2\nadd(1, 2); // should be 4",
    "[1, 2]\n  .map((n) => add(n, n)) // [2, 5]\n  .join() // => '2,4'",
    "const c = [0, 1]; // [ 9, 9 ]",
    "assertEquals(add(1, 2), 4)",
    "new Bag([1, 2]) // Bag [ 1, 3 ]",
    "const a = [1, 2];\na.slice(add(0, 1)); // => [1, 2]",
    "offset() // => '00:00-19:00'",
    "add(1, 1) // => 3\nprocess.exit(1);",
    "hasTypo()",
    "new Span() // => { hours: 3 }",
    "add(1, 0.25) // => 1.26",
    "if (add(1, 1) !== 3) throw new Error('wrong');",
    "new Bag([]).gone()",
  ],
  ran: [
    "expect(add(1, 2) === 4);",
    "expect(add(1, 2)).toBeUndefined;",
    "assert(promiseOfFalse())",
    "add(0.1, 0.2) // => 0.3",
    "ticks() // => 5",
    "offset() // => '00:00-05:00'",
    "add(1, 2);\nprocess.exit(1);",
    "// @ts-expect-error\nboom(1);",
    "boom(); // ❌",
    "run(() => { throw new Error('mine'); })",
    "new Opaque() // => { value: 1 }",
    "boom(); // throws an error: the distance cannot be covered",
    "console.log(add(1, 2),\n  add(1, 1), // => 2\n)",
  ],
  "not-run": [
    "function add<A, B> => number",
    "see the tests",
    "```js\n{ a: 1, b: 2 }\n```",
    "two(value, ({ value }) => 1)",
    'import { test, expect } from "bun:test";\ntest("adds", () => expect(add(1, 2)).toBe(4));',
    'import test from "node:test";\ntest("adds", () => add(1, 2));',
    'it("adds", () => add(1, 2));',
    "needsWindow()",
    "new Bag([]).add(1)",
    "needsPeer()",
    "readIt('/no/such/file.txt')",
  ],
};

const commentOf = (examples) =>
  `/**\n * Does.\n${examples.map((text) => ` * @example\n * ${text.replaceAll("\n", "\n * ")}\n`).join("")} */`;
const doctests = (files) => new Project(files).report("check", "--doctests");
const statuses = ({ examples }) => examples.map(({ status }) => status);
const messages = ({ findings }) => findings.filter(({ code }) => code !== "undocumented").map(({ message }) => message);
const manifest = (fields) => JSON.stringify({ name: "p", ...fields });
const fence = (...blocks) => blocks.map((block) => `\`\`\`js\n${block}\n\`\`\``).join("\n\n");

describe("each example has its state", () => {
  const cases = Object.entries(ROWS).flatMap(([status, rows]) => rows.map((text) => [status, text]));
  const reported = once(() =>
    doctests({
      "package.json": manifest({ exports: "./lib.ts" }),
      "lib.ts": `${commentOf(cases.map(([, text]) => text))}\n${CODE.trim()}`,
    }),
  );
  test.each(cases.map((row, at) => [...row, at]))("%s: %j", async (status, _, at) => {
    const report = await reported();
    const example = report.examples[at];
    const said = report.findings.find(({ location }) => location.line >= example.location.line)?.message;
    expect({ ...example, said }).toMatchObject({ status, said });
    if (status === "not-run") expect(example.reason).toBeTruthy();
  });
});

test("without exports, every file of the package can be imported", async () => {
  const report = await doctests({
    "package.json": manifest({ main: "index.js" }),
    "index.js": "/** A. */\nexports.a = 1;",
    "extra.js": "exports.b = 2;",
    "sub/package.json": '{ "main": "../extra.js" }',
    "README.md": fence(
      'import { b } from "p/extra";\nb // => 2',
      'require("p/sub").b // => 2',
      'import { b } from "p/extra";\nb // => 3',
      'import "p/unbuilt";',
    ),
  });
  expect(statuses(report)).toEqual(["verified", "verified", "failed", "not-run"]);
});

test.each([".", "a"])("a Deno workspace and its import map resolve, from the folder %s", async (folder) => {
  const project = new Project({
    "deno.json": '{ "workspace": { "members": ["./a", "./b"] }, "imports": { "shared/": "./shared/" } }',
    "shared/ten.ts": "export const ten = 10;",
    "a/deno.json": '{ "name": "@w/a", "exports": "./mod.ts", "imports": { "one": "jsr:@w/b@^1/one" } }',
    "a/mod.ts": `import { one } from "one";\nimport { ten } from "shared/ten.ts";\nexport { one as uno } from "@w/b/one";\n${commentOf(['import { eleven } from "@w/a";\nimport { one } from "jsr:@w/b@1/one";\neleven + one // => 12'])}\nexport const eleven = one + ten;`,
    "b/deno.json": '{ "name": "@w/b", "exports": { "./one": "./one.ts" } }',
    "b/one.ts": "/** One. */\nexport const one = 1;",
  });
  project.folder = project.path(folder);
  const report = await project.report("check", "--doctests");
  expect(statuses(report)).toEqual(["verified"]);
  expect(messages(report)).toEqual([]);
});

test("a library whose peer is not installed is not run, and one that cannot load is reported once", async () => {
  const library = (top) => ({
    "package.json": manifest({ exports: "./lib.ts" }),
    "lib.ts": `${top}\n${commentOf(["f()", "f(1)", "f(2)"])}\nexport const f = () => 1;`,
  });
  const absent = await doctests(library('import "absent-peer";'));
  expect([absent.status, absent.examples[0]]).toMatchObject([
    0,
    { status: "not-run", reason: "It needs absent-peer, which is not installed." },
  ]);
  const broken = await doctests(library('throw new Error("broken");'));
  expect([broken.status, statuses(broken), broken.found("bug")]).toMatchObject([
    1,
    ["failed", "failed", "failed"],
    [{ count: 3, others: [{ file: "lib.ts" }, { file: "lib.ts" }] }],
  ]);
});

test("a fence in a comment is run without @example, and a name from nowhere is no fault there", async () => {
  const report = await doctests({
    "package.json": manifest({ exports: "./lib.ts" }),
    "lib.ts": `/**\nAdds.\n\n${fence("f() // => 2", "use(f, later)")}\n*/\nexport const f = () => 1;`,
  });
  expect(statuses(report)).toEqual(["failed", "not-run"]);
  expect(report.found("bad-doc")).toEqual([]);
});

test("a block that cannot run is reported once, and does not keep later blocks from running", async () => {
  const report = await doctests({
    "package.json": manifest({ exports: "./lib.ts" }),
    "lib.ts": "/** An app. */\nexport class App {\n/** N. */ n = 0;\n/** Uses. */ use() { this.n++; } }",
    "README.md": fence("const app = new App()", "app.use(plugin)", "typeof app.use // => 'function'", "app.n // => 1"),
  });
  expect(statuses(report)).toEqual(["ran", "not-run", "verified", "ran"]);
  expect(messages(report)).toEqual(["An example is not run. It uses plugin, which it does not define."]);
});

test("an example of the code is reported in the code, and not in the declarations beside it", async () => {
  const report = await doctests({
    "package.json": manifest({ exports: "./index.js" }),
    "index.js": `${commentOf(["f() // => 2"])}\nexport const f = () => 1;`,
    "index.d.ts": "export declare const f: () => number;",
  });
  expect(report.found("bug")).toMatchObject([{ location: { file: "index.js", line: 4 } }]);
});

test("a library is loaded as its users load it: by its own entry point, and by its build for require", async () => {
  const report = await doctests({
    "package.json": manifest({ exports: { import: "./index.js", require: "./dist/p.cjs" } }),
    "index.js": 'import p from "./src/p.js";\nimport "./src/plugin.js";\nexport default p;',
    "src/p.js": `${commentOf(["p.extra // => 2"])}\nexport default function p() { return 1; }`,
    "src/plugin.js": 'import p from "./p.js";\np.extra = 2;',
    "dist/p.cjs": "module.exports = () => 1;",
    "README.md": fence('require("p")() // => 1'),
  });
  expect(statuses(report)).toEqual(["verified", "verified"]);
});

test.each([
  [undefined, "verified"],
  [false, "failed"],
])("with sideEffects %p, an example that needs its entry point's bare import is %s", async (sideEffects, status) => {
  const project = new Project({
    "package.json": JSON.stringify({ name: "kit", exports: "./index.ts", sideEffects }),
    "index.ts": 'import "./plugin.ts";\nexport { count } from "./count.ts";',
    "plugin.ts": 'import { plugins } from "./count.ts";\nplugins.push("one");',
    "count.ts": `export const plugins: string[] = [];
/** @example count() // => 1 */
export const count = (): number => plugins.length;`,
  });
  const { examples } = await project.report("--doctests");
  expect(examples.map((one) => one.status)).toEqual([status]);
});
