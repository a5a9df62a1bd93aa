import { dirname, relative } from "node:path";
import { findUp } from "../../base/paths.ts";
import type { RunnerName, Suite, SuiteResult } from "../../model/suite.ts";
import { runnerCommand, scriptCommand } from "./commands.ts";
import { launchOf } from "./own-reports.ts";
import { findScript } from "./script.ts";

/** A way to run a suite without the probe, where only its exit status matters. */
export interface PlainCommand {
  folder: string;
  /** A command that cannot choose files runs all. So does an empty list. */
  words(files: string[]): string[];
  choosesFiles?: boolean;
  env?: Record<string, string> | undefined;
}

/** Each ends at the first failure, and measures no coverage. */
const QUICK_FLAGS: Record<RunnerName, string[]> = {
  vitest: ["--bail=1", "--coverage.enabled=false"],
  jest: ["--bail", "--coverage=false", "--runInBand"],
  bun: ["--bail"],
  node: [],
};

/** The ways to run a suite that has run once, the quickest first: its runner by itself, and then its own command. */
export function plainCommands({ runner, location }: Suite, result: SuiteResult, specFiles: string[]): PlainCommand[] {
  if (typeof runner === "object" && "command" in runner) {
    const { words, PATH } = launchOf(runner, dirname(location.file), process.env);
    return [{ folder: dirname(location.file), words: () => words, env: { PATH } }];
  }
  const script = typeof runner === "object" ? findScript(dirname(location.file), runner.script) : undefined;
  const manifest = script?.location.file ?? findUp(dirname(location.file), "package.json");
  const folder = dirname(manifest ?? location.file);
  const direct = result.runners?.length === 1 ? directCommand(result.runners[0]!, folder, specFiles) : undefined;
  const whole = script && scriptCommand(script);
  return [direct || [], whole ? { folder, words: (): string[] => whole.words(""), env: whole.env } : []].flat();
}

function directCommand(runner: RunnerName, folder: string, specFiles: string[]): PlainCommand | undefined {
  const command = runnerCommand(runner, folder, specFiles);
  if (typeof command === "string") return undefined;
  const start = runner === "bun" ? [process.execPath, "test"] : command.words("");
  const paths = (files: string[]): string[] =>
    files.map((file) => (runner === "vitest" ? relative(folder, file) : file));
  const words = (files: string[]): string[] => [...start, ...QUICK_FLAGS[runner], ...paths(files)];
  return { folder, words, choosesFiles: true, env: command.env };
}
