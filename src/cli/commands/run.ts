import { resolve } from "node:path";
import type { Location, Options } from "../../api.d.ts";
import { check, updating } from "../../commands/check.ts";
import type { Run } from "../../stages/build-report.ts";
import type { RunRequest } from "../../stages/session.ts";
import { mutantsText } from "../../output/terminal/mutants.ts";
import { benchmarksText, testsListed } from "../../output/terminal/tests.ts";
import { specOrFirst } from "../../features/init/spec-file.ts";
import type { Observer } from "../../run/supervise/supervisor.ts";
import { findingsText, githubAnnotations, type Relocate, summaryText } from "../../output/terminal/findings.ts";
import { githubPlace, nearby } from "../errors.ts";
import { ProgressLine } from "../progress.ts";
import { handleSignals, interceptInterrupt } from "../signals.ts";
import { concludeReport, type Exit } from "../../output/conclusion.ts";
import { stderr, stdout } from "../streams.ts";

export const COMMAND_NAMES = ["check", "mutate", "diff", "accept", "merge", "show", "serve", "init", "hook"];

/** `manager` and `manager check`. */
export async function runSpec(
  given: string | undefined,
  options: Options,
  { pages }: { pages: boolean },
): Promise<Exit> {
  const request = { specFile: specOrFirst(given, COMMAND_NAMES), options };
  const run = await updating(() => runInTerminal(request, (observed) => check(observed, { timed: pages })));
  // Loaded on demand: the worker is to start as early as it can.
  const { writeFiles } = await import("../../stages/write-outputs.ts");
  const written = await writeFiles(run, pages ? ["manual", "chart"] : []);
  return printResults(run, written, { warnings: !pages || !!run.settings.shard });
}

/** Runs a command with progress on a terminal. Ctrl+C skips the running test, and a second one quits. */
export async function runInTerminal(request: RunRequest, command: (request: RunRequest) => Promise<Run>): Promise<Run> {
  const { options } = request;
  let hasSkipped = false;
  using line = new ProgressLine(options);
  const skipping = (skip: () => void) => (): void => {
    hasSkipped = true;
    line.clear();
    stderr.write("Skipping the running test. Press Ctrl+C again to quit.\n");
    skip();
  };
  const observer: Observer = {
    skippable: (skip) => interceptInterrupt(skip && !hasSkipped ? skipping(skip) : undefined),
    stoppable: interceptInterrupt,
    printed: (text) => stderr.write(options.quiet || options.debug ? "" : stderr.paint(text)),
    ...line.observer,
  };
  const run = await command({ ...request, observer });
  await handleSignals();
  // A skipped test fails the run as Untestable, but a skipped example or benchmark does not.
  if (hasSkipped && !run.report.failed) run.report.interruption ??= "something was skipped with Ctrl+C";
  return run;
}

export function placeForReader({ settings }: Run): Relocate {
  return ({ file, line }) => ({ file: nearby(resolve(settings.bdir, file)), line });
}

/**
 * Prints a run's findings and its summary, and returns its exit status. `started` is the time at which the run began.
 * With `warnings`, findings that do not fail are listed too, as there is no chart to show them.
 */
export async function printResults(run: Run, written: string[], { warnings = false, started = 0 } = {}): Promise<Exit> {
  await handleSignals();
  const { report, settings } = run;
  const absolute = ({ file, line }: Location): Location => ({ file: resolve(settings.bdir, file), line });
  const place = githubPlace();
  const out = written.includes("/dev/stdout") ? stderr : stdout;
  const relocate = placeForReader(run);
  let text = settings.quiet && !report.failed ? "" : mutantsText(report, out.paint, relocate);
  if (settings.verbose) text += testsListed(report, out.paint, relocate);
  if (!settings.quiet) text += benchmarksText(report, out.paint);
  const columns = out.isTerminal ? process.stdout.columns : undefined;
  text += findingsText(report, out.paint, relocate, { warnings: warnings && !settings.quiet, columns });
  if (!settings.quiet)
    text += summaryText(report, out.paint, {
      written: written.map(nearby),
      milliseconds: performance.now() - started,
    });
  if (place) text += githubAnnotations(report, (location) => place(absolute(location)));
  out.write(text);
  return concludeReport(report).status;
}
