import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { BINARY, Project, specOf } from "../support/project.ts";
import { watching } from "../support/watching.ts";

const leftOutIn = (output) => Number(/^Left out +(\d+)/m.exec(output)?.[1] ?? 0);

/** Saves files, and gives the output of the run that follows. */
async function saving(project, watcher, files) {
  const before = (await watcher.runs()).length;
  project.write(files);
  while ((await watcher.runs()).length === before) await Bun.sleep(10);
  return (await watcher.runs()).at(-1);
}

const BARREL = {
  "src/index.ts": 'export * from "./a.ts"; export * from "./b.ts";',
  "src/a.ts": "export function a() { return 1; }",
  "src/b.ts": "const TABLE = [2]; export function b() { return TABLE[0]; }",
};
const barrelSpec = (more = "") =>
  specOf(`import * as lib from "./src/index.ts"; import { appendFileSync } from "node:fs"; manage("./src/index.ts");
spec(lib, ".a", ({ UT }) => !appendFileSync("../log", "a") && UT() === 1);
spec(lib, ".b", ({ UT }) => !appendFileSync("../log", "b") && UT() === 2, ({ UT }) => UT() > 0${more});`);

test("a change runs the tests that ran its file, through a barrel too, and failed ones first", async () => {
  const project = new Project({ ...BARREL, "spec.ts": barrelSpec(), "../log": "" });
  await using watcher = watching(project);
  await watcher.shows(/Passed/);
  const ran = async (files) => {
    project.write({ "../log": "" });
    const output = await saving(project, watcher, files);
    return [project.read("../log"), leftOutIn(output), /^Tests +(.*)/m.exec(output)[1]];
  };
  expect(await ran({ "src/b.ts": BARREL["src/b.ts"].replace("[0]", "[0] + 1") })).toEqual([
    "b",
    1,
    "2 passed, 1 failed",
  ]);
  expect(await ran({ "src/a.ts": "export function a() { return 2 - 1; }" })).toEqual(["ba", 1, "2 passed, 1 failed"]);
  expect(await ran({ "src/b.ts": BARREL["src/b.ts"].replace("[2]", "[1 + 1]") })).toEqual([
    "ab",
    0,
    "3 passed, 0 failed",
  ]);
  expect(await ran({ "spec.ts": barrelSpec(", ({ UT }) => UT() < 9") })).toEqual(["", 3, "4 passed, 0 failed"]);
});

test("a suite gets only the files that import what has changed", async () => {
  const testOf = (name, value) => `import { expect, test } from "bun:test"; import { ${name} } from "./src/${name}.ts";
test("${name}", () => expect(${name}()).toBe(${value}));`;
  const project = new Project({
    ...BARREL,
    "package.json": JSON.stringify({ name: "p", exports: "./src/index.ts", scripts: { test: "bun test" } }),
    "a.test.ts": testOf("a", 1),
    "b.test.ts": testOf("b", 2),
    "setup.ts": "",
  });
  await using watcher = watching(project);
  await watcher.shows(/Passed/);
  const failing = await saving(project, watcher, { "src/a.ts": "export function a() { return 3; }" });
  expect([leftOutIn(failing), failing]).toEqual([1, expect.stringContaining("1 passed, 1 failed")]);
  expect(leftOutIn(await saving(project, watcher, { "setup.ts": "// No test imports this." }))).toBe(0);
});

/** Each file, for a value that an edit puts into it. */
const FILES = {
  "src/pure.ts": (n) => `export function pure() { return ${n}; }`,
  "src/caller.ts": (n) =>
    `import { pure } from "./pure.ts"; export function caller() { return ${n > 1 ? "pure()" : 1}; }`,
  "src/constant.ts": (n) => `export const LIMIT = ${n}; export function limit() { return 1; }`,
  "src/early.ts": (n) => `export function early() { return ${n}; }`,
  "src/computed.ts": (n) => `import { early } from "./early.ts"; export const FIRST = early() + 0 * ${n};`,
  "src/state.ts": (n) => `export const seen = []; export function count() { return seen.length * ${n}; }`,
  "src/writer.ts": (n) =>
    `import { seen } from "./state.ts"; export function write() { ${"seen.push(0);".repeat(n - 1)} return 1; }`,
  "src/slow.ts": (n) => `export function slow() { return ${n}; }`,
  "src/cached.ts": (n) =>
    `import { slow } from "./slow.ts"; let kept; export function cached() { return (kept ??= slow()) + 0 * ${n}; }`,
  "src/step.ts": (n) => `export function step() { return ${n}; }`,
  "src/text.ts": (n) => `export function text() { return 1; } // ${n}`,
  "notes.md": (n) => `${n}`,
  "spec.ts": (n) =>
    specOf(`import { readFileSync } from "node:fs"; import { LIMIT } from "./src/constant.ts"; import { FIRST } from "./src/computed.ts";
import { seen } from "./src/state.ts"; manage("./src"); let total = 0;
spec(".pure", ({ UT }) => UT() === 1, ({ UT }) => UT() < ${n + 1});
spec(".caller", ({ UT }) => UT() === 1);
spec(".limit", ({ UT }) => UT() === LIMIT, ({ UT }) => UT() === FIRST);
spec(".write", ({ UT }) => UT() === 1);
spec(".count", ({ UT }) => UT() === 0);
spec(".cached", ({ UT }) => UT() > 0, ({ UT }) => UT() === 1);
spec(".step", ({ UT }) => (total += UT()) > 0);
spec(".text", ({ UT }) => UT() === total, ({ UT }) => UT() > seen.length, ({ UT }) => readFileSync("notes.md", "utf8") === String(UT()),
  ({ UT }) => readFileSync("src/slow.ts", "utf8").includes(String(UT())));`),
};
const edit = fc.tuple(fc.constantFrom(...Object.keys(FILES)), fc.integer({ min: 1, max: 3 }));
const { FUZZ } = process.env;
const series = await fc.sample(fc.array(edit, { minLength: 25, maxLength: 25 }), {
  seed: FUZZ ? Date.now() : 25,
  numRuns: FUZZ ? 20 : 2,
});

test.each(series.map((edits, at) => [at, edits]))(
  "each partial run equals a fresh full one, in series %d",
  async (_, edits) => {
    const project = new Project(Object.fromEntries(Object.entries(FILES).map(([file, make]) => [file, make(1)])));
    const reportIn = (file) => project.read(`../${file}`).replace(/"modified": .*/g, "");
    await using watcher = watching(project, "--json", "../watched.json", "--no-infer");
    await watcher.shows(/Passed/);
    let partial = 0;
    for (const [file, value] of edits) {
      const output = await saving(project, watcher, { [file]: FILES[file](value) });
      partial += Number(leftOutIn(output) > 0);
      await project.exec([BINARY, "check", "--json", "../fresh.json", "--no-infer"]);
      expect(reportIn("watched.json")).toBe(reportIn("fresh.json"));
    }
    expect(partial).toBeGreaterThan(5);
  },
);
