import type { Counts } from "./counts.ts";
import type { ExampleResult } from "./example.ts";
import type { MutationResults } from "./mutation.ts";
import type { Failure, Location, Outcome, Timing } from "./report.ts";
import type { SuiteResult } from "./suite.ts";

/** How a trial ended. */
export interface TrialResult extends Partial<Omit<Failure, "implementation">> {
  outcome: Outcome;
  /** A result that fits no signature, as text. */
  offSignature?: string | undefined;
  /** Set for a success in which only types were to be checked. */
  onlyTypes?: true | undefined;
  /** Set if a limit has cut a check short. It says which. */
  limit?: string | undefined;
  example?: ExampleResult | undefined;
  snapshots?: SnapshotCall[] | undefined;
}

/** What a call of `snapshot` was given, as it prints. */
export interface SnapshotCall extends Location {
  printed: string;
  stale: boolean;
}

export interface Ranking {
  fastest: string | null;
  results: Timing[];
}

/** All that running a plan has shown. */
export interface Results {
  /** By the trial's number. A success with nothing to tell is left out. */
  trials: Record<number, TrialResult>;
  /** By the number of the benchmark's first trial. */
  rankings: Record<number, Ranking>;
  /** Undefined when nothing was counted. */
  counts: Counts | undefined;
  /** The files of installed packages that were loaded. */
  plainFiles: string[];
  /** With `--verbose`: the milliseconds of each trial. */
  times?: number[] | undefined;
  suites?: SuiteResult[];
  mutation?: MutationResults | undefined;
}
