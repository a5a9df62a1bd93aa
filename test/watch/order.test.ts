// A watching run shows the likely tests first, and gives its verdict only after all have run.
import { expect, test } from "bun:test";
import { Project, specOf } from "../support/project.ts";
import { watching } from "../support/watching.ts";

const BARREL = {
  "src/index.ts": 'export * from "./a.ts"; export * from "./b.ts";',
  "src/a.ts": "export function a() { return 1; }",
  "src/b.ts": "const TABLE = [2]; export function b() { return TABLE[0]; }",
};
const barrelSpec = (more = "") =>
  specOf(`import * as lib from "./src/index.ts"; import { appendFileSync } from "node:fs"; manage("./src/index.ts");
spec(lib, ".a", ({ UT }) => !appendFileSync("../log", "a") && UT() === 1);
spec(lib, ".b", ({ UT }) => !appendFileSync("../log", "b") && UT() === 2, ({ UT }) => UT() > 0${more});`);

const partialIn = (output) => /^Partial: (\d+ passed, \d+ failed)/m.exec(output)?.[1];

test.concurrent("the tests of changed code, failed ones and new ones run first, and then all", async () => {
  const project = new Project({ ...BARREL, "spec.ts": barrelSpec(), "../log": "" });
  await using watcher = watching(project);
  await watcher.shows(/Passed/);
  const ran = async (files) => {
    project.write({ "../log": "" });
    const output = await watcher.saving(files);
    return { order: project.read("../log"), partial: partialIn(output), all: /^Tests +(.*)/m.exec(output)[1] };
  };
  expect(await ran({ "src/b.ts": BARREL["src/b.ts"].replace("[0]", "[0] + 1") })).toEqual({
    order: "bab",
    partial: "1 passed, 1 failed",
    all: "2 passed, 1 failed",
  });
  expect(await ran({ "src/a.ts": "export function a() { return 2 - 1; }" })).toMatchObject({
    partial: "1 passed, 1 failed",
  });
  await ran(BARREL);
  expect(await ran({ "spec.ts": barrelSpec(", ({ UT }) => UT() < 9") })).toEqual({
    order: "ab",
    partial: "1 passed, 0 failed",
    all: "4 passed, 0 failed",
  });
});

test.concurrent("a suite's files that import the change run first, and then all", async () => {
  const testOf = (name, value) => `import { expect, test } from "bun:test"; import { ${name} } from "./src/${name}.ts";
test("${name}", () => expect(${name}()).toBe(${value}));`;
  const project = new Project({
    ...BARREL,
    "package.json": JSON.stringify({ name: "p", exports: "./src/index.ts", scripts: { test: "bun test" } }),
    "a.test.ts": testOf("a", 1),
    "b.test.ts": testOf("b", 2),
  });
  await using watcher = watching(project);
  await watcher.shows(/Passed/);
  expect(await watcher.saving({ "src/a.ts": "export function a() { return 3; }" })).toMatch(
    /^Bug[^]*\nPartial: 0 passed, 1 failed[^]*1 passed, 1 failed[^]*\nFailed/,
  );
});

test.concurrent("a suite runs again for a tracked file in a dot folder", async () => {
  const project = new Project({
    "package.json": JSON.stringify({ name: "p", exports: "./index.js", scripts: { test: "sh .config/suite.sh" } }),
    ".config/suite.sh": "true",
    "index.js": "export const a = 1;",
  });
  await project.exec(["sh", "-c", "git init -q && git add ."]);
  await using watcher = watching(project);
  await watcher.shows(/Passed/);
  expect(await watcher.saving({ ".config/suite.sh": "false" })).toMatch(/^Failed/m);
});

test.concurrent("a save cancels the run that is under way, with its suite", async () => {
  const project = new Project({
    "package.json": JSON.stringify({ name: "p", exports: "./index.js", scripts: { test: "sh suite.sh" } }),
    "suite.sh": "if grep -q slow index.js; then echo $$ > ../pid; exec sleep 80; fi",
    "index.js": "export const a = 1;",
  });
  await using watcher = watching(project);
  await watcher.shows(/Passed/);
  project.write({ "index.js": "export const slow = 1;" });
  await watcher.until(() => project.has("../pid") && project.read("../pid"));
  expect(await watcher.saving({ "index.js": "export const quick = 1;" })).toMatch(
    /^Undocumented +quick[^]*\nPassed\n$/,
  );
  const state = await Bun.file(`/proc/${Number(project.read("../pid"))}/stat`)
    .text()
    .catch(() => ") Z");
  expect(state).toContain(") Z");
});
