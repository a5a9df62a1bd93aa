import { describe, expect, test } from "bun:test";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { CHECKOUT, Project, specOf } from "../support/project.ts";

const LIB = `function twice(n) {
  return n * 2;
}
const unused = (n) => n + 1;
function half(n) {
  return n / 2;
}
`;
const RUNNERS = {
  vitest: [
    'import { test } from "vitest"; import assert from "node:assert"; import { twice } from "./lib.mjs";',
    "mjs",
  ],
  bun: ['import { test } from "bun:test"; import assert from "node:assert"; import { twice } from "./lib.mjs";', "mjs"],
  node: [
    'import { test } from "node:test"; import assert from "node:assert"; import { twice } from "./lib.mjs";',
    "mjs",
  ],
  jest: ['const assert = require("node:assert"); const { twice } = require("./lib.js");', "js"],
};

function projectOf(runner, wanted, packages = true) {
  const [head, end] = RUNNERS[runner];
  const made = new Project({
    "package.json": '{ "name": "sums" }',
    [`lib.${end}`]: `${LIB}${end === "js" ? "module.exports =" : "export"} { twice, unused, half };`,
    [`lib.test.${end}`]: `${head}\ntest("doubles <b>", () => {\n  assert.strictEqual(twice(2), ${wanted});\n});\ntest.skip("later", () => {});\ntest("zero", () => assert.strictEqual(twice(0), 0));`,
    "spec.ts": specOf(
      `import { suite } from "manager"; import "./more.spec.ts"; manage("./lib.${end}"); suite("${runner}"); spec(".twice"); spec(".unused"); spec(".half");`,
    ),
    "more.spec.ts": specOf('spec("=More", () => true);'),
  });
  if (packages) symlinkSync(join(CHECKOUT, "node_modules"), made.path("node_modules"));
  return made;
}

describe.each(Object.keys(RUNNERS))("%s", (runner) => {
  test("passes, and what it covers is not Missing test", async () => {
    const report = await projectOf(runner, 4).report("check");
    expect(report.suites).toEqual([{ name: runner, passed: 2, failed: 0, skipped: 1 }]);
    expect(report.status).toBe(0);
    expect([...report.notes, ...report.unchecked]).toEqual([]);
    expect(report.found("missing-test").map(({ feature }) => feature)).toEqual(["unused", "half"]);
    const { lines } = report.files.find(({ category }) => category === "program").coverage;
    expect(lines.slice(0, 3).map(([line, count]) => [line, count > 0])).toEqual([
      [2, true],
      [4, false],
      [6, false],
    ]);
  });

  test("fails the run, with the place and the message", async () => {
    const report = await projectOf(runner, 555).report("check");
    expect(report.status).toBe(1);
    expect(report.suites[0].failed).toBe(1);
    const [{ location, message }] = report.found("bug");
    expect(location).toEqual({ file: `lib.test.${RUNNERS[runner][1]}`, line: 3 });
    expect(message).toMatch(/^doubles <b>\n[^]*555/);
  });
});

test("a runner that is absent fails, unless it is turned off; without a provider, Manager says what to install", async () => {
  const made = projectOf("vitest", 4, false);
  expect(await made.manager("check")).toMatchObject({ status: 1, stdout: expect.stringContaining("not installed") });
  expect(await made.manager("check", "--no-suite")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("is not run"),
  });
  mkdirSync(made.path("node_modules"));
  symlinkSync(join(CHECKOUT, "node_modules/vitest"), made.path("node_modules/vitest"));
  expect(await made.manager("check")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("install @vitest/coverage-v8"),
  });
});

const PASSED = "<testsuite><testcase name='a'/></testsuite>";
test.each([
  [`echo "${PASSED}" > out.xml`, 0, "1 passed"],
  ["true", 1, "left its old report"],
  ["rm out.xml; echo crashed >&2; exit 3", 1, "wrote no report. It printed:\n  crashed"],
  [`echo "${PASSED}" > out.xml; exit 1`, 1, "though no test failed"],
  ["echo '<testsuites/>' > out.xml", 1, "ran no test"],
  ["echo '<testsuite><testcase/>' > out.xml", 1, "cannot be read"],
  [`echo "<testsuite><testcase name='a'><error message='x &amp; y'/></testcase></testsuite>" > out.xml`, 1, "x & y"],
  [["no-such-command"], 1, "cannot be started"],
])("the command %j", async (command, status, said) => {
  const spec = specOf(
    `import { suite } from "manager"; spec("=A"); suite({ command: ${JSON.stringify(command)}, junit: "out.xml" });`,
  );
  const result = await new Project({ "spec.ts": spec, "out.xml": PASSED }).manager("check", "--fail-on", "bad-doc");
  expect(result).toMatchObject({ status, stdout: expect.stringContaining(said) });
});

test("init adds the installed runner, and names a spec that nothing imports", async () => {
  const made = new Project({
    "package.json": '{ "main": "index.js", "scripts": { "test": "vitest run" } }',
    "index.js": "export const one = 1;",
    "node_modules/vitest/package.json": "{}",
    "test/lost.spec.ts": specOf('spec(".one");'),
    "test/theirs.spec.ts": 'import { test } from "vitest"; test();',
  });
  const { stdout } = await made.manager("init");
  expect(made.read("spec.ts")).toContain('\nsuite("script");');
  expect(stdout.match(/\S+\.spec\.ts/g)).toEqual(["test/lost.spec.ts"]);
});

test("coverage honours the ignore comments of istanbul, c8 and v8", async () => {
  const lib = `export function f(n) {
    /* istanbul ignore if */
    if (n < 0) {
      throw new Error();
    }
    /* c8 ignore next 2 */
    n++;
    n++;
    /* v8 ignore start */
    n++;
    /* v8 ignore stop */
    n++; /* c8 ignore next */
    return n;
  }
  // istanbul ignore next
  export function g() {
    return 1;
  }`;
  const { files } = await new Project({ "spec.ts": specOf('manage("./lib.js");'), "lib.js": lib }).report("check");
  expect(files.at(-1).coverage.lines.map(([line]) => line)).toEqual([3, 13]);
});

test("a spec that has only a suite reports that suite's fault", async () => {
  const project = new Project({
    "spec.ts": 'import { suite } from "manager"; suite({ command: "exit 1", junit: "j.xml" });',
  });
  const report = await project.report();
  expect(report.status).toBe(1);
  expect(report.found("untestable").length).toBe(1);
  expect(project.read("CHART.html")).toContain("wrote no report");
});
