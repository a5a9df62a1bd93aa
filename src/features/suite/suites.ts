import { dirname } from "node:path";
import { areLooksWanted } from "../../base/looks.ts";
import { findUp, readManifest } from "../../base/paths.ts";
import type { Unchecked } from "../../model/report.ts";
import type { Settings } from "../../model/settings.ts";
import type { SuiteResult } from "../../model/suite.ts";
import type { Outline } from "../../outline/outline.ts";
import { launchEnvironment } from "../../run/supervise/test-environment.ts";
import { findScript, isPlaceholder } from "./script.ts";

/** The specs of the runs of Manager whose suites have started this process. */
function outerSpecs(): string[] {
  return process.env.MANAGER_SUITE_OF?.split("\n") ?? [];
}

export interface SuitesRun {
  results: SuiteResult[];
  /** Why a suite was left out, where the user has chosen that. */
  notes: string[];
  /** The suites that should have run, and did not. */
  unchecked: Unchecked[];
  /** Whether the project's own suite has started this run of Manager. */
  inside: boolean;
}

export const NO_SUITES: SuitesRun = { results: [], notes: [], unchecked: [], inside: false };

export function notRunReason(cause: string): string {
  return `The project's own suite is not run, as ${cause}.`;
}

/** Says how to name a suite, if a spec has no tests at all though the project has a script for some that Manager did not pick. */
export function missingSuite({ spec, described }: Outline, specFile: string): Unchecked[] {
  const manifest = findUp(dirname(specFile), "package.json");
  if (!manifest || spec.suites.length > 0 || described.some(({ tests }) => tests.length > 0)) return [];
  const own = Object.keys(Object(readManifest(manifest).scripts));
  const test = findScript(dirname(manifest), "test");
  const isReal = !!test && !isPlaceholder(test);
  // The author of this spec has chosen to leave the usual script out.
  if (isReal && own.includes("test")) return [];
  const other = own.find((name) => /^tests?[:_-]|^tests$|[:_-]tests?$/.test(name));
  if (!other && !isReal) return [];
  const advice = other
    ? `To run "${other}", add suite({ script: "${other}" }) to a spec.`
    : `To run the one at the workspace's root, add suite("script") to a spec.`;
  return [{ reason: `No suite ran, as this package has no "test" script. ${advice}`, count: 1 }];
}

/** Says why the spec's suites are not to run here. It returns undefined if they are. */
export function suitesLeftOut(outline: Outline, settings: Settings): SuitesRun | undefined {
  const { spec, chosen } = outline;
  const { specFile, testShard } = settings;
  const notRun = (reason: string): SuitesRun => ({ ...NO_SUITES, notes: [notRunReason(reason)] });
  if (spec.suites.length === 0)
    return { ...NO_SUITES, unchecked: settings.suite ? missingSuite(outline, specFile) : [] };
  if (!settings.suite) return notRun("it is turned off");
  if (chosen) {
    const cause = "only some tests are chosen";
    const isAnyTested = outline.examples.length > 0 || outline.described.some(({ tests }) => tests.length > 0);
    return isAnyTested ? notRun(cause) : { ...NO_SUITES, unchecked: [{ reason: notRunReason(cause), count: 1 }] };
  }
  if (outerSpecs().includes(specFile)) return { ...notRun("this run is a part of it"), inside: true };
  if (testShard && !testShard.startsWith("1/"))
    return { ...NO_SUITES, notes: ["The project's own suite is run by the first shard."] };
  return undefined;
}

/**
 * Runs the suites that the spec names, one after the other. If `leftOut` is given, only the suites with a number in it
 * run, each without those test files.
 */
export async function runSuites(
  outline: Outline,
  settings: Settings,
  leftOut?: Map<number, string[]>,
): Promise<SuitesRun> {
  const notRun = suitesLeftOut(outline, settings);
  if (notRun) return notRun;
  const { spec } = outline;
  const { specFile, coverage } = settings;
  // Loaded on demand: few specs have a suite, and it brings an XML parser.
  const { runSuite } = await import("./run.ts");
  const env = { ...launchEnvironment(), MANAGER_SUITE_OF: [...outerSpecs(), specFile].join("\n") };
  const notes = areLooksWanted() ? (await import("./inputs.ts")).noteSuiteInputs(specFile) : [];
  const run: SuitesRun = { results: [], notes, unchecked: [], inside: false };
  for (const [number, suite] of spec.suites.entries()) {
    if (leftOut && !leftOut.has(number)) continue;
    const result = await runSuite(suite, { specFiles: spec.specFiles, coverage, env, leftOut: leftOut?.get(number) });
    if (!("reason" in result)) run.results.push({ ...result, number });
    else if (result.inside) {
      run.notes.push(notRunReason(result.reason));
      run.inside = true;
    } else run.unchecked.push({ reason: notRunReason(result.reason), count: 1 });
  }
  return run;
}
