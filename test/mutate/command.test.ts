import { expect, test } from "bun:test";
import Ajv from "ajv";
import { schema } from "mutation-testing-report-schema";
import { once } from "../support/once.ts";
import { BINARY, Project, specOf } from "../support/project.ts";

const LIBRARY = `const MESSAGE = "The range is empty.";
const known = new Map<number, number>();
export function clamp(n: number, low = 0, high = 10): number {
  if (low > high) throw new RangeError(MESSAGE);
  return n < low ? low : Math.min(n, high);
}
export function fibonacci(n: number): number {
  if (n < 2) return n;
  if (!known.has(n)) known.set(n, fibonacci(n - 1) + fibonacci(n - 2));
  return known.get(n)!;
}
export function sum(all: number[]): number {
  let total = 0;
  for (let at = 0; at < all.length; at++) total += all[at];
  return total;
}
export function shout(text: string): string {
  return text.toUpperCase();
}
export function unused(a: number): number {
  // manager ignore next: nobody cares
  if (a) a++;
  return a * 2;
}
`;
const SPEC = specOf(`import * as lib from "./lib.ts"; manage("./lib.ts");
spec(lib, ".clamp",
  ({ UT }) => UT(5) === 5,
  ({ UT }) => UT(6) === 6,
  ({ UT }) => UT(-1) === 0,
  ({ UT }) => raises(() => UT(1, 3, 2), RangeError, { message: /empty/ }));
spec(lib, ".fibonacci", ({ UT }) => UT(10) === 55);
spec(lib, ".sum", ({ UT }) => UT([1, 2]) === 3);
spec(lib, ".shout", ({ UT }) => UT("a") !== "b");`);

const project = () => new Project({ "lib.ts": LIBRARY, "spec.ts": SPEC });
const changes = (mutants, wanted) =>
  mutants.filter(({ status }) => status === wanted).map(({ original, replacement }) => `${original} → ${replacement}`);
const plainRun = once(() => project().report("mutate"));

test("it gives each mutant its fate and its feature, and lists the survivors", async () => {
  const first = await plainRun();
  expect(first.status).toBe(0);
  expect(changes(first.mutants, "survived")).toEqual([
    "low > high → low >= high",
    "n < low → n <= low",
    "!known.has(n) → true",
    "{\n  return text.toUpperCase();\n} → {}",
    "text.toUpperCase() → text.toLowerCase()",
  ]);
  expect(changes(first.mutants, "timeout")).toContain("at++ → at--");
  expect(changes(first.mutants, "uncovered")).toContain("a * 2 → a / 2");
  expect(changes(first.mutants, "ignored")).toEqual(["a → true", "a → false", "a++ → a--"]);
  expect(first.mutants[0]).toMatchObject({
    feature: "MESSAGE",
    location: { file: "lib.ts", line: 1 },
    status: "killed",
  });
  expect(first.stdout).toContain("Survived  lib.ts:5  n < low → n <= low\n");
});

test("only a test that could kill nothing is weak, and it fails a strict run", async () => {
  const first = await plainRun();
  expect(first.found("weak-test")).toMatchObject([{ feature: "shout", location: { line: 9 }, fails: false }]);
  expect((await project().report("mutate", "--strict")).found("weak-test")).toMatchObject([{ fails: true }]);
});

test("the fates are those that writing each mutant into the source gives", async () => {
  const first = await plainRun();
  const lines = LIBRARY.split("\n");
  const offset = (line, column) => lines.slice(0, line - 1).join("\n").length + Number(line > 1) + column;
  const sample = first.mutants.filter(
    ({ status }, at) => status !== "ignored" && (status !== "killed" || at % 2 === 0),
  );
  expect(sample.length).toBeGreaterThan(15);
  for (const { location, span, replacement, status } of sample) {
    const [start, end] = [offset(location.line, span.column), offset(span.endLine, span.endColumn)];
    const copy = project().write({ "lib.ts": LIBRARY.slice(0, start) + replacement + LIBRARY.slice(end) });
    const run = await copy.manager("check", "--timeout", "500");
    expect([replacement, run.status]).toEqual([replacement, ["killed", "timeout"].includes(status) ? 1 : 0]);
  }
});

