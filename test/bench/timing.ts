import { readFileSync } from "node:fs";

export interface Command {
  argv: string[];
  cwd: string;
  /** Text that a run which did all of its work prints. */
  proof?: RegExp;
  /** Its exit status, if that is not 0. */
  status?: number;
  /** Runs before each run, untimed. */
  prepare?: () => void;
}

export interface Measured {
  seconds: number;
  megabytes: number;
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

export function once({ argv, cwd, proof, prepare, status = 0 }: Command, env: Record<string, string>): Measured {
  prepare?.();
  const start = performance.now();
  const { exitCode, stdout, stderr, resourceUsage } = Bun.spawnSync(argv, { cwd, env });
  const seconds = (performance.now() - start) / 1000;
  const output = `${stdout}${stderr}`;
  if (exitCode !== status || proof?.test(output) === false)
    throw new Error(`${argv.join(" ")} did not do its work:\n${output.slice(-2000)}`);
  return { seconds, megabytes: resourceUsage.maxRSS / 2 ** 20 };
}

/** Runs whole processes in turn, after one untimed round, and gives each one's median time and peak memory. */
export function inTurn(commands: Command[], rounds: number, env: Record<string, string>): Measured[] {
  const runs = Array.from({ length: rounds + 1 }, () => commands.map((command) => once(command, env))).slice(1);
  return commands.map((_, index) => ({
    seconds: median(runs.map((round) => round[index].seconds)),
    megabytes: Math.max(...runs.map((round) => round[index].megabytes)),
  }));
}

/** The median times from `prepare`, which saves a file, until a watching command prints its first result, and its proof. */
export async function onSave({ argv, cwd, proof, prepare }: Command, rounds: number, env: Record<string, string>) {
  let firstResultAt: number | undefined;
  const child = Bun.spawn(argv, { cwd, env, stdin: "pipe", stderr: "ignore", timeout: 300_000 });
  const chunks = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  const proven = async () => {
    for (let text = ""; !proof!.test(text);) {
      const { value } = await chunks.read();
      if (value === undefined) throw new Error(`${argv.join(" ")} did not do its work:\n${text.slice(-2000)}`);
      text += value;
      if (text.includes("Partial:") || proof!.test(text)) firstResultAt ??= performance.now();
    }
  };
  const times: { first: number; verdict: number }[] = [];
  try {
    await proven();
    for (let round = 0; round <= rounds; round++) {
      // Of differing lengths, so that a tool which polls is met at any point of its cycle.
      await Bun.sleep(1000 + round * 13);
      const start = performance.now();
      firstResultAt = undefined;
      prepare!();
      await proven();
      times.push({ first: (firstResultAt! - start) / 1000, verdict: (performance.now() - start) / 1000 });
    }
  } finally {
    child.kill();
    await child.exited;
  }
  const measured = (key: "first" | "verdict") => ({
    seconds: median(times.slice(1).map((one) => one[key])),
    megabytes: 0,
  });
  return { first: measured("first"), verdict: measured("verdict") };
}

/** One run on Linux, with the highest sum of its own memory and its children's, read every 10 ms. */
export async function withChildren({ argv, cwd, proof }: Command, env: Record<string, string>): Promise<Measured> {
  const read = (path: string) => {
    try {
      return readFileSync(path, "utf8");
    } catch {
      return ""; // It has ended.
    }
  };
  const kilobytesOf = (pid: string): number =>
    Number(/VmRSS:\s*(\d+)/.exec(read(`/proc/${pid}/status`))?.[1] ?? 0) +
    (read(`/proc/${pid}/task/${pid}/children`).match(/\d+/g) ?? []).reduce((sum, one) => sum + kilobytesOf(one), 0);
  const start = performance.now();
  const child = Bun.spawn(argv, { cwd, env });
  let peak = 0;
  const watch = setInterval(() => (peak = Math.max(peak, kilobytesOf(String(child.pid)))), 10);
  const [output, status] = await Promise.all([child.stdout.text(), child.exited]);
  clearInterval(watch);
  if (status !== 0 || !proof!.test(output)) throw new Error(`${argv.join(" ")} did not do its work:\n${output}`);
  return { seconds: (performance.now() - start) / 1000, megabytes: peak / 1024 };
}
