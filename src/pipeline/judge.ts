import { withBaseline } from "../features/baseline/accepted.ts";
import { readBaseline } from "../features/baseline/file.ts";
import { checkedExamples, leftAloneNotes } from "../features/examples/results.ts";
import type { Plan } from "../model/plan.ts";
import type { Report } from "../model/report.ts";
import type { Results } from "../model/results.ts";
import type { Settings } from "../model/settings.ts";
import { type Found, joinFound, type Outline } from "../outline/outline.ts";
import { withOneFindingPerCause } from "../report/causes.ts";
import { withMinimums } from "../report/minimums.ts";
import { report } from "../report/report.ts";
import type { Depth } from "./steps.ts";

/** All that a run has shown. */
export interface Ran {
  outline: Outline;
  plan: Plan;
  results: Results;
  settings: Settings;
  found: Found;
  /** Whether the project's own suite has started this run. */
  insideSuite: boolean;
  /** Whether the project has a suite that should have run, and did not. */
  lacksSuite: boolean;
}

/** Whether a filter, `only` or a shard has left something out. */
export function isPartial({ outline, settings, results }: Ran): boolean {
  return !!outline.chosen || !!settings.shard || !!results.mutation?.incomplete;
}

/** The report of a run, after the baseline and the minimums have had their say. */
export async function judged(ran: Ran, depth: Depth): Promise<Report> {
  const { outline, plan, results, settings, insideSuite, lacksSuite } = ran;
  const { mutants, interruption, ...ofMutants } = await mutantsOf(ran);
  const examples = checkedExamples(outline, plan, results);
  const found = joinFound(ran.found, ofMutants);
  let reported = report(outline, plan, results, {
    found,
    examples,
    failing: settings.failing,
    insideSuite,
    lacksSuite,
  });
  if (mutants) Object.assign(reported, { mutants, interruption });
  if (settings.update) reported.notes.push(...leftAloneNotes(outline, plan, results));
  if (depth === "read") return withOneFindingPerCause(reported);
  reported = withBaseline(reported, readBaseline(settings), { ...settings, partial: isPartial(ran) });
  return depth === "accept" ? reported : checkedForMinimums(withOneFindingPerCause(reported), ran);
}

async function mutantsOf({
  outline,
  plan,
  results,
  settings,
}: Ran): Promise<Found & Pick<Report, "mutants" | "interruption">> {
  if (!results.mutation) return { findings: [], notes: [] };
  // Loaded on demand: it needs the parser, and the mutators.
  const { foundByMutants, interruptionOf, reportedMutants } = await import("../features/mutate/results.ts");
  const found = foundByMutants(outline, plan, results.mutation, !!settings.shard);
  return {
    ...found,
    mutants: reportedMutants(outline, results.mutation),
    interruption: interruptionOf(results.mutation),
  };
}

function checkedForMinimums(reported: Report, { outline, settings, results, insideSuite }: Ran): Report {
  if (Object.keys(settings.min ?? {}).length === 0) return reported;
  if (!outline.chosen && !settings.shard && !insideSuite && results.mutation?.incomplete !== "interrupted")
    return withMinimums(reported, settings.min, outline.entries[0]!.topic.anchor);
  return { ...reported, notes: [...reported.notes, "The minimums are not checked, as this run is only a part."] };
}
