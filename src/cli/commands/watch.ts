import { type Run, updated, writeFiles } from "../../pipeline/pipeline.ts";
import { specOrFirst } from "../../pipeline/spec-file.ts";
import type { Arguments } from "../flags.ts";
import { PartialRuns } from "../partial-runs.ts";
import { printResults } from "./run.ts";
import { stdout } from "../streams.ts";
import { buildOnRequest, onEachChange } from "../watching.ts";

const CLEAR_SCREEN = "\x1b[2J\x1b[H";

/** `manager check --watch`. */
export function watch(given: string | undefined, { options, own }: Arguments): Promise<never> {
  if (!own.builder)
    return onEachChange(specOrFirst(given), () => stdout.write("Waiting for a change. Ctrl+C ends.\n\n"));
  const runs = new PartialRuns();
  return buildOnRequest(async (observer) => {
    const started = performance.now();
    if (stdout.isTerminal) stdout.write(CLEAR_SCREEN);
    const once = (): Promise<Run> => runs.run(specOrFirst(given), options, "check", observer);
    const run = await updated(await once(), once);
    const written = await writeFiles(run, { pages: false });
    runs.wrote(written);
    return {
      product: null,
      written,
      print: () => printResults(run, written, { warnings: true, started, leftOut: runs.leftOut }),
    };
  }, options);
}
