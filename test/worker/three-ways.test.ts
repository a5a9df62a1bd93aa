// The executable, the package and `bun test` give every project here the same outcomes.
import { expect, test } from "bun:test";
import { join } from "node:path";
import { BINARY, CHECKOUT, Project, specOf } from "../support/project.ts";

const BUN = process.execPath;
const tsconfig = (compilerOptions) => ({ "tsconfig.json": JSON.stringify({ compilerOptions }) });
/** A test of `echo` with this body, which ends with its answer. */
const answering = (body) => `async ({ UT }) => { UT(); ${body.replace(/([^;]*)$/, "return $1")} }`;
/** The second test would pass if it saw what the first one did. */
const leak = (change, seen, top = "") => ({ top, tests: [`${change}; ${seen}`, seen], passes: [true, false] });
const MOCKS = 'import { jest, mock, setSystemTime, spyOn } from "bun:test";';

const PROJECTS = {
  "a replaced fetch": leak("globalThis.fetch = () => 1", 'fetch.name !== "fetch"'),
  "a global that is named alone": leak("structuredClone = () => 1", "structuredClone(2) === 1"),
  "console.warn": leak("console.warn = () => 1", "console.warn() === 1"),
  "a new global": leak("globalThis.flag = 1", "globalThis.flag === 1"),
  "a new method of a prototype": leak("Array.prototype.last = () => 1", "[].last?.() === 1"),
  "a hidden one": leak('Object.defineProperty(Number.prototype, "x", { value: 1, configurable: true })', "(1).x === 1"),
  "a prototype that is not named": leak('(1).constructor.prototype.toFixed = () => "x"', '(1).toFixed() === "x"'),
  "a getter": leak('Object.defineProperty(URL.prototype, "host", { get: () => "x" })', 'new URL("a://b").host === "x"'),
  "a deleted global": leak("delete globalThis.atob", 'typeof atob === "undefined"'),
  "a class in a namespace": leak("Intl.Collator.prototype.x = 1", "new Intl.Collator().x === 1"),
  "process.env": leak('process.env.FLAG = "1"', 'process.env.FLAG === "1"'),
  "process.argv": leak('process.argv.push("--x")', 'process.argv.includes("--x")'),
  "a listener": leak('process.on("x", () => {})', 'process.listenerCount("x") === 1'),
  "a stream": leak("process.stdout.columns = 7", "process.stdout.columns === 7"),
  "the working directory": leak('process.chdir("..")', '!process.cwd().endsWith("project")'),
  "the time zone": leak('process.env.TZ = "Asia/Tokyo"', "new Date(0).getHours() === 9"),
  "a built-in module": leak('os.hostname = () => "x"', 'os.hostname() === "x"', 'import os from "node:os";'),
  setSystemTime: leak("setSystemTime(new Date(5))", "Date.now() === 5", MOCKS),
  "fake timers": leak("jest.useFakeTimers(); jest.advanceTimersByTime(60000)", "jest.isFakeTimers()", MOCKS),
  spyOn: leak('spyOn(box, "f").mockReturnValue(2)', "box.f() === 2", `${MOCKS} const box = { f: () => 1 };`),
  "a mock's calls": leak("shared()", "shared.mock.calls.length === 1", `${MOCKS} const shared = mock();`),
  "a mock's result": {
    top: `${MOCKS} const shared = mock().mockReturnValue(1);`,
    tests: ["shared.mockReturnValue(2); shared() === 2", "shared() === 1", "shared() === 1"],
  },
  "a mocked module": {
    ...leak('mock.module("./n.ts", () => ({ n: 2 }))', "n === 2", `${MOCKS} import { n } from "./n.ts";`),
    files: { "n.ts": "export const n = 1;" },
  },
  "what loading does stays": {
    top: `${MOCKS} globalThis.fetch = () => 1; Date.parse = () => 2; process.env.A = "a"; globalThis.own = { n: 0 };
      process.env.TZ = "Asia/Tokyo"; spyOn(Math, "random").mockReturnValue(3);`,
    tests: [
      'globalThis.fetch = Date.parse = null; delete process.env.A; process.env.TZ = "UTC"; Math.random(); ++own.n === 1',
      'fetch() + Date.parse() + Math.random() + process.env.A + own.n + new Date(0).getHours() === "6a19"',
    ],
  },
  "also where a test imports the module": {
    files: { "fill.ts": "globalThis.filled = 1; export {};" },
    tests: [
      'globalThis.a = 1; await import("./fill.ts"); globalThis.b = 1; true',
      "globalThis.filled === 1 && !globalThis.a && !globalThis.b",
    ],
  },
  "legacy decorators": {
    files: {
      "tsconfig.json": '{ "extends": "./base.json" }',
      "base.json": '{ "compilerOptions": { "experimentalDecorators": true, "useDefineForClassFields": false } }',
      "c.ts": `const twice = (_, key, descriptor) => { const f = descriptor.value; descriptor.value = () => 2 * f(); };
        export class C { absent; arrow = () => { return 1; };
          @twice n() { return 2; }

          where() {
            return [new Error().stack.match(/c\\.ts:(\\d+)/)[1], process.env.NODE_ENV, __filename === import.meta.path, typeof require("os").EOL].join();
          } }`,
    },
    top: 'import { C } from "./c.ts";',
    tests: ["new C().n() === 4", '!("absent" in new C())', 'new C().where() === "6,test,true,string"'],
  },
  "standard decorators": {
    top: "const kind = (_, context) => () => context.kind; class C { @kind n() {} }",
    tests: ['new C().n() === "method"'],
  },
  "JSX options and paths": {
    files: {
      ...tsconfig({ jsx: "react", jsxFactory: "h", experimentalDecorators: true, paths: { "@/*": ["./*"] } }),
      "v.tsx": "const h = (tag) => tag; export class V { tag = <i />; }",
    },
    top: 'import { V } from "@/v";',
    tests: ['new V().tag === "i"'],
  },
  "assets and import attributes": {
    files: {
      "i.svg": "<svg/>",
      "q.graphql": "{ a }",
      "t.js": "export const t = 1;",
      "d.json": "[1]",
      "c.toml": "a = 1",
    },
    top: `import icon from "./i.svg"; import query from "./q.graphql" with { type: "text" }; import { t } from "./t.js";
      import text from "./t.js" with { type: "text" }; import data from "./d.json" with { type: "json" }; import toml from "./c.toml";`,
    tests: [
      'icon === import.meta.dir + "/i.svg"',
      'query === "{ a }" && text.startsWith("export") && t + data[0] + toml.a === 3',
      '(await import("./i.svg", { with: { type: "text" } })).default === "<svg/>"',
    ],
  },
  "the environment": {
    files: {
      ".env": "A=env\nB=env",
      ".env.test": "B=test\nC=${B}!",
      ".env.local": "D=local",
      ".env.development": "A=dev",
    },
    tests: [
      'const { A, B, C, D, NODE_ENV } = process.env; eq([A, B, C, D, NODE_ENV], ["env", "test", "test!", undefined, "test"])',
      'Bun.spawnSync(["sh", "-c", "echo $B $NODE_ENV"]).stdout.toString() === "test test\\n"',
    ],
  },
  "the environment, in library code": {
    files: {
      "lib.ts": `export const mode = () => [process.env.NODE_ENV, process.env.BUN_ENV];
        export const vite = () => [import.meta.env.MODE, import.meta.env.DEV, import.meta.env.PROD, import.meta.env.NODE_ENV];`,
      "node_modules/dep/index.js": "exports.mode = () => process.env.NODE_ENV;",
      "worker.ts": "postMessage(process.env.NODE_ENV);",
    },
    top: 'import { mode, vite } from "./lib.ts"; import dep from "dep"; import { Worker as Thread } from "node:worker_threads";',
    tests: [
      'eq([...mode(), dep.mode()], ["test", undefined, "test"])',
      'process.env.NODE_ENV = "production"; process.env.BUN_ENV = "x"; eq([...mode(), dep.mode()], ["production", "x", "production"])',
      'eq(vite(), ["test", true, false, "test"])',
      'const worker = new Worker("./worker.ts"); const { data } = await new Promise((done) => (worker.onmessage = done)); worker.terminate(); data === "test"',
      'const worker = new Thread("./worker.ts"); const data = await new Promise((done) => worker.on("message", done)); worker.terminate(); data === "test"',
    ],
  },
  "bunfig.toml's define and loader": {
    files: {
      "bunfig.toml": `[define]\n__VERSION__ = '"1.2"'\n"flags.on" = "true"\n[loader]\n".sql" = "text"\n".conf" = "toml"\n".es" = "js"`,
      "lib.ts": `import query from "./a.sql"; import conf, { port } from "./a.conf"; import { one } from "./a.es";
        export const all = () => {
          return [__VERSION__, flags.on, query, conf.port + port + one, new Error().stack.match(/lib\\.ts:(\\d+)/)[1]];
        };`,
      "node_modules/dep/index.js": "exports.version = __VERSION__;",
      "a.sql": "select",
      "a.conf": "port = 2",
      "a.es": "export const one = 1;",
    },
    top: 'import { all } from "./lib.ts"; import dep from "dep";',
    tests: ['eq(all(), ["1.2", true, "select", 5, "3"])', 'dep.version === "1.2"'],
  },
  assertions: {
    top: 'import { expect } from "bun:test"; import { spy } from "manager";',
    tests: [
      "expect.assertions(1); const fn = spy(); fn(1); expect(fn).toHaveBeenCalledWith(1)",
      "try { expect(1).toBe(2); } catch {}; true",
      "expect(Promise.resolve(false)).toBeTruthy()",
    ],
    passes: [true, false, false],
  },
  "a time zone in .env.test": { files: { ".env.test": "TZ=Asia/Tokyo" }, tests: ["new Date(0).getHours() === 9"] },
  "process.execPath and fork": {
    files: { "cli.js": "process.send?.(7); process.exitCode = process.send ? 0 : 3;" },
    top: 'import { execSync, fork, spawnSync } from "node:child_process";',
    tests: [
      'spawnSync(process.execPath, ["cli.js"], { env: {} }).status === 3',
      'execSync(`"${process.execPath}" -p 1+1`).toString() === "2\\n"',
      '(await new Promise((done) => fork("cli.js").on("message", done))) === 7',
    ],
  },
  "lost answers": { tests: ["eq(1, 2); true", "Promise.resolve(null) !== null"], passes: [false, false] },
};

