import type { OwnFolder } from "../../base/disk.ts";
import { ManagerError } from "../../base/error.ts";
import { ScratchFolder } from "../../base/scratch.ts";
import { plural } from "../../base/text.ts";
import type { MutationResults } from "../../model/mutation.ts";
import { jobsOf, type Plan, type Subject } from "../../model/plan.ts";
import type { Unchecked } from "../../model/report.ts";
import type { Results } from "../../model/results.ts";
import type { Settings } from "../../model/settings.ts";
import type { Found, Outline } from "../../outline/outline.ts";
import type { Supervisor } from "../../run/supervise/supervisor.ts";
import type { ProjectCopy } from "../copy/project-copy.ts";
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
  found: Found;
  /** The copy of the project that it has run in. */
  copy: ProjectCopy;
  supervisor: Supervisor;
}

/** Tries every chosen mutant against the tests that reach it. No file of the project is changed. */
export async function tryMutants(run: PassingRun): Promise<MutationResults> {
  using scratch = new ScratchFolder("mutants");
  const mutation = new Mutation(run, scratch);
  const { observer } = run.supervisor;
  observer.stoppable?.(() => mutation.interrupt());
  try {
    return await mutation.run();
  } finally {
    observer.stoppable?.(undefined);
    mutation.interrupt();
  }
}

/** Without a test that runs the listed code, every mutant is uncovered, and the score says nothing about the tests. */
function nothingReached({ results, found }: PassingRun, subjects: number): ManagerError {
  const [suite] = results.suites ?? [];
  if (suite)
    return new ManagerError(
      `No mutant can be tried, as ${suite.name} runs none of the listed code. Its tests may import a build of that code, or start it without Manager's environment variables.`,
      "Have the tests import the source, or have the script build it first.",
      suite.location,
    );
  if (subjects > 0)
    return new ManagerError(
      "No mutant can be tried, as no test runs any of the listed code.",
      "Check that the spec imports the files that manage(…) lists, and not a build of them.",
    );
  const reasons = [...(found.unchecked ?? []).map(({ reason }) => reason), ...found.notes];
  return new ManagerError(
    ["No mutant can be tried, as no test has run.", ...reasons].join(" "),
    'Write tests in the spec, name the project\'s own with suite({ script: "NAME" }), or use the examples with --doctests.',
  );
}

class Mutation {
  readonly #run: PassingRun;
  readonly #scratch: OwnFolder;
  readonly #candidates: Candidate[];
  readonly #chosen: Candidate[];
  readonly #mutated: Record<string, string>;
  readonly #workers: Workers;
  readonly #ledger: Ledger;
  readonly #interruption = new AbortController();
  readonly #notes: string[] = [];
  readonly #unchecked: Unchecked[] = [];

  constructor(run: PassingRun, scratch: OwnFolder) {
    const { outline, settings, supervisor } = run;
    const texts = textsToMutate(outline);
    this.#run = run;
    this.#scratch = scratch;
    this.#candidates = candidatesIn(texts);
    this.#chosen = chosenMutants(this.#candidates, outline, settings, run.copy);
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
    this.#closeUnreached(tests.length + examples.length);
    for (const one of plans) await one.tryWarm(ledger);
    for (const near of [true, false]) for (const one of plans) await one.tryCold(ledger, { near });
    for (const runner of runners) await this.#tryWithRunner(runner);
    const isNarrowed = !!(settings.mutantFilter || settings.since);
    if (ofSpec && !isNarrowed) await giveSecondChances(ofSpec);

    const firstTrials = jobsOf(tests).map(([job]) => job!.first);
    const ignored = this.#chosen.filter(({ reason }) => reason).map(({ id }) => [id, "ignored"]);
    const narrowed = isNarrowed ? "narrowed" : undefined;
    return {
      fates: { ...ledger.fates, ...Object.fromEntries(ignored) },
      reaching: (ofSpec ? reachingTests(ofSpec) : []).map((test) => firstTrials[test]!),
      killing: [...(ofSpec?.killing ?? [])].map((test) => firstTrials[test]!),
      incomplete: this.#interruption.signal.aborted ? "interrupted" : narrowed,
      untried: ledger.openCount,
      notes: this.#notes,
      unchecked: this.#unchecked,
    };
  }

  /** `subjects` counts the features and examples whose tests were to kill mutants. */
  #closeUnreached(subjects: number): void {
    if (this.#interruption.signal.aborted) return;
    if (this.#ledger.openCount > 0 && !this.#ledger.isAnyReached) throw nothingReached(this.#run, subjects);
    this.#ledger.closeUnreached();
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
    if (failing > 0) this.#unchecked.push({ reason: `${LEFT_OUT}: ${plural(failing, noun)}.`, count: failing });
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
      const scratch = this.#scratch.folder(String(runners.length));
      const specFiles = [settings.specFile, ...outline.spec.specFiles];
      const runner = new OwnRunner(surveyed.leftover, {
        mutated: this.#mutated,
        specFiles,
        scratch,
        signal,
        copy: this.#run.copy,
      });
      await runner.survey();
      runners.push(runner);
      const leftOut = runner.leftOut.map((file) => outline.relative(file)).join(", ");
      if (leftOut) this.#unchecked.push({ reason: `${LEFT_OUT}: ${leftOut}.`, count: runner.leftOut.length });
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