test("threads and shards give the same results", async () => {
  const first = await plainRun();
  const own = project();
  const essence = ({ mutants, found, files }) => [mutants, found("weak-test"), files.map(({ coverage }) => coverage)];
  expect(essence(await own.report("mutate", "--jobs", "2"))).toEqual(essence(first));
  for (const part of [1, 2, 3]) await own.manager("mutate", "--shard", `${part}/3`, "--json", `${part}.json`);
  expect(essence(await own.report("merge", "1.json", "2.json", "3.json"))).toEqual(essence(first));
  expect(own.read("lib.ts")).toBe(LIBRARY);
});

test("it writes the chart, and a report that fits the published schema", async () => {
  const own = project();
  await own.manager("mutate", "--mutation-report", "mutation.json");
  const report = JSON.parse(own.read("mutation.json"));
  const validate = new Ajv({ strict: false, validateFormats: false }).compile(schema);
  expect(validate(report)).toBe(true);
  expect(validate.errors).toBe(null);
  expect(report.files["lib.ts"].mutants[0].location).toEqual({
    start: { line: 1, column: 17 },
    end: { line: 1, column: 38 },
  });
  expect(own.read("CHART.html")).toContain("survived: <del>n &lt; low</del> → <ins>n &lt;= low</ins>");
  expect(own.read("CHART.html")).toContain("Mutants: 0% (0 of 2 killed)");
  expect(own.has("MANUAL.html")).toBe(false);
});

test("a minimum is held against the mutants that a filter leaves", async () => {
  const own = project();
  const shout = await own.report("mutate", "--filter", "SHOUT", "--min", "mutants=1");
  expect(shout.status).toBe(1);
  expect(shout.mutants.length).toBe(2);
  expect(shout.found("below-minimum")[0].message).toContain("0 of 2 mutants are killed");
  expect((await own.manager("mutate", "--filter", "sum", "--min", "mutants=100")).status).toBe(0);
  expect((await own.manager("mutate", "--filter", "nothing")).stderr).toContain('has "nothing" in its name');
});

test("--since mutates the changed lines", async () => {
  const own = project();
  await own.exec(["sh", "-c", "git init -q && git add . && git commit -qm first"]);
  own.write({ "lib.ts": LIBRARY.replace("total += all[at]", "total += +all[at]") });
  const { mutants } = await own.report("mutate", "--since", "HEAD");
  expect(new Set(mutants.map(({ feature }) => feature))).toEqual(new Set(["sum"]));
  expect((await own.manager("mutate", "--since", "v9")).stderr).toContain("git knows no commit v9");
});

test("no mutant is tried while a test fails", async () => {
  const run = await project()
    .write({ "lib.ts": LIBRARY.replace("n < 2", "n < 3") })
    .report("mutate");
  expect(run.status).toBe(1);
  expect(run.mutants).toEqual(undefined);
  expect(run.stdout).toContain("No mutant is tried");
});

test("a mutant that exits, hangs or poisons a cache affects no other", async () => {
  const { mutants } = await new Project({
    "lib.ts": `let saved: string | undefined;
export function guard(n: number) { if (n === 0) process.exit(3); return n; }
export const wait = () => new Promise((resolve) => resolve(1));
export function spin(on: number) { while (on) try { on--; } catch {} return on; }
export function name() { saved ??= "kept"; return saved; }
export const last = (n: number) => [n, "free"][0];`,
    "spec.ts": specOf(`import * as lib from "./lib.ts"; manage("./lib.ts"); config({ timeout: 700 });
spec(lib, ".guard", ({ UT }) => UT(1) === 1); spec(lib, ".wait", async ({ UT }) => (await UT()) === 1);
spec(lib, ".spin", ({ UT }) => UT(2) === 0); spec(lib, ".name", ({ UT }) => UT() === "kept");
spec(lib, ".last", ({ UT }) => UT(1) === 1 && lib.name() === "kept");`),
  }).report("mutate");
  expect(changes(mutants, "survived")).toEqual(["n === 0 → false", '"free" → ""']);
  expect(changes(mutants, "timeout")).toEqual(
    expect.arrayContaining(["on-- → on++", "(resolve) => resolve(1) → () => undefined"]),
  );
});