async function outcomes(project, command) {
  const { status, output } = await project.exec([...command, "check", "--json", "r.json"]);
  if (status === 2) return output;
  return JSON.parse(project.read("r.json")).features[0].tests.map(({ outcome }) => outcome === "success");
}

async function underBunTest(project) {
  const { output } = await project.exec([
    BUN,
    "test",
    "--preload",
    join(CHECKOUT, "src/bun-test/preload.ts"),
    "./spec.ts",
  ]);
  return output.match(/^\((?:pass|fail)\)/gm)?.map((word) => word === "(pass)") ?? output;
}

test.each(Object.entries(PROJECTS))("%s", async (_, { top = "", tests, files, passes = tests.map(() => true) }) => {
  const project = new Project({
    "spec.ts": specOf(`${top}\nspec(".echo", ${tests.map(answering).join(",\n")});\n// __END__\nfunction echo() {}`),
    ...files,
  });
  expect({
    executable: await outcomes(project, [BINARY]),
    package: await outcomes(project, [BUN, join(CHECKOUT, "src/cli/main.ts")]),
    "bun test": await underBunTest(project),
  }).toEqual({ executable: passes, package: passes, "bun test": passes });
});

test.each([
  ["an error", 'setTimeout(() => { throw new Error("late"); }, 20)', "late"],
  ["a dropped answer", "setTimeout(() => eq(1, 2), 20)", "is dropped"],
  ["a call of spec", 'setTimeout(() => spec(null, "Text."), 20)', "after the spec had loaded"],
])("under bun test, %s after the last test fails too", async (_, late, said) => {
  const project = new Project({
    "spec.ts": specOf(`spec(".f", ({ UT }) => (${late}, UT()));\n// __END__\nconst f = () => true;`),
  });
  const { status, output } = await project.exec([
    BUN,
    "test",
    "--preload",
    join(CHECKOUT, "src/bun-test/preload.ts"),
    "./spec.ts",
  ]);
  expect(status).toBe(1);
  expect(output).toContain(said);
});

test("what cannot be put back ends the worker, so the next test does not see it", async () => {
  const { tests } = leak('Object.defineProperty(globalThis, "fixed", { value: 1 })', "globalThis.fixed === 1");
  const project = new Project({
    "spec.ts": specOf(`spec(".echo", ${tests.map(answering)});\n// __END__\nfunction echo() {}`),
  });
  expect(await outcomes(project, [BINARY])).toEqual([true, false]);
});
