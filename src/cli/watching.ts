// The watching process of `check --watch` and `serve`. Its builds run in a second process: see builder.ts.
import { type Environment, ownCommand } from "../base/environment.ts";
import { ManagerError } from "../base/error.ts";
import { endProcesses, markEnvironment } from "../base/processes.ts";
import { SCRATCH_VARIABLE, ScratchFolder } from "../base/scratch.ts";
import type { LastRun } from "../features/watch/preview.ts";
import { Watcher } from "../features/watch/watcher.ts";
import { launchEnvironment } from "../run/supervise/test-environment.ts";
import type { BuildReply, BuildRequest, BuildResult } from "./builder.ts";
import { errorLines, nearby, reportError } from "./errors.ts";
import { BUILDER_FLAG } from "./flags.ts";
import { stderr } from "./streams.ts";

/**
 * Runs a build now, and again whenever its inputs change. A save during a build cancels it. The builds run in a second
 * process, which gets this one's arguments. Bun keeps folders, tsconfig.json and package.json in memory for as long as
 * a process lives, so that process is replaced whenever one of them may have changed.
 */
export async function onEachChange<Product>(
  specFile: string,
  ended: (ending: BuildResult<Product>) => void,
): Promise<never> {
  const watcher = new Watcher();
  const env = launchEnvironment();
  let builder = new BuildingProcess<Product>(env);
  let lastRun: LastRun | undefined;
  let changed: string[] = [];
  for (;;) {
    const done = new AbortController();
    const reply = await Promise.race([watcher.savedDuringBuild(done.signal), builder.build({ lastRun, changed })]);
    done.abort();
    if (Array.isArray(reply)) changed = [...changed, ...reply];
    else {
      lastRun = reply.lastRun ?? lastRun;
      const ignored = reply.inputs ? watcher.follow(reply.inputs) : watcher.keepInputs(specFile);
      if (ignored.length > 0) stderr.write(stderr.paint(ownWritesNote(ignored)));
      ended(reply);
      const change = await watcher.changed();
      changed = change.files;
      if (!change.isStructural && reply.inputs) continue;
    }
    builder.stop();
    builder = new BuildingProcess(env);
  }
}

function ownWritesNote([first, ...others]: string[]): string {
  const files = others.length > 0 ? `${nearby(first!)} and ${others.length} more` : nearby(first!);
  return `${files} changed during each of the last runs. Manager takes that for the tests' own writing, and starts no run for it.\n`;
}

class BuildingProcess<Product> {
  readonly #child: Bun.Subprocess;
  readonly #scratch = new ScratchFolder("watch");
  readonly #mark: string;
  #answer: ((reply: BuildReply<Product>) => void) | undefined;

  constructor(environment: Environment) {
    const env = { ...environment, [SCRATCH_VARIABLE]: this.#scratch.path };
    this.#mark = markEnvironment(env);
    this.#child = Bun.spawn([...ownCommand(), BUILDER_FLAG, ...process.argv.slice(2)], {
      env,
      stdio: ["ignore", "inherit", "inherit"],
      ipc: (reply: BuildReply<Product>) => this.#answer?.(reply),
      onExit: (_, status, signal) => this.#answer?.(crashed(status ?? signal)),
    });
  }

  async build(request: BuildRequest): Promise<BuildReply<Product>> {
    const { exitCode, signalCode } = this.#child;
    if (exitCode !== null || signalCode) return crashed(exitCode ?? signalCode);
    const reply = await new Promise<BuildReply<Product>>((resolve) => {
      this.#answer = resolve;
      this.#child.send(request);
    });
    this.#answer = undefined;
    return reply;
  }

  /** Ends the process, with any suite that it is running. */
  stop(): void {
    const isIdle = !this.#answer;
    this.#answer = undefined;
    if (isIdle) this.#child.kill("SIGKILL");
    else endProcesses(this.#child.pid, this.#mark);
    this.#scratch[Symbol.dispose]();
  }
}

function crashed(status: unknown): { error: string } {
  const error = new ManagerError(
    `The run ended its process (${status}).`,
    "Look for a test that exhausts the memory or crashes Bun. The next change starts a new run.",
  );
  reportError(error, false);
  return { error: errorLines(error).join("\n") };
}
