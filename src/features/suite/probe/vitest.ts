import { readFileSync, realpathSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { basename, dirname, join, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { filesLeftOut, globOf, Recording, type ProbeRequest, writeCases } from "./record.ts";
import { casesOfVitest, type VitestState } from "./vitest-cases.ts";

interface Coverage {
  enabled?: boolean;
  provider?: string;
  reporter?: string | unknown[];
  reportsDirectory?: string;
  thresholds?: { autoUpdate?: unknown };
}

/** What the command line gives, and what `test` in a configuration holds. */
interface TestOptions extends Record<string, unknown> {
  root?: string;
  coverage?: Coverage;
  typecheck?: { only?: boolean; enabled?: boolean };
}

interface ViteConfig {
  root?: string;
  test?: TestOptions;
}

interface Vitest {
  state: VitestState;
  config: { root: string };
  exit(): Promise<void>;
}

/** The part of "vitest/node" that is the same from version 1 on. */
interface VitestApi {
  parseCLI?(words: string[]): { filter: string[]; options: TestOptions };
  startVitest(mode: "test", filters: string[], options: TestOptions, vite: object): Promise<Vitest | undefined>;
}

/** With one of these words, Vitest runs no tests. */
const NO_TEST_RUN = /^(?:bench|list|init|doctor|complete|typecheck|-[hv]|--help|--version|--merge-?[rR]eports.*)$/;
const DEFAULT_COVERAGE_REPORTERS = ["text", "html", "clover", "json"];

/** The file that this process was started with, if that is Vitest's command. */
export function vitestEntry(): string | undefined {
  try {
    const entry = realpathSync(process.argv[1]!);
    if (basename(entry) !== "vitest.mjs") return undefined;
    const { name } = JSON.parse(readFileSync(join(dirname(entry), "package.json"), "utf8"));
    return name === "vitest" ? entry : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Starts Vitest through its API, in place of its command. Flags would not do: they replace the project's reporters,
 * and cannot tell whether its configuration turns coverage on.
 */
export function joinVitest(request: ProbeRequest, entry: string): void {
  if (process.argv.slice(2).some((word) => NO_TEST_RUN.test(word))) return;
  const recording = new Recording(request, "vitest");
  const loader = Module as unknown as { runMain(...args: unknown[]): void };
  const { runMain } = loader;
  loader.runMain = async (...args): Promise<void> => {
    const api: VitestApi = await import(pathToFileURL(createRequire(entry).resolve("vitest/node")).href);
    if (!api.parseCLI) {
      process.argv.push("--run", "--reporter=junit", `--outputFile.junit=${recording.path("junit")}`);
      runMain(...args);
      return;
    }
    const { filter, options } = api.parseCLI(["vitest", ...process.argv.slice(2)]);
    completeOptions(options, filter);
    const leftOut = filesLeftOut(request);
    if (leftOut.length > 0) options.cliExclude = [options.cliExclude ?? [], leftOut.map(globOf)].flat();
    const handler = (config: ViteConfig): void => {
      if (leftOut.length > 0) for (const { coverage } of [options, config.test ?? {}]) delete coverage?.thresholds;
      // Under `autoUpdate`, Vitest would rewrite its configuration file.
      for (const { coverage } of [options, config.test ?? {}]) delete coverage?.thresholds?.autoUpdate;
      if (request.coverage) askForCoverage(config, options, recording, entry);
    };
    const plugin = { name: "manager", enforce: "pre", config: { order: "pre", handler } };
    const vitest = await api.startVitest("test", filter, options, { plugins: [plugin] });
    if (!vitest) return;
    recording.record.folder = vitest.config.root;
    writeCases(recording.path("cases"), casesOfVitest(vitest.state));
    await vitest.exit();
  };
}

/** Does what Vitest's command does after it has parsed its flags, and turns watch mode off. */
function completeOptions(options: TestOptions, filters: string[]): void {
  options.run = true;
  options.watch = false;
  if (options.exclude) options.cliExclude = [options.exclude].flat();
  delete options.exclude;
  if (filters.some((filter) => filter.includes(":"))) options.includeTaskLocation ??= true;
  if (typeof options.typecheck?.only === "boolean") options.typecheck.enabled ??= true;
}

/** Changes the configuration and the flags alike, as versions of Vitest merge the two at different times. */
function askForCoverage(config: ViteConfig, options: TestOptions, recording: Recording, entry: string): void {
  config.test ??= {};
  const own: Coverage = { ...config.test.coverage, ...options.coverage };
  let changes: object;
  if (own.enabled) {
    const root = resolve(options.root ?? config.test.root ?? config.root ?? ".");
    const file = relative(resolve(root, own.reportsDirectory ?? "coverage"), recording.path("lcov"));
    const reporters = typeof own.reporter === "string" ? [own.reporter] : (own.reporter ?? DEFAULT_COVERAGE_REPORTERS);
    changes = { reporter: [...reporters, ["lcovonly", { file }]] };
  } else {
    const provider = ["v8", "istanbul"].find((name) => isInstalled(`@vitest/coverage-${name}`, entry));
    if (!provider) {
      recording.record.noCoverage = "To measure it, install @vitest/coverage-v8.";
      return;
    }
    recording.record.addedCoverage = true;
    delete config.test.coverage?.thresholds;
    delete options.coverage?.thresholds;
    changes = {
      enabled: true,
      provider,
      all: false,
      reportOnFailure: true,
      reportsDirectory: join(recording.folder.path, "coverage"),
      reporter: [["lcovonly", { file: relative(join(recording.folder.path, "coverage"), recording.path("lcov")) }]],
    };
  }
  config.test.coverage = Object.assign(config.test.coverage ?? {}, changes);
  if (options.coverage) Object.assign(options.coverage, changes);
}

/** Vitest wants a provider to be a package of the project, and imports it from its own folder. */
function isInstalled(name: string, entry: string): boolean {
  try {
    for (const from of [join(process.cwd(), "package.json"), entry]) createRequire(from).resolve(name);
    return true;
  } catch {
    return false;
  }
}
