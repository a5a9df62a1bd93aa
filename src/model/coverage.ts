export interface Share {
  covered: number;
  total: number;
}

/** A part of a line that no test has run, or a condition that has gone only one way. Columns count from 0. */
export interface MissedPart {
  line: number;
  from: number;
  to: number;
  /** Such as "never ran" or "never false". */
  why: string;
}

export interface BranchCoverage {
  branches: Share;
  /** Each way that a decision can go: its line, its number in the file, and how often it went that way. */
  arms: [line: number, decision: number, count: number][];
  missed: MissedPart[];
  /** Set if a suite has run the file, and `branches` lacks some of what it covered. */
  atLeast?: true | undefined;
  /** The suite's own count, where that cannot be joined with Manager's. */
  suiteBranches?: Share | undefined;
}

/** `covered` and `total` count lines. */
export interface Coverage extends Share, BranchCoverage {
  /** A line and how often it ran. */
  lines: [number, number][];
  functions: { name: string; line: number; calls: number }[];
}

export function sumOf(shares: Share[]): Share {
  return {
    covered: shares.reduce((sum, { covered }) => sum + covered, 0),
    total: shares.reduce((sum, { total }) => sum + total, 0),
  };
}
