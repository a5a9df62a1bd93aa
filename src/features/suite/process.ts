import { closeSync, fstatSync, readSync } from "node:fs";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import type { OwnFolder } from "../../base/disk.ts";
import type { Environment } from "../../base/environment.ts";
import { LIMITS } from "../../base/limits.ts";
import { endProcesses, markEnvironment } from "../../base/processes.ts";
import { shellOptions } from "../../base/shell.ts";

const LOOK_MS = 250;
/** The status of a shell whose command was ended by Ctrl+C. */
const INTERRUPTED_STATUS = 130;
const TAIL_BYTES = 64 * 1024;

export interface Launch {
  cwd: string;
  env: Environment;
  /** Its output goes to a file here. A pipe would stay open as long as any process that the tests leave behind. */
  scratch: OwnFolder;
  /** Asked now and then, with the time since the last output. If it returns true, the command is ended. */
  isWaiting?(silentMs: number): boolean;
}

export interface Ended {
  /** Null if a signal has ended it. */
  status: number | null;
  /** `waited` means that it was ended because `isWaiting` said so, and `interrupted` that Ctrl+C has reached it. */
  kind: "exited" | "waited" | "overran" | "interrupted";
  /** The same in words, such as "exited with 1". */
  ending: string;
  /** The last lines of its output. */
  tail: string;
  /** The file with all of its output. */
  log: string;
}

/** Runs a command to its end. If it has to be ended, so are the processes that it has started. */
export async function runToEnd(words: string[], launch: Launch): Promise<Ended> {
  const { cwd, scratch, isWaiting } = launch;
  const env = { ...launch.env, PWD: cwd };
  const mark = markEnvironment(env);
  const log = join(scratch.path, "output");
  const output = scratch.openLog(log);
  using cleanup = new DisposableStack();
  cleanup.defer(() => closeSync(output));
  const child = Bun.spawn(words, { cwd, env, stdio: ["ignore", output, output], ...shellOptions(words) });
  const end = (): void => endProcesses(child.pid, mark, { graceMs: 0 });
  // An error elsewhere may end the run while the command is under way.
  process.prependListener("exit", end);
  cleanup.defer(() => process.off("exit", end));
  const start = performance.now();
  let last = { size: 0, time: start };
  let endedAs: "waited" | "overran" | undefined;
  const looking = setInterval(() => {
    const now = { size: fstatSync(output).size, time: performance.now() };
    if (now.size !== last.size) last = now;
    if (isWaiting?.(now.time - last.time)) endedAs ??= "waited";
    if (now.time - start > LIMITS.suiteMs) endedAs ??= "overran";
    if (endedAs) end();
  }, LOOK_MS);
  cleanup.defer(() => clearInterval(looking));
  await child.exited;
  let ending = child.signalCode ? `was ended by ${child.signalCode}` : `exited with ${child.exitCode}`;
  if (endedAs === "overran") ending = `was ended after ${LIMITS.suiteMs / 60_000} minutes`;
  const isInterrupted = child.signalCode === "SIGINT" || child.exitCode === INTERRUPTED_STATUS;
  const kind = endedAs ?? (isInterrupted ? "interrupted" : "exited");
  return { status: child.exitCode, kind, ending, tail: tailOf(output), log };
}

function tailOf(descriptor: number): string {
  const bytes = Buffer.alloc(TAIL_BYTES);
  const length = readSync(descriptor, bytes, 0, TAIL_BYTES, Math.max(0, fstatSync(descriptor).size - TAIL_BYTES));
  const text = stripVTControlCharacters(bytes.toString("utf8", 0, length)).replaceAll("\r\n", "\n");
  return text.trim().split("\n").slice(-LIMITS.suiteOutputLines).join("\n");
}
