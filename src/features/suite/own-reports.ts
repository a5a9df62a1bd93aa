import { statSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { ScratchFolder } from "../../base/scratch.ts";
import { shellWords } from "../../base/shell.ts";
import type { CommandSuite, Hits, SuiteCase } from "../../model/suite.ts";
import { messageOf } from "../../base/error.ts";
import { findUp } from "../../base/paths.ts";
import type { Setting } from "./probed.ts";
import { type Ended, runToEnd } from "./process.ts";
import { readJunit, readLcov, readReport } from "./reports.ts";

export interface ReportedRun extends Ended {
  /** The cases, or why there are none: "wrote no report". */
  cases: SuiteCase[] | string;
  hits: Map<string, Hits>;
}

/** Runs a command that writes its JUnit and LCOV files by itself. A file counts only if this run has written it. */
export async function runReporting(suite: CommandSuite, { folder, env, coverage }: Setting): Promise<ReportedRun> {
  const junit = resolve(folder, suite.junit);
  const lcov = coverage && suite.lcov ? resolve(folder, suite.lcov) : undefined;
  const before = new Map([junit, lcov].map((file) => [file, stampOf(file)]));
  const isFresh = (file: string | undefined): file is string => !!stampOf(file) && stampOf(file) !== before.get(file);

  const { words, PATH } = launchOf(suite, folder, env);
  using scratch = new ScratchFolder("suite");
  const ended = await runToEnd(words, { cwd: folder, env: { ...env, PATH }, scratch });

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

/** The words that start a command, and a PATH with the project's own programs on it. */
export function launchOf(
  { command }: CommandSuite,
  folder: string,
  env: Environment,
): { words: string[]; PATH: string } {
  return {
    words: typeof command === "string" ? shellWords(command) : [...command],
    PATH: [findUp(folder, "node_modules/.bin") ?? [], env.PATH ?? []].flat().join(delimiter),
  };
}

function stampOf(file: string | undefined): string | undefined {
  const stats = file ? statSync(file, { bigint: true, throwIfNoEntry: false }) : undefined;
  return stats && `${stats.mtimeNs} ${stats.ino}`;
}
