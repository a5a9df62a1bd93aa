import type { Options, Report } from "../api.d.ts";
import { checkOptions } from "../model/options.ts";
import type { FindingCode } from "../model/report.ts";

/** The command as a function. It prints nothing, and rejects where the command would exit with 2. */
export async function run(
  file: string,
  { pages = true, ...options }: Options & { pages?: boolean } = {},
): Promise<Report<FindingCode>> {
  // Loaded on demand: every spec's worker imports this module, and few need the main thread's code.
  const [{ check, updating }, { writeFiles }, { findSpec }] = await Promise.all([
    import("./check.ts"),
    import("../stages/write-outputs.ts"),
    import("../features/init/spec-file.ts"),
  ]);
  const request = { specFile: findSpec(file), options: checkOptions(options) };
  const finished = await updating(() => check(request, { timed: pages }));
  await writeFiles(finished, pages ? ["manual", "chart"] : []);
  return finished.report;
}
