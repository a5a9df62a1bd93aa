import type { Report } from "../model/report.ts";
import { type RunRequest, Session } from "../stages/session.ts";

/** The report that `manager show` prints from. It loads the spec, and runs no test. */
export async function readManual({ specFile, options }: RunRequest): Promise<Report> {
  using session = new Session({ specFile, options: { ...options, coverage: false, spellCheck: null } });
  // Loaded on demand: the worker loads the spec while this thread loads the stages.
  const { readProject, withoutTests, buildReport } = await import("../stages/index.ts");
  const onlyReading = { shard: undefined, testShard: undefined, bench: false, doctests: false, typecheck: false };
  return await buildReport(await withoutTests(await readProject(session, () => onlyReading)));
}
