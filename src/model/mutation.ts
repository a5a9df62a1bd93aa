import type { Location, Report } from "../api.d.ts";
import type { Share } from "./coverage.ts";
import type { Unchecked } from "./report.ts";

export type MutantStatus = NonNullable<Report["mutants"]>[number]["status"];

/** One small change of the code, and whether a test has noticed it. */
export interface Mutant {
  feature: string | null;
  location: Location;
  original: string;
  replacement: string;
  status: MutantStatus;
  /** Stryker's name for this kind of change. */
  mutator: string;
  /** Columns count from 0, and the end is not included. */
  span: { column: number; endLine: number; endColumn: number };
  /** Why it is ignored. */
  reason?: string | undefined;
}

/** What trying mutants has shown. Mutants are numbered through all listed files, and tests by their first trial. */
export interface MutationResults {
  /** A mutant that was not tried is left out. */
  fates: Record<number, MutantStatus>;
  /** The tests of the spec that reach a mutant, and those that fail for one. */
  reaching: number[];
  killing: number[];
  /** Why there may be mutants that a test would kill, though they were not tried. */
  incomplete?: "narrowed" | "interrupted" | undefined;
  /** How many of the chosen mutants have no fate, as the run was interrupted. */
  untried?: number;
  notes: string[];
  /** The tests that had to be left out. */
  unchecked?: Unchecked[];
}

/** The globals that code with mutants calls. `isOn` takes a mutant's number, and `value` returns its argument. */
export const SWITCH = { isOn: "$m_mutant", value: "$m_value" } as const;

/** So many steps show an endless loop, in a test that takes `steps` without a mutant. No clock has a say in it. */
export function stepLimit(steps: number): number {
  return 100 * steps + 10_000;
}

/** What the main thread asks of a worker that has mutants in its code. */
export type MutationRequest =
  | { step: "survey"; group: TestGroup; timeout: number }
  /** `cold` loads the group afresh for each mutant, and runs its tests in order. `warm` runs single tests. */
  | { step: "warm" | "cold"; group: TestGroup; timeout: number; tasks: MutantTask[]; costs: Cost[] };

/** Tests that are loaded together: some subjects of a plan, as JSON, or one file of a suite. */
export type TestGroup = { subjects: string; listed: string[] } | SuiteFile;

export interface SuiteFile {
  file: string;
  /** The runner that the file is written for. */
  runner: "vitest" | "jest" | "bun";
  /** Whose `expect` and mocks it gets. */
  library: "bun" | "vitest";
}

/** What a test takes without a mutant. A step is one pass of any mutant's switch. */
export interface Cost {
  steps: number;
  milliseconds: number;
}

/** What the tests of a group do without a mutant. A test is known by its place in the group. */
export interface ReachSurvey {
  /** The mutants in code that runs while the group loads. */
  atLoad: number[];
  tests: { inOrder: ReachedMutants; alone: ReachedMutants }[];
  /** Whether the tests have the same results after the group is loaded again in the same worker. */
  reloads: boolean;
  /** The first is that of loading, and the others are those of the tests. */
  costs: Cost[];
}

export interface ReachedMutants {
  passed: boolean;
  mutants: number[];
}

export interface MutantTask {
  mutant: number;
  /** For a warm try, the tests to run. For a cold one, those whose failure does not count. */
  tests: number[];
  /** Whether to go on after a test has failed. */
  all: boolean;
}

/** `unsure` means that state from other runs may have decided it, so that it needs a fresh load. */
export interface Attempt {
  mutant: number;
  result: "killed" | "timeout" | "survived" | "unsure";
  failed: number[];
}

export function isUndetected({ status }: Mutant): boolean {
  return status === "survived" || status === "uncovered";
}

/** How many of the mutants that are not ignored are killed, or time out. */
export function scoreOf(mutants: Mutant[]): Share {
  const counted = mutants.filter(({ status }) => status !== "ignored");
  return { covered: counted.length - counted.filter(isUndetected).length, total: counted.length };
}
