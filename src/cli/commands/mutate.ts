import type { Options } from "../../api.d.ts";
import { writeFiles } from "../../pipeline/pipeline.ts";
import { specOrFirst } from "../../pipeline/spec-file.ts";
import { Exit } from "../streams.ts";
import { printResults, runInTerminal } from "./run.ts";

/** `manager mutate`. */
export async function mutate(given: string | undefined, options: Options): Promise<Exit> {
  const run = await runInTerminal(specOrFirst(given), options, "mutate");
  printResults(run, await writeFiles(run, { pages: "chart" }));
  if (run.interrupted) return Exit.interrupted;
  return run.report.failed ? Exit.failed : Exit.passed;
}
