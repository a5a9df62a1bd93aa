// `check` and `mutate` say what they have not checked.
import { expect, test } from "bun:test";
import { XMLParser } from "fast-xml-parser";
import { LIMITS } from "../../src/base/limits.ts";
import { lastLine, manifest, shell, testOf } from "../support/packages.ts";
import { BINARY, check, Project, specOf } from "../support/project.ts";

const LIBRARY = "export const two = () => 2;\nexport const three = () => 3;\n";
const withScripts = (scripts) => ({ "package.json": manifest("lib", { scripts }), "index.js": LIBRARY });

test.concurrent.each([
  [
    "imports a build",
    {
      ...withScripts({ test: "node --test" }),
      "dist/index.js": LIBRARY,
      "a.test.js": testOf("./dist/index.js", "lib.two()"),
    },
    /npm test runs none of the listed code. Its tests may import a build/,
  ],
  ["is not found", withScripts({ "test:lib": "true" }), /no test has run. No suite ran/],
  [
    "calls other code",
    { "index.js": LIBRARY, "spec.ts": specOf('manage("./index.js"); spec("=Other", () => Math.max(1) === 1);') },
    /no test runs any of the listed code/,
  ],
])("mutate cannot do its job if the only test %s", async (_, files, cause) => {
  expect(await new Project(files).manager("mutate")).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(cause),
  });
});

test.concurrent("a wrong example fails, though its class is not exported", async () => {
  const files = {
    "package.json": manifest("lib", { exports: "./index.ts" }),
    "index.ts": `class Box {
  /** @example\n   * box().size(); // => 2\n   */
  size(): number { return 1; }
}
export function box(): Box { return new Box(); }`,
  };
  expect(await check('manage("./package.json");', files, "--doctests")).toMatchObject({ status: 1, failed: true });
});

test.concurrent.each([
  ["has another name", withScripts({ "test:lib": "node --test" }), 'suite({ script: "test:lib" })'],
  [
    "is at the workspace's root",
    {
      ...withScripts({}),
      "../package.json": JSON.stringify({ workspaces: ["project"], scripts: { test: "node --test" } }),
    },
    'suite("script")',
  ],
])("a script that %s is unchecked, and runs once it is named as the message says", async (_, files, call) => {
  const project = new Project({ ...files, "a.test.js": testOf("./index.js", "lib.two()") });
  const { stdout, unchecked } = await project.report("check");
  expect(unchecked).toEqual([{ count: 1, reason: expect.stringContaining(call) }]);
  expect(stdout).toMatch(/Coverage +not measured[^]*Unchecked +No suite ran[^]*\nPassed, with 1 unchecked.\n$/);
  project.write({ "spec.ts": specOf(`import { suite } from "manager"; manage("./package.json"); ${call};`) });
  expect(await project.report("check")).toMatchObject({ unchecked: [], suites: [{ passed: 1 }] });
});

test.concurrent.each([
  ["has no test", "node --test", {}, [], "has run no test"],
  ["hides a failure", "node --test | cat", { "a.test.js": testOf("./index.js", "!lib.two()") }, [], "exited with 0"],
  [
    "tests an old build",
    "node --test",
    { "dist/a.js": LIBRARY, "a.test.js": testOf("./dist/a.js", "lib.two()") },
    [],
    "out of date",
  ],
  ["is all that a filter could choose", "node --test", {}, ["--filter", "two"], "only some tests are chosen"],
])("a script that %s is unchecked", async (_, script, files, flags, reason) => {
  expect(await new Project({ ...withScripts({ test: script }), ...files }).report("check", ...flags)).toMatchObject({
    status: 0,
    unchecked: [{ count: 1, reason: expect.stringContaining(reason) }],
  });
});

test.concurrent("a script that fails for every mutant, even none, gives no score", async () => {
  // It stands for a coverage threshold, which the switches' own code meets only while they record what is reached.
  const script = 'node test.js && case $MANAGER_MUTANT in *mutant\\":*) exit 1;; esac';
  const project = new Project({
    ...withScripts({ test: script }),
    "test.js": 'import { two } from "./index.js"; two();',
  });
  expect(await project.manager("mutate")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("all of them are off"),
  });
});

test.concurrent("a temporary folder inside the project adds no test to its suite", async () => {
  const files = {
    ...withScripts({ test: "node --test" }),
    "a.test.js": testOf("./index.js", "lib.two()"),
    "tmp/kept": "",
  };
  const project = new Project(files);
  const { stdout } = await project.exec([BINARY, "check"], { env: { TMPDIR: project.path("tmp") } });
  expect(stdout).toContain("npm test: 1 passed, 0 failed");
});

