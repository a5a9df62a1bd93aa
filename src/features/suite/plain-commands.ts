import { relative } from "node:path";
import type { RunnerName, Suite, SuiteResult } from "../../model/suite.ts";
import { commandOf, runnerCommand, type SuiteCommand } from "./commands.ts";

/** A way to run a suite without the probe, where only its exit status matters. */
export interface PlainCommand {
  command: SuiteCommand;
  /** The arguments that choose some test files. A command that cannot choose runs all, and so does an empty list. */
  choosing?: (files: string[]) => string[];
}

/** Each ends at the first failure, and measures no coverage. */
const QUICK_FLAGS: Record<RunnerName, string[]> = {
  vitest: ["--bail=1", "--coverage.enabled=false"],
  jest: ["--bail", "--coverage=false", "--runInBand"],
  bun: ["--bail"],
  node: [],
};

/** The ways to run a suite that has run once, the quickest first: its runner by itself, and then its own command. */
export function plainCommands(suite: Suite, { runners = [] }: SuiteResult, specFiles: string[]): PlainCommand[] {
  const command = commandOf(suite, specFiles);
  if ("fault" in command) return [];
  const direct = runners.length === 1 ? directCommand(runners[0]!, command.folder, specFiles) : [];
  return command.kind === "runner" ? direct : [...direct, { command }];
}

function directCommand(runner: RunnerName, folder: string, specFiles: string[]): PlainCommand[] {
  const command = runnerCommand(runner, folder, specFiles);
  if ("fault" in command) return [];
  const start = runner === "bun" ? [process.execPath, "test"] : command.words("");
  const choosing = (files: string[]): string[] =>
    files.map((file) => (runner === "vitest" ? relative(folder, file) : file));
  return [{ command: { ...command, words: () => [...start, ...QUICK_FLAGS[runner]] }, choosing }];
}
