// However files are saved, the last verdict of a watching run is that of a fresh run.
import { expect, test } from "bun:test";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { BINARY, CHECKOUT, Project, specOf } from "../support/project.ts";
import { watching } from "../support/watching.ts";

/** Each file, for a value that an edit puts into it. */
const WITH_SPEC = {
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
  "src/registry.ts": () => "export default new Map();",
  "src/filler.ts": (n) =>
    `import map from "./registry.ts"; export function fill() { if (${n} > 1) map.set(1, 1); return 1; }`,
  "src/sorter.ts": (n) =>
    `import list from "./list.json"; export function sort() { if (${n} > 1) list.sort(); return 1; }`,
  "src/list.json": (n) => `[2, 1, ${n + 2}]`,
  "src/user.ts": (n) => `import dep from "dep"; export function use() { dep.uses = ${n}; return 1; }`,
  "node_modules/dep/index.js": (n) => `module.exports = { uses: 1, version: ${n} };`,
  "src/saver.ts": (n) => `export function save() { return "${n}"; }`,
  "notes.md": (n) => `${n}`,
  "spec.ts": (n) =>
    specOf(`import { readFileSync, writeFileSync } from "node:fs"; import map from "./src/registry.ts";
import list from "./src/list.json"; import dep from "dep"; import { LIMIT } from "./src/constant.ts"; import { FIRST } from "./src/computed.ts";
import { seen } from "./src/state.ts"; manage("./src"); let total = 0;
spec(".pure", ({ UT }) => UT() === 1, ({ UT }) => UT() < ${n + 1});
spec(".caller", ({ UT }) => UT() === 1);
spec(".limit", ({ UT }) => UT() === LIMIT, ({ UT }) => UT() === FIRST);
spec(".write", ({ UT }) => UT() === 1);
spec(".count", ({ UT }) => UT() === 0);
spec(".cached", ({ UT }) => UT() > 0, ({ UT }) => UT() === 1);
spec(".fill", ({ UT }) => UT() === 1); spec(".sort", ({ UT }) => UT() === 1); spec(".use", ({ UT }) => UT() === 1);
spec(".save", ({ UT }) => !writeFileSync(process.env.HANDOVER, UT()));
spec("=Later", () => map.size === 0, () => list[0] === 2, () => dep.uses === dep.version, () => readFileSync(process.env.HANDOVER, "utf8") === "1");
spec(".step", ({ UT }) => (total += UT()) > 0);
spec(".text", ({ UT }) => UT() === total, ({ UT }) => UT() > seen.length, ({ UT }) => readFileSync("notes.md", "utf8") === String(UT()),
  ({ UT }) => readFileSync("src/slow.ts", "utf8").includes(String(UT())));`),
};

/** No test imports any of these files in a way that can be seen in its imports. */
const WITH_VITEST = {
  "src/prepared.js": (n) => `export const prepared = ${n};`,
  "src/actual.js": (n) => `export const actual = ${n};`,
  "src/text.txt": (n) => `${n}`,
  "generated/value.js": (n) => `export default ${n};`,
  "node_modules/dep/index.js": (n) => `exports.value = ${n};`,
};
const AROUND_VITEST = {
  ".gitignore": "node_modules\ngenerated",
  "package.json": JSON.stringify({
    name: "p",
    type: "module",
    exports: "./src/index.js",
    scripts: { test: "node node_modules/vitest/vitest.mjs run --no-isolate --pool threads" },
    dependencies: { dep: "1" },
  }),
  "node_modules/dep/package.json": '{ "name": "dep" }',
  "vitest.config.js": 'export default { test: { setupFiles: "./setup.js" } };',
  "setup.js": 'import { prepared } from "./src/prepared.js"; globalThis.prepared = prepared;',
  "src/index.js": "export const one = () => 1;",
  "all.test.js": `import { expect, test, vi } from "vitest"; import text from "./src/text.txt?raw";
import generated from "./generated/value.js"; import dep from "dep";
const { actual } = await vi.importActual("./src/actual.js");
test.each(Object.entries({ prepared, actual, text, generated, installed: dep.value }))("%s", (_, n) => expect(Number(n)).toBe(1));`,
};

const { FUZZ } = process.env;

/** Series in which every file is saved at least once. Some saves come while the run for the one before is under way. */
function seriesOf(files, seed) {
  const edits = fc.shuffledSubarray(Object.keys(files), { minLength: Object.keys(files).length }).chain((names) =>
    fc.tuple(
      ...names.map((file) =>
        fc.record({
          file: fc.constant(file),
          value: fc.integer({ min: 2, max: 3 }),
          resaveAfterMs: fc.option(fc.integer({ min: 0, max: 150 }), { freq: 2 }),
        }),
      ),
    ),
  );
  return fc.sample(edits, { seed: FUZZ ? Date.now() : seed, numRuns: FUZZ ? 10 : 1 });
}

async function expectFreshVerdicts(project, files, edits, flags) {
  const env = (name) => ({ env: { HANDOVER: project.path(`../${name}.txt`) } });
  const reportIn = (name) => project.read(`../${name}.json`).replace(/"modified": .*|(?:watched|fresh)\.txt/g, "");
  await using watcher = watching(project, env("watched"), "--json", "../watched.json", ...flags);
  await watcher.shows(/Passed/);
  let failures = 0;
  for (const { file, value, resaveAfterMs } of edits) {
    if (resaveAfterMs !== null) {
      project.write({ [file]: files[file](value + 1) });
      await Bun.sleep(resaveAfterMs);
    }
    project.write({ [file]: files[file](value) });
    const fresh = await project.exec([BINARY, "check", "--json", "../fresh.json", ...flags], env("fresh"));
    failures += fresh.status;
    const verdict = fresh.stdout.trimEnd().split("\n").at(-1);
    await watcher.shows(
      (output) => output.endsWith(`${verdict}\n`) && reportIn("watched") === reportIn("fresh"),
      () => `"${verdict}" after a save of ${file}`,
    );
    // With one fault at a time, a verdict that is out of date would be "Passed".
    project.write({ [file]: files[file](1) });
    if (fresh.status !== 0) await watcher.shows(/Passed/);
  }
  expect(failures).toBeGreaterThan(edits.length / 2);
}

const startOf = (files) => Object.fromEntries(Object.entries(files).map(([file, make]) => [file, make(1)]));

test.concurrent("with a spec whose tests share state in many ways", async () => {
  for (const edits of await seriesOf(WITH_SPEC, 25))
    await expectFreshVerdicts(new Project(startOf(WITH_SPEC)), WITH_SPEC, edits, ["--no-infer"]);
});

test.concurrent("with Vitest, whose tests depend on files that they do not import", async () => {
  for (const edits of await seriesOf(WITH_VITEST, 29)) {
    const project = new Project({ ...AROUND_VITEST, ...startOf(WITH_VITEST) });
    symlinkSync(join(CHECKOUT, "node_modules/vitest"), project.path("node_modules/vitest"));
    await expectFreshVerdicts(project, WITH_VITEST, edits, ["--no-infer", "--no-coverage"]);
  }
});
