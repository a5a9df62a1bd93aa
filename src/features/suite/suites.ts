import { dirname } from "node:path";
import { projectFiles } from "../../analyze/program/files.ts";
import type { SuiteResult } from "../../model/suite.ts";
import type { Outline } from "../../outline/outline.ts";
import { areLooksWanted, noteLook } from "../../base/looks.ts";
import { findUp } from "../../base/paths.ts";
import type { Settings } from "../../model/settings.ts";
import type { NotRun } from "./run.ts";
import { launchEnvironment } from "../../run/supervise/test-environment.ts";

/** The specs of the runs of Manager whose suites have started this process. */
function outerSpecs(): string[] {
  return process.env.MANAGER_SUITE_OF?.split("\n") ?? [];
}

/** What a suite's processes read cannot be seen from here, so a watching run depends on all files of the package. */
function noteProject(specFile: string): void {
  const folder = dirname(findUp(dirname(specFile), "package.json") ?? specFile);
  for (const path of projectFiles(folder)) noteLook({ kind: "content", path });
}

export interface SuitesRun {
  results: SuiteResult[];
  /** Why a suite was not run. */
  notes: string[];
  /** Whether the project's own suite has started this run of Manager. */
  inside: boolean;
}

/** Runs the suite that has a number through `run`, and chooses the test files to leave out. */
export type Narrowing = (
  number: number,
  run: (leftOut: string[]) => Promise<SuiteResult | NotRun>,
) => Promise<SuiteResult | NotRun>;

export const NO_SUITES: SuitesRun = { results: [], notes: [], inside: false };

function notRunNote(reason: string): string {
  return `The project's own suite is not run, as ${reason}.`;
}

/** Runs the suites that the spec names, one after the other. When `merging`, a shard has already run them. */
export async function runSuites(
  { spec, chosen }: Outline,
  settings: Settings,
  { merging, narrowing }: { merging: boolean; narrowing?: Narrowing | undefined },
): Promise<SuitesRun> {
  const { specFile, coverage } = settings;
  const notRun = (reason: string): SuitesRun => ({ ...NO_SUITES, notes: [notRunNote(reason)] });
  if (spec.suites.length === 0) return NO_SUITES;
  if (!settings.suite) return notRun("it is turned off");
  if (chosen) return notRun("only some tests are chosen");
  if (outerSpecs().includes(specFile)) return { ...notRun("this run is a part of it"), inside: true };
  if (merging) return NO_SUITES;
  if (settings.shard && !settings.shard.startsWith("1/"))
    return { ...NO_SUITES, notes: ["The project's own suite is run by the first shard."] };

  // Loaded on demand: few specs have a suite, and it brings an XML parser.
  const { runSuite } = await import("./run.ts");
  const env = { ...launchEnvironment(), MANAGER_SUITE_OF: [...outerSpecs(), specFile].join("\n") };
  if (areLooksWanted()) noteProject(specFile);
  const run: SuitesRun = { results: [], notes: [], inside: false };
  for (const [number, suite] of spec.suites.entries()) {
    const without = (leftOut: string[]): Promise<SuiteResult | NotRun> =>
      runSuite(suite, { specFiles: spec.specFiles, coverage, env, leftOut });
    const result = await (narrowing ? narrowing(number, without) : without([]));
    if ("reason" in result) {
      run.notes.push(notRunNote(result.reason));
      run.inside ||= !!result.inside;
    } else run.results.push({ ...result, number });
  }
  return run;
}
