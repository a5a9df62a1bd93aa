import { resolve } from "node:path";
import type { Location, Options } from "../../api.d.ts";
import { type Run, runPipeline, updated, writeFiles } from "../../pipeline/pipeline.ts";
import { specOrFirst } from "../../pipeline/spec-file.ts";
import type { Depth } from "../../pipeline/steps.ts";
import type { Observer } from "../../run/supervise/supervisor.ts";
import { findingsText, githubAnnotations, summaryText } from "../../output/terminal/findings.ts";
import { githubPlace, nearby } from "../errors.ts";
import { Exit, stderr, stdout } from "../streams.ts";

export const COMMAND_NAMES = ["check", "accept", "merge", "show", "serve", "init", "hook"];

const CLEAR_LINE = "\r\x1b[K";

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
export function runInTerminal(specFile: string, options: Options, depth: Depth, project?: string): Promise<Run> {
  let skip: (() => void) | undefined;
  let interrupted = false;
  let showing = false;
  const clear = (): void => stderr.write(showing ? CLEAR_LINE : "");
  const interrupt = (): void => {
    clear();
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
    progress(activity, name, done, total): void {
      if (!stderr.isTerminal || options.quiet) return;
      showing = true;
      // Wrapping is off for the line, so that it can be cleared however narrow the terminal is.
      stderr.write(
        `${CLEAR_LINE}\x1b[?7l${stderr.paint(`${activity} ${Math.max(done, 0) + 1}/${total}`, "faint")} ${stderr.paint(name.replaceAll("\n", " "))}\x1b[?7h`,
      );
    },
  };
  return runPipeline(specFile, options, depth, observer, { project }).finally(clear);
}

/** With `warnings`, findings that do not fail are listed too, as there is no chart to show them. */
export function printResults({ report, settings }: Run, written: string[], { warnings = false } = {}): void {
  const absolute = ({ file, line }: Location): Location => ({ file: resolve(settings.bdir, file), line });
  const place = githubPlace();
  const out = written.includes("/dev/stdout") ? stderr : stdout;
  let text = findingsText(
    report,
    out.paint,
    (location) => ({ file: nearby(absolute(location).file), line: location.line }),
    { warnings: warnings && !settings.quiet },
  );
  if (!settings.quiet) text += summaryText(report, out.paint, written.map(nearby));
  if (place) text += githubAnnotations(report, (location) => place(absolute(location)));
  out.write(text);
}
