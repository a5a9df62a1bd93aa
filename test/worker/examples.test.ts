import { beforeAll, describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { readPage } from "../support/page.ts";
import { BINARY, check, Project, specOf } from "../support/project.ts";

const CODE = `
let base = 2;
export const setBase = (n) => { base = n; };
export const day = () => new Date(2014, 8, 2, 11, 55);
export const load = async () => { await new Promise((go) => setTimeout(go, 5)); return 1; };
export const echo = (x) => x;
export function explode() { throw new RangeError("too far"); }
const { random } = Math;
export const roll = () => random();
export class Point { x = 1; }
`;

const ROWS = {
  verified: [
    "twice(2) // => 4",
    "twice(2); //=> 4",
    "twice(2) // -> 4",
    "twice(2) // → 4",
    "twice(2) // 4",
    "twice(2) // Returns 4.",
    "twice(2)\n// Returns: 4",
    "const n = twice(2);\n// Result: 4",
    "const n = twice(2);\n// n will be 4",
    "// Returns 4\ntwice(2)",
    "console.log(twice(2)) // 4",
    'console.log("n:", twice(2)); // Output: n: 4',
    'console.log(echo("a b")); // => a b',
    "twice(2) // => 4, an even number",
    "twice(2) // => 4 (even)",
    "twice(2) // => 2 + 2",
    "twice(1 / 3) // => 0.666...",
    "day() //=> Tue Sep 02 2014 11:55:00",
    "day() // => 2014-09-02T11:55:00.000Z",
    "day() // => new Date(2014, 8, 2, 11, 55)",
    "day().getTimezoneOffset() // => 0",
    "echo(new Map([['a', 1]])) // => Map(1) { 'a' => 1 }",
    "echo(new Set([1])) // => Set(1) { 1 }",
    "new Point() // => Point { x: 1 }",
    "new Point() // => { x: 1 }",
    "echo([1, 2, 3]) // => [1, ...]",
    "echo({ a: 1, b: 2 }) // => { a: 1, ... }",
    "echo('abc') // => 'a...'",
    "echo([1, , 2]) // => [ 1, <1 empty item>, 2 ]",
    "echo({ f() {} }) // => { f: [Function: f] }",
    "echo({ a: [1] })\n// => {\n//   a: [1], // the list\n// }",
    "echo([1])\n// Returns:\n// [1]",
    "const o = {};\necho([o]) // => [o]",
    "load() // => 1",
    "await load() // => 1",
    "load().then((n) => {\n  n; // => 1\n})",
    "for (const n of [3]) console.log(n)\n// => 3",
    "[1, 2].forEach((n) => {\n  console.log(n); // 1, 2\n});",
    "for (const n of [1, 2]) console.log(n);\n// Output:\n// 1\n// 2",
    "[1, 2].forEach((n) => console.log(n));\n// => Logs `1` then `2`.",
    "echo(\"it's\") // => 'it's'",
    "S.twice(2) // => 4",
    "[1].forEach((n) => console.log('a', n));\n// Output: 'a' 1",
    "setTimeout(() => console.log('a'), 5);\n// => 'a' will be logged soon.",
    "echo({ [Symbol('s')]: 1 }) // => { [Symbol('s')]: 1 }",
    "Object.freeze({ a: 1 }).a = 2; // TypeError in strict mode",
    "setTimeout(() => console.log('a'), 5);\n// Logs 'a'",
    "explode(); // It is too far, so an error is thrown.",
    "// This will throw\nexplode()",
    "explode() // throws RangeError",
    "explode(); // => RangeError: too far",
    "explode() // throws RangeError('too far')",
    "await load().then(explode) // throws",
    "try {\n  explode(); // throws\n} catch (error) {\n  error.message; // => 'too far'\n}",
    "const r = twice(1); // => 2\nconst r = twice(2); // => 4",
    "assert.equal(twice(2), 4);",
    "expect(twice(2)).toBe(4);",
    'const { twice: t } = require("sums");\nt(2) // => 4',
    'import { twice as t } from "sums";\nexport default t(2); // => 4',
    "typeof import.meta.url // => 'string'",
    "{ using a = { [Symbol.dispose]() {} }; }\ntwice(2) // => 4",
    "const d = () => {};\nclass A { @d m() {} }\ntwice(2) // => 4",
    "```\ntwice(2) // => 4\n```",
    "```tsx\nconst h = (tag) => tag;\necho(<i />) // => 'i'\n```",
    "\n<caption>Twice</caption>\ntwice(2) // => 4",
    "setBase(1);\ntwice(2) // => 2",
    "twice(3) // => 6",
    "Point.prototype.y = 1; globalThis.leaked = 1;\nnew Point().y // => 1",
    "[new Point().y, globalThis.leaked] // => [undefined, undefined]",
    "Math.random() < 1 // => true",
    "```ts network\nBun.spawnSync(['true']).success // => true\n```",
    "const server = Bun.serve({ port: 0, fetch: () => new Response('a') });\nawait (await fetch(server.url)).text() // => 'a'\nserver.stop();",
  ],
  ran: [
    "function never() {\n  twice(2); // => 4\n}",
    "type Both = true & true;\n//=> true",
    "new Date(1392098430000) // => Tue Feb 11 2014 11:30:30",
    "+new Date(2012, 1, 29) / 1000 // => 1330470000",
    "twice(2)",
    "twice(2) // doubles it",
    "twice(2) // Returns the doubled number",
    "twice(2) // 5 is not the result",
    "twice(2) // => an even number",
    "twice(2) // => number",
    "twice(2) // =>",
    "echo(true) // Returns false if it is off",
    "const wait = 5000; // 5",
    "Math.random() // => 0.42",
    "roll() // => 0.42",
    "Math.floor(Math.random() * 2) // => 1",
    "new Date().getFullYear() // => 2014",
    "Date.now() < 0 // => true",
  ],
  failed: [
    "new Date(2014, 1, 11, 6) // => Tue Feb 11 2014 07:00:00",
    "twice(2) // 5",
    "twice(2) // Returns 5",
    "console.log(twice(2)) // 5",
    "twice(2) // => '4'",
    "echo('4') // => 4",
    "twice(2) // => 5, an odd number",
    "const n = twice(2);\n// n is 5",
    "day() //=> Wed Sep 02 2014 11:55:00",
    "day() //=> Tue Sep 02 2014 11:56:00",
    "echo(new Map([['a', 1]])) // => Map(1) { 'a' => 2 }",
    "echo({ a: 1, b: 2 }) // => { a: 1 }",
    "echo([1, 2]) // => [2, ...]",
    'console.log(echo("a b c")); // => a b d',
    "for (const n of [3]) console.log(n)\n// => 4",
    "load().then((n) => {\n  n; // => 99\n})",
    "try {\n  twice(2); // => 5\n} catch {}",
    "try {\n  assert.equal(twice(2), 5);\n} catch {}",
    "console.assert(twice(2) === 5);",
    "[1, 2].forEach((n) => console.log(n));\n// => Logs `1` then `3`.",
    "twice(2) // Output: 5",
    "twice(2) // throws",
    "explode() // throws TypeError",
    "explode() // throws RangeError: too near",
    "explode()",
    "Math.random() < 1 // => false",
    'import { twice, gone } from "sums";',
    'import sums from "sums";',
    'import { twice } from "sums/gone";',
    "twise(2)",
    "doubled(2)",
    "setTimeout(explode, 20);",
  ],
  "not-run": [
    "twice(2",
    'import { spec } from "manager";\nspec(".twice");',
    "twice(count)",
    "declare const n: number;\ntwice(n)",
    'import x from "https://example.invalid/x.js";',
    "await fetch('/api')",
    "```ts ignore\ntwice(2)\n```",
    "```sh\nls\n```",
    'import x from "not-installed";\nx(twice);',
    "twice(document.title)",
    "twice(1, ...)",
    "await fetch('https://example.invalid/')",
    "try { await fetch('https://example.invalid/'); } catch {}\ntwice(2) // => 4",
    "import { connect } from 'node:net';\nconnect(80, 'example.invalid');",
    "import { get } from 'node:https';\nget('https://example.invalid/');",
    "import { execSync } from 'node:child_process';\nexecSync('true');",
    "new WebSocket('wss://example.invalid/')",
  ],
};

const commentOf = (examples) =>
  `/**\n * Doubles.\n${examples.map((text) => ` * @example${text.startsWith("\n") ? "" : "\n * "}${text.replaceAll("\n", "\n * ")}\n`).join("")} */`;
const library = (examples) => ({
  "package.json": '{ "name": "sums", "exports": { ".": "./lib.ts" } }',
  "tsconfig.json": '{ "compilerOptions": { "jsx": "react", "jsxFactory": "h" } }',
  "spec.ts": specOf('manage("./package.json");'),
  "lib.ts": `${commentOf(examples)}\nexport const twice = (n) => n * base;${CODE}`,
});

describe("each example has its state", () => {
  const cases = Object.entries(ROWS).flatMap(([status, rows]) => rows.map((text) => [status, text]));
  let project, report;
  beforeAll(async () => {
    project = new Project(library(cases.map(([, text]) => text)));
    await project.exec([BINARY, "--doctests", "--json", "r.json"], { env: { TZ: "Asia/Tokyo" } });
    report = JSON.parse(project.read("r.json"));
  });
  test.each(cases.map((row, at) => [...row, at]))("%s: %j", (status, _, at) => {
    const { location } = report.examples[at];
    const said = report.features
      .flatMap(({ tests }) => tests)
      .find((one) => one.location.line === location.line)?.message;
    expect({ ...report.examples[at], said }).toMatchObject({ feature: "twice", status, said });
  });

  test("the manual marks those verified, the chart says why others have not run, and the order does not matter", async () => {
    const { text } = readPage(project.read("MANUAL.html"), ".verdict");
    expect(text.match(/✓ Verified/g)).toHaveLength(ROWS.verified.length);
    expect(text).not.toContain("Not run");
    expect(project.read("CHART.html")).toContain("It would reach example.invalid.");
    const reversed = await new Project(library(cases.map(([, one]) => one).toReversed())).report("check", "--doctests");
    expect(reversed.examples.map(({ status }) => status).toReversed()).toEqual(cases.map(([status]) => status));
  });
});

test("a failure points at its line, with both values; a fragment names what it lacks", async () => {
  const { stdout, findings } = await new Project(
    library(["const n = 2;\ntwice(n) // => 5", "twice(count)", "twice(1)", "twice(1) // 2"]),
  ).report("check", "--doctests");
  expect(stdout).toContain("Bug  twice  lib.ts:5\n  twice(n)\n    stated: 5\n    true:   4\n");
  expect(stdout).toContain("Examples    1 verified, 1 ran, 1 not run, 1 failed");
  expect(findings.find(({ code }) => code === "bad-doc")).toMatchObject({
    message: expect.stringContaining("uses count"),
    location: { line: 7 },
  });
});

test("a subpath leads to the listed source, and a name to the comment's own module", async () => {
  const make = (n) =>
    `/** @example make() + grams() // => ${n + 10} */ export const grams = () => 10; export const make = () => ${n};`;
  const { examples } = await check(
    'manage("./package.json"); spec(null, page("./README.md"));',
    {
      "package.json": '{ "name": "pantry", "exports": { ".": "./dist/index.js", "./units": "./dist/units.js" } }',
      "dist/units.js": "export const grams = () => 1000;",
      "src/index.ts": make(1),
      "src/units.ts": make(2),
      "README.md": '```ts\nimport { grams } from "pantry/units";\ngrams(); // => 1000\n```',
    },
    "--doctests",
  );
  expect(examples.map(({ feature, status }) => [feature, status])).toEqual([
    [null, "failed"],
    ["grams", "verified"],
    ["pantry/units:grams", "verified"],
  ]);
});

test("a block of a page has what earlier ones declared, changed and imported", async () => {
  const blocks = [
    'import { twice as t } from "sums";\nexplode();',
    "const list = [t(1)];",
    "list.push(3);",
    "list // => [2, 3]",
    "const list = [9];\nlist // => [9]",
    "const x = explode();",
    "x // => 1",
  ];
  const project = new Project({
    ...library([]),
    "spec.ts": specOf('manage("./package.json"); spec(null, page("./A.md"));'),
    "A.md": blocks.map((text) => `\`\`\`ts\n${text}\n\`\`\`\n`).join("\n"),
  });
  expect((await project.report("check", "--doctests")).examples.map(({ status }) => status)).toEqual([
    "failed",
    "ran",
    "ran",
    "verified",
    "verified",
    "failed",
    "not-run",
  ]);
});

describe("--update", () => {
  const BEFORE = [
    "twice(2) // => 5, é",
    "twice(3) // =>",
    'echo("//5") // => "5"',
    "echo({ a: 1 })\n// => { a: 2 }",
    "day() //=> Tue Sep 09 2014",
    "Math.random() // => 0.5",
    "echo('*' + '/') // => 1",
  ];
  const AFTER = [
    "twice(2) // => 4, é",
    "twice(3) // => 6",
    'echo("//5") // => "//5"',
    "echo({ a: 1 })\n// => { a: 1 }",
    "day() //=> Tue Sep 02 2014 11:55:00",
    "Math.random() // => 0.5",
    "echo('*' + '/') // => '*\\/'",
  ];
  test.each([
    ["UTF-8", (text) => Buffer.from(text)],
    ["CRLF with a BOM", (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`)],
    ["UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
  ])("writes the true values and no other byte, in %s", async (_, encode) => {
    const project = new Project({ ...library([]), "lib.ts": encode(library(BEFORE)["lib.ts"]) });
    const { status, stdout } = await project.manager("check", "--update");
    expect(readFileSync(project.path("lib.ts")).toString("latin1")).toBe(
      encode(library(AFTER)["lib.ts"]).toString("latin1"),
    );
    expect(status).toBe(0);
    expect(stdout).toContain("Updated 6 results in 1 file");
  });

  test("is refused in the hook", async () => {
    const project = new Project(library(BEFORE));
    await project.exec(["sh", "-c", "git init -q && git add -A"]);
    for (const verb of ["install", "run"])
      expect((await project.manager("hook", verb, "--update")).stderr).toContain("does not update");
  });
});

test("--typecheck gives a Bad doc at its line, also in a block that is not run, and a missing name once", async () => {
  const examples = [
    'const a = 1;\nhalf("2")',
    "```ts ignore\nconst b: string = half(2);\n```",
    "half(count)",
    'half("x") // throws',
    "half(2) // => 1",
  ];
  const files = {
    "a.ts": `${commentOf(examples)}\nexport function half(n: number): number { if (typeof n !== "number") throw new Error(); return n / 2; }`,
  };
  for (const flags of [[], ["--doctests"]]) {
    const found = (await check('manage("./a.ts");', files, "--typecheck", ...flags)).found("bad-doc");
    expect(found.map(({ location }) => location.line).toSorted((a, b) => a - b)).toEqual([5, 8, 11]);
  }
});

test("init counts the examples, and runs none", async () => {
  const { "spec.ts": _, ...files } = library(['await Bun.write("ran", "")', "twice(1)"]);
  const project = new Project({ ...files, "README.md": "```js\ntwice(1)\n```" });
  expect((await project.manager("init")).stdout).toContain("Saw 3 examples");
  expect((await project.manager()).status).toBe(0);
  expect(project.has("ran")).toBe(false);
});

test("_ is the library, and never one function that is the default export of its own file", async () => {
  const commented = (name) =>
    `/** @example\n * ${name}(_.one); // => 1 */\nexport const ${name} = (n) => n;\nexport default ${name};`;
  const { examples } = await check(
    'manage("./package.json");',
    {
      "package.json":
        '{ "name": "kit", "exports": { ".": "./index.ts", "./same": "./same.ts", "./apart": "./apart.ts" } }',
      "index.ts": 'export { same } from "./same.ts"; export default { one: 1 };',
      "same.ts": commented("same"),
      "apart.ts": commented("apart"),
    },
    "--doctests",
  );
  expect(Object.fromEntries(examples.map(({ feature, status }) => [feature, status]))).toEqual({
    same: "verified",
    apart: "not-run",
  });
});
