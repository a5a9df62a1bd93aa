import { describe, expect, test } from "bun:test";
import { mkdirSync, renameSync } from "node:fs";
import { Project, specOf } from "../support/project.ts";
import { watching } from "../support/watching.ts";

describe("a watching run follows", () => {
  const sources = (specifier) => ({
    "spec.ts": specOf('manage("./src/index.ts"); spec(".f", ({ UT }) => UT() === 1);'),
    "src/index.ts": `import { n } from "${specifier}"; export const f = (): number => n;`,
    "src/new.ts": "export const n = 1;",
    "src/broken.ts": "export const n = 2;",
  });
  const withPath = (file) => JSON.stringify({ compilerOptions: { paths: { "@n": [file] } } });
  const reading = (body) => ({
    "spec.ts": specOf(`import * as fs from "node:fs"; import { readFileSync } from "node:fs"; spec("=A", ${body});`),
  });

  test.each([
    [
      "tsconfig paths",
      { ...sources("@n"), "tsconfig.json": withPath("./src/new.ts") },
      { "tsconfig.json": withPath("./src/broken.ts") },
    ],
    [
      "a tsconfig that is extended",
      { ...sources("@n"), "tsconfig.json": '{ "extends": "./base.json" }', "base.json": withPath("./src/new.ts") },
      { "base.json": withPath("./src/broken.ts") },
    ],
    [
      "package.json imports",
      { ...sources("#n"), "package.json": '{ "imports": { "#n": "./src/new.ts" } }' },
      { "package.json": '{ "imports": { "#n": "./src/broken.ts" } }' },
    ],
    [
      "a file that comes before another",
      { ...sources("./deep/n"), "src/deep/n/index.ts": "export const n = 1;" },
      { "src/deep/n.ts": "export const n = 2;" },
    ],
    [
      "an installed package",
      { ...sources("dep"), "node_modules/dep/index.js": "exports.n = 1;" },
      { "node_modules/dep/index.js": "exports.n = 2;" },
    ],
    [".env", { ...reading('() => process.env.A === "1"'), ".env": "A=1" }, { ".env": "A=2" }],
    ["a new .env.test", reading("() => !process.env.A"), { ".env.test": "A=2" }],
    [
      "a fixture",
      { ...reading('() => readFileSync("data/a.csv", "utf8") === "1"'), "data/a.csv": "1" },
      { "data/a.csv": "2" },
    ],
    [
      "Bun.file",
      { ...reading('async () => (await Bun.file("data/a").text()) === "1"'), "data/a": "1" },
      { "data/a": "2" },
    ],
    ["a file that a test looked for", reading('() => !fs.existsSync("data/a")'), { "data/a": "" }],
    [
      "a folder that a test lists",
      { ...reading('async () => (await fs.promises.readdir("data")).length === 1'), "data/a": "" },
      { "data/b": "" },
    ],
    [
      "a file of the suite",
      {
        "package.json": '{ "scripts": { "test": "grep -q 1 data/a" } }',
        "index.js": "export const a = 1;",
        "data/a": "1",
      },
      { "data/a": "2" },
    ],
  ])("%s", async (_, files, edit) => {
    const project = new Project(files);
    await using watcher = watching(project);
    await watcher.shows(/Passed/);
    project.write(edit);
    expect(await watcher.shows(/Failed/)).toContain("Bug");
  });

  test("a file that moves into a folder", async () => {
    const project = new Project(sources("./new"));
    await using watcher = watching(project);
    await watcher.shows(/Passed/);
    mkdirSync(project.path("src/new"));
    renameSync(project.path("src/new.ts"), project.path("src/new/index.ts"));
    project.write({ "src/new/index.ts": "export const n = 2;" });
    expect(await watcher.shows(/Failed/)).toContain("f() → 2");
  });

  test("not the files that its own tests write", async () => {
    const writes = `() => {
      for (const file of ["same", String(Math.random())]) {
        fs.existsSync(file);
        fs.writeFileSync(file, String(Math.random()));
        readFileSync(file);
      }
      return readFileSync("fixture", "utf8") === "1";
    }`;
    const project = new Project({ ...reading(writes), fixture: "1" });
    await using watcher = watching(project, "--json", "report.json");
    await watcher.shows(/Passed/);
    await Bun.sleep(1500);
    project.write({ fixture: "2" });
    await watcher.shows(/Failed/);
    expect((await watcher.runs()).length).toBeLessThanOrEqual(3);
  });
});

test.each([
  [
    "a dependency's declarations",
    {
      "a.ts": 'import { n } from "dep"; export const f = () => n;',
      "node_modules/dep/index.d.ts": "export const n: number;",
    },
    { "node_modules/dep/index.d.ts": "export const n: string;" },
  ],
  [
    "declarations that a dependency gains",
    {
      "a.ts": 'import { n } from "dep"; export const f = () => n;',
      "node_modules/dep/a.js": "",
      "node_modules/@types/dep/index.d.ts": "export const n: number;",
    },
    { "node_modules/dep/index.d.ts": "export const n: string;" },
  ],
  [
    "an imported JSON file",
    { "a.ts": 'import data from "./a.json"; export const f = () => data.n;', "a.json": '{ "n": 1 }' },
    { "a.json": '{ "n": "" }' },
  ],
  [
    "a new ambient declaration",
    {
      "a.ts": "export const f = () => pick();",
      "tsconfig.json": "{}",
      "types/a.d.ts": "declare function pick(): number;",
    },
    { "types/b.d.ts": "declare function pick(): string;", "types/a.d.ts": "" },
  ],
  [
    "an ambient declaration that adds to another",
    {
      "a.ts": "export const f = () => ({} as Box).get();",
      "tsconfig.json": "{}",
      "types/a.d.ts": "interface Box { get(): number }",
    },
    { "types/b.d.ts": "interface Box { get(): string }" },
  ],
  [
    "a global that another listed file declares",
    { "a.ts": "export const f = () => N;", "b.ts": "declare global { const N: number } export const g = () => 1;" },
    { "b.ts": "declare global { const N: string } export const g = () => 1;" },
  ],
])("a cached type follows %s", async (_, files, edit) => {
  const project = new Project({ "spec.ts": specOf('manage("./*.ts");'), ...files });
  const signature = async () => (await project.report("check")).feature("f").signatures[0];
  expect(await signature()).toEndWith(": number");
  project.write(edit);
  expect(await signature()).toEndWith(": string");
});
