import type { Attempt, MutantTask } from "../../model/mutation.ts";
import type { Candidate } from "./code/candidates.ts";
import type { Ledger } from "./ledger.ts";
import type { Surveyed, Workers } from "./workers.ts";

/**
 * What one group of tests has to do for each mutant. Most are tried warm, on code that is loaded already, with only the
 * tests that reach them. A mutant needs a cold try if its code runs while loading, or if state may hide it.
 */
export class GroupPlan {
  readonly surveyed: Surveyed;
  /** The tests that reach each mutant when they run alone, the cheapest first. */
  readonly warm = new Map<number, number[]>();
  readonly cold = new Set<number>();
  /** The tests that have failed for some mutant. */
  readonly killing = new Set<number>();
  /** The mutants that a test of this group has failed for. */
  readonly killed = new Set<number>();
  /** The files whose code the tests run, and not only load. */
  readonly #files = new Set<string>();
  readonly #candidates: Candidate[];
  readonly #workers: Workers;

  constructor(surveyed: Surveyed, candidates: Candidate[], workers: Workers) {
    const { atLoad, tests, costs } = surveyed.survey;
    this.surveyed = surveyed;
    this.#candidates = candidates;
    this.#workers = workers;
    const loading = new Set(atLoad);
    const passing = [...tests.entries()].filter(([, { inOrder }]) => inOrder.passed);
    // A cache shows in a test that comes to other code when it runs again.
    const stateful = new Set<string>();
    for (const [test, { inOrder, alone }] of passing.toSorted(
      ([a], [b]) => costs[a + 1]!.steps - costs[b + 1]!.steps,
    )) {
      const again = new Set(alone.passed ? alone.mutants : []);
      for (const mutant of again) if (!loading.has(mutant)) this.warm.getOrInsert(mutant, []).push(test);
      for (const mutant of inOrder.mutants) if (!again.has(mutant)) stateful.add(candidates[mutant]!.file);
    }
    for (const mutant of atLoad) this.cold.add(mutant);
    for (const mutant of passing.flatMap(([, { inOrder }]) => inOrder.mutants)) {
      const { file } = candidates[mutant]!;
      this.#files.add(file);
      if (stateful.has(file)) this.cold.add(mutant);
    }
  }

  enter(ledger: Ledger): void {
    for (const mutant of [...this.warm.keys(), ...this.cold]) ledger.plan(mutant);
  }

  tryWarm(ledger: Ledger): Promise<void> {
    const open = [...this.warm].filter(([mutant]) => ledger.isOpen(mutant));
    const tasks = open.map(([mutant, tests]) => ({ mutant, tests, all: false }));
    return this.try("warm", tasks, (attempt) => {
      if (attempt.result === "unsure" && !this.cold.has(attempt.mutant)) {
        this.cold.add(attempt.mutant);
        ledger.plan(attempt.mutant);
      }
      ledger.record(attempt);
    });
  }

  /** With `near`, it tries the mutants of the files that the tests run, which they are likely to kill. Without, the rest. */
  tryCold(ledger: Ledger, { near }: { near: boolean }): Promise<void> {
    const mutants = [...this.cold].filter(
      (mutant) => ledger.isOpen(mutant) && this.#files.has(this.#candidates[mutant]!.file) === near,
    );
    return this.try("cold", this.coldTasks(mutants, { all: false }), (attempt) => ledger.record(attempt));
  }

  coldTasks(mutants: number[], { all }: { all: boolean }): MutantTask[] {
    const failing = this.surveyed.survey.tests.flatMap(({ inOrder }, test) => (inOrder.passed ? [] : [test]));
    return mutants.map((mutant) => ({ mutant, tests: failing, all }));
  }

  try(step: "warm" | "cold", tasks: MutantTask[], onAttempt?: (attempt: Attempt) => void): Promise<void> {
    return this.#workers.try(this.surveyed, step, tasks, (attempt) => {
      for (const test of attempt.failed) this.killing.add(test);
      if (attempt.failed.length > 0) this.killed.add(attempt.mutant);
      onAttempt?.(attempt);
    });
  }
}
