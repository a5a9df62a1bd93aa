import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { LIMITS } from "../../src/base/limits.ts";
import { check, CHECKOUT, Project, specOf } from "../support/project.ts";

const N = 200_000;
const TOO_MUCH = {
  size: `// ${"x".repeat(LIMITS.fileBytes)}`,
  brackets: `export const a = ${"[".repeat(N)}${"]".repeat(N)};`,
  blocks: "{".repeat(N),
  sums: `export const a = 1${" + 1".repeat(N)};`,
  "sums over lines": `export const a = 1${"\n+ 1".repeat(N)};`,
  negations: `export const a = ${"!".repeat(N)}1;`,
  typeofs: `export const a = ${"typeof ".repeat(N)}1;`,
  arrows: `export const a = ${"a => ".repeat(N)}1;`,
  conditions: `export const a = ${"a ? 1 : ".repeat(N)}1;`,
  members: `export const a = b${".c".repeat(N)};`,
  calls: `export const a = b${"()".repeat(N)};`,
  "else if": `if (a) {}${" else if (a) {}".repeat(N)}`,
  "else if without braces": `if (a) b;${" else if (a) b;".repeat(N)}`,
  labels: `${"a: ".repeat(N)}1;`,
  loops: `${"do ".repeat(N)};`,
  templates: `export const a = ${"`${".repeat(N)}1${"}`".repeat(N)};`,
  generics: `export type A = ${"B<".repeat(N)}1${">".repeat(N)};`,
  "generics of two": `export type A = ${"B<1, ".repeat(N)}1${">".repeat(N)};`,
  elements: `export const a = ${"<b>".repeat(N)}${"</b>".repeat(N)};`,
  "brackets after a regular expression": `const r = /["'\`]/; export const a = ${"(".repeat(N)}1${")".repeat(N)};`,
  "brackets after an apostrophe in JSX": `const r = <b>it's</b>; export const a = ${"(".repeat(N)}1${")".repeat(N)};`,
};

test.concurrent.each(Object.entries(TOO_MUCH))("too much of %s is refused by name", async (_, code) => {
  for (const body of ['manage("./deep.tsx");', 'import "./deep.tsx";']) {
    const { status, stderr } = await new Project({ "spec.ts": specOf(body), "deep.tsx": code }).manager("check");
    expect(status).toBe(2);
    expect(stderr).toContain("deep.tsx:");
  }
});

test("code near the limits, and long flat code, is read", async () => {
  const depth = LIMITS.nesting - 10;
  const code = `export const a = ${"[".repeat(depth)}${"]".repeat(depth)};
    export const b = ${"{ a: ".repeat(600)}1${"}".repeat(600)};
    export const c = 1${" + 1".repeat(LIMITS.chain - 10)};
    export const d = [${"-1, ".repeat(N)}];
    export const e = "${"(".repeat(N)}"; // ${"[".repeat(N)}\n${"d.at(0)\n".repeat(30_000)}`;
  expect((await new Project({ "spec.ts": specOf('manage("./a.ts");'), "a.ts": code }).report()).paths()).toEqual([
    "a",
    "b",
    "c",
    "d",
    "e",
  ]);
});

test("a large value and a long output are cut with a mark", async () => {
  const report = await check(`spec(".f", each([0, 1, 2], ({ UT }, n) => eq(UT(n), 1)));\n// __END__
    function f(n) { console.log("x".repeat(1e6)); let deep = []; for (let i = 0; i < 1e5; i++) deep = [deep]; return ["y".repeat(1e7), Array(1e6).fill(1), deep][n]; }`);
  for (const {
    failures: [{ operands, output }],
  } of report.feature("f").tests) {
    expect(output).toEndWith("… [cut]");
    expect(output.length).toBeLessThan(LIMITS.outputCharacters + 20);
    expect(operands[0].value.length).toBeLessThan(LIMITS.valueCharacters + 200);
    expect(operands[0].value).toContain("…");
  }
});

// At these sizes, work that is quadratic runs into the cap on time.
test.concurrent.each([
  "`",
  "` ``",
  "*",
  "**a*",
  "{",
  "{a",
  "{a}",
  "[",
  "[a](",
  "![",
  "> ",
  "- ",
  "<",
  '<a href="x">',
  "{@link ",
  "@param {",
  "a@",
  "http://",
  " ",
  "\\",
  "|a\n|-\n",
  "&#",
  "_a",
])("a flood of %j in markup ends", async (piece) => {
  const text = `a ${piece.repeat(piece === "{a}" ? 20_000 : 400_000 / piece.length)} b`;
  const project = new Project({
    "spec.ts": specOf(`manage("./a.ts"); spec(null, ${JSON.stringify(text)}, page("./a.md"));`),
    "a.md": text,
    "a.ts": `/** ${text} */ export const x = 1;`,
  });
  expect((await project.manager("--quiet")).status).toBe(0);
});

test("the docs state every limit", () => {
  const stated = readFileSync(join(CHECKOUT, "docs/limits.md"), "utf8");
  for (const [name, limit] of Object.entries(LIMITS))
    expect(stated).toContain(name.endsWith("Bytes") ? `${limit / 2 ** 20} MB` : limit.toLocaleString("en"));
});
