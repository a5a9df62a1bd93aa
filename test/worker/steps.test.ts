import { describe, expect, test } from "bun:test";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { once } from "../support/once.ts";
import { BINARY, CHECKOUT, Project, specOf } from "../support/project.ts";

const MORE =
  'import { verify, near, like, snapshot, spy, clock, skip, todo, only, owner, forAll, agree } from "manager";';
const LIB = `
export const echo = (value: any): any => value;
export function later(fn: () => void, ms: number): void { setTimeout(fn, ms); }
export function least(list: number[]): number | undefined { return list.toSorted((a, b) => a - b)[0]; }
export function least__text(list: number[]): number | undefined { return list.sort()[0]; }
export function sum(list: number[]): number { return list.reduce((a, b) => a + b, 0); }
export function sum__drain(list: number[]): number { let n = 0; while (list.length > 0) n += list.pop()!; return n; }
export interface Store { get(): { count: number } }
export const store = (): Store => ({ get: () => ({ count: 1 }) });
export function parse(text: string): number;
export function parse(text: number): string;
export function parse(text: any): any { return typeof text === "string" ? +text : String(text); }
export type Same<T> = T;
`;

const project = (body, files = {}) =>
  new Project({
    "lib.ts": LIB,
    "spec.ts": specOf(`${MORE} import * as lib from "./lib.ts"; manage("./lib.ts");\n${body}`),
    ...files,
  });
const withPackages = (made) => (symlinkSync(join(CHECKOUT, "node_modules"), made.path("node_modules")), made);

const ROWS = {
  success: [
    "verify(UT(1) === 1);",
    "eq(UT(1), 1);",
    "const one = UT(1); return verify(one === 1);",
    "const one = UT(1); return Promise.resolve().then(() => { verify(one === 1); });",
    "[1, 2].forEach((n) => eq(UT(n), n));",
    "await raises(async () => { UT(1); throw new Error(); });",
    "expect(UT(1)).toBe(1);",
    "await expect(Promise.resolve(UT(1))).resolves.toBe(1);",
    "assert.equal(UT(1), 1);",
    "deepEqual(UT([1]), [1]);",
    "near(UT(0.1 + 0.2), 0.3);",
    "near(UT({ a: [1.04], b: 'x', m: new Map([[1, 2]]) }), { a: [1], b: 'x', m: new Map([[1, 2.01]]) }, 0.05);",
    "near(UT(Infinity), Infinity);",
    "like(UT({ a: 1, b: 'xy', c: [new Date(0)], d: 0 }), { a: Number, b: /y$/, c: [Date] });",
    "like(UT(new Error('a')), { message: 'a' });",
    "snapshot(UT({ a: [1] }), `{ a: [1] }`);",
    "const twice = spy((n) => n * 2); UT(twice)(2); eq(twice.calls, [[2]]); eq(twice.results, [4]);",
    "const max = spy(Math, 'max', () => 7); verify(UT(Math.max(1)) === 7); eq(max.calls, [[1]]);",
    "verify(UT(Math.max(1)) === 1);",
    "const time = clock('2020-01-01'), fn = spy(); UT(lib.later)(fn, 5); time.advance(4); eq(fn.calls, []); time.runAll(); eq(fn.calls, [[]]); eq(new Date().toISOString(), '2020-01-01T00:00:00.005Z');",
    "const time = clock(), fn = spy(); Promise.resolve().then(() => UT(lib.later)(fn, 5)); await time.advanceAsync(5); eq(fn.calls, [[]]);",
    "verify(UT(Date.now()) > 1e12); await new Promise((resolve) => setTimeout(resolve, 1));",
  ],
  bug: [
    "UT(1);",
    "verify(UT(1) === 2);",
    "verify(UT(1));",
    "verify(UT(1) === 1); return UT({}).ready;",
    "verify(UT(1) === 1); setTimeout(() => verify(UT(1) === 2));",
    "const time = clock(); verify(UT(1) === 1); setTimeout(() => verify(UT(1) === 2)); time.runAll();",
    "try { verify(UT(1) === 2); } catch {} return true;",
    "verify(UT(1) === 1); return false;",
    "eq(UT(1), 2); verify(true);",
    "UT([]).forEach((n) => verify(n === 1));",
    "UT(1) === 1;",
    "expect(UT(1)).toBe(2);",
    "UT(1); expect.extend({});",
    "assert.equal(UT(1), 2);",
    "near(UT(1), 1.001);",
    "near(UT([1, 2]), [1]);",
    "near(UT({ a: 1, b: 2 }), { a: 1 });",
    "near(UT('1'), 1);",
    "near(UT(NaN), 1, 5);",
    "near(UT(1e308), Infinity);",
    "like(UT({ a: '1' }), { a: Number });",
    "like(UT({}), { a: undefined });",
    "like(UT([1, 2]), [1]);",
    "like(UT(null), {});",
    "like(UT(1), /1/);",
    "snapshot(UT(1), `2`);",
    "snapshot(UT(1));",
  ],
  "bad-test": [
    "verify(1 === 1);",
    "expect(UT(1));",
    "expect(UT(1)).toBeNull;",
    "verify(raises(async () => UT(1)));",
    "near(UT(1), 1, -1);",
    "like(UT(1));",
    "UT(1); spy(Math, 'maximum');",
    "UT(1); clock(); clock();",
    "UT(1); clock().advance();",
  ],
};

