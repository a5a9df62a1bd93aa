import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { LIMITS } from "../../base/limits.ts";
import { ScratchFolder } from "../../base/scratch.ts";
import type { Hits, ScriptStep, SuiteCase } from "../../model/suite.ts";
import type { Environment } from "../../base/environment.ts";
import { startSuite, type SuiteCommand } from "./commands.ts";
import { installProbe } from "./install-probe.ts";
import { FILES, type RunnerRecord } from "./probe/record.ts";
import type { Ended } from "./process.ts";
import { readJunit, readLcov, readReport, readTap, withPlace } from "./reports.ts";

const WATCH_FLAG = /(?:^|\s)--watch(?:All)?(?:\s|$)/;

/** How a suite is to run. */
export interface Setting {
  env: Environment;
  coverage: boolean;
  /** Test files that need not run. A runner that cannot be told so runs them all the same. */
  leftOut?: string[] | undefined;
  /** Whether to record the steps of a script. */
  steps?: boolean | undefined;
}

/** One runner that the command has started. */
export interface RunnerReport extends RunnerRecord {
  /** Undefined if it left no report that can be read. */
  cases: SuiteCase[] | undefined;
}

export interface ProbedRun extends Ended {
  runners: RunnerReport[];
  hits: Map<string, Hits>;
  tap: SuiteCase[] | undefined;
  steps: ScriptStep[];
}

/**
 * Runs a command with the probe in it. If a runner fails without a failing test, the coverage that the probe added may
 * be the cause. The command then runs again without it, and that run decides.
 */
export async function runProbed(command: SuiteCommand, setting: Setting): Promise<ProbedRun> {
  const first = await runOnce(command, setting);
  const isSuspect = ({ addedCoverage, status, cases = [] }: RunnerReport): boolean =>
    !!addedCoverage && status !== 0 && cases.every(({ state }) => state !== "failed");
  if (first.status === 0 || first.kind === "waited" || !first.runners.some(isSuspect)) return first;
  const second = await runOnce(command, { ...setting, coverage: false });
  if (second.status === 0)
    for (const runner of second.runners) runner.noCoverage = `With coverage turned on, the suite ${first.ending}.`;
  return second;
}

async function runOnce(command: SuiteCommand, { env, coverage, leftOut = [], steps }: Setting): Promise<ProbedRun> {
  const script = command.kind === "script" ? command.script.text : "";
  using scratch = new ScratchFolder("suite");
  const home = scratch.path;
  const runs = (): string[] =>
    readdirSync(join(home, FILES.runs))
      .toSorted()
      .map((name) => join(home, FILES.runs, name));
  // The probe turns watch mode off in the runners that it knows.
  const isWaiting = (silentMs: number): boolean => {
    if (silentMs < LIMITS.watchingSuiteMs) return false;
    const records = runs().flatMap((run) => recordIn(run) ?? []);
    if (records.some(({ status }) => status === undefined)) return false;
    return existsSync(join(home, FILES.waiting)) || (records.length === 0 && WATCH_FLAG.test(script));
  };
  scratch.write(FILES.leftOut, JSON.stringify(leftOut));
  const probed = await installProbe({ home, coverage, steps }, env, {
    lendBun: /\bbun\b/.test(script),
    bunRuns: command.kind === "script" ? command.bunRuns : undefined,
  });
  const ended = await startSuite(command, { env: probed, scratch, isWaiting });
  const hits = new Map<string, Hits>();
  const runners = runs().flatMap((run): RunnerReport[] => {
    const record = recordIn(run);
    if (!record) return [];
    const lcov = join(run, FILES.lcov);
    if (existsSync(lcov)) readLcov(readReport(lcov), record.folder, hits);
    return [{ ...record, cases: casesIn(run, record.folder) }];
  });
  const tap = runners.length === 0 ? readTap(readReport(ended.log)) : undefined;
  const parts = readdirSync(join(home, FILES.steps)).map((name) => join(home, FILES.steps, name));
  return { ...ended, runners, hits, tap, steps: parts.flatMap((part) => recordIn<ScriptStep>(part) ?? []) };
}

function recordIn<Content = RunnerRecord>(run: string): Content | undefined {
  try {
    return JSON.parse(readFileSync(join(run, FILES.record), "utf8"));
  } catch {
    return undefined; // The runner is writing it, or was ended while it did.
  }
}

function casesIn(run: string, folder: string): SuiteCase[] | undefined {
  try {
    const [junit, cases] = [join(run, FILES.junit), join(run, FILES.cases)];
    if (existsSync(junit)) return readJunit(readReport(junit), folder);
    return (JSON.parse(readReport(cases)) as SuiteCase[]).map((one) => withPlace(folder, one));
  } catch {
    return undefined;
  }
}
