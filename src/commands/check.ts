import { LIMITS } from "../base/limits.ts";
import { plural } from "../base/text.ts";
import type { Run } from "../stages/build-report.ts";
import { type RunRequest, Session } from "../stages/session.ts";

/** `manager check`. With `timed`, it also times the benchmarks, as `manager` does. Nothing is written. */
export async function check(request: RunRequest, { timed = false } = {}): Promise<Run> {
  using session = new Session(request);
  // Loaded on demand: the worker loads the spec while this thread loads the stages.
  const { readProject, runTests, judgeReport } = await import("../stages/index.ts");
  const project = await readProject(session, ({ bench }) => ({ bench: bench && timed }));
  return await judgeReport(await runTests(project), request.options);
}

/** Makes a run. With `update`, it then writes the true values into the source, and returns a run of the changed source. */
export async function updating(makeRun: () => Promise<Run>): Promise<Run> {
  let run = await makeRun();
  if (!run.settings.update) return run;
  // Loaded on demand: they need the parser.
  const { writeCorrections } = await import("../features/update/update.ts");
  const { correctionsOf } = await import("../features/examples/results.ts");
  const files = new Set<string>();
  let count = 0;
  // A test ends at a stale snapshot, so a later one is reached only in the next run.
  for (let round = 0; round < LIMITS.updateRounds; round++) {
    const corrections = correctionsOf(run.plan, run.results);
    const written = writeCorrections(corrections);
    if (written === 0) break;
    for (const file of corrections.keys()) files.add(file);
    count += written;
    run = await makeRun();
  }
  if (count > 0) run.report.notes.push(`Updated ${plural(count, "result")} in ${plural(files.size, "file")}.`);
  return run;
}
