import { describe, expect, test } from "bun:test";
import { chmodSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { BINARY, CHECKOUT, ENVIRONMENT, Project } from "../support/project.ts";

const LIB = "export function twice(n) {\n  return n * 2;\n}\nexport function half(n) {\n  return n / 2;\n}\n";
const testIn = (module, wanted = 4) =>
  `import { test } from "${module}"; import assert from "node:assert"; import { twice } from "../index.js";\ntest("doubles", () => assert.equal(twice(2), ${wanted}));`;
const JEST_TEST = (body) => `test("works", () => { ${body} });`;

/** A package without a spec. */
function packageOf(script, files = {}, fields = {}) {
  const scripts = typeof script === "string" ? { test: script } : script;
  const manifest = JSON.stringify({ name: "sums", type: "module", main: "index.js", scripts, ...fields }, null, 2);
  return new Project({ "package.json": manifest, "index.js": LIB, ...files });
}
const specWith = (call) => ({ "spec.ts": `import { manage, suite } from "manager"; manage("./index.js"); ${call};` });
const counts = ({ status, suites }) => [status, ...suites.flatMap(({ passed, failed }) => [passed, failed])];
const coveredLines = ({ files }) => files.find(({ file }) => file === "index.js").coverage?.covered;

describe.each([
  ["node --test test/*.js", "node:test"],
  ["node --test --watch test/*.js", "node:test"],
  ["vitest", "vitest"],
  ["vitest watch", "vitest"],
  ["bun test", "bun:test"],
  ["bun test --watch", "bun:test"],
])("%s", (script, module) => {
  test("is counted, with its coverage, and leaves no file", async () => {
    const project = packageOf(script, { "test/a.test.js": testIn(module) }).linkPackages();
    const before = readdirSync(project.folder);
    const report = await project.report("check");
    expect(counts(report)).toEqual([0, 1, 0]);
    expect(coveredLines(report)).toBe(1);
    expect([...report.notes, ...report.unchecked]).toEqual([]);
    expect(readdirSync(project.folder).toSorted()).toEqual([...before, "report.json"].toSorted());
  });

  test("fails at the place of a failing test", async () => {
    const report = await packageOf(script, { "test/a.test.js": testIn(module, 5) })
      .linkPackages()
      .report("check");
    expect(counts(report)).toEqual([1, 0, 1]);
    expect(report.found("bug")[0].location).toEqual({ file: "test/a.test.js", line: 2 });
  });
});

test("any other runner is judged by its exit status, and the end of its output is shown", async () => {
  const run = (status) =>
    packageOf("node run.js", { "run.js": `console.log("7 specs"); process.exit(${status});` }).report("check");
  const [passing, failing] = [await run(0), await run(3)];
  expect(counts(passing)).toEqual([0, 1, 0]);
  expect(coveredLines(passing)).toEqual(undefined);
  expect(passing.stdout).toMatch(/npm test: passed \(its tests are not counted\)[^]*7 specs\nCoverage +not measured/);
  expect([counts(failing), failing.found("bug")[0]]).toMatchObject([
    [1, 0, 1],
    { message: expect.stringMatching(/exited with 3[^]*7 specs/), location: { file: "package.json", line: 6 } },
  ]);
});

test.each([
  [
    "node --experimental-vm-modules node_modules/jest/bin/jest.js",
    { "a.test.js": `import { twice } from "./index.js"; ${JEST_TEST("expect(twice(1)).toBe(2)")}` },
  ],
  [
    "NODE_OPTIONS=--experimental-vm-modules jest --watchAll",
    { "a.test.js": `import { twice } from "./index.js"; ${JEST_TEST("expect(twice(1)).toBe(2)")}` },
  ],
  [
    "TZ=Asia/Tokyo jest --config c.json",
    {
      "c.json": '{ "testMatch": ["**/*.check.cjs"], "coverageThreshold": { "global": { "lines": 100 } } }',
      "a.check.cjs": JEST_TEST(`expect(new Date(0).getHours()).toBe(9);
        expect([process.env.NODE_OPTIONS, process.env.MANAGER_PROBE]).toEqual([undefined, undefined]);
        expect([String(require("./b.cjs")), require("./b.cjs")(1)]).toEqual(["n => n", 1]);`),
      "b.cjs": "module.exports = n => n;",
      "spec.ts": 'import { manage, suite } from "manager"; manage("./b.cjs"); suite("script");',
    },
  ],
  ["vitest run --dir test", { "test/a.test.js": testIn("vitest"), "e2e/b.test.js": testIn("vitest", 5) }],
  [
    "vitest run",
    {
      "test/a.test.js": testIn("vitest"),
      "vitest.config.js": "export default { test: { coverage: { thresholds: { lines: 100 } } } };",
    },
  ],
  ["bun test", { "test/a.test.js": testIn("bun:test"), "bunfig.toml": "[test]\ncoverageThreshold = 1.0" }],
])("`%s` passes as under npm", async (script, files) => {
  const report = await packageOf(script, files).linkPackages().report("check");
  expect(counts(report)).toEqual([0, 1, 0]);
  expect(report.findings.filter(({ fails }) => fails)).toEqual([]);
  expect([...report.notes, ...report.unchecked]).toEqual([]);
});

test("a threshold that the script itself applies still fails, at the script's line", async () => {
  const config = "export default { test: { coverage: { reporter: ['json'], thresholds: { lines: 100 } } } };";
  const project = packageOf("vitest run --coverage", {
    "test/a.test.js": testIn("vitest"),
    "vitest.config.js": config,
  });
  const report = await project.linkPackages().report("check");
  expect(report.status).toBe(1);
  expect(coveredLines(report)).toBe(1);
  expect(readdirSync(project.path("coverage"))).toEqual(["coverage-final.json"]);
  expect(report.found("bug")[0]).toMatchObject({
    message: expect.stringContaining("threshold"),
    location: { file: "package.json" },
  });
});

test.each([
  [
    'suite("script")',
    "vitest run",
    "vitest",
    { "vitest.config.js": 'export default { test: { reporters: [["junit", { outputFile: "own.xml" }]] } };' },
  ],
  [
    'suite("vitest")',
    "",
    "vitest",
    { "vitest.config.js": 'export default { test: { reporters: [["junit", { outputFile: "own.xml" }]] } };' },
  ],
  ['suite("script")', "node --test --test-reporter=junit test/*.js > own.xml", "node:test", {}],
  ['suite("bun")', "", "bun:test", { "bunfig.toml": '[test.reporter]\njunit = "own.xml"' }],
])("%s with `%s` writes the project's own report too", async (call, script, module, files) => {
  const project = packageOf(script, { ...specWith(call), "test/a.test.js": testIn(module), ...files }).linkPackages();
  expect(counts(await project.report("check"))).toEqual([0, 1, 0]);
  expect(project.read("own.xml")).toContain("doubles");
});

test.each(['suite("node")', 'suite("script")'])("%s counts a parent that fails after its subtests", async (call) => {
  const parent =
    'import { test } from "node:test";\ntest("parent", async (t) => {\n  await t.test("child", () => {});\n  throw new Error("too late");\n});';
  const report = await packageOf("node --test", { ...specWith(call), "a.test.js": parent }).report("check");
  expect([counts(report), report.found("bug")[0]]).toMatchObject([
    [1, 1, 1],
    { message: expect.stringMatching(/^parent\nError: too late/), location: { line: 4 } },
  ]);
});

test("a spec with only a suite runs it, and the summary tells of a test.only", async () => {
  const report = await new Project({
    "spec.ts": 'import { suite } from "manager"; suite("bun");',
    "a.test.ts": 'import { test } from "bun:test";\ntest.only("a", () => {});\ntest("b", () => {});',
  }).report("check");
  expect(counts(report)).toEqual([0, 1, 0]);
  expect(report.stdout).toMatch(/left out.*a\.test\.ts:2/);
});

test("without a coverage provider, coverage is not measured", async () => {
  const project = packageOf("node node_modules/vitest/vitest.mjs run", { "test/a.test.js": testIn("vitest") });
  mkdirSync(project.path("node_modules"));
  symlinkSync(join(CHECKOUT, "node_modules/vitest"), project.path("node_modules/vitest"));
  expect((await project.manager()).stdout).toMatch(/1 passed, 0 failed\nCoverage +not measured/);
  expect(project.read("CHART.html")).toContain("not measured</dd>");
});

test("every command of a chain runs, and the exit status decides", async () => {
  const files = { "test/a.test.js": testIn("node:test"), "test/b.js": testIn("node:test", 5) };
  const run = (scripts) => packageOf({ unit: "node --test test/a.test.js", ...scripts }, files).report("check");
  expect(counts(await run({ test: "npm run unit && npm run unit" }))).toEqual([0, 2, 0]);
  expect(counts(await run({ test: "npm run unit", posttest: "exit 4" }))).toEqual([1, 1, 1]);
  const forgiven = await run({ test: "node --test test/b.js || true" });
  expect(counts(forgiven)).toEqual([0, 0, 1]);
  expect(forgiven.unchecked[0].reason).toContain("exited with 0");
});

test("another script can be named, and one that is not there fails", async () => {
  const run = (name) =>
    packageOf({ test: "exit 1", "test:unit": "true" }, specWith(`suite({ script: "${name}" })`)).manager("check");
  expect(await run("test:unit")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("npm run test:unit: passed"),
  });
  expect(await run("unit")).toMatchObject({ status: 1, stdout: expect.stringContaining('no script "unit"') });
});

