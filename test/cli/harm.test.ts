import { describe, expect, test } from "bun:test";
import { chmodSync, chownSync, linkSync, readdirSync, renameSync, statSync } from "node:fs";
import { BINARY, Project, specOf } from "../support/project.ts";

const SPEC = specOf('manage("./lib.ts"); spec(".f", ({ UT }) => UT(1).length === 1);');
const LIB = "export const f = (n: number): number[] => Array.from({ length: n }, (_, at) => at + 1);";

describe("an output", () => {
  const OTHERS = {
    "other.spec.ts": "export {};",
    "tsconfig.json": "{}",
    "site.html": "<p>Mine",
    "pom.xml": "<project/>",
  };
  test.each([
    ["--json", "other.spec.ts"],
    ["--json", "tsconfig.json"],
    ["--junit", "pom.xml"],
    ["--lcov", "other.spec.ts"],
    ["--user", "site.html"],
    ["--dev", "site.html"],
  ])("%s does not replace %s", async (flag, file) => {
    const project = new Project({ "spec.ts": SPEC, "lib.ts": LIB, ...OTHERS });
    const { status, stderr } = await project.manager(flag, file);
    expect(status).toBe(2);
    expect(project.read(file)).toEqual(OTHERS[file]);
    expect(project.has("MANUAL.html")).toBe(false);
    expect(stderr).toContain(`${flag} takes the name of the file to write`);
  });

  test("replaces an empty file and an earlier output of its kind, but not one of another kind", async () => {
    const project = new Project({ "spec.ts": SPEC, "lib.ts": LIB, "a.json": "" });
    const run = async (...args) => (await project.manager(...args)).status;
    const all = ["--json", "a.json", "--junit", "a.xml", "--lcov", "a.info"];
    expect(await run(...all)).toBe(0);
    expect(await run(...all)).toBe(0);
    expect(await run("--json", "a.xml")).toBe(2);
  });
});

describe("--update", () => {
  const withExample = (example) => `/**\n * @example\n${example.replace(/^/gm, " * ")}\n */\n${LIB}`;
  const update = async (files) => {
    const project = new Project({ "spec.ts": SPEC, ...files });
    return [project, await project.report("check", "--update")];
  };

  test.each([0o664, 0o775])("keeps the mode %d, the owner and a hard link", async (mode) => {
    for (const linked of [false, true]) {
      const project = new Project({ "spec.ts": SPEC, "lib.ts": withExample("f(1) // => [7, 8, 9]") });
      const file = project.path("lib.ts");
      chmodSync(file, mode);
      if (process.getuid() === 0) chownSync(file, 1234, 1235);
      if (linked) linkSync(file, project.path("link"));
      const rights = () => ["mode", "uid", "gid", "nlink"].map((key) => statSync(file)[key]);
      const before = rights();
      await project.manager("check", "--update");
      expect(rights()).toEqual(before);
      expect(project.read(linked ? "link" : "lib.ts")).toEqual(withExample("f(1) // => [ 1 ]"));
    }
  });

  test("leaves a result of several lines for its author, and says so", async () => {
    const lib = withExample("({ port: f(1)[0] })\n// => {\n//   port: 80, // where it listens\n// }");
    const [project, { status, notes }] = await update({ "lib.ts": lib });
    expect(status).toBe(1);
    expect(project.read("lib.ts")).toEqual(lib);
    expect(notes).toEqual([expect.stringContaining("by hand: lib.ts:4")]);
  });

  test.each([
    ["verified", "console.log(f(1));\nconsole.log(f(2));\n// => [1]\n// => [1, 2]"],
    ["verified", "for (const n of f(2)) console.log(n);\n//=> 1\n//=> 2"],
    ["verified", "for (const n of f(2)) {\n  console.log(n);\n}\n//=> 1\n//=> 2"],
    ["verified", "console.log(0); // => 0\nf(2).forEach((n) => console.log(n));\n// => 1\n// => 2"],
    ["verified", "for (const n of f(2)) setTimeout(() => console.log(n), n);\n// => 1\n// => 2"],
    ["verified", 'console.log(f(2).join("\\n"));\n// => 1\n// => 2'],
    ["failed", "console.log(f(1));\nconsole.log(f(2));\n// => [1, 2]\n// => [1]"],
    ["failed", "for (const n of f(1)) console.log(n);\n//=> 1\n//=> 2"],
    ["ran", "for (const n of f(3)) console.log(n);\n//=> 1\n//=> 3"],
    ["ran", "f(1);\nf(2);\n// => [1]\n// => [1, 2]"],
  ])("a series of results is %s, and unchanged: %j", async (status, example) => {
    const [project, { examples }] = await update({ "lib.ts": withExample(example) });
    expect(examples[0].status).toEqual(status);
    expect(project.read("lib.ts")).toEqual(withExample(example));
  });

  test("ignores a fence in an HTML comment", async () => {
    const readme = "Before.\n<!-- old:\n\n```js\nf(1) // => 5\n```\n\n--> After.\n\n```js\nf(1) // => [1]\n```\n";
    const spec = `${SPEC} spec(null, page("./README.md"));`;
    const [project, report] = await update({ "lib.ts": LIB, "README.md": readme, "spec.ts": spec });
    expect(report.examples.map(({ location }) => location.line)).toEqual([11]);
    expect(project.read("README.md")).toEqual(readme);
    expect(JSON.stringify(report.sections)).toMatch(/Before\.(?![^]*old:)[^]*After\./);
  });
});

