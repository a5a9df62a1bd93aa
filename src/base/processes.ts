// Finds and ends the processes that Manager has started, and those that they have started in turn.
import { readdirSync, readFileSync } from "node:fs";

/**
 * The environment variable that lists the ids of the runs that a process belongs to. It finds a process whose parent
 * has already exited, such as a server that a script has started in the background.
 */
const RUNS_VARIABLE = "MANAGER_RUNS";

/** How long a process may take to clean up, before it is killed. */
const GRACE_MS = 1000;
const CHECK_MS = 10;

interface ProcessInfo {
  pid: number;
  parent: number;
}

/** Marks all processes that get this environment with a new id, and returns the id. */
export function markEnvironment(environment: Record<string, string | undefined>): string {
  const id = crypto.randomUUID();
  environment[RUNS_VARIABLE] = `${environment[RUNS_VARIABLE] ?? ""} ${id}`.trim();
  return id;
}

/** Ends the process `root`, its descendants, and every process that is marked with `mark`. This process is spared. */
export function endProcesses(root: number, mark: string, { graceMs = GRACE_MS } = {}): void {
  if (process.platform === "win32") {
    if (root !== process.pid) Bun.spawnSync(["taskkill", "/pid", String(root), "/t", "/f"]);
    return;
  }
  let targets = family([root], mark);
  if (graceMs > 0) {
    send(targets, "SIGTERM");
    const deadline = performance.now() + graceMs;
    while (performance.now() < deadline && family(targets, mark).length > 0) Bun.sleepSync(CHECK_MS);
  }
  // A process may start another between the search and the signal.
  const deadline = performance.now() + GRACE_MS;
  for (targets = family(targets, mark); targets.length > 0; targets = family(targets, mark)) {
    send(targets, "SIGKILL");
    if (performance.now() > deadline) return;
    Bun.sleepSync(1);
  }
}

function send(pids: number[], signal: NodeJS.Signals): void {
  for (const pid of pids) {
    try {
      process.kill(pid, signal);
    } catch {
      // It has ended by itself.
    }
  }
}

/** The living processes among `roots`, the marked ones, and the descendants of both. */
function family(roots: number[], mark: string): number[] {
  const all = livingProcesses();
  const children = Map.groupBy(all, ({ parent }) => parent);
  const found = new Set(all.map(({ pid }) => pid).filter((pid) => roots.includes(pid) || hasMark(pid, mark)));
  for (const pid of found) for (const child of children.get(pid) ?? []) found.add(child.pid);
  found.delete(process.pid);
  return [...found];
}

/** Only Linux shows the environment of another process in a form that can be relied on. */
function hasMark(pid: number, mark: string): boolean {
  return process.platform === "linux" && readProc(`${pid}/environ`).includes(mark);
}

/** Linux is asked through /proc, as a container may have no `ps`. Zombies have ended, and are left out. */
function livingProcesses(): ProcessInfo[] {
  if (process.platform !== "linux") {
    const { stdout, pid: lister } = Bun.spawnSync(["ps", "-A", "-o", "pid=,ppid=,state="]);
    return [...stdout.toString().matchAll(/(\d+) +(\d+) +[^Z ]/g)]
      .map(([, pid, parent]) => ({ pid: Number(pid), parent: Number(parent) }))
      .filter(({ pid }) => pid !== lister);
  }
  return readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => {
      const [, state = "Z", parent] = /^.*\) (\S) (\d+)/s.exec(readProc(`${pid}/stat`)) ?? [];
      return state === "Z" ? [] : { pid: Number(pid), parent: Number(parent) };
    });
}

function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, "latin1");
  } catch {
    return ""; // The process has ended, or belongs to another user.
  }
}