test.each([
  [{ "pnpm-lock.yaml": "" }, {}, "pnpm run test"],
  [{ "package-lock.json": "{}" }, { packageManager: "yarn@4.0.0" }, "yarn run test"],
  [{ ".pnp.cjs": "", ...specWith('suite("jest")') }, {}, "yarn run --binaries-only jest --ci"],
])("the package manager of %j %j is started as `%s`", async (files, fields, wanted) => {
  const name = wanted.split(" ")[0];
  const project = packageOf("exit 1", { ...files, [`bin/${name}`]: `#!/bin/sh\necho ${name} "$@" > started` }, fields);
  chmodSync(project.path(`bin/${name}`), 0o755);
  await project.exec([BINARY, "check"], { env: { PATH: `${project.path("bin")}:${ENVIRONMENT.PATH}` } });
  expect(project.read("started")).toBe(`${wanted}\n`);
});

test("a script for Bun runs where neither Bun nor Node is installed", async () => {
  const project = packageOf("bun test", { "test/a.test.js": testIn("bun:test"), "bun.lock": "" });
  mkdirSync(project.path("bin"));
  symlinkSync("/bin/sh", project.path("bin/sh"));
  const { stdout } = await project.exec([BINARY, "check"], { env: { PATH: project.path("bin") } });
  expect(stdout).toContain("bun run test: 1 passed, 0 failed");
});

