export interface Command {
  argv: string[];
  cwd: string;
  /** Text that a run which did all of its work prints. */
  proof?: RegExp;
  /** Runs before each run, untimed. */
  prepare?: () => void;
}

export interface Measured {
  seconds: number;
  megabytes: number;
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

function once({ argv, cwd, proof, prepare }: Command, env: Record<string, string>): Measured {
  prepare?.();
  const start = performance.now();
  const { exitCode, stdout, stderr, resourceUsage } = Bun.spawnSync(argv, { cwd, env });
  const seconds = (performance.now() - start) / 1000;
  const output = `${stdout}${stderr}`;
  if (exitCode !== 0 || proof?.test(output) === false)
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