describe("tests of several steps", () => {
  const rows = Object.entries(ROWS).flatMap(([outcome, bodies]) => bodies.map((body) => [body, outcome]));
  const reported = once(() =>
    project(
      `import { expect } from "bun:test"; import assert, { deepEqual } from "node:assert";
    spec(lib, ".echo", ${rows.map(([body]) => `async ({ UT }) => { ${body} }`).join(",\n")});`,
    ).report("check"),
  );
  rows.forEach(([body, outcome], at) =>
    test(`${outcome}: ${body}`, async () => expect((await reported()).outcomes("echo")[at]).toBe(outcome)),
  );
});

test("a failure shows the step that was false, at its line, with its sides first", async () => {
  const { stdout } = await project(`spec(lib, ".echo", ({ UT }) => {
    const list = UT([1]), wanted = 2;
    verify(list[0] === 1);
    verify(list.length === wanted);
  }, ({ UT }) =>
    UT("a") === "a" &&
    UT("b") === "c");`).manager("check", "--quiet");
  expect(stdout).toBe(`Bug  echo  spec.ts:5
    const list = echo([1]), wanted = 2;
    verify(list[0] === 1);
  > verify(list.length === wanted);
  This is false.
    list.length → 1
    wanted → 2
    list → [1]

Bug  echo  spec.ts:8
    echo("a") === "a" &&
  > echo("b") === "c"
  The test answered false.
    echo("b") → "b"

`);
});

test("an optional chain is an operand too", async () => {
  const { stdout } = await project('spec(lib, ".echo", ({ UT }) => UT({}).a?.length === 1);').manager("check");
  expect(stdout).toContain("echo({}).a?.length → undefined");
});

test("the outbox example and the tutorial's property test pass, with their types", async () => {
  const made = withPackages(new Project().copy("examples/outbox").copy("examples/tutorial", "tutorial"));
  const report = await made.report("check", "--strict", "--typecheck");
  expect(report.status).toBe(0);
  expect(report.suites[0].passed).toBe(1);
  expect(report.examples[0].status).toBe("verified");
  expect((await made.manager("check", "tutorial/agree.ts")).stdout).toContain("6 passed");
  made.write({ "tutorial/spec.ts": made.read("tutorial/spec.ts").replace("?? 0) - 1", "?? 0) + 1") });
  expect((await made.manager("check", "tutorial/agree.ts")).stdout).toContain("sameCounts__tally: They disagree.");
});

