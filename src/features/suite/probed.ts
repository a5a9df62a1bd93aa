import { existsSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { removeScratch } from "../../base/scratch-copy.ts";
import type { Hits, SuiteCase } from "../../model/suite.ts";
import type { Environment } from "../../base/environment.ts";
import { realPath } from "../../base/paths.ts";
import type { Command } from "./commands.ts";
import { installProbe } from "./install-probe.ts";
import { FILES, type RunnerRecord } from "./probe/record.ts";
import { type Ended, runToEnd } from "./process.ts";
import { readJunit, readLcov, readReport, readTap, withPlace } from "./reports.ts";

/** After this much silence, a command that is known to watch files is taken to wait for a change. */
const WATCHING_SILENCE_MS = 5000;
const WATCH_FLAG = /(?:^|\s)--watch(?:All)?(?:\s|$)/;

/** Where and how a suite runs. */
export interface Setting {
  folder: string;
  env: Environment;
  coverage: boolean;
  /** The text of the script, if the command runs one. */
  script?: string;
  leftOut?: string[] | undefined;
}

/** One runner that the command has started. */
export interface Runner extends RunnerRecord {
  /** Undefined if it left no report that can be read. */
  cases: SuiteCase[] | undefined;
}

export interface ProbedRun extends Ended {
  runners: Runner[];
  hits: Map<string, Hits>;
  tap: SuiteCase[] | undefined;
}

/**
 * Runs a command with the probe in it. If a runner fails without a failing test, the coverage that the probe added may
 * be the cause. The command then runs again without it, and that run decides.
 */
export async function runProbed(command: Command, setting: Setting): Promise<ProbedRun> {
  const first = await runOnce(command, setting);
  const isSuspect = ({ addedCoverage, status, cases = [] }: Runner): boolean =>
    !!addedCoverage && status !== 0 && cases.every(({ state }) => state !== "failed");
  if (first.status === 0 || first.waited || !first.runners.some(isSuspect)) return first;
  const second = await runOnce(command, { ...setting, coverage: false });
  if (second.status === 0)
    for (const runner of second.runners) runner.noCoverage = `With coverage turned on, the suite ${first.ending}.`;
  return second;
}

async function runOnce(
  command: Command,
  { folder, env, coverage, script = "", leftOut = [] }: Setting,
): Promise<ProbedRun> {
  const home = realPath(mkdtempSync(join(tmpdir(), "manager-suite-")));
  const runs = (): string[] =>
    readdirSync(join(home, FILES.runs))
      .toSorted()
      .map((name) => join(home, FILES.runs, name));
  // The probe turns watch mode off in the runners that it knows.
  const isWaiting = (silentMs: number): boolean => {
    if (silentMs < WATCHING_SILENCE_MS) return false;
    const records = runs().flatMap((run) => recordIn(run) ?? []);
    if (records.some(({ status }) => status === undefined)) return false;
    return existsSync(join(home, FILES.waiting)) || (records.length === 0 && WATCH_FLAG.test(script));
  };
  try {
    writeFileSync(join(home, FILES.leftOut), JSON.stringify(leftOut));
    const probed = await installProbe({ home, coverage }, env, {
      lendBun: /\bbun\b/.test(script),
      bunRuns: command.bunRuns,
    });
    const launch = { cwd: folder, env: { ...probed, ...command.env }, log: join(home, "output"), isWaiting };
    const ended = await runToEnd(command.words(home), launch);
    const hits = new Map<string, Hits>();
    const runners = runs().flatMap((run): Runner[] => {
      const record = recordIn(run);
      if (!record) return [];
      const lcov = join(run, FILES.lcov);
      if (existsSync(lcov)) readLcov(readReport(lcov), record.folder, hits);
      return [{ ...record, cases: casesIn(run, record.folder) }];
    });
    return { ...ended, runners, hits, tap: runners.length === 0 ? readTap(readReport(launch.log)) : undefined };
  } finally {
    removeScratch(home);
  }
}

function recordIn(run: string): RunnerRecord | undefined {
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
