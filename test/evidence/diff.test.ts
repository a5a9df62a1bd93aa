// `diff` must not pass a release whose tests it has not seen pass.
import { expect, test } from "bun:test";
import { lastLine, manifest, release, testOf } from "../support/packages.ts";
import { Project, specOf } from "../support/project.ts";

const LIBRARY = "export const two = () => 2;\n";
const BROKEN = { "index.js": `JSON.parse("{");\n${LIBRARY}` };
const withScript = (script) => ({ "package.json": manifest("lib", { scripts: { test: script } }) });

async function diff(files, today, prepare = () => {}) {
  const project = new Project({
    ".gitignore": "node_modules",
    "package.json": manifest("lib"),
    "index.js": LIBRARY,
    ...files,
  });
  prepare(project);
  (await release(project)).write(today);
  const { status, stdout } = await project.manager("diff", "--json", "../diff.json");
  const found = JSON.parse(project.read("../diff.json"));
  const said = found.changes.map(({ level, message }) => `${level}: ${message}`).join("\n");
  return { ...found, status, said, verdict: lastLine(stdout) };
}

test.concurrent.each([
  ["no tests", {}],
  ["node:test", { ...withScript("node --test"), "index.test.js": testOf("./index.js", "lib.two() === 2") }],
  [
    "Vitest",
    {
      ...withScript("vitest run"),
      "index.test.js":
        'import { expect, test } from "vitest"; import { two } from "./index.js"; test("two", () => expect(two()).toBe(2));',
    },
  ],
  [
    "a spec",
    {
      "spec.ts": specOf(
        'import * as lib from "./index.js"; manage("./package.json"); spec(lib, ".two", ({ UT }) => UT() === 2);',
      ),
    },
  ],
])("a library that throws on import is a major change, with %s", async (name, files) => {
  const found = await diff(files, BROKEN, (project) => name === "Vitest" && project.linkPackages());
  expect(found).toMatchObject({ status: 1, bump: "major" });
  expect(found.said).toMatch(/major: Importing lib fails now.\nSyntaxError: JSON/);
  expect(found.said).not.toContain("manager-diff");
});

test.concurrent("source that needs its build to be imported is not blamed while its suite passes", async () => {
  const files = {
    ...withScript("node --import ./define.js --test"),
    "define.js": "globalThis.VERSION = 1;",
    "index.test.js": testOf("./index.js", "lib.two() === 2"),
  };
  expect(await diff(files, { "index.js": `String(VERSION);\n${LIBRARY}` })).toMatchObject({
    said: expect.stringMatching(/^unknown: Importing lib fails now/),
    verdict: "Passed, with 1 unchecked.",
  });
});

test.concurrent("a test file that can no longer be loaded is a major change", async () => {
  const files = { ...withScript("node --test"), "index.test.js": `${testOf("./index.js", "true")} lib.two();` };
  const found = await diff(files, { "index.js": 'export const two = () => JSON.parse("{");' });
  expect(found).toMatchObject({
    status: 1,
    said: expect.stringMatching(/^major: .*fails now[^]*SyntaxError/),
    unchecked: [],
  });
});

test.concurrent("behaviour is unchecked if the base has no tests", async () => {
  expect(await diff({}, { "index.js": LIBRARY.replace("=> 2", "=> 1 + 2") })).toMatchObject({
    unchecked: expect.arrayContaining([{ count: 1, reason: expect.stringContaining("Behaviour is not compared") }]),
  });
});

test.concurrent("an entry point that names a missing source file is a major change", async () => {
  const exporting = (file) => ({ "package.json": manifest("lib", { exports: file }) });
  const found = await diff({ ...exporting("./src/index.js"), "src/index.js": LIBRARY }, exporting("./src/typo.js"));
  expect(found).toMatchObject({ status: 1, said: "major: The entry point lib names src/typo.js, which is not there." });
});

test.concurrent("a syntax error in today's code is named at its real place", async () => {
  const project = await release(new Project({ "package.json": manifest("lib"), "index.js": LIBRARY }));
  const { status, stderr } = await project.write({ "index.js": `${LIBRARY}(` }).manager("diff");
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(/^Error +index.js:2/) });
});