test("a slip with the placeholder says what to write, and a section may hold a plain test", async () => {
  const report = await project(
    'spec(lib, ".echo", (UT) => UT(1) === 1, () => lib.echo(1) === 1); spec("=Both", () => lib.sum([lib.echo(1)]) === 1);',
  ).report("check");
  const [braces, name, ...rest] = report.found("bad-test").map(({ message }) => message);
  expect(braces).toContain("write ({ UT })");
  expect(name).toContain("by name");
  expect(rest).toEqual([]);
  expect(report.stdout).toContain("1 passed, 2 failed");
});

test("what a setup's clock and spies do lasts through the follow-ups, and no further", async () => {
  const report = await project(`const time = setup(() => clock()), fn = setup(() => spy());
    spec(lib, ".later", time, fn,
      ({ UT }) => UT(fn.value, 5) === undefined,
      ({ RETURN }) => { time.value.advance(5); verify(RETURN === undefined); eq(fn.value.calls, [[]]); },
      teardown,
      async ({ UT }) => (await new Promise((resolve) => UT(resolve, 1))) === undefined);`).report("check");
  expect(report.outcomes("later")).toEqual(["success", "success", "success"]);
  expect((await project("spy();").manager("check")).stderr).toContain("setup(() => spy(…))");
});

test("skip and todo are counted and shown, and stand for no test", async () => {
  const made = project(
    'spec(lib, ".echo", example(skip(({ UT }) => UT(1) === 2, "<slow>")), ({ RETURN }) => RETURN === 2, todo("with null"));',
  );
  const report = await made.report("--junit", "junit.xml");
  expect(report.status).toBe(0);
  expect(report.outcomes("echo")).toEqual(["skipped", "skipped", "skipped"]);
  expect(report.found("agenda").length).toBe(3);
  expect(report.found("missing-test").length).toBe(1);
  expect(report.stdout).toContain("0 passed, 0 failed, 3 skipped");
  expect(made.read("junit.xml")).toContain('skipped="3"');
  expect(made.read("CHART.html")).toContain("&lt;slow&gt;");
  expect(made.read("MANUAL.html")).not.toContain("Verified");
});

test("only runs just its tests, says so, and fails in CI", async () => {
  const made =
    project(`spec(lib, ".echo", ({ UT }) => UT(1) === 2, ({ UT }) => UT(1) === 1, only(({ RETURN }) => RETURN === 1));
    spec(lib, ".sum", ({ UT }) => UT([]) === 1);`);
  const report = await made.report("check");
  expect(report.status).toBe(0);
  expect(report.outcomes("echo")).toEqual(["success", "success"]);
  expect(report.outcomes("sum")).toEqual([]);
  expect(report.stdout).toContain("only(…)");
  expect((await made.exec([BINARY, "check", "--fail-on", "bug"], { env: { CI: "true" } })).status).toBe(1);
  await made.exec(["sh", "-c", "git init -q && git add -A"]);
  expect((await made.manager("hook", "run")).status).toBe(1);
});

test("--update writes each snapshot, but not one on which implementations differ", async () => {
  const made = project(`spec(lib, ".echo",
  ({ UT }) => snapshot(UT("a\`\${b}\\\\")),
  ({ UT }) => {
    verify(snapshot(UT(1), "0"));
    snapshot(UT({ first: "x".repeat(40), second: "y".repeat(40) }));
  });
  spec(lib, ".least", ({ UT }) => snapshot(UT([10, 9])));`);
  expect((await made.manager("check", "--update")).stdout).toContain("Updated 3 results in 1 file.");
  expect(made.read("spec.ts")).toContain("snapshot(UT(1), `1`)");
  const report = await made.report("check");
  expect(report.outcomes("echo")).toEqual(["success", "success"]);
  expect(report.outcomes("least")).toEqual(["bug"]);
});

