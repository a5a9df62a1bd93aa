import { expect, test } from "bun:test";
import { acceptFindings, findAll } from "../../src/commands/accept.ts";
import { check } from "../../src/commands/check.ts";
import { buildReport, judgeReport, readProject, runTests, withoutTests } from "../../src/stages/index.ts";
import { Session } from "../../src/stages/session.ts";
import { forMutants } from "../../src/stages/settings.ts";
import { writeFiles } from "../../src/stages/write-outputs.ts";
import { Project, specOf } from "../support/project.ts";

const LIBRARY = `/**
 * Doubles a number.
 * @example
 * double(2); // => 4
 */
export const double = (n: number): number => n * 2;
export const half = (n: number): number => n / 2;
export const unused = 1;`;
const SPEC = specOf(`import * as lib from "./lib.ts"; manage("./lib.ts");
spec(lib, ".half", ({ UT }) => UT(4) === 3);
spec(lib, ".double", ({ UT }) => UT(1) === 2, ({ BM }) => BM(1));`);

function requestFor(options = {}) {
  const project = new Project({ "lib.ts": LIBRARY, "spec.ts": SPEC });
  return { project, specFile: project.path("spec.ts"), options: { cache: false, infer: false, ...options } };
}

const codesOf = ({ findings }) => findings.filter(({ fails }) => fails).map(({ code }) => code);

test("the plan holds each chain with its feature and its tests, and each example with its trial", async () => {
  using session = new Session(requestFor({ doctests: true }));
  const { plan } = await readProject(session);
  expect(
    plan.chains.map(({ entry, chain, tests }) => `${entry.topic.path} ${chain.first} ${tests[0].test.role}`),
  ).toEqual(["half 0 exercise", "double 1 exercise", "double 2 benchmark"]);
  expect(plan.examples).toMatchObject([{ example: { location: { line: 4 } }, run: { chain: { first: 3 } } }]);
});

test("a shard divides the tests, unless it is to divide mutants", async () => {
  const elsewhere = async (overrides) => {
    using session = new Session(requestFor({ shard: "1/2" }));
    return (await readProject(session, overrides)).plan.chains.filter(({ chain }) => chain.elsewhere).length;
  };
  expect(await elsewhere()).toBe(1);
  expect(await elsewhere(forMutants)).toBe(0);
});

test("only running the tests finds the bug", async () => {
  const failingAfter = async (stage) => {
    using session = new Session(requestFor({ bench: false }));
    return codesOf(await buildReport(await stage(await readProject(session))));
  };
  expect(await failingAfter(runTests)).toEqual(["bug"]);
  expect(await failingAfter(withoutTests)).toEqual([]);
});

test("minimums belong to the judged report alone", async () => {
  const request = requestFor({ bench: false, min: { documented: 100 } });
  using session = new Session(request);
  const run = await runTests(await readProject(session));
  expect(codesOf(await buildReport(run))).toEqual(["bug"]);
  expect(codesOf((await judgeReport(run, request.options)).report)).toEqual(["bug", "below-minimum"]);
});

test("a check writes nothing until its outputs are asked for, and never over an input", async () => {
  const request = requestFor();
  const run = await check(request);
  expect(request.project.has("CHART.html")).toBe(false);
  expect(await writeFiles(run, ["chart"])).toEqual([request.project.path("CHART.html")]);
  const overInput = { ...run, settings: { ...run.settings, json: request.project.path("lib.ts") } };
  await expect(writeFiles(overInput, [])).rejects.toThrow("one of the inputs");
});

test("accepted findings no longer fail, but a failing test still does", async () => {
  const request = requestFor({ failOn: ["bug", "undocumented"] });
  expect(codesOf((await check(request)).report)).toEqual(["bug", "undocumented"]);
  expect(codesOf(acceptFindings(await findAll(request)).rest.report)).toEqual(["bug"]);
  expect(codesOf((await check(request)).report)).toEqual(["bug"]);
});
