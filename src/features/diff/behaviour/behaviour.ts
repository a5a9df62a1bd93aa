import { join } from "node:path";
import type { OwnFolder } from "../../../base/disk.ts";
import { ManagerError, messageOf } from "../../../base/error.ts";
import { entryType, isWithin } from "../../../base/paths.ts";
import type { ReleaseChange } from "../../../model/diff.ts";
import type { Unchecked } from "../../../model/report.ts";
import type { TestRun } from "../../../report/test-run.ts";
import { defaultSpec } from "../../init/spec-file.ts";
import type { ProjectCopy } from "../../copy/project-copy.ts";
import { copyWorkTree } from "../../copy/sources.ts";
import type { Base } from "../base/base.ts";
import type { DiffRequest, Pair } from "../diff.ts";
import { compareImports, importEntries } from "./imports.ts";
import { Library } from "./library.ts";
import { race } from "./race.ts";
import { type Compared, compareSpecRuns, promisedTests } from "./spec.ts";
import { compareSuites } from "./suite.ts";

/** What running the base's tests has shown. */
export interface Behaviour {
  changes: ReleaseChange[];
  compared: number;
  /** The tests that could not be run on both sides. */
  notRun: Unchecked[];
  /** The features that the base's spec hides. */
  hidden: string[];
  notes: string[];
}

/** One folder of the project, in a copy of each release. */
export interface Sides {
  folder: string;
  base: ProjectCopy;
  today: ProjectCopy;
  /** The name of its package. */
  name: string;
}

/** Runs the base's spec, examples and suite on its own code, and then on a copy of today's. */
export async function behaviourChanges(
  { copy: base, folders }: Base,
  pairs: Pair[],
  request: DiffRequest,
  scratch: OwnFolder,
): Promise<Behaviour> {
  const today = copyWorkTree(folders[0]!, scratch.folder("today"));
  const behaviour: Behaviour = { changes: [], compared: 0, notRun: [], hidden: [], notes: [] };
  for (const folder of folders) {
    const own = pairs.find(({ before }) => before && isWithin(base.pathOf(folder), before.manifest)) ?? pairs[0]!;
    const sides = { folder, base, today, name: (own.after ?? own.before)!.name };
    try {
      await compareFolder(sides, new Library(sides, pairs), request, behaviour, scratch);
    } catch (error) {
      const file = error instanceof ManagerError ? error.location?.file : undefined;
      if (!file || !isWithin(base.disk.path, file)) throw today.originalError(error);
      behaviour.notRun.push({ reason: `All tests: ${file}: ${messageOf(error)}`, count: 1 });
    }
  }
  if (behaviour.compared === 0 && behaviour.notRun.length === 0) {
    const reason = "Behaviour is not compared, as the base has no test and no verified example of its public API.";
    behaviour.notRun.push({ reason, count: 1 });
  }
  // A place in a copy means nothing to the reader, and differs from run to run.
  const cleaned = (text: string): string => base.withoutPaths(today.withoutPaths(text, folders), folders);
  return {
    ...behaviour,
    changes: behaviour.changes.map((change) => ({
      ...change,
      message: cleaned(change.message),
      location: change.location && { ...change.location, file: today.originalOf(change.location.file) },
    })),
    notRun: behaviour.notRun.map(({ reason, count }) => ({ reason: cleaned(reason), count })),
    notes: [...today.notes, ...behaviour.notes],
  };
}

async function compareFolder(
  sides: Sides,
  library: Library,
  request: DiffRequest,
  behaviour: Behaviour,
  scratch: OwnFolder,
): Promise<void> {
  using _ = sides.base.enter(sides.folder);
  request.onStep("Importing both releases");
  const imported = await importEntries(sides, library, scratch);
  const ofSuites = await compareTests(sides, library, request, behaviour);
  const isSuiteHealthy = !!ofSuites?.compared && ofSuites.changes.length === 0;
  add(behaviour, compareImports(imported, sides, { isSuiteHealthy }));
}

function add(behaviour: Behaviour, { changes, compared, notRun }: Compared): void {
  behaviour.changes.push(...changes);
  behaviour.compared += compared;
  behaviour.notRun.push(...notRun);
}

/** Adds what the spec, the examples and the suites show to `behaviour`. It returns the part of the suites. */
async function compareTests(
  sides: Sides,
  library: Library,
  request: DiffRequest,
  behaviour: Behaviour,
): Promise<Compared | undefined> {
  const { options, onStep } = request;
  const folder = sides.base.pathOf(sides.folder);
  onStep("Running the base's tests");
  const before = await runSpec(folder, request);
  if (typeof before === "string") {
    behaviour.notRun.push({ reason: `All tests: ${before}`, count: 1 });
    return undefined;
  }
  behaviour.hidden.push(
    ...before.outline.entries.flatMap(({ entity, mark, topic }) => (entity && mark === "hidden" ? topic.path : [])),
  );

  onStep("Running the base's tests on today's code");
  const texts = library.standIns();
  const rerun = promisedTests(before).length > 0 ? await runSpec(folder, request, texts) : before;
  const after = typeof rerun === "string" ? `The spec does not load with today's code. ${rerun}` : rerun.results;
  add(behaviour, compareSpecRuns(before, after, sides.name));
  if (options.bench && typeof after !== "string") {
    onStep("Timing both releases");
    const { changes, notes } = await race(before, { trials: after.trials, texts }, sides.name);
    behaviour.changes.push(...changes);
    behaviour.notes.push(...notes);
  }

  const isSuiteOff = [options, ...before.outline.spec.configured.map((one) => one.options)].some(
    ({ suite }) => suite === false,
  );
  if (isSuiteOff) return undefined;
  const ofSuites = await compareSuites(before, sides, library, onStep);
  add(behaviour, ofSuites);
  return ofSuites;
}

/** Runs the spec and the examples in `folder`, with `texts` in place of some files. A string says why that failed. */
async function runSpec(
  folder: string,
  { options: { timeout, benchTime, jobs }, testSpec }: DiffRequest,
  texts?: Record<string, string>,
): Promise<TestRun | string> {
  const spec = defaultSpec(folder);
  const given = Object.entries({ timeout, benchTime, jobs }).filter(([, value]) => value !== undefined);
  const options = {
    ...Object.fromEntries(given),
    doctests: true,
    suite: false,
    update: false,
    typecheck: false,
    coverage: false,
    cache: false,
    infer: false,
  };
  const isOwn = entryType(spec) === "file" && isWithin(folder, spec);
  try {
    return await testSpec(isOwn ? spec : join(folder, "spec.ts"), options, texts);
  } catch (error) {
    if (error instanceof ManagerError) return error.message;
    throw error;
  }
}
