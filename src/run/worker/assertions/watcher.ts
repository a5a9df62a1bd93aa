import { LIMITS } from "../../../base/limits.ts";
import type { TrialResult } from "../../../model/results.ts";
import { dataOf, isObject } from "../value/privates.ts";

/** What an imported name is: `expect`, an `assert` function, `expectTypeOf`, `vi`, or a module that has such names. */
export type AssertionKind = "expect" | "assert" | "types" | "vi" | "module";

/** The exports of test libraries that are watched. */
export const WATCHED_EXPORTS: Record<string, AssertionKind> = {
  expect: "expect",
  assert: "assert",
  expectTypeOf: "types",
  assertType: "types",
  vi: "vi",
};

/** The running test, as the assertions of other libraries see it. */
export interface AssertionWatcher {
  readonly assertions: AssertionLog;
  /** An assertion has held. */
  held(): void;
  /** An assertion has failed, and is about to throw this. */
  failed(thrown: unknown): void;
  /** Makes the test a Bad test, and ends it. */
  reject(message: string): never;
  /** Adds a clean-up, which runs after the test's follow-ups. */
  defer(cleanUp: () => void): void;
  /** Whether a promise is the result of an exercise. */
  gave(promise: unknown): boolean;
}

/** Gives the test that is running, if any. */
export type Watching = () => AssertionWatcher | undefined;

/** The account of one test's assertions. A failure stays in it, whoever catches the error, until it is excused. */
export class AssertionLog {
  /** How many assertions have run. */
  count = 0;
  /** How many checks for the compiler have run. */
  typeChecks = 0;
  /** What `expect.assertions` or `expect.hasAssertions` has asked for. */
  expected: number | "some" | undefined;
  /** The assertions on promises that have not settled yet. */
  readonly pending = new Set<Promise<unknown>>();
  readonly #failures: { thrown: unknown; result: TrialResult; excused: boolean }[] = [];

  /** A position in the log, for `excuseLastSince`. */
  get position(): number {
    return this.#failures.length;
  }

  get firstFailure(): TrialResult | undefined {
    return this.#failures.find(({ excused }) => !excused)?.result;
  }

  add(thrown: unknown, result: TrialResult): void {
    // An outer assertion may pass the error of an inner one on.
    if (!this.#failures.some((failure) => failure.thrown === thrown && !failure.excused))
      this.#failures.push({ thrown, result, excused: false });
  }

  /** The test has expected this error. That also covers the errors that it wraps. */
  excuse(thrown: unknown, depth = 0): void {
    if (this.#failures.length === 0) return;
    for (const failure of this.#failures) if (failure.thrown === thrown) failure.excused = true;
    if (!isObject(thrown) || depth >= LIMITS.causeDepth) return;
    for (const inner of [dataOf(thrown, "cause") ?? [], dataOf(thrown, "errors") ?? []].flat())
      this.excuse(inner, depth + 1);
  }

  /** The test has expected a function to throw, and it is not known with which error it did. */
  excuseLastSince(position: number): void {
    if (this.#failures.length > position) this.#failures.at(-1)!.excused = true;
  }

  /** Why the number of assertions is not the one that the test has announced. */
  get miscount(): string | undefined {
    const { expected, count } = this;
    if (expected === "some") return count === 0 ? "It expects an assertion, and none ran." : undefined;
    return expected !== undefined && expected !== count
      ? `It expects ${expected} assertions, and ${count} ran.`
      : undefined;
  }
}
