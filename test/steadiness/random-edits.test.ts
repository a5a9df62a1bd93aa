import { expect, test } from "bun:test";
import { mkdirSync, renameSync, rmSync } from "node:fs";
import * as fc from "fast-check";
import { BINARY, Project, specOf } from "../support/project.ts";
import { watching } from "../support/watching.ts";

const VALUES = ["1", "2", '"a"', "true"];
const typeOf = (value) => typeof JSON.parse(value);
const tsconfig = (file, strict) => JSON.stringify({ compilerOptions: { strict, paths: { "@aliased": [file] } } });
const manifest = (file) => JSON.stringify({ name: "p", imports: { "#inner": file } });

const START = {
  "package.json": manifest("./lib/one.ts"),
  "tsconfig.json": tsconfig("./lib/one.ts", true),
  "lib/one.ts": "export const value = 1;",
  "lib/two.ts": 'export const value = "two";',
  "src/part.ts": "export const part = () => 1;",
  "src/data.json": '{ "n": 1 }',
  "fixtures/a.txt": "1",
  "node_modules/dep/index.js": "exports.n = 1;",
  "node_modules/dep/index.d.ts": "export const n: number;",
  "src/index.ts": `import { value as aliased } from "@aliased"; import { value as inner } from "#inner";
    import { n } from "dep"; import data from "./data.json"; import { part } from "./part";
    export const all = () => ({ aliased, inner, n, json: data.n, part: part() });
    export const maybe = (list: number[]) => list.find(Boolean);
    export const ambient = () => GLOBAL;`,
  "spec.ts": specOf(`import { existsSync, readFileSync } from "node:fs"; manage("./src");
    spec(".all", ({ UT }) => eq(UT(), { aliased: 1, inner: 1, n: 1, json: 1, part: 1 }));
    spec("=Outside", () => readFileSync("fixtures/a.txt", "utf8") === "1", () => !existsSync("fixtures/b.txt"), () => (process.env.A ?? "1") === "1");`),
};

const partOf = (project) => (project.has("src/part.ts") ? "src/part.ts" : "src/part/index.ts");
const toggle = (project, file, text) =>
  project.has(file) ? rmSync(project.path(file)) : project.write({ [file]: text });
const libFor = (value) => (value === "1" ? "./lib/one.ts" : "./lib/two.ts");

const EDITS = {
  code: (project, value) => project.write({ [partOf(project)]: `export const part = () => ${value};` }),
  imported: (project, value) => project.write({ "lib/one.ts": `export const value = ${value};` }),
  json: (project, value) => project.write({ "src/data.json": `{ "n": ${value} }` }),
  paths: (project, value) => project.write({ "tsconfig.json": tsconfig(libFor(value), value !== "2") }),
  imports: (project, value) => project.write({ "package.json": manifest(libFor(value)) }),
  ambient: (project, value) => toggle(project, "types/global.d.ts", `declare const GLOBAL: ${typeOf(value)};`),
  added: (project, value) => toggle(project, "src/more/extra.ts", `export const extra = () => ${value};`),
  deleted: (project) => toggle(project, "lib/two.ts", START["lib/two.ts"]),
  env: (project, value) => toggle(project, ".env", `A=${value}`),
  fixture: (project, value) => project.write({ "fixtures/a.txt": value }),
  lookedFor: (project) => toggle(project, "fixtures/b.txt", ""),
  dependency: (project, value) =>
    project.write({
      "node_modules/dep/index.js": `exports.n = ${value};`,
      "node_modules/dep/index.d.ts": `export const n: ${typeOf(value)};`,
    }),
  move(project) {
    const from = partOf(project);
    mkdirSync(project.path("src/part"), { recursive: true });
    renameSync(project.path(from), project.path(from === "src/part.ts" ? "src/part/index.ts" : "src/part.ts"));
  },
};

const series = fc
  .shuffledSubarray(Object.keys(EDITS), { minLength: Object.keys(EDITS).length })
  .chain((names) => fc.tuple(...names.map((name) => fc.tuple(fc.constant(name), fc.constantFrom(...VALUES)))));
const { FUZZ } = process.env;
const seeds = FUZZ ? Array.from({ length: 12 }, (_, at) => Date.now() + at) : [19, 20];

test.each(seeds)("cached and watching runs equal a fresh one, with seed %d", async (seed) => {
  const [edits] = await fc.sample(series, { seed, numRuns: 1 });
  const project = new Project(START);
  /** What a run has printed, and the report, unless it could not run. Times and the partial result are left out. */
  const result = (output, file) =>
    output.replace(`../${file}`, "").replace(/^[^]*Partial: .*\n\n|^Time .*\n/gm, "") +
    (output.startsWith("Error") ? "" : project.read(`../${file}`).replace(/"modified": .*/g, ""));
  const run = async (file, ...args) =>
    result((await project.exec([BINARY, "check", "--json", `../${file}`, ...args])).output, file);
  await using watcher = watching(project, "--json", "../watched.json");
  await watcher.shows(/Passed/);
  for (const [name, value] of edits) {
    EDITS[name](project, value);
    const [fresh, cached] = await Promise.all([run("fresh.json", "--no-cache"), run("cached.json")]);
    expect(cached).toBe(fresh);
    await watcher.shows(
      (output) => result(output, "watched.json") === fresh,
      () => `after ${name}:\n${fresh.slice(0, 1500)}`,
    );
  }
});
