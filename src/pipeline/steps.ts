import { isAbsolute } from "node:path";
import { addRunTime, analyze } from "../analyze/analyze.ts";
import type { Program } from "../analyze/program/program.ts";
import { Resolver } from "../analyze/program/resolver.ts";
import type { Options } from "../api.d.ts";
import { timeBenchmarks } from "../features/benchmark/rounds.ts";
import { textsToMutate } from "../features/mutate/files.ts";
import type { Correction } from "../model/example.ts";
import type { Plan } from "../model/plan.ts";
import type { Finding, Report } from "../model/report.ts";
import type { Results } from "../model/results.ts";
import type { Spec } from "../model/spec.ts";
import { plan } from "../plan/plan.ts";
import { joinFound, type Outline } from "../outline/outline.ts";

import { correctionsOf } from "../features/examples/results.ts";
import { Cache } from "../base/cache.ts";
import { ManagerError } from "../base/error.ts";
import { packageOf, realPath } from "../base/paths.ts";
import type { Supervisor } from "../run/supervise/supervisor.ts";
import { baselineFile } from "../features/baseline/file.ts";
import { isPartial, judged, type Ran } from "./judge.ts";
import { settingsOf } from "./settings.ts";
import type { ProjectCopy } from "../features/copy/project-copy.ts";
import type { Circumstances } from "./pipeline.ts";
import { NO_SUITES, runSuites, type SuitesRun } from "../features/suite/suites.ts";
import type { Settings } from "../model/settings.ts";
import { prepare } from "./prepare.ts";

/** `read` runs no test, and `check` times no benchmark. `accept` is a check that needs no baseline, and `mutate` one that goes on to try mutants. */
export type Depth = "read" | "check" | "accept" | "mutate" | "full";

export interface Reported {
  report: Report;
  settings: Settings;
  /** What the report is made of. */
  ran: Ran;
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
  /** Whether they are shards of `manager mutate`. */
  mutating: boolean;
  resultsOf(outline: Outline, plan: Plan): Results;
}

/** The whole way from a spec to its report. `inputs` has the files that the supervisor's observer has been told of. */
export async function runSteps(
  supervisor: Supervisor,
  commandLine: Options,
  depth: Depth,
  inputs: ReadonlySet<string>,
  { earlier, preview, copy }: Circumstances,
): Promise<Reported> {
  const { observer } = supervisor;
  observer.step?.("Loading the spec");
  const resolver = new Resolver(new Cache("analyze", supervisor.project));
  const { spec, settings } = await load(supervisor, resolver, commandLine, depth);
  // A merge has the results of all shards.
  if (earlier) Object.assign(settings, { shard: undefined, mutating: earlier.mutating });
  // Under `mutate`, a filter and a shard choose among the mutants, and every test runs.
  const testing = settings.mutating ? { ...settings, filter: "", shard: "" } : settings;
  observer.step?.("Reading the code");
  const program = analyze(spec, resolver, observer.read);
  const loaded = await reloaded(supervisor, spec, program, settings, depth);
  const { outline, check } = await prepare(loaded, program, testing, supervisor.project);
  const whole = plan(outline, testing);
  const { plan: planned, leftOut } = preview?.choose(outline, whole) ?? { plan: whole };

  const suitesRun = depth === "read" ? NO_SUITES : runSuites(outline, testing, { merging: !!earlier, leftOut });
  const testsRun = depth === "read" || earlier ? undefined : runTests(planned, supervisor);
  const [results, checked, suites] = await Promise.all([
    earlier?.resultsOf(outline, planned) ?? withBenchmarks(testsRun, planned, supervisor, suitesRun),
    check(),
    suitesRun,
  ]);
  const sources = sourcesOf(outline, settings);
  keepSources(outline, supervisor, settings, results);

  const found = joinFound(checked, { findings: [], notes: suites.notes, unchecked: suites.unchecked });
  const lacksSuite = suites.unchecked.length > 0;
  const ran: Ran = { outline, plan: planned, results, settings, found, insideSuite: suites.inside, lacksSuite };
  let reported = await judged(ran, depth);
  if (copy && depth === "mutate") reported = await withMutants(ran, reported, supervisor, copy);
  if (settings.shard) {
    // Loaded on demand: few runs are shards.
    const { asShard } = await import("../features/shards/shard.ts");
    reported = asShard(reported, ran, settings, commandLine, inputs);
  }
  observer.read?.([...designFiles(settings), baselineFile(settings), ...(earlier?.files ?? [])]);
  return {
    report: reported,
    ran,
    settings,
    partial: isPartial(ran),
    sources,
    corrections: correctionsOf(outline, planned, results),
  };
}

