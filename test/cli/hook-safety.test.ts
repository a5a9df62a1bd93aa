import { expect, test } from "bun:test";
import { chmodSync } from "node:fs";
import { BINARY, Project, specOf } from "../support/project.ts";

const lib = (folder, n) => ({ [`${folder}/a.ts`]: `export function f() { return ${n}; }` });
const packageIn = (folder) => ({
  ...lib(folder, 1),
  [`${folder}/fixtures/n.txt`]: "1",
  [`${folder}/spec.ts`]: specOf(
    'manage("./a.ts"); spec(".f", async ({ UT }) => UT() === Number(await Bun.file("fixtures/n.txt").text()));',
  ),
});

async function repository(files) {
  const project = new Project(files);
  const sh = (line, cwd = ".") => project.exec(["sh", "-c", line], { cwd, env: { MANAGER: BINARY } });
  await sh("git init -q && git add -A && git commit -qm first");
  const hook = (text) =>
    chmodSync(project.write({ ".git/hooks/pre-commit": text }).path(".git/hooks/pre-commit"), 0o755);
  return { project, sh, hook, commit: (cwd) => sh("git commit --allow-empty -am x", cwd) };
}

/** The hook as the first release wrote it. */
const releasedHook = (spec) => `#!/bin/sh
# Written by Manager.
# >>> manager: checks what is staged. \`manager hook uninstall\` removes this.
if [ -e '${BINARY}' ]; then '${BINARY}' 'hook' 'run' '${spec}'
else PATH="$PWD/node_modules/.bin:$PATH" manager 'hook' 'run' '${spec}'
fi || exit $?
if [ -x "$0.before-manager" ]; then "$0.before-manager" "$@" || exit $?; fi
# <<< manager
`;

const RUNS_GIT = specOf(`
import { execSync } from "node:child_process";
import { existsSync, mkdtempSync } from "node:fs";
const LINE = "git init -q && git add -A && ! env | grep -E '^GIT_(DIR|INDEX_FILE|WORK_TREE|PREFIX)='";
const inWorker = (cwd) => new Promise((done) => {
  const text = "postMessage(Bun.spawnSync(['sh', '-c', " + JSON.stringify(LINE) + "], { cwd: " + JSON.stringify(cwd) + " }).success)";
  new Worker(URL.createObjectURL(new Blob([text]))).onmessage = ({ data }) => done(data);
});
spec(".echo", each([
  (cwd) => !!execSync(LINE, { cwd }),
  (cwd) => Bun.spawnSync(["sh", "-c", LINE], { cwd }).success,
  async (cwd) => (await Bun.spawn({ cmd: ["sh", "-c", LINE], cwd }).exited) === 0,
  async (cwd) => (await Bun.$\`sh -c \${LINE}\`.cwd(cwd)).exitCode === 0,
  inWorker,
], async ({ UT }, start) => {
  const folder = mkdtempSync(process.env.TMPDIR + "/own-");
  return UT(await start(folder)) && existsSync(folder + "/.git");
}));
// __END__
function echo(x) { return x; }`);

test.each([
  ["today's hook", ({ sh }) => sh("$MANAGER hook install")],
  ["the first release's hook", ({ hook }) => hook(releasedHook("./spec.ts"))],
  ["a hook of one's own that calls check", ({ hook }) => hook(`#!/bin/sh\n${BINARY} check\n`)],
])("under %s, a test's own git leaves the repository alone", async (_, install) => {
  const repo = await repository({ "spec.ts": RUNS_GIT, "kept.txt": "1", ".gitignore": "tree" });
  await install(repo);
  await repo.sh("git worktree add -q tree");
  for (const cwd of [".", "tree"]) {
    repo.project.write({ [`${cwd}/kept.txt`]: cwd });
    const { status, output } = await repo.commit(cwd);
    expect(status).toBe(0);
    expect(output).toContain("5 passed");
    expect(
      (await repo.sh("git ls-tree --name-only HEAD; git config core.bare; git show HEAD:kept.txt", cwd)).stdout,
    ).toBe(`.gitignore\nkept.txt\nspec.ts\nfalse\n${cwd}`);
  }
});

test("each package is checked from its own folder, and uninstalls only itself", async () => {
  const { project, sh, commit } = await repository({ ...packageIn("a"), ...packageIn("it's b") });
  for (const folder of ["a", "it's b", "a"]) await sh("$MANAGER hook install", folder);
  expect((await commit()).output.match(/Passed/g)).toHaveLength(2);
  for (const folder of ["a", "it's b"]) {
    project.write(lib(folder, 2));
    expect((await commit()).output).toContain("Bug");
    project.write(lib(folder, 1));
  }
  expect((await sh("$MANAGER hook uninstall", "it's b")).stdout).toContain("still checks a/spec.ts");
  project.write(lib("it's b", 2));
  expect((await commit()).output.match(/Passed/g)).toHaveLength(1);
  await sh("$MANAGER hook uninstall", "a");
  expect(project.has(".git/hooks/pre-commit")).toBe(false);
});

test("the first release's hook is joined, replaced and removed, and what it moved aside runs once", async () => {
  const { project, sh, hook, commit } = await repository({ ...packageIn("a"), ...packageIn("b") });
  hook(releasedHook("./a/spec.ts"));
  const aside = "#!/usr/bin/env bun\nconsole.log('aside');\n";
  chmodSync(
    project.write({ ".git/hooks/pre-commit.before-manager": aside }).path(".git/hooks/pre-commit.before-manager"),
    0o755,
  );
  for (const folder of ["b", "a"]) await sh("$MANAGER hook install", folder);
  expect((await commit()).output.match(/Passed|aside/g)).toEqual(["Passed", "Passed", "aside"]);
  for (const folder of ["a", "b"]) await sh("$MANAGER hook uninstall", folder);
  expect(project.read(".git/hooks/pre-commit")).toBe(aside);
});

test.each([".", "tree"])("cd in a hook chooses the package, when committing from %s", async (cwd) => {
  const { project, sh, hook, commit } = await repository({
    ...packageIn("pkg"),
    "spec.ts": specOf('spec(null, "Root.");'),
    ".gitignore": "tree",
  });
  await sh("git worktree add -q tree");
  hook(`#!/bin/sh\ncd pkg && ${BINARY} hook run\n`);
  expect((await sh("git commit --allow-empty -m x", cwd)).output).toContain("1 passed");
  project.write(lib(`${cwd}/pkg`, 2));
  expect((await commit(cwd)).output).toContain("Bug");
});

test.each([
  ["a skip-worktree bit", "git update-index --skip-worktree pkg/a.ts && echo broken > pkg/a.ts"],
  ["a sparse checkout", "git sparse-checkout set --cone --sparse-index other && test ! -e pkg"],
])("with %s, the staged content is checked", async (_, line) => {
  const { sh, commit } = await repository({ ...packageIn("pkg"), "other/x.txt": "" });
  await sh("$MANAGER hook install", "pkg");
  expect((await sh(line)).status).toBe(0);
  expect((await commit()).output).toContain("1 passed");
});
