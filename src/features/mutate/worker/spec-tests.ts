import { type Job, jobsOf, type Subject } from "../../../model/plan.ts";
import { hasFailed } from "../../../model/report.ts";
import type { Phase } from "../../../run/verdict.ts";
import { describe } from "../../../run/worker/load/describe.ts";
import { importSpec } from "../../../run/worker/load/import-spec.ts";
import { reopenSession } from "../../../run/worker/spec/session.ts";
import { TestRunner, type RunnerOptions } from "../../../run/worker/trial/runner.ts";
import { examplesOnDemand } from "../../examples/worker/on-demand.ts";
import type { Host, MutantTests } from "./tests.ts";

/** Chains of a spec's tests, or examples. A chain passes if it does so for every implementation. */
export class SpecTests implements MutantTests {
  readonly #chains: Job[][];
  readonly #runner: TestRunner;
  readonly #options: RunnerOptions;
  /** Every trial gets a new number, so that a late error is not taken for one of the running test. */
  #trials = 0;
  #first = 0;
  #failed = false;

  static async load(
    { runtime, load }: Host,
    { subjects, listed }: { subjects: string; listed: string[] },
    tick: (phase: Phase) => void,
  ): Promise<SpecTests> {
    const chains = jobsOf(JSON.parse(subjects) as Subject[]);
    for (const file of listed) runtime.loader.listed.add(file);
    reopenSession(runtime.session);
    await importSpec(runtime, load);
    runtime.session.closed = true;
    runtime.builtIns.apply(runtime.patches);
    try {
      for (const file of new Set(chains.flat().flatMap(({ implementation }) => implementation.files)))
        await import(file);
    } finally {
      runtime.patches = runtime.builtIns.restore();
    }
    return new SpecTests(runtime, chains, tick);
  }

  private constructor(runtime: Host["runtime"], chains: Job[][], tick: (phase: Phase) => void) {
    this.#chains = chains;
    this.#options = {
      timeout: 0,
      debug: false,
      imported: runtime.loader.scopes.keys(),
      examples: examplesOnDemand(runtime),
      tick: (_, phase): void => tick(phase),
      report: (trial, result): void => {
        // An example that could not run has an outcome too, but it fails no run.
        const isJudged = result && trial >= this.#first && result.example?.status !== "not-run";
        if (isJudged && hasFailed(result.outcome)) this.#failed = true;
      },
    };
    this.#runner = new TestRunner(runtime, describe(runtime.session, runtime.loader).live, this.#options);
  }

  get count(): number {
    return this.#chains.length;
  }

  get spent(): boolean {
    return this.#runner.needsNewWorker;
  }

  async alone(test: number, timeout: number): Promise<boolean> {
    this.#options.timeout = timeout;
    this.#first = this.#trials;
    this.#failed = false;
    for (const job of this.#chains[test]!) {
      const first = this.#trials;
      this.#trials += job.tests.length;
      await this.#runner.run({ ...job, first });
    }
    await this.#runner.drain();
    return !this.#failed;
  }

  next(test: number, timeout: number): Promise<boolean> {
    return this.alone(test, timeout);
  }

  end(): Promise<void> {
    return this.#runner.drain();
  }

  stray(how: "rejection" | "exception", thrown: unknown): void {
    this.#runner.stray(how, thrown);
  }
}
