import type { Location } from "../api.d.ts";

export const RUNNERS = ["vitest", "bun", "jest", "node"] as const;
export type RunnerName = (typeof RUNNERS)[number];

/** One call of `suite`. It runs in the folder of its file, from which the paths are too. */
export interface Suite {
  runner: RunnerName | { command: string | readonly string[]; junit: string; lcov?: string | undefined };
  location: Location;
}

/** A test of another runner. */
export interface SuiteCase {
  name: string;
  state: "passed" | "failed" | "skipped";
  file: string | undefined;
  line: number | undefined;
  /** Why it failed. */
  text: string;
}

/** What an LCOV file says of one source file. */
export interface Hits {
  lines: Map<number, number>;
  /** The calls of the functions that start on a line. */
  functions: Map<number, number>;
  /** Whether some function was not called. Bun tells no more of them than that. */
  uncalled: boolean;
}

export interface SuiteResult {
  name: string;
  location: Location;
  cases: SuiteCase[];
  /** Why it cannot count as passed, whatever its cases say. */
  fault: string | undefined;
  /** By absolute path. */
  hits: Map<string, Hits>;
  note: string | undefined;
}
