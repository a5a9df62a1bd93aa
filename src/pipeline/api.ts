import type { Options, Report } from "../api.d.ts";
import type { FindingCode } from "../model/report.ts";
import { checkOptions } from "../model/options.ts";

/** The command as a function. It prints nothing, and rejects where the command would exit with 2. */
export async function run(
  file: string,
  { pages = true, ...options }: Options & { pages?: boolean } = {},
): Promise<Report<FindingCode>> {
  // Loaded on demand: every spec's worker imports this module, and few need the main thread's code.
  const [{ runPipeline, updated, writeFiles }, { findSpec }] = await Promise.all([
    import("./pipeline.ts"),
    import("./spec-file.ts"),
  ]);
  const once = (): ReturnType<typeof runPipeline> =>
    runPipeline(findSpec(file), checkOptions(options), pages ? "full" : "check");
  const finished = await updated(await once(), once);
  await writeFiles(finished, { pages });
  return finished.report;
}
