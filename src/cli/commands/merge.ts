import type { Options } from "../../api.d.ts";
import { readShards } from "../../features/shards/merge.ts";
import { runPipeline, writeFiles } from "../../pipeline/pipeline.ts";
import { printResults } from "./run.ts";
import type { Exit } from "../../output/conclusion.ts";

/** `manager merge`. It reads the sources again, and runs no test. */
export async function merge(files: string[], given: Options): Promise<Exit> {
  const { specFile, options, earlier } = readShards(files);
  const run = await runPipeline(specFile, { ...options, ...given }, "full", {}, { earlier });
  return printResults(run, await writeFiles(run, { pages: true }));
}
