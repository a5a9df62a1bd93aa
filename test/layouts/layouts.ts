// Small projects in the shapes that real libraries have. Each has the same library, whose `double(2)` is 4.
// `tools` are installed from ./tools, `library` is the file that the matrix breaks, and `folder` is where Manager runs.
// `cannot` marks the commands that cannot do their job on a layout yet, with the cause that they must name.
// `packsNoSuite` is set where the tarball lacks what its test script needs, so that `diff` reports the suite as unchecked.
import { specOf } from "../support/project.ts";

const COMMENT = `/**
 * Doubles a number.
 * @example
 * double(2); // => 4
 */`;
const IN_JS = `${COMMENT}\nexport function double(n) {\n  return n * 2;\n}\n`;
const IN_TS = IN_JS.replace("(n)", "(n: number): number");
const IN_COMMON_JS = `${IN_JS.replace("export ", "")}module.exports = { double };\n`;
/** The same library, on top of a package that exports `same`. */
const importing = (name, code = IN_JS) =>
  `import { same } from "${name}";\n${code.replace("return n", "return same(n)")}`;
const SAME = "export const same = (n) => n;\n";

const json = (value) => JSON.stringify(value, undefined, 2);
const manifest = (fields) => json({ name: "lib", version: "1.0.0", type: "module", exports: "./index.js", ...fields });
const SPEC = specOf('import { suite } from "manager"; manage("./package.json"); suite("script");');

const nodeTest = (from) => `import assert from "node:assert"; import { test } from "node:test";
import { double } from "${from}";
test("doubles", () => assert.equal(double(3), 6));\n`;
const vitestTest = (from) => `import { expect, test } from "vitest"; import { double } from "${from}";
test("doubles", () => expect(double(3)).toBe(6));\n`;
const tsconfig = (options, more = {}) =>
  json({ compilerOptions: { strict: true, module: "nodenext", target: "es2022", types: [], ...options }, ...more });

const LINTER_REJECTS_SWITCHES = /fails in a copy of the package that has the mutants in it/;

/** A workspace in which the package `lib` imports its sibling `core`. */
function workspace({ root, lib, test, protocol = "*" }) {
  return {
    "package.json": json({ name: "root", private: true, type: "module", ...root }),
    "packages/core/package.json": manifest({ name: "core" }),
    "packages/core/index.js": SAME,
    "packages/lib/package.json": manifest({ dependencies: { core: protocol }, ...lib }),
    "packages/lib/index.js": importing("core"),
    "packages/lib/index.test.js": test("./index.js"),
    "packages/lib/spec.manager.ts": SPEC,
  };
}
const IN_WORKSPACE = { folder: "packages/lib", library: "packages/lib/index.js" };
/** The date of a direct dependency fixes the versions of its own, so that the installation stays the same. */
const PNPM_WORKSPACE = { "pnpm-workspace.yaml": "packages:\n  - packages/*\nresolutionMode: time-based\n" };