const TAP = `import { two } from "./index.js"; console.log("TAP version 14");
console.log((two() === 2 ? "ok" : "not ok") + " 1 - two # time=" + Math.random() * 100 + "ms");`;

test.concurrent("a test is matched although TAP gives its time", async () => {
  const found = await diff(
    { ...withScript("node test.js"), "test.js": TAP },
    { "index.js": LIBRARY.replace("2", "3") },
  );
  expect(found).toMatchObject({
    status: 1,
    said: "major: A test of the base fails now: - two.",
    tests: { compared: 1 },
  });
});

test.concurrent("TAP that ends early is a major change", async () => {
  const today = { "index.js": 'export const two = () => JSON.parse("{");' };
  const found = await diff({ ...withScript("node test.js"), "test.js": TAP }, today);
  expect(found).toMatchObject({ status: 1, said: expect.stringMatching(/^major: [^]*SyntaxError/) });
});

const LINTED = {
  "lint.js":
    'import { readFileSync } from "node:fs"; if (readFileSync("index.js", "utf8").includes("var ")) throw new Error("no var");',
  "index.test.js": testOf("./index.js", "lib.two() === 2"),
  "test.js": 'import assert from "node:assert"; import { two } from "./index.js"; assert.equal(two(), 2);',
};

test.concurrent.each([
  "node lint.js && node --test index.test.js",
  "node lint.js && node test.js",
  "node test.js && node lint.js",
])("a failing lint step leaves the tests unchecked, and blames no release: %s", async (script) => {
  expect(await diff({ ...withScript(script), ...LINTED }, { "index.js": `var unused;\n${LIBRARY}` })).toMatchObject({
    changes: [],
    unchecked: [{ count: 1, reason: expect.stringMatching(/A step of it that runs no test fails.*no var/) }],
    verdict: "Passed, with 1 unchecked.",
  });
});

test.concurrent("a step that fails after the counted tests is unchecked", async () => {
  const files = { ...withScript("node --test index.test.js && node lint.js"), ...LINTED };
  expect((await diff(files, { "index.js": `var unused;\n${LIBRARY}` })).unchecked).toEqual([
    { count: 1, reason: expect.stringContaining("outside the tests that are counted") },
  ]);
});

test.concurrent("a failing test after a lint step is still a major change", async () => {
  const found = await diff(
    { ...withScript("node lint.js && node test.js"), ...LINTED },
    { "index.js": LIBRARY.replace("2", "3") },
  );
  expect(found).toMatchObject({ status: 1, said: expect.stringContaining("major: The base's npm test fails now.") });
});

test.concurrent("a tag in the text of an example does not excuse a removal", async () => {
  const marked = `/**\n * @example\n * tagged("is @beta too");\n */\nexport function tagged(text) { return text; }\n`;
  expect((await diff({ "index.js": LIBRARY + marked }, { "index.js": LIBRARY })).said).toContain(
    "major: `tagged` is removed.",
  );
});

const typed = (code) => ({ "package.json": manifest("lib", { exports: "./index.ts" }), "index.ts": code });

test.concurrent("a removed name is found however deep its namespace is declared", async () => {
  const nested = (names) => typed(`export namespace a.b.c.d.e { ${names} export type Kept = 1; }`);
  expect((await diff(nested("export type Gone = 1;"), nested(""))).said).toMatch(/^major: .*Gone.* is removed/);
});

test.concurrent("modules that are nested too deeply are unchecked", async () => {
  const chain = Object.fromEntries(
    [1, 2, 3, 4].map((n) => [`m${n}.ts`, `export * as n${n + 1} from "./m${n + 1}.ts";`]),
  );
  const files = { ...typed('export * as n1 from "./m1.ts";'), ...chain, "m5.ts": "export type Gone = 1;" };
  expect((await diff(files, { "m5.ts": "export {};" })).unchecked).toContainEqual({
    count: 1,
    reason: expect.stringContaining("n1.n2.n3.n4.n5"),
  });
});
