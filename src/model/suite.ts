import type { Location } from "../api.d.ts";

export const RUNNERS = ["vitest", "bun", "jest", "node"] as const;
export type RunnerName = (typeof RUNNERS)[number];

/** A command that writes its own reports. It runs in the folder of the spec, which the paths are relative to. */
export interface CommandSuite {
  command: string | readonly string[];
  junit: string;
  lcov?: string | undefined;
}

/** One call of `suite`. */
export interface Suite {
  runner: RunnerName | CommandSuite | { script: string };
  location: Location;
  /** Set in a run without a spec, where the user has not asked for the suite. */
  implied?: boolean;
}

/** A test of another runner. */
export interface SuiteCase {
  name: string;
  state: "passed" | "failed" | "skipped";
  file: string | undefined;
  line: number | undefined;
  /** Why it failed. */
  text: string;
  /** How long it took, if its runner tells. */
  milliseconds?: number | undefined;
}

/** A program that a script has started, with the processes and threads that it has started in turn. */
export interface ScriptStep {
  /** Its arguments, in a form that is the same in every copy of the project. */
  command: string;
  /** Null if it was killed. */
  status: number | null;
  /** The files that it has executed, apart from those of installed packages. */
  executed: string[];
}

/** What an LCOV file says of one source file. */
export interface Hits {
  lines: Map<number, number>;
  /** The calls of the functions that start on a line. */
  functions: Map<number, number>;
  /** Whether some function was not called. Bun tells no more of them than that. */
  uncalled: boolean;
  /** How often each arm was taken, by `line,decision,arm`. It is undefined if the runner reports no branches. */
  arms?: Map<string, number> | undefined;
}

/** How a script of package.json has ended. */
export interface ScriptResult {
  /** Null if a signal has ended it. */
  status: number | null;
  /** Whether a runner has reported its tests. If none has, the script stands as one test. */
  counted: boolean;
  /** The end of its output, if its tests are not counted. */
  output?: string | undefined;
}

export interface SuiteResult {
  name: string;
  location: Location;
  cases: SuiteCase[];
  /** Why it cannot count as passed, whatever its cases say. */
  fault: string | undefined;
  /** By absolute path. */
  hits: Map<string, Hits>;
  notes: string[];
  script?: ScriptResult;
  /** The tests that a script of no known runner has printed as TAP. They tell one run's failures from another's. */
  tap?: SuiteCase[] | undefined;
  /** Whether it has covered a file that it wrote itself, as a script does that builds before it tests. */
  hasBuilt?: boolean;
  /** The steps of its script that ran on Node, if they were asked for. */
  steps?: ScriptStep[];
  /** Its place among the spec's suites. */
  number?: number;
  /** The runners that it started. */
  runners?: RunnerName[];
}
