import { resolve } from "node:path";
import type { Location, Options } from "../../api.d.ts";
import { mutantsText } from "../../output/terminal/mutants.ts";
import { benchmarksText, testsListed } from "../../output/terminal/tests.ts";
import { type Run, runPipeline, updated, writeFiles } from "../../pipeline/pipeline.ts";
import { specOrFirst } from "../../pipeline/spec-file.ts";
import type { Depth } from "../../pipeline/steps.ts";
import type { Observer } from "../../run/supervise/supervisor.ts";
import { findingsText, githubAnnotations, summaryText } from "../../output/terminal/findings.ts";
import { githubPlace, nearby } from "../errors.ts";
import { ProgressLine } from "../progress.ts";
import { Exit, stderr, stdout } from "../streams.ts";

export const COMMAND_NAMES = ["check", "mutate", "diff", "accept", "merge", "show", "serve", "init", "hook"];

/** `manager` and `manager check`. */
export async function runSpec(
  given: string | undefined,
  options: Options,
  { pages }: { pages: boolean },
): Promise<Exit> {
  const once = (): Promise<Run> => runInTerminal(specOrFirst(given, COMMAND_NAMES), options, pages ? "full" : "check");
  const run = await updated(await once(), once);
  printResults(run, await writeFiles(run, { pages }), { warnings: !pages || !!run.settings.shard });
  return run.report.failed ? Exit.failed : Exit.passed;
}

/** Conducts a run with progress on a terminal. Ctrl+C skips the running test, and a second one quits. */
export async function runInTerminal(specFile: string, options: Options, depth: Depth, project?: string): Promise<Run> {
  let skip: (() => void) | undefined;
  let interrupted = false;
  let stopEarly: (() => void) | undefined;
  using line = new ProgressLine(options);
  const interrupt = (): void => {
    line.clear();
    if (interrupted || !skip) process.exit(Exit.interrupted);
    interrupted = true;
    stderr.write("Skipping the running test. Press Ctrl+C again to quit.\n");
    skip();
  };
  const observer: Observer = {
    // The handler is there only while this thread is free to run it.
    skippable(action): void {
      skip = action;
      if (action) process.on("SIGINT", interrupt);
      else process.off("SIGINT", interrupt);
    },
    printed: (text) => stderr.write(options.quiet || options.debug ? "" : stderr.paint(text)),
    ...line.observer,
    stoppable(stop): void {
      if (stopEarly) process.off("SIGINT", stopEarly);
      stopEarly = stop;
      if (stop) process.once("SIGINT", stop);
    },
  };
  return await runPipeline(specFile, options, depth, observer, { project });
}

/**
 * `started` is the time at which the run began, and `leftOut` counts the tests whose results are an earlier run's.
 * With `warnings`, findings that do not fail are listed too, as there is no chart to show them.
 */
export function printResults(
  { report, settings }: Run,
  written: string[],
  { warnings = false, started = 0, leftOut = 0 } = {},
): void {
  const absolute = ({ file, line }: Location): Location => ({ file: resolve(settings.bdir, file), line });
  const place = githubPlace();
  const out = written.includes("/dev/stdout") ? stderr : stdout;
  const relocate = (location: Location): Location => ({ file: nearby(absolute(location).file), line: location.line });
  let text = settings.quiet && !report.failed ? "" : mutantsText(report, out.paint, relocate);
  if (settings.verbose) text += testsListed(report, out.paint, relocate);
  if (!settings.quiet) text += benchmarksText(report, out.paint);
  const columns = out.isTerminal ? process.stdout.columns : undefined;
  text += findingsText(report, out.paint, relocate, { warnings: warnings && !settings.quiet, columns });
  if (!settings.quiet)
    text += summaryText(report, out.paint, {
      written: written.map(nearby),
      milliseconds: performance.now() - started,
      leftOut,
    });
  if (place) text += githubAnnotations(report, (location) => place(absolute(location)));
  out.write(text);
}
