import type { SuiteResult } from "../model/suite.ts";
import type { Outline } from "../reconcile/outline.ts";
import type { Settings } from "./settings.ts";

/** Runs what `suite` names, one after the other, or notes why not. `merging` says that a shard has run it. */
export async function runSuites(
  { spec, chosen, notes }: Outline,
  settings: Settings,
  merging: boolean,
): Promise<SuiteResult[]> {
  const { specFile, suite, coverage } = settings;
  const outer = process.env.MANAGER_SUITE_OF?.split("\n") ?? [];
  if (spec.suites.length === 0) return [];
  if (!suite || chosen || outer.includes(specFile)) {
    const why = !suite ? "it is turned off" : chosen ? "only some tests are chosen" : "this run is a part of it";
    notes.push(`The project's own suite is not run, as ${why}.`);
    return [];
  }
  if (merging) return [];
  if (settings.shard && !settings.shard.startsWith("1/")) {
    notes.push("The project's own suite is run by the first shard.");
    return [];
  }
  // Lazy: few specs have a suite, and it brings an XML parser.
  const { runSuite } = await import("../suite/run.ts");
  const results: SuiteResult[] = [];
  for (const one of spec.suites)
    results.push(await runSuite(one, spec.specFiles, coverage, { MANAGER_SUITE_OF: [...outer, specFile].join("\n") }));
  return results;
}