test("a preload runs before the spec's imports, and one that cannot is refused", async () => {
  const files = { "dom.ts": "await 0; globalThis.width = 3;", "wide.ts": "export const seen = width;" };
  const body = 'import { seen } from "./wide.ts"; spec("=Wide", () => seen === 3);';
  expect((await project(`config({ preload: ["./dom.ts"] }); ${body}`, files).manager("check")).stdout).toContain(
    "1 passed",
  );
  const late = await project('config({ preload: ["./dom" + ".ts"] });', files).manager("check");
  expect(late.status).toBe(2);
  expect(late.stderr).toContain("was not preloaded");
});

test("forAll and agree show the shrunk input, what each gave, and the seed", async () => {
  const report = await withPackages(
    project(`import * as fc from "fast-check"; const lists = [fc.array(fc.integer({ min: 0, max: 99 }))];
    spec(lib, ".sum", agree(lists), forAll(lists, ({ UT }, list) => { fc.pre(list.length > 0); verify(UT(list) >= 0); }));
    spec(lib, ".least", agree(lists));
    spec(lib, ".echo", forAll([fc.nat()], ({ UT }, n) => { verify(UT(n) < 50); }), agree(lists), forAll(lists, () => true));`),
  ).report("check", "--seed", "7");
  expect(["sum", "least", "echo"].map(report.outcomes)).toEqual([
    ["success", "success"],
    ["bug"],
    ["bug", "bad-test", "bad-test"],
  ]);
  expect(report.stdout).toContain("input: 50\n    seed: 7");
  expect(report.stdout).toMatch(/least gave (\d)\n +least__text gave (\d\d)\n +input: \[(\1, \2|\2, \1)\]\n +seed: 7/);
});

test("--typecheck makes a type error a Bad test, and without it a test of types is not passed", async () => {
  const made = withPackages(
    project(`import { expectTypeOf } from "vitest"; import * as fc from "fast-check";
    spec(owner<lib.Store>("Store"), "#get",
      ({ on }) => on(lib.store()).UT().count === 1,
      ({ on }) => on(lib.store()).UT().total === undefined);
    spec(lib, ".parse", ({ UT }) => UT("1") === 1, ({ RETURN }) => RETURN === 1);
    spec(lib, ".later", ({ UT }) => {
      const time = clock(), fn = spy();
      UT(fn, 1);
      verify(fn.calls.length === 0);
      time.runAll();
      verify(fn.calls.length === 1);
    });
    spec(lib, ".sum", forAll([fc.nat()], ({ UT }, n) => UT([n]) === n), ({ UT }) => {
      // @ts-expect-error
      UT([1]);
    });
    spec(lib, "::Same",
      () => { expectTypeOf<lib.Same<1>>().toEqualTypeOf<1>(); },
      () => { expectTypeOf<lib.Same<1>>().toEqualTypeOf<2>(); });`),
  );
  const outcomes = async (...args) =>
    ["Store#get", "parse", "later", "sum", "Same"].flatMap((await made.report("check", ...args)).outcomes).join(" ");
  expect(await outcomes("--typecheck")).toBe(
    "success bad-test success success success success bad-test success bad-test",
  );
  expect(await outcomes()).toBe("success success success success success success skipped skipped skipped");
});

test("bun test runs tests of several steps, skips, properties and a preload alike", async () => {
  const made = withPackages(
    project(
      `import * as fc from "fast-check"; import { seen } from "./wide.ts"; config({ preload: ["./dom.ts"] });
      spec(lib, ".later", ({ UT }) => { const time = clock(), fn = spy(); UT(fn, seen); time.advance(3); eq(fn.calls, [[]]); }, todo("twice"));
      spec(lib, ".least", agree([fc.array(fc.nat(99))]));`,
      { "dom.ts": "globalThis.width = 3;", "wide.ts": "export const seen = width;" },
    ),
  );
  const { output } = await made.exec([
    process.execPath,
    "test",
    "--preload",
    join(CHECKOUT, "src/bun-test/preload.ts"),
    "./spec.ts",
  ]);
  expect(output).toContain("They disagree.");
  expect(output).toMatch(/ 2 pass\n 1 skip\n 1 fail/);
});
