import { join } from "node:path";
import { ManagerError } from "../../base/error.ts";
import { ScratchFolder } from "../../base/scratch-copy.ts";
import { plural } from "../../base/text.ts";
import type { MutationResults } from "../../model/mutation.ts";
import { jobsOf, type Plan, type Subject } from "../../model/plan.ts";
import type { Results } from "../../model/results.ts";
import type { Settings } from "../../model/settings.ts";
import type { Outline } from "../../outline/outline.ts";
import type { Supervisor } from "../../run/supervise/supervisor.ts";
import { chosenMutants } from "./choose.ts";
import { type Candidate, candidatesIn } from "./code/candidates.ts";
import { withSwitches } from "./code/switches.ts";
import { textsToMutate } from "./files.ts";
import { GroupPlan } from "./group-plan.ts";
import { groupOf, killingSubjects, surveySuite } from "./groups.ts";
import { Ledger } from "./ledger.ts";
import { OwnRunner } from "./own-runner.ts";
import { giveSecondChances, reachingTests } from "./weak-tests.ts";
import { Workers } from "./workers.ts";

const LEFT_OUT = "Some tests are left out, as they fail once the mutants are in the code, even while all are off";

/** A run in which every test has passed. */
export interface PassingRun {
  outline: Outline;
  plan: Plan;
  results: Results;
  settings: Settings;
  supervisor: Supervisor;
}

/** Tries every chosen mutant against the tests that reach it. No file of the project is changed. */
export async function tryMutants(run: PassingRun): Promise<MutationResults> {
  using scratch = new ScratchFolder("mutants");
  const mutation = new Mutation(run, scratch.path);
  const { observer } = run.supervisor;
  observer.stoppable?.(() => mutation.interrupt());
  try {
    return await mutation.run();
  } finally {
    observer.stoppable?.(undefined);
    mutation.interrupt();
  }
}

class Mutation {
  readonly #run: PassingRun;
  readonly #scratch: string;
  readonly #candidates: Candidate[];
  readonly #chosen: Candidate[];
  readonly #mutated: Record<string, string>;
  readonly #workers: Workers;
  readonly #ledger: Ledger;
  readonly #interruption = new AbortController();
  readonly #notes: string[] = [];

  constructor(run: PassingRun, scratch: string) {
    const { outline, settings, supervisor } = run;
    const texts = textsToMutate(outline);
    this.#run = run;
    this.#scratch = scratch;
    this.#candidates = candidatesIn(texts);
    this.#chosen = chosenMutants(this.#candidates, outline, settings);
    this.#mutated = withSwitches(this.#candidates, texts);
    this.#workers = new Workers(supervisor, this.#mutated, settings);
    this.#ledger = new Ledger(
      this.#chosen.filter(({ reason }) => !reason).map(({ id }) => id),
      (done, total, mutant) =>
        supervisor.observer.progress?.("Mutating", outline.relative(this.#candidates[mutant]!.file), done, total),
    );
  }

  interrupt(): void {
    this.#interruption.abort();
    this.#workers.stop();
  }

  async run(): Promise<MutationResults> {
    const { plan, results, settings } = this.#run;
    const ledger = this.#ledger;
    const { tests, examples } = killingSubjects(plan, results);
    const isEmpty = this.#chosen.length === 0;
    const ofSpec = isEmpty ? undefined : await this.#planFor(tests, "test");
    const ofExamples = isEmpty ? undefined : await this.#planFor(examples, "example");
    const { groups, runners } = isEmpty ? { groups: [], runners: [] } : await this.#planSuites();
    const plans = [ofSpec ?? [], ofExamples ?? [], groups].flat();

    for (const one of [...plans, ...runners]) one.enter(ledger);
    if (!this.#interruption.signal.aborted) ledger.closeUnreached();
    for (const one of plans) await one.tryWarm(ledger);
    for (const near of [true, false]) for (const one of plans) await one.tryCold(ledger, { near });
    for (const runner of runners) await this.#tryWithRunner(runner);
    const isNarrowed = !!(settings.filter || settings.since);
    if (ofSpec && !isNarrowed) await giveSecondChances(ofSpec);

    const firstTrials = jobsOf(tests).map(([job]) => job!.first);
    const ignored = this.#chosen.filter(({ reason }) => reason).map(({ id }) => [id, "ignored"]);
    const narrowed = isNarrowed ? "narrowed" : undefined;
    return {
      fates: { ...ledger.fates, ...Object.fromEntries(ignored) },
      reaching: (ofSpec ? reachingTests(ofSpec) : []).map((test) => firstTrials[test]!),
      killing: [...(ofSpec?.killing ?? [])].map((test) => firstTrials[test]!),
      incomplete: this.#interruption.signal.aborted ? "interrupted" : narrowed,
      notes: this.#notes,
    };
  }

  async #planFor(subjects: Subject[], noun: string): Promise<GroupPlan | undefined> {
    if (subjects.length === 0) return undefined;
    const { plan, settings, supervisor } = this.#run;
    const group = groupOf(subjects, plan);
    supervisor.observer.progress?.("Finding what the tests reach", "", 0, 1);
    const survey = await this.#workers.survey(group, 0);
    if (this.#interruption.signal.aborted) return undefined;
    if (!survey)
      throw new ManagerError(
        `The spec's ${noun}s do not run with the mutants in the code, though all of them are off.`,
        "Counting steps slows the code down, so raise --timeout. If that does not help, please report it.",
        { file: settings.specFile, line: 1 },
      );
    const failing = survey.tests.filter(({ inOrder }) => !inOrder.passed).length;
    if (failing > 0) this.#notes.push(`${LEFT_OUT}: ${plural(failing, noun)}.`);
    return new GroupPlan({ group, survey }, this.#candidates, this.#workers);
  }

  async #planSuites(): Promise<{ groups: GroupPlan[]; runners: OwnRunner[] }> {
    const { outline, results, settings, supervisor } = this.#run;
    const { signal } = this.#interruption;
    const onFile = (file: string, done: number, total: number): void =>
      supervisor.observer.progress?.("Finding what the tests reach", outline.relative(file), done, total);
    const groups: GroupPlan[] = [];
    const runners: OwnRunner[] = [];
    for (const result of results.suites ?? []) {
      const suite = outline.spec.suites[result.number!]!;
      const surveyed = await surveySuite(suite, result, { workers: this.#workers, jobs: settings.jobs, onFile });
      groups.push(...surveyed.groups.map((one) => new GroupPlan(one, this.#candidates, this.#workers)));
      if (!surveyed.leftover || signal.aborted) continue;
      const scratch = join(this.#scratch, String(runners.length));
      const specFiles = [settings.specFile, ...outline.spec.specFiles];
      const runner = new OwnRunner(surveyed.leftover, { mutated: this.#mutated, specFiles, scratch, signal });
      await runner.survey();
      runners.push(runner);
      const leftOut = runner.leftOut.map((file) => outline.relative(file)).join(", ");
      if (leftOut) this.#notes.push(`${LEFT_OUT}: ${leftOut}.`);
    }
    return { groups, runners };
  }

  async #tryWithRunner(runner: OwnRunner): Promise<void> {
    const { outline, settings } = this.#run;
    const count = await runner.try(this.#ledger, settings.jobs);
    const { files, result } = runner.leftover;
    const which = files ? ` for ${plural(files.length, "file")}, such as ${outline.relative(files[0]!)}` : "";
    if (count > 0)
      this.#notes.push(`${result.name} needs its own runner${which}. It was started for ${plural(count, "mutant")}.`);
  }
}
