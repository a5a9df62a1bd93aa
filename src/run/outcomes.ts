import type { Draft, PlannedTest } from "../reconcile/draft.ts";
import { shownName } from "../reconcile/items.ts";
import type { BenchmarkResult, Failure, Outcome } from "../report/report.ts";
import { withName } from "../spec/model.ts";
import type { TrialResult } from "./plan.ts";
import type { Planned } from "./subjects.ts";

/** Of a test's outcomes for its implementations, the first of these is the test's. */
const PRIORITY: Outcome[] = ["bad-test", "untestable", "bug"];
const NOTHING_TO_RUN: TrialResult = { outcome: "untestable", message: "The feature is not implemented." };

/** One test's result for each implementation. A quiet success is undefined. */
export type Trials = (TrialResult | undefined)[];

/** Sorts results that are numbered as in `jobsOf` by their tests. */
export function trialsByTest(plans: Planned[], results: Map<number, TrialResult>): Map<PlannedTest, Trials> {
  const trials = new Map<PlannedTest, Trials>();
  let first = 0;
  for (const { chains, entities } of plans) {
    for (const chain of chains) {
      chain.forEach((test, step) =>
        trials.set(
          test,
          entities.map((_, number) => results.get(first + number * chain.length + step)),
        ),
      );
      first += chain.length * entities.length;
    }
  }
  return trials;
}

/** Writes what a test's trials come to into its result. */
export function judge(
  draft: Draft,
  entities: Planned["entities"],
  { test, result }: PlannedTest,
  trials: Trials,
): void {
  if (entities.length > 0 && trials.every((trial) => !trial)) return;
  const all = entities.length > 0 ? trials : [NOTHING_TO_RUN];
  result.outcome = PRIORITY.find((outcome) => all.some((trial) => trial?.outcome === outcome)) ?? "success";
  result.output = all.find((trial) => trial?.outcome === "success")?.output ?? "";
  if (result.outcome === "success") return;
  result.failures = trials.flatMap((trial, number): Failure[] => {
    if (trial?.outcome !== result.outcome) return [];
    const entity = entities[number];
    const name = entity ? shownName(entity, test.role === "benchmark") : "UT";
    return [
      {
        implementation: entity?.name ?? "",
        message: withName(trial.message ?? "", name),
        expression: withName(test.text, name),
        operands: (trial.operands ?? []).map(({ text, value }) => ({ text: withName(text, name), value })),
        diff: trial.diff ?? [],
        output: trial.output ?? "",
        backtrace: (trial.backtrace ?? []).map((frame) => Object.assign(draft.place(frame), { name: frame.name })),
      },
    ];
  });
  result.message = result.failures[0]?.message ?? NOTHING_TO_RUN.message!;
  // A test that is badly written, or cannot be run, is so for one reason.
  if (result.outcome !== "bug") result.failures.length = Math.min(result.failures.length, 1);
}

/** Reports every test of a plan that did not succeed, and the first result that fits no signature. */
export function findFailures(draft: Draft, { entry, chains }: Planned, trials: Map<PlannedTest, Trials>): void {
  const { topic } = entry;
  let misfitted = false;
  for (const planned of chains.flat()) {
    const { result, test } = planned;
    const misfit = trials.get(planned)!.find((trial) => trial?.misfit)?.misfit;
    if (misfit && !misfitted) draft.find("bad-doc", entry, misfitMessage(misfit), test.location);
    misfitted ||= !!misfit;
    if (result.outcome === "success") continue;
    const where =
      test.role === "benchmark"
        ? ({ type: "benchmark", index: topic.benchmarks.indexOf(result as BenchmarkResult) } as const)
        : ({ type: "test", index: topic.tests.indexOf(result) } as const);
    draft.find(result.outcome, entry, result.message!, test.location, { result: where });
  }
}

export function misfitMessage(misfit: string): string {
  return `In a test it ${misfit}, which fits none of its signatures.`;
}
