import { dirname } from "node:path";
import { projectFiles } from "../../analyze/program/files.ts";
import type { SuiteResult } from "../../model/suite.ts";
import type { Outline } from "../../outline/outline.ts";
import { areLooksWanted, noteLook } from "../../base/looks.ts";
import { findUp } from "../../base/paths.ts";
import { launchEnvironment } from "../../run/supervise/test-environment.ts";
import type { Settings } from "../../pipeline/settings.ts";

/** The specs of the runs of Manager whose suites have started this process. */
function outerSpecs(): string[] {
  return process.env.MANAGER_SUITE_OF?.split("\n") ?? [];
}

/** What a suite's processes read cannot be seen from here, so a watching run depends on all files of the package. */
function noteProject(specFile: string): void {
  const folder = dirname(findUp(dirname(specFile), "package.json") ?? specFile);
  for (const path of projectFiles(folder)) noteLook({ kind: "content", path });
}

/** Runs what `suite` names, one after the other, or notes why not. `merging` says that a shard has run it. */
export async function runSuites(outline: Outline, settings: Settings, merging: boolean): Promise<SuiteResult[]> {
  const { spec, chosen, notes } = outline;
  const { specFile, coverage } = settings;
  const notRun = (reason: string): [] => {
    notes.push(`The project's own suite is not run, as ${reason}.`);
    return [];
  };
  if (spec.suites.length === 0) return [];
  if (!settings.suite) return notRun("it is turned off");
  if (chosen) return notRun("only some tests are chosen");
  outline.insideSuite = outerSpecs().includes(specFile);
  if (outline.insideSuite) return notRun("this run is a part of it");
  if (merging) return [];
  if (settings.shard && !settings.shard.startsWith("1/")) {
    notes.push("The project's own suite is run by the first shard.");
    return [];
  }
  // Lazy: few specs have a suite, and it brings an XML parser.
  const { runSuite } = await import("./run.ts");
  const env = { ...launchEnvironment(), MANAGER_SUITE_OF: [...outerSpecs(), specFile].join("\n") };
  if (areLooksWanted()) noteProject(specFile);
  const results: SuiteResult[] = [];
  for (const suite of spec.suites) {
    const result = await runSuite(suite, { specFiles: spec.specFiles, coverage, env });
    if ("reason" in result) notRun(result.reason);
    else results.push(result);
    outline.insideSuite ||= "reason" in result && !!result.inside;
  }
  return results;
}
