import { isAbsolute } from "node:path";
import { addRunTime, analyze } from "../analyze/analyze.ts";
import type { Program } from "../analyze/program/program.ts";
import { Resolver } from "../analyze/program/resolver.ts";
import type { Options } from "../api.d.ts";
import { timeBenchmarks } from "../features/benchmark/rounds.ts";
import type { Correction } from "../model/example.ts";
import type { Plan } from "../model/plan.ts";
import type { Report } from "../model/report.ts";
import type { Results } from "../model/results.ts";
import type { Spec } from "../model/spec.ts";
import type { SuiteResult } from "../model/suite.ts";
import { plan } from "../plan/plan.ts";
import type { Outline } from "../outline/outline.ts";
import { finishOutline, reconcile } from "../outline/reconcile.ts";
import { withBaseline } from "../features/baseline/accepted.ts";
import { correctionsOf, leftAloneNotes } from "../features/examples/results.ts";
import { report } from "../report/report.ts";
import { Cache } from "../base/cache.ts";
import { ManagerError } from "../base/error.ts";
import { packageOf, realPath } from "../base/paths.ts";
import type { Supervisor } from "../run/supervise/supervisor.ts";
import { baselineFile, readBaseline } from "../features/baseline/file.ts";
import { infer } from "../analyze/infer.ts";
import { type Settings, settingsOf } from "./settings.ts";
import { runSuites } from "../features/suite/suites.ts";
import { typecheck } from "../features/typecheck/examples.ts";

/** `read` runs no test, and `check` times no benchmark. `accept` is a check that needs no baseline. */
export type Depth = "read" | "check" | "accept" | "full";

export interface Reported {
  report: Report;
  settings: Settings;
  /** The text of each listed file, by its path in the report. */
  sources: Map<string, string>;
  /** Whether a filter or `only` has left something out. */
  partial: boolean;
  /** What `--update` would write, by file. */
  corrections: Map<string, Correction[]>;
}

/** Results that stand in for running anything: those of shards, from these files. */
export interface Earlier {
  files: string[];
  resultsOf(outline: Outline, plan: Plan): Results;
}

/** The whole way from a spec to its report. `inputs` has the files that the supervisor's observer has been told of. */
export async function runSteps(
  supervisor: Supervisor,
  commandLine: Options,
  depth: Depth,
  inputs: ReadonlySet<string>,
  earlier?: Earlier,
): Promise<Reported> {
  const resolver = new Resolver(new Cache("analyze", supervisor.project));
  const { spec, settings } = await load(supervisor, resolver, commandLine, depth, !!earlier);
  const program = analyze(spec, resolver, supervisor.observer.read);
  const loaded = await reloaded(supervisor, spec, program, settings, depth);
  const typed = await infer(program, loaded, settings, supervisor.project);
  const outline = await reconcile(loaded, program, settings, typed);
  const planned = plan(outline, settings);
  const suites = depth === "read" ? [] : runSuites(outline, settings, !!earlier);
  const [results] = await Promise.all([
    earlier?.resultsOf(outline, planned) ?? run(planned, supervisor, depth, suites),
    finishOutline(outline, settings, typed).then(() => typecheck(outline, settings)),
  ]);
  keepSources(outline, supervisor, settings, results);
  const partial = !!outline.chosen || !!settings.shard;
  let reported = report(outline, planned, results, settings.failing);
  if (settings.update) reported.notes.push(...leftAloneNotes(outline, planned, results));
  if (depth !== "read") reported = withBaseline(reported, readBaseline(settings), settings, partial);
  if (settings.shard) {
    // Lazy: few runs are shards.
    const { asShard } = await import("../features/shards/shard.ts");
    reported = asShard(reported, { outline, plan: planned, results }, settings, commandLine, inputs);
  }
  const designs = [settings.theme, settings.highlight].filter(isAbsolute).map(realPath);
  supervisor.observer.read?.([...designs, baselineFile(settings), ...(earlier?.files ?? [])]);
  return {
    report: reported,
    settings,
    partial,
    sources: sourcesOf(outline),
    corrections: correctionsOf(outline, planned, results),
  };
}

/** What the spec imports is mostly what it lists, so this thread reads that while the worker goes on loading. */
async function load(
  supervisor: Supervisor,
  resolver: Resolver,
  commandLine: Options,
  depth: Depth,
  merging: boolean,
): Promise<{ spec: Spec; settings: Settings }> {
  resolver.cache.open();
  const spec = await supervisor.load((file) => resolver.readAhead(file));
  const settings = settingsOf(supervisor.specFile, spec.configured, commandLine, supervisor.cwd);
  if (settings.shard && (settings.update || depth === "accept"))
    throw new ManagerError(
      `A shard sees only some results, so it cannot ${settings.update ? "update" : "accept"} them.`,
      "Leave --shard out.",
    );
  return {
    spec,
    settings: {
      ...settings,
      shard: merging || depth === "read" ? undefined : settings.shard,
      bench: settings.bench && depth === "full",
      doctests: (settings.doctests || settings.update) && depth !== "read",
      accepting: depth === "accept",
      typecheck: settings.typecheck && depth !== "read",
    },
  };
}

/**
 * The spec may turn out to list installed packages that it had loaded as they are, or to want no counters. What it
 * lists with `load` is imported now.
 */
async function reloaded(
  supervisor: Supervisor,
  spec: Spec,
  program: Program,
  settings: Settings,
  depth: Depth,
): Promise<Spec> {
  const installed = [...program.listed].map(({ path }) => path).filter(packageOf);
  const loaded = depth !== "read" && supervisor.adjust(installed, settings.coverage) ? await supervisor.load() : spec;
  await addRunTime(program, (files) => supervisor.reflect(files, settings.timeout));
  return loaded;
}

async function run(
  planned: Plan,
  supervisor: Supervisor,
  depth: Depth,
  running: SuiteResult[] | Promise<SuiteResult[]>,
): Promise<Results> {
  if (depth === "read") return { trials: {}, rankings: {}, counts: undefined, plainFiles: supervisor.plainFiles };
  const trials = await supervisor.test(planned);
  // Benchmarks are timed alone.
  const suites = await running;
  const rankings = await timeBenchmarks(planned, supervisor, trials);
  return { trials, rankings, suites, counts: supervisor.counts, plainFiles: supervisor.plainFiles };
}

/** Saves what has been parsed, and tells of every file that the results rest on. */
function keepSources(
  { program: { resolver }, inputs, project }: Outline,
  { observer }: Supervisor,
  settings: Settings,
  { suites = [] }: Results,
): void {
  const tested = suites.flatMap(({ cases, hits }) => [
    ...hits.keys(),
    ...new Set(cases.flatMap(({ file }) => file ?? [])),
  ]);
  if (settings.cache) resolver.cache.save();
  observer.read?.([...inputs, ...resolver.paths, ...(project.manifest ? [project.manifest] : []), ...tested]);
}

function sourcesOf(outline: Outline): Map<string, string> {
  return new Map([...outline.program.listed].map(({ path, text }) => [outline.relative(path), text]));
}
