import type { ExampleModule } from "./example.ts";
import type { Kind, Side } from "./report.ts";
import type { FileReach, ValuePath } from "./spec.ts";

/** How the worker gets at one implementation: as `value`, or as the property `key` of `owner` or of a receiver. */
export interface Implementation {
  name: string;
  /** What stands for `UT` where a failure is shown, if that is not the name. */
  shown?: string | undefined;
  files: string[];
  value?: ValuePath;
  owner?: ValuePath;
  key?: string | FileReach;
  /** Set for an abstract member, which only a receiver's own class implements. */
  abstract?: boolean | undefined;
}

/** A test and its follow-ups. */
export interface Chain {
  /** The tests' ids in the spec. */
  tests: number[];
  /** The number of its first trial. `trialNumber` gives the others. */
  first: number;
  /** Set for a benchmark that is to be timed. */
  timed?: boolean | undefined;
  /** Set if another shard runs it, or if a watching run leaves it for later. */
  elsewhere?: boolean | undefined;
}

/** A feature or section with tests to run. */
export interface Subject {
  name: string;
  kind: Kind | "section";
  side: Side;
  /** The blocks whose signatures its results have to fit. */
  blocks: number[];
  /** How many values a call needs, with its receiver, where its TypeScript signatures tell. */
  required?: number | undefined;
  implementations: Implementation[];
  chains: Chain[];
  example?: ExampleModule | undefined;
}

export interface TestOptions {
  timeout: number;
  debug: boolean;
}

/** All that there is to run. A trial is one test against one implementation. */
export interface Plan extends TestOptions {
  subjects: Subject[];
  trials: number;
  /** The listed files. Their assertions are the library's own, and no part of a test. */
  listed: string[];
  /** How many threads may test at once. */
  jobs: number;
  benchTime: number;
  /** Whether the time of each trial is wanted. */
  verbose?: boolean | undefined;
}

/** One chain against one implementation. Its trials are numbered from `first`. */
export interface Job {
  subject: Subject;
  implementation: Implementation;
  tests: number[];
  first: number;
}

export function trialNumber({ tests, first }: Chain, implementation: number, step: number): number {
  return first + implementation * tests.length + step;
}

/** For each chain that is to run here, its jobs. */
export function jobsOf(subjects: Subject[]): Job[][] {
  const chains = subjects.flatMap((subject) => subject.chains.map((chain) => ({ subject, chain })));
  return chains
    .filter(({ subject, chain }) => !chain.elsewhere && subject.implementations.length > 0)
    .map(({ subject, chain }) =>
      subject.implementations.map((implementation, at) => ({
        subject,
        implementation,
        tests: chain.tests,
        first: trialNumber(chain, at, 0),
      })),
    );
}
