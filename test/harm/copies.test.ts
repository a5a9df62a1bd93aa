// `diff`, `mutate` and the hook work in a copy. Nothing that they or the project's scripts do there may reach a real file.
import { expect, test } from "bun:test";
import { chmodSync, mkdirSync, readdirSync, truncateSync } from "node:fs";
import { LIMITS } from "../../src/base/limits.ts";
import { link, manifest, observed, release, shell, testOf } from "../support/packages.ts";
import { BINARY, Project, SANDBOX, specOf } from "../support/project.ts";

test.concurrent("diff leaves a linked dependency alone", async () => {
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

test.concurrent.each([
  ["a tarball", "mkdir ../x && cp -r packages/b ../x/package && tar czf ../b.tgz -C ../x package", "../../../b.tgz"],
  ["a folder", "mkdir ../old && cp -r package.json packages shared ../old", "../../../old/packages/b"],
])("diff against %s leaves a workspace's other files alone", async (_, makeBase, base) => {
  const project = workspace();
  await shell(project, makeBase);
  expect(await observed(project, ["diff", base], { cwd: "packages/b" })).toMatchObject({ status: 0, changed: [] });
});

const SPEC = specOf('import { suite } from "manager"; manage("./package.json"); suite("script");');
const COMMANDS = [["diff"], ["hook run"], ["mutate"]];
const argsOf = (command) => (command === "mutate" ? ["mutate", "--dev", "/dev/null"] : command.split(" "));

/** A released package whose script runs `before` and then its one test. */
function withScript(before, files = {}) {
  return new Project({
    ".gitignore": "node_modules\ndist\nignored",
    "package.json": manifest("lib", { scripts: { test: `${before} && node index.test.js` } }),
    "index.js": "export const two = () => true;",
    "index.test.js": testOf("./index.js", "lib.two()"),
    "spec.ts": SPEC,
    ...files,
  });
}

test.concurrent.each(COMMANDS)(
  "%s keeps a script from every real file, by whatever way it goes there",
  async (command) => {
    const writes = [
      "rm -rf dist/* && mkdir -p dist && date > dist/new.js",
      "date > node_modules/linked/index.js && date > absolute/file && date > relative/file",
      "mkdir -p node_modules/.vite && date > node_modules/.vite/results.json && rm -rf node_modules/dep node_modules/.bin/*",
      'date > "$WORKSPACE/by-variable"',
    ];
    const project = withScript(writes.join(" && "), {
      "dist/built.js": "",
      "node_modules/dep/index.js": "",
      "node_modules/.vite/results.json": "{}",
      "../linked/index.js": "",
      "../outside/file": "",
    });
    link(project, "node_modules/linked", "../../linked");
    link(project, "node_modules/.bin/dep", "../dep/index.js");
    link(project, "absolute", project.path("../outside"));
    link(project, "relative", `${"../".repeat(20)}${project.path("../outside")}`);
    await release(project);
    const { status, changed, stdout } = await observed(project, argsOf(command), {
      env: { WORKSPACE: project.folder },
    });
    expect({ status, changed, stdout }).toEqual({ status: 0, changed: [], stdout: expect.stringMatching(/^Passed$/m) });
  },
);

test.concurrent.each(COMMANDS)("%s finds what a project needs from around it", async (command) => {
  const project = withScript(
    "cat ../tsconfig.base.json node_modules/.cache/made.js && node node_modules/dep/index.js",
    {
      "../tsconfig.base.json": "{}",
      "node_modules/.cache/made.js": "",
      "../mono/package.json": '{ "workspaces": ["dep"] }',
      "../mono/shared/one.js": "",
      "../mono/dep/package.json": manifest("dep"),
      "../mono/dep/index.js": 'import "../shared/one.js";',
    },
  );
  link(project, "node_modules/dep", "../../mono/dep");
  expect(await observed(await release(project), argsOf(command))).toMatchObject({
    changed: [],
    stdout: expect.stringMatching(/^Passed$/m),
  });
});

test.concurrent("mutate keeps a spec with absolute paths inside the copy", async () => {
  const project = new Project({ "lib.ts": "export const yes = () => true;" });
  project.write({ "spec.ts": specOf(`manage("${project.path("lib.ts")}"); spec(".yes", ({ UT }) => UT());`) });
  expect((await project.report("mutate")).mutants[0]).toMatchObject({ status: "killed", location: { file: "lib.ts" } });
});

test.concurrent("a mutant that deletes files does so in the copy", async () => {
  const project = new Project({
    "data/kept.txt": "",
    "lib.ts": `import { rmSync } from "node:fs";
export function clear(isSure: boolean) { if (isSure) rmSync(import.meta.dir + "/data", { recursive: true }); return isSure; }`,
    "spec.ts": specOf('manage("./lib.ts"); spec(".clear", ({ UT }) => !UT(false));'),
  });
  expect(await observed(project, ["mutate"])).toMatchObject({ status: 0, changed: ["project/CHART.html"] });
});

test.concurrent("mutate reaches code that lies outside the spec's folder", async () => {
  const project = new Project({
    "src/lib.ts": "export const yes = () => true;",
    "spec/spec.ts": specOf('manage("../src/lib.ts"); spec(".yes", ({ UT }) => UT());'),
  });
  expect((await project.report("mutate", "spec/spec.ts")).stdout).toMatch(/Mutants +100%/);
});

test.concurrent.each(COMMANDS)(
  "%s passes over an unreadable folder, a FIFO and a huge ignored file",
  async (command) => {
    const project = withScript("true", { "ignored/secret/file": "", "dist/huge": "" });
    await shell(project, "mkfifo pipe ignored/pipe");
    await release(project);
    truncateSync(project.path("dist/huge"), LIMITS.copiedBytes + 1);
    chmodSync(project.path("ignored/secret"), 0);
    const withoutPrivilege = process.getuid() === 0 ? ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] : [];
    const { status, output } = await project.exec([...withoutPrivilege, BINARY, ...argsOf(command)]);
    chmodSync(project.path("ignored/secret"), 0o755);
    expect({ status, output }).toEqual({
      status: 0,
      output: expect.stringMatching(/dist\/huge is left out of the project's copy/),
    });
  },
);

const canMount =
  Bun.which("unshare") && Bun.spawnSync(["unshare", "-rm", "mount", "-t", "tmpfs", "x", SANDBOX]).success;

test.concurrent.skipIf(!canMount).each(COMMANDS)("%s names a full temporary folder as the cause", async (command) => {
  const project = await release(withScript("true", { "large.txt": "x".repeat(500_000) }));
  mkdirSync(project.path("../small"));
  const line = 'mount -t tmpfs -o size=200k x "$TMPDIR" && exec "$@"';
  const env = { TMPDIR: project.path("../small") };
  const { status, stderr } = await project.exec(
    ["unshare", "-rm", "sh", "-c", line, "sh", BINARY, ...argsOf(command)],
    { env },
  );
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(/(?:space|room)[^]*TMPDIR/) });
});

test.concurrent("a temporary folder inside the project is not copied into itself", async () => {
  const project = await release(withScript("true"));
  mkdirSync(project.path("ignored"));
  const { status } = await project.exec([BINARY, "diff"], { env: { TMPDIR: project.path("ignored") } });
  const left = readdirSync(project.path("ignored")).filter((name) => name.startsWith("manager-"));
  expect({ status, left }).toEqual({ status: 0, left: [] });
});
