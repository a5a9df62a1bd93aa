import { expect, test } from "bun:test";
import { BINARY, check, Project, specOf } from "../support/project.ts";

const AFTER = 'spec(".after", ({ UT }) => UT() === 1);';

// Each is the items of f, its code, and the outcomes. A sound test runs after it.
const WILD = {
  "an endless loop": ["({ UT }) => UT()", "function f() { for (;;); }", "bug"],
  "an endless loop after an await": [
    "async ({ UT }) => await UT()",
    "async function f() { await Bun.sleep(1); for (;;); }",
    "bug",
  ],
  "an endless chain of microtasks": ["async ({ UT }) => await UT()", "async function f() { for (;;) await 0; }", "bug"],
  "an endless loop in a setup": [
    "setup(() => { for (;;); }), ({ UT }) => UT(), teardown",
    "function f() { return true; }",
    "bad-test",
  ],
  "an endless loop in a clean-up": [
    "setup(() => 1, () => { for (;;); }), ({ UT }) => UT(), teardown",
    "function f() { return true; }",
    "bad-test",
  ],
  "an endless loop in a benchmark": ["({ BM }) => BM()", "function f() { for (;;); }", "bug"],
  "an endless loop once it is timed": ["({ BM }) => BM()", "let n = 0; function f() { if (++n > 3) for (;;); }", "bug"],
  "an endless loop before a follow-up": [
    "({ UT }) => UT(), ({ RETURN }) => RETURN",
    "function f() { for (;;); }",
    "bug",
    "untestable",
  ],
  "an endless loop in one implementation": [
    "({ UT }) => UT()",
    "function f() { return true; } function f__stuck() { for (;;); }",
    "bug",
  ],
  "a promise that never settles": ["({ UT }) => UT()", "function f() { return new Promise(() => {}); }", "bug"],
  "a blocked thread": [
    "({ UT }) => UT()",
    "function f() { Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0); }",
    "bug",
  ],
  "a stack overflow": ["({ UT }) => UT() === 1", "function f() { return 1 + f(); }", "bug"],
  "process.exit": ["({ UT }) => UT()", "function f() { process.exit(0); }", "bug"],
  "process.exit in a timer": [
    "({ UT }) => UT()",
    "async function f() { setTimeout(() => process.exit(0)); await Bun.sleep(20); return true; }",
    "bug",
  ],
  "messages to the supervisor": [
    "({ UT }) => UT()",
    'function f() { postMessage({ type: "tested" }); postMessage(null); return true; }',
    "success",
  ],
  "frozen built-ins": [
    "({ UT }) => UT(), ({ UT }) => !UT()",
    "function f() { Object.freeze(Object.prototype); Object.freeze(Array.prototype); return true; }",
    "success",
    "bug",
  ],
  "process.exitCode": ["({ UT }) => UT()", "function f() { process.exitCode = 7; return true; }", "success"],
  "an open timer and server": [
    "({ UT }) => UT()",
    'function f() { setInterval(() => {}, 5); Bun.serve({ hostname: "127.0.0.1", port: 0, fetch: () => new Response() }); return true; }',
    "success",
  ],
  "a flood of output": [
    "({ UT }) => UT()",
    'function f() { for (let n = 0; n < 20000; n++) { console.log("x".repeat(999)); process.stdout.write("y".repeat(999)); } return false; }',
    "bug",
  ],
  "an endless flood": ["({ UT }) => UT()", 'function f() { for (;;) console.error("x"); }', "bug"],
  "patched built-ins": [
    "({ UT }) => UT(), ({ UT }) => !UT()",
    "function f() { Array.prototype.push = Array.prototype.map = JSON.stringify = Object.keys = Promise.prototype.then = Map.prototype.get = () => { throw 1; }; globalThis.setTimeout = null; return true; }",
    "success",
    "bug",
  ],
  "a polluted prototype": [
    "({ UT }) => UT(), ({ UT }) => !UT()",
    'function f() { Object.prototype.outcome = "success"; Object.prototype.toJSON = () => 1; return true; }',
    "success",
    "bug",
  ],
  "odd thrown values": [
    "each([0, 1, 2, 3, 4, 5], ({ UT }, n) => UT(n))",
    "function f(n) { const { proxy, revoke } = Proxy.revocable({}, {}); revoke(); throw [undefined, null, Symbol(), Object.create(null), proxy, { get message() { throw 1; }, toString() { throw 2; } }][n]; }",
    ...Array(6).fill("bug"),
  ],
  "an error thrown in a timer": [
    "({ UT }) => UT()",
    'async function f() { setTimeout(() => { throw new Error("late"); }); await Bun.sleep(20); return true; }',
    "bug",
  ],
};

