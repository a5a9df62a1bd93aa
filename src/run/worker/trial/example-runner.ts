// What the runner needs from the feature that runs examples, and what it lends to that feature.
import type { ExampleModule, ExampleResult } from "../../../model/example.ts";
import type { Phase } from "../../verdict.ts";
import type { TestEnding } from "./ending.ts";
import type { Trial } from "./trial.ts";

export interface ExampleContext {
  trial: Trial;
  timeout: number;
  /** Runs a piece of the user's code under the timeout. */
  attempt(trial: Trial, phase: Phase, action: () => unknown): Promise<TestEnding>;
  /** Puts the runtime back as the imports have left it. */
  reset(): void;
}

export interface ExampleRunner {
  run(example: ExampleModule, context: ExampleContext): Promise<ExampleResult>;
}