test.concurrent("the hook does not take a file for staged that is only announced", async () => {
  const project = new Project({
    "lib.ts": 'import "./new.ts"; export const a = 1;',
    "new.ts": "",
    "spec.ts": specOf('import "./lib.ts";'),
  });
  await shell(project, "git init -q && git add lib.ts spec.ts && git add -N new.ts");
  expect(await project.manager("hook", "run")).toMatchObject({ status: 2, stderr: expect.stringContaining("new.ts") });
});

test.concurrent("hook install warns if a hook manager may replace the hook", async () => {
  const project = new Project({ "spec.ts": specOf(""), ".husky/_/.gitignore": "*" });
  await shell(project, "git init -q");
  expect((await project.manager("hook", "install")).stdout).not.toContain("Warning");
  await shell(project, "git config core.hooksPath .husky/_");
  expect((await project.manager("hook", "install")).stdout).toMatch(/Warning.*\.husky\/pre-commit/);
});

test.concurrent("the coverage figure says that an unmeasured suite is not in it", async () => {
  const example = "/** @example\n * two(); // => 2\n */\n";
  const project = new Project({ ...withScripts({ test: "true" }), "index.js": example + LIBRARY });
  expect((await project.manager("check", "--doctests")).stdout).toMatch(
    /Coverage +\d+% \(.*examples alone, without the suite\)/,
  );
});

test.concurrent("examples without a verdict are counted, unless their author has opted out", async () => {
  const blocks = ["js\ntwo(); // => 2", "js\ntwo(missing);", "js ignore\ntwo(missing);", "sh\nnpm test"];
  const readme = blocks.map((block) => `\`\`\`${block}\n\`\`\``).join("\n\n");
  const project = new Project({ ...withScripts({}), "README.md": readme });
  const { unchecked, stdout } = await project.report("check", "--doctests");
  expect({ unchecked, verdict: lastLine(stdout) }).toEqual({
    unchecked: [{ count: 1, reason: expect.stringContaining("1 example could not be run") }],
    verdict: "Passed, with 1 unchecked.",
  });
});

test.concurrent("a result that is false only late in a loop is not verified", async () => {
  const code = `/** @example\n * for (let n = 0; n < ${LIMITS.keptResults * 2}; n++) {\n *   isSmall(n); // => true\n * }\n */
export const isSmall = (n: number) => n < ${LIMITS.keptResults + 500};`;
  expect(await check('manage("./a.ts");', { "a.ts": code }, "--doctests")).toMatchObject({
    examples: [{ status: "ran" }],
    unchecked: [{ count: 1 }],
  });
});

test.concurrent("inferred members that are too many to list are unchecked", async () => {
  const members = Array.from({ length: LIMITS.inferredMembers + 1 }, (_, n) => `m${n}: ${n}`).join();
  const code = `function make() { return { ${members} }; }\nexport const table = make();`;
  expect((await check('manage("./a.ts");', { "a.ts": code })).unchecked).toEqual([
    { count: 1, reason: expect.stringContaining("301 inferred members of table") },
  ]);
});

test.concurrent("agree says that it has not seen the end of an iterator", async () => {
  const code =
    "export function* count(n: number) { for (;;) yield n++; }\nexport function* count__other(n: number) { while (true) yield n++; }";
  const body = `import { agree } from "manager"; import * as fc from "fast-check";
manage("./a.ts"); spec(".count", agree([fc.nat()]));`;
  const project = new Project({ "spec.ts": specOf(body), "a.ts": code }).linkPackages();
  expect((await project.report("check")).unchecked).toMatchObject([
    { reason: expect.stringContaining("first 1000 items") },
  ]);
});

test.concurrent("--junit has each test of a suite, with its name and time", async () => {
  const tests = ["one", "two", "three"].map((name) => `test("${name}", () => assert.notEqual("${name}", "three"));`);
  const project = new Project({
    ...withScripts({ test: "node --test" }),
    "a.test.js": `import { test } from "node:test"; import assert from "node:assert";\n${tests.join("\n")}`,
  });
  await project.exec([BINARY, "check", "--junit", "junit.xml"]);
  const parser = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: "", parseAttributeValue: true });
  const { testsuites } = parser.parse(project.read("junit.xml"));
  const time = expect.any(Number);
  expect(testsuites).toMatchObject({
    tests: 3,
    failures: 1,
    testsuite: {
      name: "npm test",
      testcase: [
        { name: "one", time, file: "a.test.js" },
        { name: "two", time },
        { name: "three", time, failure: { type: "bug" } },
      ],
    },
  });
});
