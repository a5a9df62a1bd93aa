import { statSync } from "node:fs";
import { resolve } from "node:path";
import { ScratchFolder } from "../../base/scratch.ts";
import type { Hits, SuiteCase } from "../../model/suite.ts";
import { messageOf } from "../../base/error.ts";
import { startSuite, type SuiteCommand } from "./commands.ts";
import type { Setting } from "./probed.ts";
import type { Ended } from "./process.ts";
import { readJunit, readLcov, readReport } from "./reports.ts";

export interface ReportedRun extends Ended {
  /** The cases, or why there are none: "wrote no report". */
  cases: SuiteCase[] | string;
  hits: Map<string, Hits>;
}

/** Runs a command that writes its JUnit and LCOV files by itself. A file counts only if this run has written it. */
export async function runReporting(
  command: SuiteCommand & { kind: "reporting" },
  { env, coverage }: Setting,
): Promise<ReportedRun> {
  const { folder, reports: suite } = command;
  const junit = resolve(folder, suite.junit);
  const lcov = coverage && suite.lcov ? resolve(folder, suite.lcov) : undefined;
  const before = new Map([junit, lcov].map((file) => [file, stampOf(file)]));
  const isFresh = (file: string | undefined): file is string => !!stampOf(file) && stampOf(file) !== before.get(file);

  using scratch = new ScratchFolder("suite");
  const ended = await startSuite(command, { env, scratch });

  const hits = new Map<string, Hits>();
  if (!isFresh(junit))
    return { ...ended, hits, cases: stampOf(junit) ? "left its old report as it was" : "wrote no report" };
  if (isFresh(lcov)) readLcov(readReport(lcov), folder, hits);
  try {
    return { ...ended, hits, cases: readJunit(readReport(junit), folder) };
  } catch (error) {
    return { ...ended, hits, cases: `its report cannot be read: ${messageOf(error)}` };
  }
}

function stampOf(file: string | undefined): string | undefined {
  const stats = file ? statSync(file, { bigint: true, throwIfNoEntry: false }) : undefined;
  return stats && `${stats.mtimeNs} ${stats.ino}`;
}
