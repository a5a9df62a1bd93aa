// The process in which the builds of `check --watch` and `serve` run. watching.ts starts it, and asks for each build.
import type { Options } from "../api.d.ts";
import { ManagerError } from "../base/error.ts";
import { noteLook } from "../base/looks.ts";
import { check } from "../commands/check.ts";
import { runPreview } from "../commands/preview.ts";
import type { Run } from "../stages/build-report.ts";
import type { Inputs } from "../features/watch/inputs.ts";
import { type LastRun, lastRunOf, Preview } from "../features/watch/preview.ts";
import { InputRecorder } from "../features/watch/recorder.ts";
import { Exit } from "../output/conclusion.ts";
import { previewText } from "../output/terminal/findings.ts";
import { specOrFirst } from "../features/init/spec-file.ts";
import { placeForReader } from "./commands/run.ts";
import { errorLines, reportError } from "./errors.ts";
import { ProgressLine } from "./progress.ts";
import { stderr, stdout } from "./streams.ts";

export interface BuildRequest {
  lastRun: LastRun | undefined;
  /** The files that have changed since that run. */
  changed: string[];
}

/** How a build has ended. */
export type BuildResult<Product> = { product: Product } | { error: string };

export type BuildReply<Product> = BuildResult<Product> & { inputs?: Inputs; lastRun?: LastRun };

/** What a build has made. `print` is called once its inputs are recorded, so that no save after its output is missed. */
export interface Built<Product> {
  run: Run;
  product: Product;
  written: string[];
  print(): Promise<unknown>;
}

/** Starts a complete run of the spec. With `mayTime`, it times the benchmarks if the command line asks for that. */
export type RunAll = (how?: { mayTime: boolean }) => Promise<Run>;

export type Build<Product> = (runAll: RunAll) => Promise<Built<Product>>;

const CLEAR_SCREEN = "\x1b[2J\x1b[H";

/** Runs a build each time that the watching process asks for one. With `clearsScreen`, each starts on an empty terminal. */
export function buildOnRequest<Product>(
  given: string | undefined,
  options: Options,
  build: Build<Product>,
  { clearsScreen = false } = {},
): Promise<never> {
  process.on("disconnect", () => process.exit(Exit.interrupted));
  process.on("message", async ({ lastRun, changed }: BuildRequest) => {
    const clear = (): void => stdout.write(clearsScreen && stdout.isTerminal ? CLEAR_SCREEN : "");
    clear();
    if (lastRun) await showPreview(given, options, new Preview(lastRun, changed));
    process.send!(await buildOnce(given, options, build, clear));
    // Nothing else prompts the collection of the last build while this process waits.
    Bun.gc(true);
  });
  return new Promise(() => undefined);
}

/** Runs the tests that the change most likely affects, and prints their result. */
async function showPreview(given: string | undefined, options: Options, preview: Preview): Promise<void> {
  try {
    const run = await runPreview({ specFile: specOrFirst(given), options }, preview);
    if (run && (!run.settings.quiet || run.report.failed))
      stdout.write(previewText(run.report, stdout.paint, placeForReader(run)));
  } catch {
    // The complete run meets the same error, and reports it.
  }
}

async function buildOnce<Product>(
  given: string | undefined,
  options: Options,
  build: Build<Product>,
  clear: () => void,
): Promise<BuildReply<Product>> {
  const recorder = new InputRecorder();
  const printed = (text: string): void => stderr.write(stderr.paint(text));
  const runAll: RunAll = async (how) => {
    using line = new ProgressLine(options);
    const observer = { ...recorder.observer, ...line.observer, printed };
    return await check(
      { specFile: specOrFirst(given), options, observer },
      { timed: !!how?.mayTime && !!options.bench },
    );
  };
  try {
    const { run, product, written, print } = await build(runAll);
    const inputs = recorder.finish(written);
    // The complete result takes the place of the partial one.
    clear();
    await print();
    return { product, inputs, lastRun: lastRunOf(run.plan, run.results) };
  } catch (error) {
    if (error instanceof ManagerError && error.location) noteLook({ kind: "content", path: error.location.file });
    const inputs = recorder.finish([]);
    reportError(error, !!options.debug);
    return { error: errorLines(error).join("\n"), inputs };
  }
}
