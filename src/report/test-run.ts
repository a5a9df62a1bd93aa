import type { Results } from "../model/results.ts";
import type { Settings } from "../model/settings.ts";
import type { Found, Outline } from "../outline/outline.ts";
import type { OutlinePlan } from "../plan/plan.ts";

/** All that checking a project and running its tests has shown. A report is made of this. */
export interface TestRun {
  outline: Outline;
  plan: OutlinePlan;
  results: Results;
  settings: Settings;
  /** What checking the documentation has found, and why a suite was not run. */
  found: Found;
  /** Whether the project's own suite has started this run. */
  insideSuite: boolean;
  /** Whether the project has a suite that should have run, and did not. */
  lacksSuite: boolean;
  /** Every file that the run has read. */
  inputs: ReadonlySet<string>;
}
