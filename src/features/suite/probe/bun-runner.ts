// Runs in place of `bun test`. Its arguments are the path of Bun, or "" for the Bun that runs it, and Bun's own.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { FILES, filesLeftOut, globOf, readRequest, Recording } from "./record.ts";

/** The `[test]` table of bunfig.toml. Bun lets it win over the flags. */
interface TestTable {
  coverage?: boolean;
  coverageDir?: string;
  coverageReporter?: string | string[];
  coverageThreshold?: unknown;
  pathIgnorePatterns?: string | string[];
  reporter?: { junit?: string };
}

const FLAGS = {
  config: { type: "string", short: "c" },
  coverage: { type: "boolean" },
  "coverage-dir": { type: "string" },
  "coverage-reporter": { type: "string", multiple: true },
  "reporter-outfile": { type: "string" },
} as const;
const REPLACED_FLAG = /^(?:--watch|--hot|(?:--config|-c)=.*)$/;

const [bun, ...args] = process.argv.slice(2);
const request = readRequest()!;
const recording = new Recording(request, "bun");
const flags = parseArgs({ args, options: FLAGS, strict: false }).values;
const bunfig = readBunfig(String(flags.config ?? "bunfig.toml").replace(/^=/, ""));
const table: TestTable = { ...bunfig?.test };

const junit = table.reporter?.junit ?? String(flags["reporter-outfile"] ?? recording.path("junit"));
table.reporter = { ...table.reporter, junit };
const lcov = request.coverage ? askForCoverage() : undefined;

const words = args.filter((word) => !REPLACED_FLAG.test(word));
const leftOut = filesLeftOut(request).map(globOf);
if (leftOut.length > 0) {
  delete table.coverageThreshold;
  // A flag replaces the patterns of bunfig.toml.
  if (words.some((word) => word.startsWith("--path-ignore-patterns")))
    words.push(...leftOut.map((glob) => `--path-ignore-patterns=${glob}`));
  else table.pathIgnorePatterns = [table.pathIgnorePatterns ?? [], leftOut].flat();
}
if (bunfig) {
  const file = join(recording.folder.path, "bunfig.toml");
  recording.folder.write(file, Bun.TOML.stringify({ ...bunfig, test: table })!);
  words.splice(words.indexOf("test") + 1, 0, `--config=${file}`);
}
const env = { ...process.env, BUN_BE_BUN: bun ? undefined : "1" };
const { status } = spawnSync(bun || process.execPath, bunfig ? words : args, { stdio: "inherit", env });
keep(junit, recording.path("junit"));
keep(lcov, recording.path("lcov"));
process.exit(status ?? 1);

/** Returns undefined if the file is malformed. Bun then runs with the user's own arguments, and reports that. */
function readBunfig(file: string): { test?: TestTable } | undefined {
  try {
    return existsSync(file) ? Bun.TOML.parse(readFileSync(file, "utf8")) : {};
  } catch {
    return undefined;
  }
}

/** Changes the table so that Bun writes an LCOV file, and returns that file's path. */
function askForCoverage(): string {
  const isOn = table.coverage ?? (flags.coverage || flags["coverage-reporter"]);
  const reporters = isOn ? [table.coverageReporter ?? flags["coverage-reporter"] ?? "text"].flat().map(String) : [];
  if (reporters.includes("lcov"))
    return join(table.coverageDir ?? String(flags["coverage-dir"] ?? "coverage"), FILES.lcov);
  if (!isOn) {
    recording.record.addedCoverage = true;
    delete table.coverageThreshold;
  }
  Object.assign(table, {
    coverage: true,
    coverageDir: recording.folder.path,
    coverageReporter: [...reporters, "lcov"],
  });
  return recording.path("lcov");
}

/** Copies a report that the project itself has asked for. */
function keep(file: string | undefined, copy: string): void {
  if (file && file !== copy && existsSync(file)) recording.folder.copy(file, copy);
}
