import { join } from "node:path";
import type { Options } from "../../../api.d.ts";
import { ManagerError } from "../../../base/error.ts";
import { entryType } from "../../../base/paths.ts";
import type { Change, Diff } from "../../../model/diff.ts";
import type { Ran } from "../../../pipeline/judge.ts";
import { runPipeline } from "../../../pipeline/pipeline.ts";
import { defaultSpec } from "../../../pipeline/spec-file.ts";
import type { Base } from "../base/base.ts";
import type { DiffRequest, Pair } from "../diff.ts";
import { Library } from "./library.ts";
import { race } from "./race.ts";
import { type Compared, compareSpecRuns, promisedTests } from "./spec.ts";
import { compareSuite, exposuresOf, layTodayOver } from "./suite.ts";

/** What running the base's tests has shown. */
export interface Behaviour {
  changes: Change[];
  tests: NonNullable<Diff["tests"]>;
  /** The features that the base's spec hides. */
  hidden: string[];
  notes: string[];
}

/** Runs the base's spec, examples and suite on its own code, and then on today's. */
export async function behaviourChanges({ projects }: Base, pairs: Pair[], request: DiffRequest): Promise<Behaviour> {
  const behaviour: Behaviour = { changes: [], tests: { compared: 0, notRun: [] }, hidden: [], notes: [] };
  const cwd = process.cwd();
  for (const project of projects) {
    const own = pairs.find(({ before }) => before?.manifest.startsWith(project.base)) ?? pairs[0]!;
    process.chdir(project.base);
    try {
      await compareProject(project, new Library(project, pairs), (own.after ?? own.before)!.name, request, behaviour);
    } catch (error) {
      if (!(error instanceof ManagerError)) throw error;
      behaviour.tests.notRun.push(`All tests: ${error.message.replaceAll(`${project.base}/`, "")}`);
    } finally {
      process.chdir(cwd);
    }
  }
  return behaviour;
}

async function compareProject(
  project: Base["projects"][number],
  library: Library,
  name: string,
  { options, onStep }: DiffRequest,
  behaviour: Behaviour,
): Promise<void> {
  const add = ({ changes, compared, notRun }: Compared): void => {
    behaviour.changes.push(...changes);
    behaviour.tests.compared += compared;
    behaviour.tests.notRun.push(...notRun);
  };
  onStep("Running the base's tests");
  const before = await run(project.base, options);
  behaviour.hidden.push(
    ...before.outline.entries.flatMap(({ entity, mark, topic }) => (entity && mark === "hidden" ? topic.path : [])),
  );
  if (before.outline.spec.suites.length > (before.results.suites?.length ?? 0))
    behaviour.notes.push(...before.found.notes.filter((note) => note.includes("suite")));

  onStep("Running the base's tests on today's code");
  const texts = library.standIns();
  const after = promisedTests(before).length > 0 ? await runOnToday(project.base, options, texts) : before.results;
  add(compareSpecRuns(before, after, name));
  if (options.bench && typeof after !== "string") {
    onStep("Timing both releases");
    const { changes, notes } = await race(before, { trials: after.trials, texts }, name);
    behaviour.changes.push(...changes);
    behaviour.notes.push(...notes);
  }

  const { suites = [] } = before.results;
  if (suites.length === 0) return;
  onStep("Running the base's suite on today's code");
  const exposures = exposuresOf(before, library);
  layTodayOver(project, library, before);
  for (const suite of suites) add(await compareSuite(before, suite, exposures, name));
}

async function run(
  folder: string,
  { timeout, benchTime, jobs, suite }: Options,
  texts?: Record<string, string>,
): Promise<Ran> {
  const spec = defaultSpec(folder);
  const given = Object.entries({ timeout, benchTime, jobs, suite }).filter(([, value]) => value !== undefined);
  const options = {
    ...Object.fromEntries(given),
    doctests: true,
    update: false,
    typecheck: false,
    coverage: false,
    cache: false,
    infer: false,
  };
  const isOwn = entryType(spec) === "file" && spec.startsWith(folder);
  return (await runPipeline(isOwn ? spec : join(folder, "spec.ts"), options, "accept", {}, { texts })).ran;
}

/** A text says why the spec could not be loaded. */
async function runOnToday(
  folder: string,
  options: Options,
  texts: Record<string, string>,
): Promise<Ran["results"] | string> {
  try {
    return (await run(folder, { ...options, suite: false }, texts)).results;
  } catch (error) {
    if (error instanceof ManagerError) return `The spec does not load with today's code. ${error.message}`;
    throw error;
  }
}
