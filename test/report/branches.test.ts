import { expect, test } from "bun:test";
import { createInstrumenter } from "istanbul-lib-instrument";
import { check, Project, specOf } from "../support/project.ts";

const CODE = `function rate(n, { unit = "g", format = (text) => text } = {}) {
  if (n < 0) throw new RangeError("negative");
  else if (n === 0 || (n !== n && unit)) return "none";
  switch (n) {
    case 1:
    case 2: return format.name;
    default: n++;
  }
  return n > 9 ? (n > 99 ? "huge" : "large") : format((n ?? 0) + unit);
}
module.exports = { rate };`;
const CALLS = '[rate(2), rate(0), rate(3, { unit: "l" })].join() === "format,none,4l"';
const files = {
  "lib.js": CODE,
  "spec.ts": specOf(`import { rate } from "./lib.js"; manage("./lib.js"); spec("=Rates", () => ${CALLS});`),
};
const coverageOf = (report) => report.files.find(({ category }) => category === "program").coverage;

test("each arm has the count that Istanbul gives it", async () => {
  const instrumented = createInstrumenter({ coverageVariable: "__branches" }).instrumentSync(CODE, "lib.js");
  const counted = new Function("module", `${instrumented}; ${CALLS}; return __branches["lib.js"];`)({});
  const expected = Object.entries(counted.b).flatMap(([at, counts]) =>
    counts.map((count, arm) => `BRDA:${counted.branchMap[at].line},${at},${arm},${count}`),
  );
  const project = new Project(files);
  const report = await project.report("--lcov", "lcov.info");
  expect(project.read("lcov.info").match(/BRDA:.*/g)).toEqual(expected);
  expect(report.status).toBe(0);
  const covered = expected.filter((line) => !line.endsWith(",0")).length;
  expect(coverageOf(report).branches).toEqual({ covered, total: expected.length });
  const chart = project.read("CHART.html");
  expect(chart).toMatch(/<mark title="never ran">&quot;huge&quot;<\/mark>/);
  expect(chart).toContain('<a href="#rate:source">lib.js</a>');
  expect(chart).toContain('id="rate:source"');
});

test("an optional chain has two arms, keeps its meaning, and shows no counter in an error", async () => {
  const lib = `export const size = (box) => box?.items.length;\nexport const own = (box) => box.get?.();`;
  const report = await check(
    `import * as lib from "./lib.ts"; manage("./lib.ts");
    spec(lib, ".own", ({ UT }) => UT({ n: 1, get() { return this.n; } }) === 1);
    spec(lib, ".size", ({ UT }) => UT({}) === 0);`,
    { "lib.ts": lib },
  );
  expect(report.outcomes("own")).toEqual(["success"]);
  expect(report.found("bug")[0].message).toBe("It threw TypeError: undefined is not an object");
  expect(coverageOf(report)).toMatchObject({ branches: { covered: 1, total: 2 }, missed: [{ why: "never nullish" }] });
});

test("Istanbul's comments take arms out", async () => {
  const lib = "export function f(a) {\n  /* istanbul ignore else */\n  if (a) return 1;\n}";
  const report = await check(
    'import * as lib from "./lib.ts"; manage("./lib.ts"); spec(lib, ".f", ({ UT }) => UT(1) === 1);',
    {
      "lib.ts": lib,
    },
  );
  expect(coverageOf(report).branches).toEqual({ covered: 1, total: 1 });
});

test.each([
  ["the same arms", "BRDA:1,0,0,0\nBRDA:1,0,1,1", "Branches    100% (2 of 2)"],
  [
    "other arms",
    "BRDA:1,0,0,1\nBRDA:1,1,0,0\nBRDA:1,2,0,1",
    "at least 50% (1 of 2; the suite counts 2 of 3 in its own way)",
  ],
  ["none", "", "at least 50% (1 of 2; the suite reports none)"],
])("a suite that reports %s", async (_, records, shown) => {
  const { stdout } = await check(
    `import { suite } from "manager"; import * as lib from "./lib.ts"; manage("./lib.ts");
    suite({ command: "cp a j.xml && cp b l.info", junit: "j.xml", lcov: "l.info" });
    spec(lib, ".f", ({ UT }) => UT(1) === 1);`,
    {
      "lib.ts": "export const f = (a) => (a ? 1 : 2);",
      a: '<testsuite><testcase name="one"/></testsuite>',
      b: `SF:lib.ts\nDA:1,1\n${records}\nend_of_record`,
    },
  );
  expect(stdout).toContain(shown);
});

test("--min fails a run below a percentage, and adds to the spec's minimums", async () => {
  const project = new Project({
    ...files,
    "spec.ts": `${files["spec.ts"]} config({ min: { documented: 100, mutants: 50 } });`,
  });
  const report = await project.report("check", "--min", "lines=50,branches=95");
  expect(report.status).toBe(1);
  expect(report.found("below-minimum").map(({ message }) => message)).toEqual([
    "12 of 19 branches are covered. That is 63.15%, and the minimum is branches=95.",
    "0 of 1 public features are described. That is 0%, and the minimum is documented=100.",
  ]);
  const unmeasured = await project.manager("check", "--min", "lines=1,documented=0", "--no-coverage");
  expect(unmeasured.status).toBe(1);
  expect(unmeasured.stdout).toContain("coverage is not measured");
  for (const wrong of ["line=5", "lines", "lines=101"])
    expect((await project.manager("check", "--min", wrong)).stderr).toContain("such as lines=90");
});
