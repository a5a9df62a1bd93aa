import { expect, test } from "bun:test";
import { Project } from "../support/project.ts";
import { typeErrors } from "../support/types.ts";

test.each([
  ["immer", "src/immer.ts", "produce"],
  ["semver", "index.js", "satisfies"],
])("init in a copy of %s gives pages of its API", async (name, entry, feature) => {
  const project = new Project().copy(`node_modules/${name}`);
  expect((await project.manager("init")).stdout).toContain(`  ${name}  ${entry}\n`);
  const report = await project.report();
  expect(report.status).toBe(0);
  expect(report.feature(feature).inManual).toBe(true);
  expect(report.sections.length > 3).toBe(true);
  expect(await typeErrors(project)).toBe("");
});

test("init in an empty folder gives a spec with a passing test", async () => {
  const project = new Project();
  await project.manager("init");
  expect((await project.report()).outcomes("double")).toEqual(["success"]);
  expect(await typeErrors(project)).toBe("");
});

test("init overwrites nothing", async () => {
  const project = new Project({ "spec.ts": "mine", "manager.d.ts": "mine too" });
  expect((await project.manager("init")).stdout).toContain("Kept spec.ts");
  expect(project.read("spec.ts")).toBe("mine");
  expect(project.read("manager.d.ts")).toBe("mine too");
});
