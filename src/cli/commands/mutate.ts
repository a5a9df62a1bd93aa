import type { Options } from "../../api.d.ts";
import { mutate } from "../../commands/mutate.ts";
import { specOrFirst } from "../../features/init/spec-file.ts";
import type { Exit } from "../../output/conclusion.ts";
import { writeFiles } from "../../stages/write-outputs.ts";
import { printResults, runInTerminal } from "./run.ts";

/** `manager mutate`. */
export async function mutateCommand(given: string | undefined, options: Options): Promise<Exit> {
  const run = await runInTerminal({ specFile: specOrFirst(given), options }, mutate);
  return printResults(run, await writeFiles(run, ["chart"]));
}