describe("a hook that all repositories share", () => {
  async function machine() {
    const home = new Project({ "hooks/.keep": "" });
    home.write({ ".gitconfig": `[core]\nhooksPath = ${home.path("hooks")}\n` });
    const repository = async (name, files) => {
      home.write(Object.fromEntries(Object.entries(files).map(([file, text]) => [`${name}/${file}`, text])));
      await run(name, "sh", "-c", "git init -q && git add -A");
    };
    const run = (cwd, ...command) => home.exec(command, { cwd, env: { HOME: home.folder } });
    const commit = (name) => run(name, "git", "commit", "--allow-empty", "-m", "x");
    const failing = { "spec.ts": SPEC.replace("=== 1", "=== 2"), "lib.ts": LIB };
    await repository("own", failing);
    await repository("other", failing);
    await repository("plain", { "a.txt": "" });
    await repository("jest", { "spec.ts": 'test("a", () => {});' });
    return {
      home,
      run,
      commit,
      statuses: (...names) => Promise.all(names.map(async (name) => (await commit(name)).status)),
    };
  }

  test("checks only the repository that installed it, also after a move", async () => {
    const { home, run, commit, statuses } = await machine();
    await run("own", BINARY, "hook", "install");
    await run("other", BINARY, "hook", "uninstall");
    renameSync(home.path("own"), home.path("moved"));
    expect(await statuses("moved", "other", "plain", "jest")).toEqual([1, 0, 0, 0]);
    expect((await commit("moved")).output).toContain("Stage the fix with git add");
    await run("other", BINARY, "hook", "install");
    await run("moved", BINARY, "hook", "uninstall");
    expect(await statuses("moved", "other")).toEqual([0, 1]);
    expect(home.read("moved/.git/config")).toEqual(expect.not.stringContaining("manager"));
  });

  test("that an earlier release installed passes over repositories without that spec", async () => {
    const { home, run, statuses } = await machine();
    home.write({
      "hooks/pre-commit": `#!/bin/sh
# Written by Manager.
# >>> manager: checks what is staged. \`manager hook uninstall\` removes this.
if [ -e '${BINARY}' ]; then '${BINARY}' 'hook' 'run' './spec.ts'
else PATH="$PWD/node_modules/.bin:$PATH" manager 'hook' 'run' './spec.ts'
fi || exit $?
if [ -x "$0.before-manager" ]; then "$0.before-manager" "$@" || exit $?; fi
# <<< manager
`,
    });
    chmodSync(home.path("hooks/pre-commit"), 0o755);
    expect(await statuses("own", "plain", "jest")).toEqual([1, 0, 0]);
    await run("own", BINARY, "hook", "install");
    expect(await statuses("own", "other")).toEqual([1, 0]);
  });
});

test("init leaves a Jest project's tests as they were", async () => {
  const project = new Project({
    "package.json": '{ "main": "index.js", "scripts": { "test": "jest" } }',
    "index.js": "exports.one = 1;",
    "a.test.js": 'test("one", () => expect(require("./index.js").one).toBe(1));',
  }).linkPackages();
  await project.manager("init");
  const { status, output } = await project.exec(["npm", "test"]);
  expect(status).toBe(0);
  expect(output).toContain("Test Suites: 1 passed, 1 total");
  const { suites, files } = await project.report("check");
  expect(suites[0].passed).toBe(1);
  expect(files.find(({ category }) => category === "specification").file).toBe("spec.manager.ts");
});

test.each([
  ['suite("vitest")', "vitest run"],
  ['suite("script")', "vitest run"],
  ['suite("script")', "vitest run --coverage --coverage.reporter=text"],
])("%s does not let `%s` rewrite its thresholds", async (call, script) => {
  const config = "export default { test: { coverage: { thresholds: { lines: 1, autoUpdate: true } } } };";
  const project = new Project({
    "package.json": JSON.stringify({ type: "module", scripts: { test: script } }),
    "vitest.config.ts": config,
    "lib.ts": LIB,
    "a.test.ts": 'import { test } from "vitest"; import { f } from "./lib.ts"; test("f", () => void f(1));',
    "spec.ts": `import { manage, suite } from "manager"; manage("./lib.ts"); ${call};`,
  }).linkPackages();
  const before = readdirSync(project.folder);
  const { status, stdout } = await project.manager("check");
  expect(status).toBe(0);
  expect(stdout).toMatch(/Coverage +100%/);
  expect(project.read("vitest.config.ts")).toEqual(config);
  expect(readdirSync(project.folder).filter((name) => !script.includes(name))).toEqual(before);
});