test.each(Object.entries(WILD))("%s", async (name, [items, code, ...outcomes]) => {
  const project = new Project({
    "spec.ts": specOf(`spec(".f", ${items}); ${AFTER}\n// __END__\n${code}\nfunction after() { return 1; }`),
  });
  const report = await project.report("--timeout", /endless|never|blocked/.test(name) ? "300" : "20000");
  const { tests, benchmarks } = report.feature("f");
  expect([...tests, ...benchmarks].map(({ outcome }) => outcome)).toEqual(outcomes);
  expect(report.outcomes("after")).toEqual(["success"]);
  expect(report.status).toEqual(outcomes.every((outcome) => outcome === "success") ? 0 : 1);
  expect(report.output.length).toBeLessThan(100_000);
});

test.concurrent.each([
  ["loops", "for (;;);"],
  ["throws", "throw 1;"],
  ["exits", "process.exit(0);"],
])("a listed file that %s at import fails its own tests", async (_, code) => {
  const files = { "src/a.ts": `${code} export function f() {}`, "src/b.ts": "export function after() { return 1; }" };
  const report = await check(
    `manage("./src"); spec(".f", ({ UT }) => !UT(), ({ UT }) => !UT(), ({ UT }) => !UT()); ${AFTER}`,
    files,
    "--timeout",
    "300",
  );
  expect(report.outcomes("f")).toEqual(["bug", "bug", "bug"]);
  expect(report.outcomes("after")).toEqual(["success"]);
});

test.concurrent.each([
  ["loops", "for (;;);"],
  ["never settles", "await new Promise(() => {});"],
  ["exits", "process.exit(0);"],
  ["throws", "throw null;"],
])("a spec that %s while it loads is refused", async (_, code) => {
  const { status, stderr } = await new Project({ "spec.ts": specOf(`spec(null, "Text."); ${code}`) }).manager(
    "--timeout",
    "300",
  );
  expect(status).toBe(2);
  expect(stderr).toContain("spec.ts:1");
});

const SLOW =
  'function f() { require("node:fs").appendFileSync("begun", "x"); for (;;); } function after() { return 1; }';

test("Ctrl+C skips the running test", async () => {
  const project = new Project({ "spec.ts": specOf(`spec(".f", ({ UT }) => UT()); ${AFTER}\n// __END__\n${SLOW}`) });
  const { child, until, done } = project.start([BINARY, "--timeout", "80000"]);
  await until(() => project.has("begun"));
  child.kill("SIGINT");
  const { status, stdout } = await done;
  expect(status).toBe(1);
  expect(stdout).toMatch(/Untestable.*Skipped with Ctrl\+C.*1 passed, 1 failed/s);
});

test("a second Ctrl+C quits, and writes nothing", async () => {
  const project = new Project({
    "spec.ts": specOf(`spec(".f", ({ UT }) => UT(), ({ UT }) => UT());\n// __END__\n${SLOW}`),
  });
  const { child, until, done } = project.start([BINARY, "--timeout", "80000"]);
  for (const begun of ["x", "xx"]) {
    await until(() => project.has("begun") && project.read("begun") === begun);
    child.kill("SIGINT");
  }
  expect((await done).status).toBe(130);
  expect(project.has("CHART.html")).toBe(false);
});
