import type { Draft } from "../reconcile/draft.ts";
import type { BenchmarkResult } from "../report/report.ts";
import { findFailures, judge, trialsByTest } from "./outcomes.ts";
import type { Limits } from "./protocol.ts";
import { race } from "./race.ts";
import { planTests } from "./subjects.ts";
import type { Supervisor } from "./supervisor.ts";

export interface Examination extends Limits {
  doctests: boolean;
  /** Whether benchmarks are timed. They are called once either way. */
  bench: boolean;
  benchTime: number;
}

/** Runs the draft's tests and benchmarks, and writes their results into it. `meanwhile` runs beside the tests. */
export async function examine(
  draft: Draft,
  supervisor: Supervisor,
  packageName: string | null | undefined,
  options: Examination,
  meanwhile: () => Promise<void>,
): Promise<void> {
  const limits = { timeout: options.timeout, debug: options.debug };
  const doctests = options.doctests ? (await import("./doctest-plan.ts")).planDoctests(draft, packageName) : [];
  const plans = [...planTests(draft), ...doctests.map(([plan]) => plan)];
  const [results] = await Promise.all([
    supervisor.test(
      plans.map(({ subject }) => subject),
      limits,
    ),
    meanwhile(),
  ]);
  const trials = trialsByTest(plans, results);

  const timed = (options.bench ? plans : []).flatMap(({ subject, chains }) =>
    chains
      .flat()
      .filter(({ test }) => test.role === "benchmark")
      .map((planned) => {
        const implementations = trials
          .get(planned)!
          .flatMap((trial, number) => (!trial || trial.outcome === "success" ? [number] : []));
        return { subject, test: planned.test.id, implementations, planned };
      }),
  );
  const entries = timed.filter(({ implementations }) => implementations.length > 0);
  (await race(supervisor, entries, options.benchTime, limits)).forEach(({ failures, ...standing }, index) => {
    const { planned } = entries[index]!;
    Object.assign(planned.result as BenchmarkResult, standing);
    for (const [number, failure] of failures) trials.get(planned)![number] = failure;
  });

  for (const plan of plans) {
    for (const chain of plan.chains)
      for (const planned of chain) judge(draft, plan.entities, planned, trials.get(planned)!);
    findFailures(draft, plan, trials);
  }
  for (const [{ chains }, block] of doctests) block.outcome = chains[0]![0]!.result.outcome;
}
