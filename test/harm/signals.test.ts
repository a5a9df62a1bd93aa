import { expect, test } from "bun:test";
import { mkdirSync, readdirSync } from "node:fs";
import { lastLine, manifest, release } from "../support/packages.ts";
import { BINARY, Project, specOf } from "../support/project.ts";

/** It ignores the polite signals, and leaves a second process behind whose parent has gone. */
const STUBBORN_SUITE = `trap "" TERM INT HUP
(sleep 60 & echo $! >> "$PIDS")
echo $$ >> "$PIDS"
sleep 60`;

function isAlive(pid) {
  const { stdout } = Bun.spawnSync(
    process.platform === "linux" ? ["grep", "State", `/proc/${pid}/status`] : ["ps", "-o", "state=", "-p", pid],
  );
  return /^(?:State:\s*)?[RSDI](?!tate)/.test(stdout.toString());
}

test.concurrent.each([
  ["check", "SIGTERM", 143],
  ["check", "SIGINT", 130],
  ["check --watch", "SIGHUP", 129],
  ["serve --port 0", "SIGTERM", 143],
  ["mutate", "SIGHUP", 129],
  ["diff", "SIGINT", 130],
  ["diff", "SIGTERM", 143],
  ["hook run", "SIGINT", 130],
  ["hook run", "SIGTERM", 143],
])("%s ends its suite and removes its temporary folders on %s", async (command, signal, expected) => {
  const project = new Project({
    "package.json": manifest("lib", { scripts: { test: "sh suite.sh" } }),
    "suite.sh": STUBBORN_SUITE,
    "index.js": "export const one = () => 1;",
    "spec.ts": specOf('import { suite } from "manager"; manage("./package.json"); suite("script");'),
    "../pids": "",
  });
  await release(project);
  mkdirSync(project.path("../tmp"));
  const env = { TMPDIR: project.path("../tmp"), PIDS: project.path("../pids") };
  const { child, until, done } = project.start([BINARY, ...command.split(" ")], { env });
  const pids = () => project.read("../pids").match(/\d+/g) ?? [];
  await until(() => pids().length === 2);
  child.kill(signal);
  const { status, output } = await done;
  expect({
    status,
    said: lastLine(output),
    alive: pids().filter(isAlive),
    left: readdirSync(env.TMPDIR).filter((name) => /^manager-[a-z]+-/.test(name)),
  }).toEqual({ status: expected, said: signal === "SIGINT" ? "Interrupted." : "", alive: [], left: [] });
});

test.concurrent("Ctrl+C during an example does not end in a pass", async () => {
  const project = new Project({
    "lib.ts": `import { writeFileSync } from "node:fs";
/** @example\n * await wait(); // => 1\n */
export function wait() { writeFileSync(import.meta.dir + "/begun", ""); for (;;); }`,
    "spec.ts": specOf('manage("./lib.ts");'),
  });
  const { child, until, done } = project.start([BINARY, "check", "--doctests", "--timeout", "80000"]);
  await until(() => project.has("begun"));
  child.kill("SIGINT");
  const { status, stdout } = await done;
  expect({ status, said: lastLine(stdout) }).toEqual({ status: 130, said: expect.stringMatching(/^Interrupted/) });
});
