// What a watching run learns of its tests, so that the next one can leave some out.

/** What the text of a file says of how a change in it can spread. */
export interface Skeleton {
  /** A digest of all but the bodies of functions, and comments. */
  digest: string;
  /** The variables at its top level. */
  variables: string[];
  /** Whether it may keep state where that cannot be seen, as in a closure. */
  hidesState: boolean;
  /** Whether it can start code that Manager does not see, as in another process. */
  reachesOut: boolean;
}

export interface ChainTrace {
  /** The number of its first trial. */
  first: number;
  /** For each file whose functions it has run: the counters that it has raised, as pairs of index and amount in one list. */
  counts: Record<string, number[]>;
  reads: string[];
}

/** What one worker has seen. */
export interface Traces {
  chains: ChainTrace[];
  skeletons: Record<string, Skeleton>;
  /** The files whose top-level values have changed since they were loaded. */
  changing: string[];
  /** The files that code has read as data, outside any test. */
  readAtLoad: string[];
}
