import { ownCommand } from "../base/environment.ts";
import { ManagerError } from "../base/error.ts";
import { noteLook } from "../base/looks.ts";
import type { Observer } from "../run/supervise/supervisor.ts";
import { launchEnvironment } from "../run/supervise/test-environment.ts";
import { InputRecorder } from "../features/watch/recorder.ts";
import type { Inputs } from "../features/watch/inputs.ts";
import { Watcher } from "../features/watch/watcher.ts";
import { errorLines, reportError } from "./errors.ts";
import { BUILDER_FLAG } from "./flags.ts";
import { Exit, stderr } from "./streams.ts";

/** What a build has made. `print` is called once its inputs are recorded, so that no save after its output is missed. */
export interface Built<Product> {
  product: Product;
  written: string[];
  print(): void;
}

/** How a build has ended. */
export type Ending<Product> = { product: Product } | { error: string };

type Reply<Product> = Ending<Product> & { inputs?: Inputs };

/**
 * Runs a build now, and again whenever its inputs change. The builds run in a second process, which gets this one's
 * arguments. Bun keeps folders, tsconfig.json and package.json in memory for as long as a process lives, so that
 * process is replaced whenever one of them may have changed.
 */
export async function onEachChange<Product>(
  specFile: string,
  ended: (ending: Ending<Product>) => void,
): Promise<never> {
  const watcher = new Watcher();
  const env = launchEnvironment();
  let builder = new BuildingProcess<Product>(env);
  for (;;) {
    const reply = await builder.build();
    if (reply.inputs) watcher.follow(reply.inputs);
    else watcher.keepInputs(specFile);
    ended(reply);
    const change = await watcher.changed();
    if (change === "text" && reply.inputs) continue;
    builder.stop();
    builder = new BuildingProcess(env);
  }
}

class BuildingProcess<Product> {
  readonly #child: Bun.Subprocess;
  #answer: ((reply: Reply<Product>) => void) | undefined;

  constructor(env: Record<string, string | undefined>) {
    this.#child = Bun.spawn([...ownCommand(), BUILDER_FLAG, ...process.argv.slice(2)], {
      env,
      stdio: ["ignore", "inherit", "inherit"],
      ipc: (reply: Reply<Product>) => this.#answer?.(reply),
      onExit: (_, status, signal) => this.#answer?.(crashed(status ?? signal)),
    });
  }

  async build(): Promise<Reply<Product>> {
    const { exitCode, signalCode } = this.#child;
    if (exitCode !== null || signalCode) return crashed(exitCode ?? signalCode);
    const reply = await new Promise<Reply<Product>>((resolve) => {
      this.#answer = resolve;
      this.#child.send("build");
    });
    this.#answer = undefined;
    return reply;
  }

  stop(): void {
    this.#child.kill("SIGKILL");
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

/** The second process's side: it runs a build each time that the watching process asks for one. */
export function buildOnRequest<Product>(
  build: (observer: Observer) => Promise<Built<Product>>,
  { debug }: { debug?: boolean },
): Promise<never> {
  const once = async (): Promise<Reply<Product>> => {
    const recorder = new InputRecorder();
    try {
      const printed = (text: string): void => stderr.write(stderr.paint(text));
      const { product, written, print } = await build({ ...recorder.observer, printed });
      const inputs = recorder.finish(written);
      print();
      return { product, inputs };
    } catch (error) {
      if (error instanceof ManagerError && error.location) noteLook({ kind: "content", path: error.location.file });
      const inputs = recorder.finish([]);
      reportError(error, !!debug);
      return { error: errorLines(error).join("\n"), inputs };
    }
  };
  process.on("disconnect", () => process.exit(Exit.interrupted));
  process.on("message", async () => {
    process.send!(await once());
    // Nothing else prompts the collection of the last build while this process waits.
    Bun.gc(true);
  });
  return new Promise(() => undefined);
}
