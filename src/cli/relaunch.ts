import { ownCommand, withoutRepository } from "../base/environment.ts";
import { Exit } from "./streams.ts";

/**
 * Runs Manager again without git's repository variables. Deleting them from `process.env` is not enough: workers,
 * `Bun.spawn` and native code get the environment that the process was launched with.
 */
export async function relaunch(args: string[], cwd: string): Promise<Exit> {
  const child = Bun.spawn([...ownCommand(), ...args], {
    cwd,
    env: { ...withoutRepository(process.env), PWD: cwd },
    stdio: ["inherit", "inherit", "inherit"],
  });
  // The terminal sends Ctrl+C to the child too, which decides what it means.
  process.on("SIGINT", () => undefined);
  for (const signal of ["SIGTERM", "SIGHUP"] as const) process.on(signal, () => child.kill(signal));
  await child.exited;
  return (child.exitCode as Exit | null) ?? Exit.interrupted;
}