test("verified examples kill mutants with --doctests", async () => {
  const own = new Project({
    "lib.ts": "/**\n * Doubles.\n * @example\n * double(3); // => 6\n */\nexport const double = (n: number) => n * 2;",
    "spec.ts": specOf('manage("./lib.ts");'),
  });
  const statuses = async (...flags) => (await own.report("mutate", ...flags)).mutants.map(({ status }) => status);
  expect(await own.manager("mutate")).toMatchObject({ status: 2, stderr: expect.stringContaining("--doctests") });
  expect(await statuses("--doctests")).toEqual(["killed", "killed"]);
});

const SUITE_FILES = {
  "package.json": JSON.stringify({ name: "p", exports: "./lib.ts", scripts: { test: "bun test" } }),
  "lib.ts": `export const UNIT = "g";\nexport const add = (a: number, b: number) => a + b;\nexport const less = (a: number, b: number) => a < b;`,
  "add.test.ts": `import { beforeEach, describe, expect, test } from "bun:test"; import { add, UNIT } from "./lib.ts";
let base; beforeEach(() => { base = 1; });
describe("add", () => { test.each([[2, 3]])("%d", (n, sum) => expect(add(base, n) + UNIT).toBe(sum + "g")); test.skip("no", () => { throw 1; }); });`,
};

test("a suite kills mutants without a spec, and only a file that needs its runner gets it", async () => {
  const own = new Project({
    ...SUITE_FILES,
    "less.test.ts": `import { expect, mock, test } from "bun:test"; import { less } from "./lib.ts";
mock.module("absent", () => ({})); test("less", () => expect([less(1, 2), less(2, 1)]).toEqual([true, false]));`,
  });
  const { mutants, notes } = await own.report("mutate");
  expect(changes(mutants, "survived")).toEqual(["a < b → a <= b"]);
  expect(changes(mutants, "killed")).toHaveLength(mutants.length - 1);
  expect(notes.join()).toContain("needs its own runner for 1 file, such as less.test.ts. It was started for 5 mutants");
});

test("a package's helpers are mutated, though it exports nothing of theirs", async () => {
  const { mutants } = await new Project({
    ...SUITE_FILES,
    "lib.ts": 'import { plus } from "./helper.ts"; export const UNIT = "g", add = (a, b) => plus(a, b);',
    "helper.ts": "export const plus = (a, b) => a + b;",
  }).report("mutate");
  expect(mutants[1]).toMatchObject({
    feature: null,
    location: { file: "helper.ts" },
    replacement: "a - b",
    status: "killed",
  });
});

test("a script of no known runner is run for each mutant that it reaches", async () => {
  const { mutants } = await new Project({
    "package.json": JSON.stringify({ name: "p", exports: "./lib.ts", scripts: { test: "bun check.ts" } }),
    "lib.ts": SUITE_FILES["lib.ts"],
    "check.ts": 'import { add } from "./lib.ts"; if (add(1, 2) !== 3) process.exit(1);',
  }).report("mutate");
  expect(mutants.slice(0, 4).map(({ status }) => status)).toEqual(["survived", "killed", "killed", "uncovered"]);
});

test("Ctrl+C reports what is known, after a line of progress", async () => {
  const functions = Array.from({ length: 40 }, (_, n) => `export const f${n} = () => new Promise((ok) => ok(${n}));`);
  const own = new Project({
    "lib.ts": functions.join("\n"),
    "spec.ts": specOf(`import * as lib from "./lib.ts"; manage("./lib.ts");
for (let n = 0; n < 40; n++) spec(lib, ".f" + n, async ({ UT }) => (await UT()) === n);`),
  });
  const { child, until, done } = own.start([BINARY, "mutate", "--json", "r.json"], {
    terminal: true,
    env: { TERM: "xterm" },
  });
  await until(/Mutating \d+\/80, \d+ s left/);
  child.kill("SIGINT");
  const { status, stdout } = await done;
  const { mutants } = JSON.parse(own.read("r.json"));
  expect(status).toBe(130);
  expect(mutants.length > 0 && mutants.length < 80).toBe(true);
  expect(stdout).toContain(`Interrupted: ${mutants.length} of 80 mutants tried.`);
  expect(stdout).not.toContain("Passed");
});
