import { statSync } from "node:fs";
import { dirname } from "node:path";
import { placeText } from "../../model/report.ts";
import type { CommandSuite, RunnerName, Suite, SuiteCase, SuiteResult } from "../../model/suite.ts";
import type { Environment } from "../../base/environment.ts";
import { ManagerError, messageOf } from "../../base/error.ts";
import { findUp, realPath, relativePath } from "../../base/paths.ts";
import { runnerCommand, scriptCommand } from "./commands.ts";
import { focusedTests } from "./focused.ts";
import { type ReportedRun, runReporting } from "./own-reports.ts";
import { type ProbedRun, runProbed } from "./probed.ts";
import { findScript, installState, isPlaceholder, type Script } from "./script.ts";

/** The shell's exit status for a command that it cannot find. */
const COMMAND_NOT_FOUND = 127;
const NOT_INSTALLED = "the project's packages are not installed";

export interface SuiteOptions {
  /** Manager's own specs. Their tests do not count as the suite's. */
  specFiles: string[];
  coverage: boolean;
  env: Environment;
  /** Test files that need not run. A runner that cannot be told so runs them all the same. */
  leftOut?: string[] | undefined;
  /** Whether to record the steps of a script. */
  steps?: boolean;
}

/** A suite that is left out, with the reason. */
export interface NotRun {
  reason: string;
  /** Set if the suite has started this run of Manager. */
  inside?: boolean;
}

/** Runs the project's other tests. */
export async function runSuite(suite: Suite, options: SuiteOptions): Promise<SuiteResult | NotRun> {
  const { runner, location } = suite;
  const blank = (name: string): SuiteResult => ({
    name,
    location,
    cases: [],
    fault: undefined,
    hits: new Map(),
    notes: [],
  });
  if (typeof runner === "string") return startable(blank(runner), (result) => runNamed(runner, result, options));
  if ("command" in runner)
    return startable(blank([runner.command].flat().join(" ")), (result) => runCommand(runner, result, options));

  const script = findScript(dirname(location.file), runner.script);
  if (!script) {
    const fault = `There is no script "${runner.script}" in package.json. Add it, or name another with suite({ script: "NAME" }).`;
    return { ...blank(runner.script), fault };
  }
  if (isPlaceholder(script)) return { reason: `the script "${script.name}" is only a placeholder` };
  if (isInside(script)) return { reason: "this run is a part of it", inside: true };
  const installed = installState(script.location.file);
  if (suite.implied && installed === "none") return { reason: NOT_INSTALLED };
  const named = { ...blank(scriptCommand(script).title), location: script.location };
  const result = await startable(named, () => runScript(script, named, options));
  if (result.script?.status === 0 || installed === "all") return result;
  if (suite.implied && result.script?.status === COMMAND_NOT_FOUND) return { reason: NOT_INSTALLED };
  return {
    ...result,
    notes: [...result.notes, "Some packages of package.json are not installed, which may be why the suite fails."],
  };
}

/** Whether a package manager has started this process for that script. */
function isInside({ name, location }: Script): boolean {
  const { npm_lifecycle_event: event, npm_package_json: manifest } = process.env;
  const isSamePackage = manifest ? realPath(manifest) === location.file : process.cwd() === dirname(location.file);
  return isSamePackage && [name, `pre${name}`, `post${name}`].includes(event ?? "");
}

/** Turns the error of a command that cannot be started into the suite's fault. */
async function startable(blank: SuiteResult, run: (blank: SuiteResult) => Promise<SuiteResult>): Promise<SuiteResult> {
  try {
    return await run(blank);
  } catch (error) {
    if (error instanceof ManagerError) throw error;
    return { ...blank, fault: `It cannot be started: ${messageOf(error)}` };
  }
}

