import type { Options } from "../api.d.ts";
import { type Run, runPipeline, updated, writeFiles } from "../pipeline/pipeline.ts";
import { specOrFirst } from "../pipeline/spec-file.ts";
import { printResults } from "./run.ts";
import { stdout } from "./streams.ts";
import { onEachChange } from "./watcher.ts";

/** `manager check --watch`. */
export function watch(given: string | undefined, options: Options): Promise<never> {
  const specFile = specOrFirst(given);
  return onEachChange(specFile, !!options.debug, {
    async build(observer): Promise<void> {
      if (stdout.isTerminal) stdout.write("\x1b[2J\x1b[H");
      const once = (): Promise<Run> => runPipeline(specFile, options, "check", observer);
      const run = await updated(await once(), once);
      printResults(run, await writeFiles(run, false), true);
    },
    ended: () => stdout.write("Waiting for a change. Ctrl+C ends.\n\n"),
  });
}
