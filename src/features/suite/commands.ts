import { dirname, join } from "node:path";
import type { RunnerName } from "../../model/suite.ts";
import { entryType, findUp, readManifest, relativePath } from "../../base/paths.ts";
import { readText } from "../../base/text.ts";
import { bunTestCommand } from "./install-probe.ts";
import { packageManagerOf, type Script, usesPlugAndPlay } from "./script.ts";

/** How to start a suite. */
export interface Command {
  words(probeHome: string): string[];
  env?: Record<string, string>;
  /** The path of Bun, if it is the package manager that runs a script. */
  bunRuns?: string | undefined;
}

const AS_BUN = { BUN_BE_BUN: "1" };

function onPath(name: string): string | null {
  return Bun.which(name, { PATH: process.env.PATH ?? "" });
}

/** Runs a script with the project's package manager. If that is not installed, npm or Manager's own Bun stands in. */
export function scriptCommand({ name, location }: Script): Command & { title: string } {
  const manager = [packageManagerOf(dirname(location.file)), "npm"].find(onPath) ?? "bun";
  const program = onPath(manager);
  return {
    title: name === "test" && manager !== "bun" ? `${manager} test` : `${manager} run ${name}`,
    words: () => [program ?? process.execPath, "run", name],
    env: program ? { npm_config_update_notifier: "false" } : AS_BUN,
    bunRuns: manager === "bun" ? (program ?? process.execPath) : undefined,
  };
}

/** Starts a runner by its name, without Manager's own specs. If it cannot be started, this returns the reason. */
export function runnerCommand(runner: RunnerName, folder: string, specFiles: string[]): Command | string {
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
