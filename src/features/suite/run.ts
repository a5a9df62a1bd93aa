import { statSync } from "node:fs";
import { dirname } from "node:path";
import { placeText } from "../../model/report.ts";
import type { Suite, SuiteCase, SuiteResult } from "../../model/suite.ts";
import { ManagerError, messageOf } from "../../base/error.ts";
import { realPath, relativePath } from "../../base/paths.ts";
import { commandOf, type SuiteCommand } from "./commands.ts";
import { focusedTests } from "./focused.ts";
import { type ReportedRun, runReporting } from "./own-reports.ts";
import { type ProbedRun, runProbed, type Setting } from "./probed.ts";
import { installState, isPlaceholder, type Script } from "./script.ts";

/** The shell's exit status for a command that it cannot find. */
const COMMAND_NOT_FOUND = 127;
const NOT_INSTALLED = "the project's packages are not installed";

export interface SuiteOptions extends Setting {
  /** Manager's own specs. Their tests do not count as the suite's. */
  specFiles: string[];
}

/** A suite that is left out, with the reason. */
export interface NotRun {
  reason: string;
  /** Set if the suite has started this run of Manager. */
  inside?: boolean;
}

/** Runs the project's other tests. */
export async function runSuite(suite: Suite, options: SuiteOptions): Promise<SuiteResult | NotRun> {
  const command = commandOf(suite, options.specFiles);
  const { location } = "script" in command ? command.script : suite;
  const blank: SuiteResult = { name: command.title, location, cases: [], fault: undefined, hits: new Map(), notes: [] };
  if ("fault" in command) return { ...blank, fault: command.fault };
  if (command.kind === "runner") return startable(blank, () => runNamed(command, blank, options));
  if (command.kind === "reporting") return startable(blank, () => runCommand(command, blank, options));

  const { script } = command;
  if (isPlaceholder(script)) return { reason: `the script "${script.name}" is only a placeholder` };
  if (isInside(script)) return { reason: "this run is a part of it", inside: true };
  const installed = installState(script.location.file);
  if (suite.implied && installed === "none") return { reason: NOT_INSTALLED };
  const result = await startable(blank, () => runScript(command, blank, options));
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
async function startable(blank: SuiteResult, run: () => Promise<SuiteResult>): Promise<SuiteResult> {
  try {
    return await run();
  } catch (error) {
    if (error instanceof ManagerError) throw error;
    return { ...blank, fault: `It cannot be started: ${messageOf(error)}` };
  }
}

/** The script's exit status decides. The runners' reports only add the details. */
async function runScript(command: SuiteCommand, blank: SuiteResult, options: SuiteOptions): Promise<SuiteResult> {
  const started = Date.now();
  const run = await runProbed(command, options);
  if (run.kind === "waited") {
    const cause = `It waits for files to change, so Manager has ended it and cannot tell whether it passes. Name a script that runs once, with suite({ script: "NAME" }).`;
    return { ...blank, fault: withOutput(cause, run.tail) };
  }
  const counted = run.runners.some((runner) => runner.cases);
  const cases = run.runners.flatMap((runner) => runner.cases ?? []);
  const notes = notesOn(run, command, options);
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

async function runNamed(
  command: SuiteCommand & { kind: "runner" },
  blank: SuiteResult,
  options: SuiteOptions,
): Promise<SuiteResult> {
  const run = await runProbed(command, options);
  const cases = run.runners[0]?.cases ?? "wrote no report";
  const notes = notesOn(run, command, options);
  return { ...blank, ...judge({ ...run, cases }, options.specFiles), notes, runners: [command.runner] };
}

async function runCommand(
  command: SuiteCommand & { kind: "reporting" },
  blank: SuiteResult,
  options: SuiteOptions,
): Promise<SuiteResult> {
  const { specFiles, coverage } = options;
  const run = await runReporting(command, options);
  const judged = judge(run, specFiles);
  const lacksCoverage = coverage && command.reports.lcov && run.hits.size === 0 && !judged.fault;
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
function notesOn({ runners, hits }: ProbedRun, { title: name, folder }: SuiteCommand, { coverage }: Setting): string[] {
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
