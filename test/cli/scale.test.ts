import { beforeAll, describe, expect, test } from "bun:test";
import { Project, specOf } from "../support/project.ts";

const FILES = {
  "package.json": '{ "name": "kit" }',
  "helper.ts":
    "export function twice(n: number): number {\n  return n * 2;\n}\nexport const TABLE = [1, 2, 3].map(twice);",
  "a.ts": `import { twice } from "./helper.ts";
export const FOUR = twice(2);
/**
 * Doubles.
 * @example
 * double(2); // => 4
 * @example
 * double(2); // => 5
 */
export function double(n: number): number {
  if (n < 0) throw new RangeError("negative");
  return twice(n);
}
export function double__add(n: number): number {
  return n + n;
}`,
  "late.ts": `import { twice } from "./helper.ts";
let count = twice(0);
/**
 * Counts.
 * @example
 * next(); // => 1
 * @example
 * next() + next(); // => 3
 */
export const next = (): number => ++count;
export const half = (n: number): number => n / 2;`,
  "own.test.ts":
    'import { expect, test } from "bun:test"; import { half } from "./late.ts"; test("half", () => expect(half(2)).toBe(1));',
  "spec.ts": specOf(`import { suite } from "manager"; import * as a from "./a.ts";
manage("./a.ts"); manage("./helper.ts"); manage("./late.ts"); suite("bun");
spec(a, ".double",
  each([1, 2, 3, 4, 5], ({ UT }, n) => UT(n) === n * 2),
  ({ UT }) => { UT(1); for (;;); },
  ({ UT }) => UT(-1) === -2,
  ({ UT }) => UT(3) === 6, ({ RETURN }) => RETURN === 7,
  ({ UT }) => (Object.freeze(Math), UT(1) === 2),
  ({ UT }) => (console.log("said"), UT(4) === 8),
  each([1, 10], ({ BM }, n) => BM(n)),
);
spec(".half", "Halves.", each([2, 4, 6], ({ UT }, n) => UT(n) * 2 === n));
spec(".absent", ({ UT }) => UT() === 1);`),
};
const RUN = ["--doctests", "--timeout", "300", "--no-bench"];
const OUTPUTS = ["report.json", "junit.xml", "lcov.info", "MANUAL.html", "CHART.html"];
const WRITE = ["--json", "report.json", "--junit", "junit.xml", "--lcov", "lcov.info"];

let project;
const outcomeOf = async (...args) => {
  const { status, stdout } = await project.manager(...args, ...WRITE);
  return [
    status,
    stdout.replace(/^Time .*\n/m, ""),
    ...OUTPUTS.map((file) => project.read(file).replace(/ time="[\d.]+"/g, "")),
  ];
};
let plain;
beforeAll(async () => {
  project = new Project(FILES);
  plain = await outcomeOf(...RUN);
});

test("the plain run has a timeout, failures, examples and a suite", () => {
  const { features, examples, suites } = JSON.parse(plain[2]);
  const { tests } = features.find(({ path }) => path === "double");
  expect(
    tests
      .slice(4, 11)
      .map(({ outcome }) => outcome)
      .join(" "),
  ).toBe("success bug bug success bug success success");
  expect(tests[5].message).toContain("300 ms");
  expect(examples.map(({ status }) => status)).toEqual(["verified", "failed", "verified", "verified"]);
  expect(suites).toEqual([{ name: "bun", passed: 1, failed: 0, skipped: 0 }]);
});

describe("--jobs", () => {
  test.each(["2", "5"])("%s gives every output of a plain run", async (jobs) =>
    expect(await outcomeOf(...RUN, "--jobs", jobs)).toEqual(plain),
  );

  test("runs two tests at once", async () => {
    // Each ends only once the other has begun.
    const { outcomes } = await new Project({
      "spec.ts": specOf(`import { existsSync, writeFileSync } from "node:fs"; config({ jobs: 2 });
      spec(".f", each([["a", "b"], ["b", "a"]], ({ UT }, [own, other]) => { writeFileSync(own, ""); while (!existsSync(other)); return UT(); }));
      // __END__
      const f = () => true;`),
    }).report("check");
    expect(outcomes("f")).toEqual(["success", "success"]);
  });

  test("keeps one test's working directory and time zone from the others", async () => {
    const { outcomes, examples } = await new Project({
      "sub/keep": "",
      "a.ts":
        "/** @example\n * new Date(0).getHours(); // => 0\n * @example\n * await Bun.sleep(20); new Date(0).getHours(); // => 0 */\nexport const f = () => true;",
      "spec.ts": specOf(`import { existsSync } from "node:fs"; manage("./a.ts"); process.env.TZ = "Asia/Kolkata";
      const stays = async (check) => { for (let n = 0; n < 8; n++) { if (!check()) return false; await Bun.sleep(4); } return true; };
      spec(".f", each(Array(24).keys(), async ({ UT }, n) => {
        if (n % 6 === 1) process.chdir("sub");
        if (n % 6 === 4) process.env.TZ = "Asia/Tokyo";
        if (n === 7) for (UT(); ; );
        return UT() && (await stays(() => existsSync("keep") === (n % 6 === 1) && new Date(0).getHours() === (n % 6 === 4 ? 9 : 5)));
      }));`),
    }).report("check", "--jobs", "3", "--doctests", "--timeout", "500");
    expect(outcomes("f").slice(0, 24)).toEqual(Array(24).fill("success").with(7, "bug"));
    expect(examples.map(({ status }) => status)).toEqual(["verified", "verified"]);
  });

  test("goes on if a thread's last test changes the working directory after its end", async () => {
    const { status } = await new Project({
      "spec.ts": specOf(`import { existsSync, writeFileSync } from "node:fs";
      spec(".f",
        ({ UT }) => { while (!existsSync("begun")); setTimeout(() => process.chdir("."), 30); return UT(); },
        async ({ UT }) => { writeFileSync("begun", ""); await Bun.sleep(300); process.chdir("."); return UT(); });
      // __END__
      const f = () => true;`),
    }).manager("check", "--jobs", "2");
    expect(status).toBe(0);
  });

  test("says why a spec that loads only once cannot be shared", async () => {
    const { status, stderr } = await new Project({
      "spec.ts": specOf('require("fs").mkdirSync("once"); spec("=A", () => 1 + 1 === 2, () => 2 + 2 === 4);'),
    }).manager("--jobs", "2");
    expect(status).toBe(2);
    expect(stderr).toContain("Each thread of --jobs loads the spec");
  });
});

