// The second stage: runs the tests, the suites and the benchmarks, and checks the documentation meanwhile.
import { timeBenchmarks } from "../features/benchmark/rounds.ts";
import { NO_SUITES, runSuites, suitesLeftOut, type SuitesRun } from "../features/suite/suites.ts";
import type { Results } from "../model/results.ts";
import { type Found, joinFound } from "../outline/outline.ts";
import type { TestRun } from "../report/test-run.ts";
import type { PlannedProject } from "./read-project.ts";

/** If `leftOut` is given, only the suites with a number in it run, each without those test files. */
export async function runTests(project: PlannedProject, leftOut?: Map<number, string[]>): Promise<TestRun> {
  const suitesRun = runSuites(project.outline, project.settings, leftOut);
  const [results, checked, suites] = await Promise.all([runInWorkers(project, suitesRun), project.check(), suitesRun]);
  return finish(project, results, checked, suites);
}

/** Checks the documentation, and runs nothing. `results` may give what other runs, such as shards, have found. */
export async function withoutTests(project: PlannedProject, results?: Results): Promise<TestRun> {
  const { outline, settings, session } = project;
  const none = { trials: {}, rankings: {}, counts: undefined, plainFiles: session.supervisor.plainFiles };
  return finish(project, results ?? none, await project.check(), suitesLeftOut(outline, settings) ?? NO_SUITES);
}

/** Benchmarks are timed alone, after the tests and the suites. */
async function runInWorkers({ plan, session }: PlannedProject, suitesRun: Promise<SuitesRun>): Promise<Results> {
  const { supervisor } = session;
  const trials = await supervisor.test(plan);
  const { counts, plainFiles } = supervisor;
  supervisor.observer.step?.("Running the project's suite");
  const { results: suites } = await suitesRun;
  const rankings = await timeBenchmarks(plan, supervisor, trials);
  supervisor.observer.step?.("Inferring types, and checking the documentation");
  return { trials, counts, plainFiles, rankings, suites, times: supervisor.times };
}

function finish(project: PlannedProject, results: Results, checked: Found, suites: SuitesRun): TestRun {
  const { outline, plan, settings, session } = project;
  if (settings.cache) outline.program.resolver.cache.save();
  for (const file of sourcesOf(project, results)) session.inputs.add(file);
  return {
    outline,
    plan,
    results,
    settings,
    found: joinFound(checked, { findings: [], notes: suites.notes, unchecked: suites.unchecked }),
    insideSuite: suites.inside,
    lacksSuite: suites.unchecked.length > 0,
    inputs: session.inputs,
  };
}

/** The files that the results depend on, beside those that the workers have loaded. */
function sourcesOf({ outline }: PlannedProject, { suites = [] }: Results): string[] {
  const { program, inputs, project } = outline;
  const tested = suites.flatMap(({ cases, hits }) => [...hits.keys(), ...cases.flatMap(({ file }) => file ?? [])]);
  return [...inputs, ...program.resolver.paths, ...(project.manifest ? [project.manifest] : []), ...tested];
}
