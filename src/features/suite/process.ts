import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readSync } from "node:fs";
import { stripVTControlCharacters } from "node:util";
import type { Environment } from "../../base/environment.ts";
import { LIMITS } from "../../base/limits.ts";
import { shellOptions } from "../../base/shell.ts";

const LOOK_MS = 250;
const TAIL_LINES = 30;
const TAIL_BYTES = 64 * 1024;

export interface Launch {
  cwd: string;
  env: Environment;
  /** The file that takes its output. A pipe would stay open as long as any process that the tests leave behind. */
  log: string;
  /** Asked now and then, with the time since the last output. If it returns true, the command is ended. */
  isWaiting?(silentMs: number): boolean;
}

export interface Ended {
  /** Null if a signal has ended it. */
  status: number | null;
  /** "exited with 1", or the like. */
  ending: string;
  /** Whether it was ended because `isWaiting` said so. */
  waited: boolean;
  /** The last lines of its output. */
  tail: string;
}

/** Runs a command to its end. If it has to be ended, so are the processes that it has started. */
export async function runToEnd(words: string[], { cwd, env, log, isWaiting }: Launch): Promise<Ended> {
  const output = openSync(log, "a+");
  let looking: Timer | undefined;
  try {
    const child = Bun.spawn(words, { cwd, env, stdio: ["ignore", output, output], ...shellOptions(words) });
    const start = performance.now();
    let last = { size: 0, time: start };
    let waited = false;
    let overran = false;
    looking = setInterval(() => {
      const now = { size: fstatSync(output).size, time: performance.now() };
      if (now.size !== last.size) last = now;
      waited ||= !!isWaiting?.(now.time - last.time);
      overran ||= now.time - start > LIMITS.suiteMs;
      if (waited || overran) killTree(child.pid);
    }, LOOK_MS);
    await child.exited;
    let ending = child.signalCode ? `was ended by ${child.signalCode}` : `exited with ${child.exitCode}`;
    if (overran) ending = `was ended after ${LIMITS.suiteMs / 60_000} minutes`;
    return { status: child.exitCode, ending, waited, tail: tailOf(output) };
  } finally {
    clearInterval(looking);
    closeSync(output);
  }
}

function tailOf(descriptor: number): string {
  const bytes = Buffer.alloc(TAIL_BYTES);
  const length = readSync(descriptor, bytes, 0, TAIL_BYTES, Math.max(0, fstatSync(descriptor).size - TAIL_BYTES));
  const text = stripVTControlCharacters(bytes.toString("utf8", 0, length)).replaceAll("\r\n", "\n");
  return text.trim().split("\n").slice(-TAIL_LINES).join("\n");
}

function killTree(root: number): void {
  if (process.platform === "win32") {
    Bun.spawnSync(["taskkill", "/pid", String(root), "/t", "/f"]);
    return;
  }
  const children = Map.groupBy(allProcesses(), ({ parent }) => parent);
  const tree = [root];
  for (const pid of tree) tree.push(...(children.get(pid) ?? []).map((child) => child.pid));
  for (const pid of tree) {
    try {
      process.kill(pid, "SIGKILL");
    } catch {
      // It has ended by itself.
    }
  }
}

/** Linux is asked through /proc, as a container may have no `ps`. */
function allProcesses(): { pid: number; parent: number }[] {
  if (process.platform !== "linux") {
    const table = Bun.spawnSync(["ps", "-A", "-o", "pid=,ppid="]).stdout.toString();
    return [...table.matchAll(/(\d+) +(\d+)/g)].map(([, pid, parent]) => ({
      pid: Number(pid),
      parent: Number(parent),
    }));
  }
  return readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => {
      try {
        const parent = /^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "utf8"))![1];
        return { pid: Number(pid), parent: Number(parent) };
      } catch {
        return []; // It has ended since the folder was read.
      }
    });
}