describe("shards", () => {
  let elsewhere, shards, results;
  beforeAll(async () => {
    elsewhere = new Project(FILES);
    shards = [1, 2, 3].map((index) => elsewhere.path(`${index}.json`));
    results = await Promise.all(
      shards.map((file, at) =>
        elsewhere.manager(...RUN, "--shard", `${at + 1}/3`, "--json", file, "--jobs", `${at + 1}`),
      ),
    );
  });

  test("from another checkout merge into every output of a plain run", async () =>
    expect(await outcomeOf("merge", ...shards.toReversed())).toEqual(plain));

  test("each runs its own part, says so, and writes no pages", () => {
    const reports = [1, 2, 3].map((index) => JSON.parse(elsewhere.read(`${index}.json`)));
    const ran = reports.map(({ features }) =>
      features
        .find(({ path }) => path === "double")
        .tests.slice(0, 11)
        .map(({ outcome }) => Number(outcome !== "skipped")),
    );
    expect(ran[0].map((one, at) => one + ran[1][at] + ran[2][at])).toEqual(Array(11).fill(1));
    expect(reports.map(({ suites }) => suites.length)).toEqual([1, 0, 0]);
    expect(results[1].stdout).toContain("This is shard 2 of 3");
    expect(elsewhere.has("MANUAL.html")).toBe(false);
  });

  test.each([
    ["a missing one", () => [shards[0], shards[2]], "Shard 2/3 is missing."],
    ["a repeated one", () => [...shards, shards[1]], "Shard 2/3 is given twice"],
    ["none", () => [], "There is nothing to merge."],
    ["a plain report", () => [project.path("report.json")], "is not the report of a shard."],
    ["a file that is not there", () => ["4.json"], "there is no such file"],
    [
      "one that is cut short",
      (here) => (here.write({ x: elsewhere.read("1.json").slice(0, 99) }), ["x"]),
      "not valid JSON",
    ],
    [
      "a changed file",
      (here) => (here.write({ "helper.ts": `${FILES["helper.ts"]}\n` }), shards),
      "helper.ts was different there",
    ],
    [
      "one with other options",
      async (here) => (
        await here.manager("check", "--timeout", "300", "--shard", "3/3", "--json", "x"),
        shards.with(2, "x")
      ),
      "they differ in the option doctests",
    ],
    ["an output in the place of a shard", () => [...shards, "--json", shards[0]], "one of the inputs"],
  ])("merge refuses %s", async (_, filesFor, said) => {
    const here = new Project(FILES);
    const { status, stderr } = await here.manager("merge", ...(await filesFor(here)));
    expect(status).toBe(2);
    expect(stderr).toContain(said);
    expect(here.has("MANUAL.html")).toBe(false);
  });

  test("merge keeps the shards' timings, and refuses a file that they did not list", async () => {
    const here = new Project({
      "src/a.ts": "export const f = (n: number) => n;",
      "spec.ts": specOf('manage("./src"); spec(".f", each([1, 2], ({ BM }, n) => BM(n)));'),
    });
    for (const index of [1, 2])
      await here.manager("--bench-time", "5", "--shard", `${index}/2`, "--json", `${index}.json`);
    const timesIn = ({ features }) => features[0].benchmarks.map((one) => one.results[0].nsPerCall);
    expect(timesIn(await here.report("merge", "1.json", "2.json"))).toEqual(timesIn(JSON.parse(here.read("1.json"))));
    const { stderr } = await here.write({ "src/b.ts": "export const g = 1;" }).manager("merge", "1.json", "2.json");
    expect(stderr).toContain("it had other files or tests");
  });

  test.each([
    [["--shard", "4/3"], "such as 1/3"],
    [["--shard", "0/3"], "such as 1/3"],
    [["--jobs", "0"], "from 1 to 256"],
    [["--shard", "1/2", "--update"], "cannot update"],
    [["accept", "--shard", "1/2"], "has no option --shard"],
  ])("%j is refused", async (args, said) => {
    const { status, stderr } = await project.manager(...args);
    expect(status).toBe(2);
    expect(stderr).toContain(said);
  });
});
