import { expect, test } from "bun:test";
import { chmodSync, readFileSync } from "node:fs";
import { BINARY, Project, specOf } from "../support/project.ts";

const SPEC = "my 'spec' $x.ts";
const lib = (n) => ({
  "src/a.ts": `import one from "dep"; import { zero } from "@/zero"; export function f() { return one * ${n} + zero; }`,
});

async function repository(files = {}) {
  const project = new Project(
    {
      ...lib(1),
      "src/zero.ts": "export const zero = 0;",
      [SPEC]: specOf('manage("./src"); spec(".f", ({ UT }) => UT() === 1);'),
      "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
      ".gitignore": "node_modules",
      "node_modules/dep/index.js": "module.exports = 1;",
      ...files,
    },
    `it's "my" repo`,
  );
  const git = (...args) => project.exec(["git", ...args]);
  await git("init", "-q");
  await git("add", "-A");
  const commit = (...args) => git("commit", "--allow-empty", "-m", "x", ...args);
  return { project, git, commit, install: (...args) => project.manager("hook", "install", SPEC, ...args) };
}

test("a staged bug is refused though the work tree is fixed, and nothing is changed", async () => {
  const { project, git, commit, install } = await repository(lib(2));
  await install();
  project.write(lib(1));
  const before = (await git("status", "--porcelain")).stdout;
  const { status, output } = await commit();
  expect(status).toBe(1);
  expect(output).toContain(`Bug  f  ${SPEC}:1`);
  expect((await git("status", "--porcelain")).stdout).toEqual(before);
  expect(project.read("src/a.ts")).toEqual(lib(1)["src/a.ts"]);
  expect((await commit("-a")).status).toBe(0);
});

test("an unstaged bug does not block, also behind a tsconfig path", async () => {
  const { project, commit, install } = await repository();
  await install();
  project.write({ ...lib(2), "src/zero.ts": "export const zero = 5;" });
  expect((await commit()).status).toBe(0);
  expect((await commit("-a")).status).toBe(1);
});

test("hook run does not write the index", async () => {
  const { project } = await repository();
  const index = readFileSync(project.path(".git/index"));
  expect((await project.manager("hook", "run", SPEC)).status).toBe(0);
  expect(readFileSync(project.path(".git/index"))).toEqual(index);
});

test.each([
  ["a shell script", "#!/bin/sh\ntouch kept\nexit 0\n"],
  ["another program", '#!/usr/bin/env bun\nrequire("node:fs").writeFileSync("kept", "");\n'],
])("%s as the hook is kept, and given back", async (_, script) => {
  const { project, commit, install } = await repository();
  chmodSync(project.write({ ".git/hooks/pre-commit": script }).path(".git/hooks/pre-commit"), 0o755);
  await install();
  const once = project.read(".git/hooks/pre-commit");
  await install();
  expect(project.read(".git/hooks/pre-commit")).toEqual(once);
  expect((await commit()).status).toBe(0);
  expect(project.has("kept")).toBe(true);
  project.write(lib(2));
  expect((await commit("-a")).status).toBe(1);
  await project.manager("hook", "uninstall");
  expect(project.read(".git/hooks/pre-commit")).toEqual(script);
  expect((await commit("-a")).status).toBe(0);
});

test("core.hooksPath and options are honoured, and uninstall leaves nothing", async () => {
  const { project, git, commit, install } = await repository();
  await git("config", "core.hooksPath", "my hooks");
  await install("--strict");
  expect(project.has("my hooks/pre-commit")).toBe(true);
  expect((await commit()).output).toContain("Missing doc");
  await project.manager("hook", "uninstall");
  expect(project.has("my hooks/pre-commit")).toBe(false);
});

test("a worktree's own index is checked", async () => {
  const { project, git, commit } = await repository();
  await commit();
  await git("worktree", "add", "tree");
  await project.exec([BINARY, "hook", "install", SPEC], { cwd: "tree" });
  expect((await git("-C", "tree", "commit", "--allow-empty", "-m", "x")).status).toBe(0);
  project.write({ "tree/src/a.ts": lib(2)["src/a.ts"] });
  expect((await git("-C", "tree", "commit", "-am", "x")).output).toContain("Bug");
});

test("outside a repository it says so", async () => {
  const { status, stderr } = await new Project().manager("hook", "install");
  expect(status).toBe(2);
  expect(stderr).toContain("git repository");
});