/** The script's exit status decides. The runners' reports only add the details. */
async function runScript(
  script: Script,
  blank: SuiteResult,
  { coverage, env, leftOut, steps }: SuiteOptions,
): Promise<SuiteResult> {
  const folder = dirname(script.location.file);
  const started = Date.now();
  const run = await runProbed(scriptCommand(script), { folder, env, coverage, leftOut, steps, script: script.text });
  if (run.kind === "waited") {
    const cause = `It waits for files to change, so Manager has ended it and cannot tell whether it passes. Name a script that runs once, with suite({ script: "NAME" }).`;
    return { ...blank, fault: withOutput(cause, run.tail) };
  }
  const counted = run.runners.some((runner) => runner.cases);
  const cases = run.runners.flatMap((runner) => runner.cases ?? []);
  const notes = notesOn(run, blank.name, folder, coverage);
  const anyFailed = cases.some(hasFailed);
  const asTest = { name: "", file: undefined, line: undefined };
  if (run.status === 0 && !counted) cases.push({ ...asTest, state: "passed", text: "" });
  if (run.status !== 0 && !anyFailed) {
    const cause = counted ? `It ${run.ending}, though no test failed.` : `It ${run.ending}.`;
    cases.push({ ...asTest, state: "failed", text: withOutput(cause, run.tail) });
  }
  const output = counted ? undefined : run.tail;
  const runners = run.runners.map(({ runner }) => runner);
  return {
    ...blank,
    cases,
    hits: run.hits,
    notes,
    runners,
    tap: run.tap,
    steps: run.steps,
    hasBuilt: run.hits
      .keys()
      .some((file) => (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Infinity) >= started),
    script: { status: run.status, counted, output },
  };
}

async function runNamed(runner: RunnerName, blank: SuiteResult, options: SuiteOptions): Promise<SuiteResult> {
  const { specFiles, coverage, env } = options;
  const folder = dirname(findUp(dirname(blank.location.file), "package.json") ?? blank.location.file);
  const command = runnerCommand(runner, folder, specFiles);
  if (typeof command === "string") return { ...blank, fault: command };
  const run = await runProbed(command, { folder, env, coverage, leftOut: options.leftOut });
  const cases = run.runners[0]?.cases ?? "wrote no report";
  const notes = notesOn(run, runner, folder, coverage);
  return { ...blank, ...judge({ ...run, cases }, specFiles), notes, runners: [runner] };
}

async function runCommand(suite: CommandSuite, blank: SuiteResult, options: SuiteOptions): Promise<SuiteResult> {
  const { specFiles, coverage, env } = options;
  const run = await runReporting(suite, { folder: dirname(blank.location.file), env, coverage });
  const judged = judge(run, specFiles);
  const lacksCoverage = coverage && suite.lcov && run.hits.size === 0 && !judged.fault;
  return { ...blank, ...judged, notes: lacksCoverage ? [unmeasured(blank.name, "It reported none.")] : [] };
}

/** A named runner or a command passes only with a report in which a test has run. */
function judge(run: ReportedRun, specFiles: string[]): Pick<SuiteResult, "cases" | "hits" | "fault"> {
  const { cases: all, hits, ending, tail } = run;
  if (typeof all === "string") return { cases: [], hits, fault: withOutput(`It ${ending}, and ${all}.`, tail) };
  const cases = all.filter(({ file }) => !specFiles.includes(file!));
  if (cases.every(({ state }) => state === "skipped"))
    return { cases, hits, fault: withOutput("It ran no test.", tail) };
  const unexplained = run.status !== 0 && !all.some(hasFailed);
  return { cases, hits, fault: unexplained ? withOutput(`It ${ending}, though no test failed.`, tail) : undefined };
}

/** What the reader has to know of a run: why it has no coverage, and which tests it left out without saying so. */
function notesOn({ runners, hits }: ProbedRun, name: string, folder: string, coverage: boolean): string[] {
  const notes: string[] = [];
  if (coverage && hits.size === 0) {
    const otherwise =
      runners.length > 0 ? "It reported none." : "It started none of Vitest, Jest, node --test and bun test.";
    notes.push(unmeasured(name, runners.find((runner) => runner.noCoverage)?.noCoverage ?? otherwise));
  }
  const places = focusedTests(runners.flatMap(({ runner, cases = [] }) => (runner === "bun" ? cases : [])));
  if (places.length > 0) {
    const list = places.map(({ file, line }) => placeText({ file: relativePath(folder, file), line })).join(", ");
    notes.push(`Tests of ${name} are left out and not counted, because of .only at ${list}.`);
  }
  return notes;
}

function unmeasured(name: string, reason: string): string {
  return `The coverage of ${name} is not measured. ${reason}`;
}

function hasFailed({ state }: SuiteCase): boolean {
  return state === "failed";
}

function withOutput(cause: string, tail: string): string {
  return tail ? `${cause} It printed:\n${tail}` : cause;
}
