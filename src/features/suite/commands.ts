// Turns each form of `suite(…)` into a command, and starts it.
import { delimiter, dirname, join } from "node:path";
import { shellWords } from "../../base/shell.ts";
import type { CommandSuite, RunnerName, Suite } from "../../model/suite.ts";
import { entryType, findUp, readManifest, relativePath } from "../../base/paths.ts";
import { readText } from "../../base/text.ts";
import { bunTestCommand } from "./install-probe.ts";
import { type Ended, type Launch, runToEnd } from "./process.ts";
import { findScript, packageManagerOf, type Script, usesPlugAndPlay } from "./script.ts";

/** How to start a suite. */
export type SuiteCommand = {
  /** Its name in the summary. */
  title: string;
  folder: string;
  /** `probeHome` is the folder of the probe, for a command that starts through it. */
  words(probeHome: string): string[];
  env?: Record<string, string>;
} & (
  | { kind: "runner"; runner: RunnerName }
  /** `bunRuns` is the path of Bun, if that is the package manager which runs the script. */
  | { kind: "script"; script: Script; bunRuns: string | undefined }
  /** A command that writes its own reports. */
  | { kind: "reporting"; reports: CommandSuite }
);

/** A suite that cannot be started. */
export interface NoCommand {
  title: string;
  fault: string;
}

const AS_BUN = { BUN_BE_BUN: "1" };

function onPath(name: string): string | null {
  return Bun.which(name, { PATH: process.env.PATH ?? "" });
}

/** `specFiles` are Manager's own specs, which a runner must not take for tests. */
export function commandOf({ runner, location }: Suite, specFiles: string[]): SuiteCommand | NoCommand {
  const folder = dirname(location.file);
  if (typeof runner === "string")
    return runnerCommand(runner, dirname(findUp(folder, "package.json") ?? location.file), specFiles);
  if ("command" in runner) return reportingCommand(runner, folder);
  const script = findScript(folder, runner.script);
  if (script) return scriptCommand(script);
  const fault = `There is no script "${runner.script}" in package.json. Add it, or name another with suite({ script: "NAME" }).`;
  return { title: runner.script, fault };
}

/** Runs a suite's command to its end. Every suite is started here. */
export function startSuite(
  { words, folder, env, kind }: SuiteCommand,
  launch: Omit<Launch, "cwd">,
  extraWords: string[] = [],
): Promise<Ended> {
  const all = { ...launch.env, ...env };
  // A package manager would put the project's own programs on the PATH.
  if (kind === "reporting")
    all.PATH = [findUp(folder, "node_modules/.bin") ?? [], all.PATH ?? []].flat().join(delimiter);
  return runToEnd([...words(launch.scratch.path), ...extraWords], { ...launch, cwd: folder, env: all });
}

function reportingCommand(reports: CommandSuite, folder: string): SuiteCommand {
  const { command } = reports;
  const words = (): string[] => (typeof command === "string" ? shellWords(command) : [...command]);
  return { kind: "reporting", reports, title: [command].flat().join(" "), folder, words };
}

/** Runs a script with the project's package manager. If that is not installed, npm or Manager's own Bun stands in. */
function scriptCommand(script: Script): SuiteCommand {
  const { name, location } = script;
  const folder = dirname(location.file);
  const manager = [packageManagerOf(folder), "npm"].find(onPath) ?? "bun";
  const program = onPath(manager);
  return {
    kind: "script",
    script,
    folder,
    title: name === "test" && manager !== "bun" ? `${manager} test` : `${manager} run ${name}`,
    words: () => [program ?? process.execPath, "run", name],
    env: program ? { npm_config_update_notifier: "false" } : AS_BUN,
    bunRuns: manager === "bun" ? (program ?? process.execPath) : undefined,
  };
}

/** Starts a runner by its name, without Manager's own specs. */
export function runnerCommand(runner: RunnerName, folder: string, specFiles: string[]): SuiteCommand | NoCommand {
  const start = runnerStart(runner, folder, specFiles);
  return typeof start === "string"
    ? { title: runner, fault: start }
    : { kind: "runner", runner, title: runner, folder, ...start };
}

/** If the runner cannot be started, this returns the reason. */
function runnerStart(
  runner: RunnerName,
  folder: string,
  specFiles: string[],
): Pick<SuiteCommand, "words" | "env"> | string {
  const specs = specFiles.map((file) => relativePath(folder, file).replace(/[*?[\]{}()!]/g, "\\$&"));
  if (runner === "bun") {
    const ignored = [...ignoredByBunfig(folder), ...specs].map((glob) => `--path-ignore-patterns=${glob}`);
    return { words: (home) => [...bunTestCommand(home), "", "test", ...ignored], env: AS_BUN };
  }
  const node = onPath("node");
  if (!node) return "It needs Node, which is not on the PATH. Install Node.";
  if (runner === "node") return { words: () => [node, "--test"] };

  const flags = runner === "jest" ? ["--ci"] : ["run", ...specs.map((glob) => `--exclude=${glob}`)];
  const entry = entryOf(runner, folder);
  if (entry) return { words: () => [node, entry, ...flags] };
  if (!usesPlugAndPlay(folder))
    return `It is not installed. Install the project's packages, or run \`npm install --save-dev ${runner}\`.`;
  const yarn = onPath("yarn");
  if (yarn) return { words: () => [yarn, "run", "--binaries-only", runner, ...flags] };
  return "The project uses Yarn's Plug'n'Play, and Yarn is not on the PATH. Install Yarn.";
}

/** The file that an installed package's command runs. */
function entryOf(name: string, folder: string): string | undefined {
  const manifest = findUp(folder, `node_modules/${name}/package.json`);
  const bin: unknown = manifest && readManifest(manifest).bin;
  const path: unknown = typeof bin === "object" && bin ? Reflect.get(bin, name) : bin;
  return typeof path === "string" ? join(dirname(manifest!), path) : undefined;
}

/** The patterns that `--path-ignore-patterns` would replace. */
function ignoredByBunfig(folder: string): string[] {
  const file = join(folder, "bunfig.toml");
  try {
    const settings = (entryType(file) ? Bun.TOML.parse(readText(file)) : {}) as {
      test?: { pathIgnorePatterns?: string[] };
    };
    return [settings.test?.pathIgnorePatterns ?? []].flat();
  } catch {
    return []; // Bun reports the fault when it starts.
  }
}
