// Guesses which tests a save affects, so that their result can be shown first. The verdict never rests on this guess.
import { digest } from "../../base/cache.ts";
import { ManagerError } from "../../base/error.ts";
import type { Chain, Subject } from "../../model/plan.ts";
import type { Results } from "../../model/results.ts";
import type { RunnerName, SuiteResult } from "../../model/suite.ts";
import type { Outline } from "../../outline/outline.ts";
import type { OutlinePlan } from "../../plan/plan.ts";

/** The runners that can be told to leave test files out. */
const CHOOSING_RUNNERS = new Set<RunnerName>(["vitest", "jest", "bun"]);

/** What the last complete run has shown. It is plain data, as the watching process keeps it for the next build. */
export interface LastRun {
  /** A digest of each test that passed, with its follow-ups. */
  passed: string[];
  /** The test files of each suite, by the suite's number, and whether all of a file's tests passed. */
  suiteFiles: Record<number, Record<string, boolean>>;
}

export function lastRunOf(plan: OutlinePlan, { trials, suites = [] }: Results): LastRun {
  const passed = keyedChains(plan).filter(({ subject, chain }) => {
    const count = chain.tests.length * subject.implementations.length;
    const outcomes = Array.from({ length: count }, (_, at) => trials[chain.first + at]?.outcome ?? "success");
    return outcomes.every((outcome) => outcome === "success");
  });
  return {
    passed: passed.map(({ key }) => key),
    suiteFiles: Object.fromEntries(suites.map((suite) => [suite.number, testFilesOf(suite)])),
  };
}

function testFilesOf({ cases, runners = [] }: SuiteResult): Record<string, boolean> {
  if (!runners.every((runner) => CHOOSING_RUNNERS.has(runner))) return {};
  const byFile = Map.groupBy(cases, ({ file }) => file);
  return Object.fromEntries(
    [...byFile].flatMap(([file, own]) => (file ? [[file, own.every(({ state }) => state !== "failed")]] : [])),
  );
}

/** Chooses the tests that failed last time, that are new or edited, or whose code imports a changed file. */
export class Preview {
  readonly #last: LastRun;
  readonly #changed: Set<string>;

  constructor(last: LastRun, changed: string[]) {
    this.#last = last;
    this.#changed = new Set(changed);
  }

  /**
   * Marks the chains of the plan that are left for later. It returns the test files to leave out of each suite that is
   * to run, or undefined if nothing is worth running first.
   */
  choose(outline: Outline, plan: OutlinePlan): Map<number, string[]> | undefined {
    const passed = new Set(this.#last.passed);
    const known = new Map<string, boolean>();
    const isAffected = (file: string): boolean =>
      known.getOrInsertComputed(file, () => this.#importsChangedFile(outline, file));
    const all = keyedChains(plan);
    const chosen = new Set<Chain>();
    for (const { subject, chain, key } of all) {
      const files = subject.example?.imports ?? subject.implementations.flatMap((one) => one.files);
      if (!passed.has(key) || files.some(isAffected)) chosen.add(chain);
    }
    const leftOut = new Map<number, string[]>();
    for (const number of outline.spec.suites.keys()) {
      const files = Object.entries(this.#last.suiteFiles[number] ?? {});
      const later = files.filter(([file, hasPassed]) => hasPassed && !isAffected(file)).map(([file]) => file);
      // A suite that would run whole is left to the complete run.
      if (later.length > 0 && later.length < files.length) leftOut.set(number, later);
    }

    // With all tests chosen, the complete run is the quicker way to their result.
    if (chosen.size === all.length && outline.spec.suites.length === 0) return undefined;
    for (const { chain } of all) chain.elsewhere ||= !chosen.has(chain);
    return chosen.size > 0 || leftOut.size > 0 ? leftOut : undefined;
  }

  #importsChangedFile({ program: { resolver } }: Outline, path: string): boolean {
    try {
      return resolver.closureOf([resolver.file(path)], { withCode: true }).some((file) => this.#changed.has(file.path));
    } catch (error) {
      if (error instanceof ManagerError) return true; // The file is gone, or has a syntax error.
      throw error;
    }
  }
}

/** Each chain of a plan, with a key that stays the same from run to run for as long as its text does. */
function keyedChains({ chains, examples }: OutlinePlan): { subject: Subject; chain: Chain; key: string }[] {
  const keyed = (subject: Subject, chain: Chain, text: unknown): { subject: Subject; chain: Chain; key: string } => ({
    subject,
    chain,
    key: digest(`${subject.name}\n${text}`),
  });
  return [
    ...chains.map(({ subject, chain, tests }) =>
      keyed(
        subject,
        chain,
        tests.map(({ test }) => `${test.text} ${test.row}`),
      ),
    ),
    ...examples.flatMap(({ run }) => (run ? keyed(run.subject, run.chain, run.subject.example!.code) : [])),
  ];
}
