import type { Options } from "../../api.d.ts";
import { merge } from "../../commands/merge.ts";
import type { Exit } from "../../output/conclusion.ts";
import { writeFiles } from "../../stages/write-outputs.ts";
import { printResults } from "./run.ts";

/** `manager merge`. */
export async function mergeCommand(files: string[], options: Options): Promise<Exit> {
  const run = await merge(files, options);
  return printResults(run, await writeFiles(run, ["manual", "chart"]));
}