export const LAYOUTS = {
  "Vitest with a setup file, a DOM, vi.mock and snapshots": {
    tools: true,
    library: "src/index.ts",
    files: {
      "package.json": manifest({ exports: "./src/index.ts", scripts: { test: "vitest run" } }),
      "vitest.config.js": 'export default { test: { environment: "jsdom", setupFiles: "./test/setup.ts" } };',
      "src/index.ts": `import { log } from "./log.ts";\n${IN_TS.replace("  return", "  log(n);\n  return")}`,
      "src/log.ts": "export function log(_value: number): void {}\n",
      "test/setup.ts": 'document.body.innerHTML = "<output></output>";',
      "test/double.test.ts": `import { expect, test, vi } from "vitest"; import { double } from "../src/index.ts";
vi.mock("../src/log.ts", () => ({ log: (value) => (document.title = String(value)) }));
test("shows the result", () => {
  document.querySelector("output").textContent = String(double(3));
  expect(document.body.innerHTML).toMatchSnapshot();
  expect(document.title).toMatchInlineSnapshot(\`"3"\`);
});`,
      "test/__snapshots__/double.test.ts.snap":
        '// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html\n\nexports[`shows the result 1`] = `"<output>6</output>"`;\n',
      "spec.manager.ts": SPEC,
    },
  },

  "Jest with TypeScript": {
    tools: true,
    library: "src/index.ts",
    files: {
      "package.json": manifest({
        type: "commonjs",
        exports: "./src/index.ts",
        scripts: { test: "jest" },
        jest: { preset: "ts-jest" },
      }),
      "tsconfig.json": tsconfig({ module: "commonjs", isolatedModules: true, esModuleInterop: true, types: ["jest"] }),
      "src/index.ts": IN_TS,
      "src/index.test.ts": 'import { double } from "./index";\ntest("doubles", () => expect(double(3)).toBe(6));\n',
      "spec.manager.ts": SPEC,
    },
  },

  "node:test on a dist that the script builds": {
    tools: true,
    library: "src/index.ts",
    build: "npm run build",
    packsNoSuite: true,
    files: {
      "package.json": manifest({
        exports: { types: "./dist/index.d.ts", default: "./dist/index.js" },
        files: ["dist"],
        scripts: { build: "rm -rf dist/* && tsc", test: "npm run build && node --test" },
      }),
      "tsconfig.json": tsconfig({ outDir: "dist", rootDir: "src", declaration: true }, { include: ["src"] }),
      "src/index.ts": IN_TS,
      "test/index.test.js": nodeTest("../dist/index.js"),
      "spec.manager.ts": SPEC,
    },
  },

  "Mocha on CommonJS": {
    tools: true,
    library: "index.js",
    files: {
      "package.json": manifest({ type: "commonjs", scripts: { test: "mocha" } }),
      "index.js": IN_COMMON_JS,
      "test/index.js": `const assert = require("node:assert"); const { double } = require("..");
it("doubles", () => assert.equal(double(3), 6));\n`,
      "spec.manager.ts": SPEC,
    },
  },

  "a script that lints first": {
    tools: true,
    library: "index.js",
    cannot: { mutate: LINTER_REJECTS_SWITCHES },
    files: {
      "package.json": manifest({ scripts: { test: "eslint --no-inline-config --cache index.js && tape test.js" } }),
      "eslint.config.js": 'export default [{ rules: { "no-var": "error" } }];\n',
      "index.js": IN_JS,
      "test.js": `import test from "tape"; import { double } from "./index.js";
test("doubles", (t) => { t.equal(double(3), 6); t.end(); });\n`,
      "spec.manager.ts": SPEC,
    },
  },

  "bun test beside tests in the spec": {
    library: "index.ts",
    files: {
      "package.json": manifest({ exports: "./index.ts", scripts: { test: "bun test" } }),
      "index.ts": IN_TS,
      "index.test.ts": vitestTest("./index.ts").replace("vitest", "bun:test"),
      "spec.manager.ts": `${SPEC} import * as lib from "./index.ts"; spec(lib, ".double", ({ UT }) => UT(4) === 8);`,
    },
  },

  "no spec, and a pretest that installs the packages anew": {
    library: "index.js",
    packsNoSuite: true,
    cannot: { "hook run": /The spec spec.ts is not in this commit/ },
    install: "npm pack -s ./vendor/dep --pack-destination vendor && npm install --offline",
    files: {
      "package.json": manifest({
        dependencies: { dep: "file:vendor/dep-1.0.0.tgz" },
        scripts: { pretest: "npm ci --offline", test: "node --test" },
      }),
      "vendor/dep/package.json": manifest({ name: "dep" }),
      "vendor/dep/index.js": SAME,
      "index.js": IN_JS,
      "index.test.js": `import "dep";\n${nodeTest("./index.js")}`,
    },
  },

  "an npm workspace with the script in a package": {
    ...IN_WORKSPACE,
    install: "npm install --offline",
    files: workspace({
      root: { workspaces: ["packages/*"] },
      lib: { scripts: { test: "node --test" } },
      test: nodeTest,
    }),
  },

  "an npm workspace with the script at the root, run from there": {
    library: "packages/lib/index.js",
    packed: "packages/lib",
    tools: true,
    install: "npm install --offline",
    files: {
      ...workspace({ root: { workspaces: ["packages/*"], scripts: { test: "vitest run" } }, test: vitestTest }),
      "packages/lib/spec.manager.ts": undefined,
      "spec.manager.ts": SPEC,
    },
  },

  "an npm workspace that builds into a folder at its root": {
    folder: "packages/lib",
    library: "packages/lib/src/index.ts",
    tools: true,
    install: "npm install --offline",
    build: "npm run build",
    files: {
      ...workspace({
        root: { workspaces: ["packages/*"] },
        lib: { exports: "./src/index.ts", scripts: { build: "tsc", test: "tsc && node --test" } },
        test: () => nodeTest("../../dist/lib/index.js"),
      }),
      "packages/core/index.d.ts": "export const same: (n: number) => number;\n",
      "packages/lib/index.js": undefined,
      "packages/lib/src/index.ts": importing("core", IN_TS),
      "packages/lib/tsconfig.json": tsconfig({ outDir: "../../dist/lib", rootDir: "src" }, { include: ["src"] }),
    },
  },

  "a pnpm workspace with the script in a package, and tags per package": {
    ...IN_WORKSPACE,
    install: "pnpm install",
    tags: ["lib@1.0.0", "core@1.0.0"],
    files: {
      ...PNPM_WORKSPACE,
      ...workspace({
        lib: { scripts: { test: "vitest run" }, devDependencies: { vitest: "3.2.7" } },
        test: vitestTest,
        protocol: "workspace:*",
      }),
    },
  },

  "a pnpm workspace with the script at the root, run from a package": {
    ...IN_WORKSPACE,
    install: "pnpm install",
    packsNoSuite: true,
    files: {
      ...PNPM_WORKSPACE,
      ...workspace({
        root: { scripts: { test: "mocha packages/*/*.test.js" }, devDependencies: { mocha: "11.8.0" } },
        test: (from) => nodeTest(from).replace('import { test } from "node:test";', "const test = it;"),
        protocol: "workspace:*",
      }),
    },
  },

  "a file: dependency outside the repository": {
    library: "index.js",
    install: "npm install --offline",
    files: {
      "../dep/package.json": manifest({ name: "dep" }),
      "../dep/index.js": 'export * from "./same.js";\n',
      "../dep/same.js": SAME,
      "package.json": manifest({
        dependencies: { dep: "file:../dep" },
        scripts: { pretest: "date > node_modules/dep/built.log", test: "node --test" },
      }),
      "index.js": importing("dep"),
      "index.test.js": nodeTest("./index.js"),
      "spec.manager.ts": SPEC,
    },
  },

  "a git worktree": {
    library: "index.js",
    worktree: true,
    files: {
      "package.json": manifest({ scripts: { test: "node --test" } }),
      "index.js": IN_JS,
      "index.test.js": nodeTest("./index.js"),
      "spec.manager.ts": SPEC,
    },
  },
};
