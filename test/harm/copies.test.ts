// `diff`, `mutate` and the hook work in a copy. Nothing that they or the project's scripts do there may reach a real file.
import { expect, test } from "bun:test";
import { mkdirSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import { withChanges } from "../support/fingerprint.ts";
import { BINARY, Project } from "../support/project.ts";

const manifest = (name, fields = {}) =>
  JSON.stringify({ name, version: "1.0.0", type: "module", exports: "./index.js", ...fields });
const testOf = (module, expression) => `import { test } from "node:test"; import assert from "node:assert";
import * as lib from "${module}"; test("works", () => assert.ok(${expression}));`;

function link(project, path, target) {
  mkdirSync(dirname(project.path(path)), { recursive: true });
  symlinkSync(target, project.path(path));
}

async function shell(project, line, cwd = ".") {
  const { status, output } = await project.exec(["sh", "-c", line], { cwd });
  if (status !== 0) throw new Error(output);
}

const release = (project) => shell(project, "git init -q && git add . && git commit -qm one && git tag v1.0.0");

/** Runs Manager, and lists what has changed in the project or beside it. */
const observed = (project, args, options) =>
  withChanges(project.path(".."), () => project.exec([BINARY, ...args], options));

test("diff leaves a linked dependency alone", async () => {
  const project = new Project({
    "../dep/package.json": manifest("dep"),
    "../dep/index.js": 'export { one } from "./one.js";',
    "../dep/one.js": "export const one = 1;",
    ".gitignore": "node_modules",
    "package.json": manifest("lib", { dependencies: { dep: "file:../dep" }, scripts: { test: "node --test" } }),
    "index.js": 'import { one } from "dep"; export const two = () => one + 1;',
    "index.test.js": testOf("./index.js", "lib.two() === 2"),
  });
  link(project, "node_modules/dep", "../../dep");
  await release(project);
  expect(await observed(project, ["diff"])).toMatchObject({
    status: 0,
    changed: [],
    stdout: expect.stringContaining("1 of the base's"),
  });
});

function workspace() {
  const project = new Project({
    "package.json": '{ "private": true, "type": "module", "workspaces": ["packages/*"] }',
    "shared/one.js": "export const one = 1;",
    "packages/a/package.json": manifest("a"),
    "packages/a/index.js": "export const ten = 10;",
    "packages/b/package.json": manifest("b", { scripts: { test: "node --test" } }),
    "packages/b/index.js":
      'import { ten } from "a"; import { one } from "../../shared/one.js"; export const sum = () => ten + one;',
    "packages/b/index.test.js": testOf("./index.js", "lib.sum() === 11"),
  });
  link(project, "node_modules/a", "../packages/a");
  return project;
}

test.each([
  ["a tarball", "mkdir ../x && cp -r packages/b ../x/package && tar czf ../b.tgz -C ../x package", "../../../b.tgz"],
  ["a folder", "mkdir ../old && cp -r package.json packages shared ../old", "../../../old/packages/b"],
])("diff against %s leaves a workspace's other files alone", async (_, makeBase, base) => {
  const project = workspace();
  await shell(project, makeBase);
  expect(await observed(project, ["diff", base], { cwd: "packages/b" })).toMatchObject({ status: 0, changed: [] });
});
