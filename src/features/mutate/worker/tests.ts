import type { Load, Notice } from "../../../model/protocol.ts";
import type { Phase } from "../../../run/verdict.ts";
import type { Runtime } from "../../../run/worker/runtime.ts";

/** What a worker lends to the code that tries mutants. */
export interface Host {
  runtime: Runtime;
  load: Load;
  /** Tells the supervisor that the worker is getting on, and with which mutant. */
  tick(mutant: number, phase: Phase): void;
  post(notice: Notice): void;
}

/** A group of tests that has been loaded. Each way to run a test gives whether it passes within `timeout`. */
export interface MutantTests {
  readonly count: number;
  /** Runs a test with all that it needs around it, and undoes what it does to the runtime. */
  alone(test: number, timeout: number): Promise<boolean>;
  /** Runs a test as a part of the whole group. Call it for each from the first, and then call `end`. */
  next(test: number, timeout: number): Promise<boolean>;
  end(): Promise<void>;
  /** Takes an error that nothing has caught. */
  stray(how: "rejection" | "exception", thrown: unknown): void;
  /** Set once a test has changed the runtime for good. */
  readonly spent: boolean;
}
