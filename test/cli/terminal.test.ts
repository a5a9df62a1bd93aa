import { expect, test } from "bun:test";
import { BINARY, CHECKOUT, Project, specOf } from "../support/project.ts";

const STEPS = specOf(`spec(".double", ({ UT }) => {
  verify(UT(1) === 2);
  verify(UT(2) === 5);
  verify(UT(3) === 6);
}, ({ UT }) => UT(0) === 0, ({ BM }) => BM(1));
import { verify } from "manager";
// __END__
/**
 * @example
 * double(2); // => 4
 */
function double(n: number) { return 2 * n; }
function double__slow(n: number) { Bun.sleepSync(1); return n + n; }`);

test("a test of several steps is shown whole, with one line number in the terminal and the chart", async () => {
  const project = new Project({ "spec.ts": STEPS });
  const { stdout } = await project.manager("--no-bench");
  expect(stdout).toContain(
    "Bug  double  spec.ts:3\n    verify(double(1) === 2);\n  > verify(double(2) === 5);\n    verify(double(3) === 6);\n",
  );
  expect(project.read("CHART.html")).toMatch(/>Bug<\/strong> <span class="place">spec.ts:3<[^]*<span class="step">/);
});

test("--verbose lists each test and example with its time, and the summary has benchmarks and the duration", async () => {
  const { stdout } = await new Project({ "spec.ts": STEPS }).manager("--verbose", "--doctests", "--bench-time", "20");
  expect(stdout).toMatch(
    /^double\n {2}✗ verify.*\n {2}✓ double\(0\) === 0 {2}[\d.]+ \S+\n {2}✓ example at spec.ts:10, verified {2}[\d.]+/m,
  );
  expect(stdout).toMatch(
    /^Benchmark {2}double {2}double\(1\)\n {2}double +[\d.]+ \S+ {2}fastest\n {2}double__slow +[\d.]+ \S+ {2}[\d.]+× the time/m,
  );
  expect(stdout).toMatch(/^Time +[\d.]+ m?s\nFailed/m);
});

test("a finding that is too wide for the terminal has its message on a line of its own", async () => {
  const name = "aFunctionWhoseNameIsLongEnough";
  const project = new Project({ "index.ts": `export function ${name}(): void {}` });
  const run = (terminal) => project.exec([BINARY, "check"], { terminal, env: { TERM: "xterm", NO_COLOR: "1" } });
  expect((await run(true)).output).toMatch(/index\.ts:1\r?\n {2}Neither/);
  expect((await run(false)).output).toContain("index.ts:1  Neither");
});

test("long work has a progress line, and only on a terminal", async () => {
  const project = new Project({ "spec.ts": specOf('await Bun.sleep(1500); spec("=A", () => true);') });
  const run = (terminal) => project.exec([BINARY, "check"], { terminal, env: { TERM: "xterm" } });
  expect((await run(true)).output).toContain("Loading the spec… 1 s");
  expect((await run(false)).output).not.toContain("Loading");
});

test.each([
  [["--watch"], "Run `manager check --watch`"],
  [["test"], "Run `manager check` for the tests"],
])("manager %p points to the right command", async (words, fix) => {
  const { status, stderr } = await new Project({ "spec.ts": STEPS, "test/a.test.ts": "" }).manager(...words);
  expect(status).toBe(2);
  expect(stderr).toContain(fix);
});

test("a debugger stops in the library, for longer than the timeout", async () => {
  const project = new Project({
    "bunfig.toml": `[test]\npreload = [${JSON.stringify(`${CHECKOUT}/src/bun-test/preload.ts`)}]`,
    "lib.ts": "export function double(n: number) {\n  const twice = 2 * n;\n  debugger;\n  return twice;\n}",
    "spec.ts": specOf(
      'import * as lib from "./lib.ts"; manage("./lib.ts"); config({ timeout: 100 }); spec(lib, ".double", ({ UT }) => UT(21) === 42);',
    ),
  });
  const { until, done } = project.start([process.execPath, "test", "./spec.ts"], {
    env: { BUN_OPTIONS: "--inspect-wait=127.0.0.1:0" },
  });
  const socket = new WebSocket((await until(/ws:\/\/127\.0\.0\.1:\d+\/\S+/))[0]);
  const messages = [];
  socket.addEventListener("message", ({ data }) => messages.push(JSON.parse(data)));
  await until(() => socket.readyState === WebSocket.OPEN);
  let sent = 0;
  const ask = (method, params = {}) => {
    const id = ++sent;
    socket.send(JSON.stringify({ id, method, params }));
    return until(() => messages.find((message) => message.id === id));
  };
  await ask("Debugger.enable");
  await ask("Debugger.setBreakpointsActive", { active: true });
  await ask("Debugger.setPauseOnDebuggerStatements", { enabled: true });
  await ask("Inspector.initialized");
  const [frame] = (await until(() => messages.find(({ method }) => method === "Debugger.paused"))).params.callFrames;
  const { result } = await ask("Debugger.evaluateOnCallFrame", { callFrameId: frame.callFrameId, expression: "twice" });
  expect(frame.functionName).toBe("double");
  expect(result.result.value).toBe(42);
  await Bun.sleep(400);
  await ask("Debugger.resume");
  await until(/\d+ fail/);
  socket.close();
  expect((await done).stderr).toContain("1 pass");
});
