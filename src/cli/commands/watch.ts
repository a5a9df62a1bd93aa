import { updating } from "../../commands/check.ts";
import { writeFiles } from "../../stages/write-outputs.ts";
import { specOrFirst } from "../../features/init/spec-file.ts";
import { type Build, buildOnRequest } from "../builder.ts";
import type { Arguments } from "../flags.ts";
import { stdout } from "../streams.ts";
import { onEachChange } from "../watching.ts";
import { printResults } from "./run.ts";

/** `manager check --watch`. */
export function watch(given: string | undefined, { options, own }: Arguments): Promise<never> {
  if (own.builder) return buildOnRequest(given, options, check, { clearsScreen: true });
  return onEachChange(specOrFirst(given), () => stdout.write("Waiting for a change. Ctrl+C ends.\n\n"));
}

const check: Build<null> = async (runAll) => {
  const started = performance.now();
  const run = await updating(runAll);
  const written = await writeFiles(run, []);
  return { run, product: null, written, print: () => printResults(run, written, { warnings: true, started }) };
};
