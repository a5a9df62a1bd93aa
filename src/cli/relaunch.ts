import { type Environment, ownCommand, withoutRepository } from "../base/environment.ts";
import { SCRATCH_VARIABLE, ScratchFolder } from "../base/scratch.ts";
import { Exit } from "../output/conclusion.ts";

/**
 * Runs Manager again without git's repository variables. Deleting them from `process.env` is not enough: workers,
 * `Bun.spawn` and native code get the environment that the process was launched with.
 */
export async function relaunch(args: string[], cwd: string, environment: Environment = process.env): Promise<Exit> {
  using scratch = new ScratchFolder("run");
  const child = Bun.spawn([...ownCommand(), ...args], {
    cwd,
    env: { ...withoutRepository(environment), PWD: cwd, [SCRATCH_VARIABLE]: scratch.path },
    stdio: ["inherit", "inherit", "inherit"],
  });
  await child.exited;
  return (child.exitCode as Exit | null) ?? Exit.interrupted;
}