/** A built-in design has a name, and a file of the user's a path. */
function designFiles({ theme, highlight, logo = "" }: Settings): string[] {
  return [theme, highlight, logo].filter(isAbsolute).map(realPath);
}

/** Tries the mutants if every test has passed, and makes the report again with what they show. */
async function withMutants(ran: Ran, unmutated: Report, supervisor: Supervisor, copy: ProjectCopy): Promise<Report> {
  const isOfTest = ({ code, accepted }: Finding): boolean =>
    ["bug", "bad-test", "untestable"].includes(code) && !accepted;
  if (unmutated.findings.some(isOfTest)) {
    const findings = unmutated.findings.map((finding) => (isOfTest(finding) ? { ...finding, fails: true } : finding));
    const note =
      "No mutant is tried, as every test has to pass without one first. They ran in a copy of the project, which has no .git folder.";
    return { ...unmutated, findings, failed: true, notes: [...unmutated.notes, note] };
  }
  // Loaded on demand: it needs the parser, and the mutators.
  const { tryMutants } = await import("../features/mutate/mutate.ts");
  ran.results.mutation = await tryMutants({ ...ran, supervisor, copy });
  return judged(ran, "mutate");
}

/** Loads the spec. It mostly imports the code that it lists, so this thread parses those files while the worker loads. */
async function load(
  supervisor: Supervisor,
  resolver: Resolver,
  commandLine: Options,
  depth: Depth,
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
      shard: depth === "read" ? undefined : settings.shard,
      bench: settings.bench && depth === "full",
      doctests: (settings.doctests || settings.update) && depth !== "read",
      accepting: depth === "accept",
      mutating: depth === "mutate",
      typecheck: settings.typecheck && depth !== "read",
    },
  };
}

/**
 * Loads the spec again if it lists installed packages that were loaded without counters, or if it turns coverage off.
 * Then it imports the files that are listed with `load`.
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

type Tested = Pick<Results, "trials" | "counts" | "plainFiles">;

async function runTests(planned: Plan, supervisor: Supervisor): Promise<Tested> {
  const trials = await supervisor.test(planned);
  return { trials, counts: supervisor.counts, plainFiles: supervisor.plainFiles };
}

/** Benchmarks are timed alone, after the tests and the suites. */
async function withBenchmarks(
  testsRun: Promise<Tested> | undefined,
  planned: Plan,
  supervisor: Supervisor,
  suitesRun: SuitesRun | Promise<SuitesRun>,
): Promise<Results> {
  const tested = await testsRun;
  if (!tested) return { trials: {}, rankings: {}, counts: undefined, plainFiles: supervisor.plainFiles };
  supervisor.observer.step?.("Running the project's suite");
  const { results: suites } = await suitesRun;
  const rankings = await timeBenchmarks(planned, supervisor, tested.trials);
  supervisor.observer.step?.("Inferring types, and checking the documentation");
  return { ...tested, rankings, suites, times: supervisor.times };
}

/** Saves the parsed files to the cache, and tells the observer of every file that the results depend on. */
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

function sourcesOf(outline: Outline, { mutating }: Settings): Map<string, string> {
  const texts = mutating
    ? textsToMutate(outline)
    : [...outline.program.listed].map(({ path, text }) => [path, text] as const);
  return new Map([...texts].map(([path, text]) => [outline.relative(path), text]));
}