test("a script that starts Manager runs once, whichever is started first", async () => {
  const project = packageOf(`echo ran >> runs && "${BINARY}" check`, specWith('suite("script")'));
  expect((await project.manager("check")).status).toBe(0);
  expect(project.read("runs")).toBe("ran\n");
  expect((await project.exec(["npm", "test"])).status).toBe(0);
  expect(project.read("runs")).toBe("ran\nran\n");
});

test.concurrent.each([
  ["node run.js", 'import { watch } from "node:fs"; console.log("2 passing"); watch(".", () => {});'],
  ["node run.js --watch", 'console.log("2 passing"); setInterval(() => {}, 100);'],
])("`%s` is ended when it waits for changes, and does not pass", async (script, runner) => {
  const { status, stdout } = await packageOf(script, { "run.js": runner }).manager("check");
  expect(status).toBe(1);
  expect(stdout).toMatch(/waits for files to change[^]*2 passing/);
});

test("npm's placeholder is no suite, and packages that are not installed get a note unless a spec asks", async () => {
  const placeholder = await packageOf('echo "Error: no test specified" && exit 1').report("check");
  expect(placeholder.status).toBe(0);
  expect(placeholder.suites).toEqual([]);
  const project = packageOf("mocha", {}, { devDependencies: { mocha: "1" } });
  expect(await project.report("check")).toMatchObject({
    status: 0,
    unchecked: [{ reason: expect.stringContaining("not installed") }],
  });
  project.write(specWith('suite("script")'));
  expect(await project.manager("check")).toMatchObject({ status: 1, stdout: expect.stringContaining("not installed") });
});

test("a JUnit report in UTF-16 is read", async () => {
  const xml = Buffer.from(
    '\uFEFF<?xml version="1.0" encoding="UTF-16"?><testsuite><testcase name="é"/></testsuite>',
    "utf16le",
  );
  const project = packageOf("", {
    "wide.xml": xml,
    ...specWith('suite({ command: "cp wide.xml out.xml", junit: "out.xml" })'),
  });
  expect(counts(await project.report("check"))).toEqual([0, 1, 0]);
});
