// Helpers for tests that need a package with a release, a script or a linked dependency.
import { mkdirSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import { withChanges } from "./fingerprint.ts";
import { BINARY } from "./project.ts";

export const manifest = (name, fields = {}) =>
  JSON.stringify({ name, version: "1.0.0", type: "module", exports: "./index.js", ...fields });

/** A test for `node --test`, in which `lib` is the module. */
export const testOf = (module, expression) => `import { test } from "node:test"; import assert from "node:assert";
import * as lib from "${module}"; test("works", () => assert.ok(${expression}));`;

export function link(project, path, target) {
  mkdirSync(dirname(project.path(path)), { recursive: true });
  symlinkSync(target, project.path(path));
}

export async function shell(project, line, cwd = ".") {
  const { status, output } = await project.exec(["sh", "-c", line], { cwd });
  if (status !== 0) throw new Error(output);
}

export async function release(project) {
  await shell(project, "git init -q && git add . && git commit -qm one && git tag v1.0.0");
  return project;
}

/** Runs Manager, and lists what has changed in the project or beside it. */
export const observed = (project, args, options) =>
  withChanges(project.path(".."), () => project.exec([BINARY, ...args], options));

export const lastLine = (text) => text.trimEnd().split("\n").at(-1);
