import type { Failure, Kind, Outcome, Side } from "../report/report.ts";
import type { FileReach, Reach } from "../spec/model.ts";

/** How the worker gets at one implementation: as `value`, or as the property `key` of `owner` or of a receiver. */
export interface Implementation {
  name: string;
  files: string[];
  value?: Reach;
  owner?: Reach;
  key?: string | FileReach;
  /** Set for an abstract member, which only a receiver's own class implements. */
  abstract?: boolean | undefined;
}

/** A code block that runs as a test. Its imports and checks are rewritten to calls of `$doctest`. */
export interface Doctest {
  code: string;
  file: string;
  line: number;
  /** The features that it mentions without importing them. */
  scope: [name: string, reach: FileReach][];
}

/** A feature or section with tests to run. */
export interface Subject {
  name: string;
  kind: Kind | "section";
  side: Side;
  /** The blocks whose signatures its results have to fit. */
  blocks: number[];
  implementations: Implementation[];
  /** Each is the id of a test and then those of its follow-ups. */
  chains: number[][];
  doctest?: Doctest;
}

/** One chain against one implementation. Each of its tests is a trial, numbered from `first`. */
export interface Job {
  subject: Subject;
  implementation: Implementation;
  chain: number[];
  first: number;
}

/** How a trial ended. A quiet success has no result at all. */
export interface TrialResult extends Partial<Omit<Failure, "implementation" | "expression">> {
  outcome: Outcome;
  /** A result that fits no signature, as text. */
  misfit?: string;
}

export const SKIPPED: TrialResult = { outcome: "untestable", message: "Skipped with Ctrl+C." };

export function jobsOf(subjects: Subject[]): Job[] {
  const jobs: Job[] = [];
  let first = 0;
  for (const subject of subjects) {
    for (const chain of subject.chains) {
      for (const implementation of subject.implementations) {
        jobs.push({ subject, implementation, chain, first });
        first += chain.length;
      }
    }
  }
  return jobs;
}

export const Phase = { import: 0, setup: 1, test: 2 } as const;
export type Phase = (typeof Phase)[keyof typeof Phase];

/** What it means that a phase did not end, or that `cause` ended it. */
export function broken(phase: Phase, cause: string): TrialResult {
  if (phase === Phase.setup) return { outcome: "bad-test", message: `A setup ${cause}` };
  return { outcome: "bug", message: `${phase === Phase.import ? "Importing the code" : "It"} ${cause}` };
}

export function overrun(milliseconds: number): string {
  return `ran past the timeout of ${milliseconds} ms.`;
}
