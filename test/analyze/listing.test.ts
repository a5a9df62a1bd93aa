import { expect, test } from "bun:test";
import { createRequire } from "node:module";
import { check, Project, specOf } from "../support/project.ts";

const fn = (name) => `export function ${name}() {}`;

test("listing runs none of the listed code", async () => {
  const trap = 'require("node:fs").writeFileSync("ran", "");';
  const project = new Project({
    "spec.ts": specOf('manage("./a.ts"); spec(".a", "Described, and not tested.");'),
    "a.ts": `${trap} export * from "./b.ts"; ${fn("a")}`,
    "b.ts": trap + fn("b"),
  });
  expect((await project.report()).paths()).toEqual(["a", "b"]);
  expect(project.has("ran")).toBe(false);
  project.write({ "spec.ts": specOf('manage("./a.ts"); spec(".a", ({ UT }) => UT() === undefined);') });
  expect((await project.report()).status).toBe(0);
  expect(project.has("ran")).toBe(true);
});

test("a folder is listed without tests, specs, packages and ignored files", async () => {
  const report = await check('manage(".");', {
    ".gitignore": "built/\n*.gen.ts",
    "src/a.ts": fn("a"),
    "src/deep/b.js": fn("b"),
    "src/a.test.ts": fn("no1"),
    "src/a.spec.ts": fn("no2"),
    "src/c.gen.ts": fn("no3"),
    "built/d.js": fn("no4"),
    "node_modules/x/index.js": fn("no5"),
  });
  expect(report.paths()).toEqual(["a", "b"]);
});

test("a glob lists what it matches", async () => {
  expect(
    (
      await check('manage("./src/**/*.ts");', { "src/a.ts": fn("a"), "src/x/b.ts": fn("b"), "src/c.js": fn("c") })
    ).paths(),
  ).toEqual(["a", "b"]);
});

test("semver's public features are those of the loaded module", async () => {
  const report = await new Project({ "spec.ts": specOf('manage("semver");') })
    .copy("node_modules/semver", "node_modules/semver")
    .report("check");
  const semver = createRequire(import.meta.url)("semver");
  expect(report.paths().filter((path) => !/[#.]/.test(path))).toEqual(Object.keys(semver).toSorted());
  for (const name of ["SemVer", "Range", "Comparator"]) {
    for (const key of Object.getOwnPropertyNames(semver[name].prototype))
      expect(report.paths()).toContain(key === "constructor" ? `${name}.new` : `${name}#${key}`);
  }
});

test("immer's public values are those of the loaded module", async () => {
  const report = await new Project({ "spec.ts": specOf('manage("./src/immer.ts");') })
    .copy("node_modules/immer/src", "src")
    .report("check");
  const values = report.features.filter(
    ({ path, visibility, kind }) =>
      visibility === "public" && !/[#.]/.test(path) && kind !== "type" && kind !== "interface",
  );
  expect(values.map(({ path }) => path).toSorted()).toEqual(Object.keys(await import("immer")).toSorted());
});
