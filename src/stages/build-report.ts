// The third stage: joins the outline and the results into a report, and decides what fails.
import type { Options } from "../api.d.ts";
import { withBaseline } from "../features/baseline/accepted.ts";
import { readBaseline } from "../features/baseline/file.ts";
import { checkedExamples, leftAloneNotes } from "../features/examples/results.ts";
import type { Report } from "../model/report.ts";
import { type Found, joinFound } from "../outline/outline.ts";
import { withOneFindingPerCause } from "../report/causes.ts";
import { withMinimums } from "../report/minimums.ts";
import { report } from "../report/report.ts";
import type { TestRun } from "../report/test-run.ts";

/** A run with its report. */
export interface Run extends TestRun {
  report: Report;
}

/** The report with every finding by itself, before the baseline or the minimums have had their say. */
export async function buildReport(run: TestRun): Promise<Report> {
  const { outline, plan, results, settings, insideSuite, lacksSuite } = run;
  const { mutants, interruption, ...ofMutants } = await mutantsOf(run);
  const built = report(outline, plan, results, {
    found: joinFound(run.found, ofMutants),
    examples: checkedExamples(outline, plan, results),
    failing: settings.failing,
    insideSuite,
    lacksSuite,
  });
  if (mutants) Object.assign(built, { mutants, interruption });
  if (settings.update) built.notes.push(...leftAloneNotes(outline, plan, results));
  return built;
}

/**
 * The report that a user sees: the baseline and the minimums are applied, and findings with one cause are joined.
 * A shard's report also holds its results, and the `options` of its command line.
 */
export async function judgeReport(run: TestRun, options: Options): Promise<Run> {
  const { outline, settings, results } = run;
  const partial = !!outline.chosen || !!settings.shard || !!results.mutation?.incomplete;
  const accepted = withBaseline(await buildReport(run), readBaseline(settings), { ...settings, partial });
  const judged = checkedForMinimums(withOneFindingPerCause(accepted), run);
  if (!settings.shard) return { ...run, report: judged };
  // Loaded on demand: few runs are shards.
  const { asShard } = await import("../features/shards/shard.ts");
  return { ...run, report: asShard(judged, run, settings, options, run.inputs) };
}

async function mutantsOf({
  outline,
  plan,
  results,
  settings,
}: TestRun): Promise<Found & Pick<Report, "mutants" | "interruption">> {
  if (!results.mutation) return { findings: [], notes: [] };
  // Loaded on demand: it needs the parser, and the mutators.
  const { foundByMutants, interruptionOf, reportedMutants } = await import("../features/mutate/results.ts");
  return {
    ...foundByMutants(outline, plan, results.mutation, !!settings.shard),
    mutants: reportedMutants(outline, results.mutation),
    interruption: interruptionOf(results.mutation),
  };
}

function checkedForMinimums(built: Report, { outline, settings, results, insideSuite }: TestRun): Report {
  if (Object.keys(settings.min ?? {}).length === 0) return built;
  if (!outline.chosen && !settings.shard && !insideSuite && results.mutation?.incomplete !== "interrupted")
    return withMinimums(built, settings.min, outline.entries[0]!.topic.anchor);
  return { ...built, notes: [...built.notes, "The minimums are not checked, as this run is only a part."] };
}
