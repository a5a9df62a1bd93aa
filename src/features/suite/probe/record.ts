import { readFileSync } from "node:fs";
import { basename, delimiter, dirname, join, relative } from "node:path";
import { OwnFolder } from "../../../base/disk.ts";
import type { RunnerName, SuiteCase } from "../../../model/suite.ts";

/** The environment variable that holds a `ProbeRequest`, as JSON. */
export const REQUEST_VARIABLE = "MANAGER_PROBE";

/** What Manager asks of the probe, in every process of a suite. */
export interface ProbeRequest {
  /** The folder of the probe's own files. Each runner that starts gets a folder in its `runs`. */
  home: string;
  coverage: boolean;
  /** Whether to record the steps of the script. */
  steps?: boolean | undefined;
}

/** What the probe knows of one runner that has started. */
export interface RunnerRecord {
  runner: RunnerName;
  /** The folder that the paths in its reports are relative to. */
  folder: string;
  /** Whether the probe turned coverage on, which the script itself did not. */
  addedCoverage?: boolean;
  /** Why there is no coverage. */
  noCoverage?: string;
  /** Its exit status, once it has ended. */
  status?: number;
}

/** The names of files in `home`, and in a runner's folder. */
export const FILES = {
  preload: "preload.cjs",
  // No name here may look like a test's, as the temporary folder may be inside the project.
  bunTest: "bun-runner.cjs",
  jestReporter: "jest-reporter.cjs",
  nodeReporter: "node-reporter.mjs",
  shims: "bin",
  runs: "runs",
  steps: "steps",
  waiting: "waiting",
  leftOut: "left-out.json",
  record: "record.json",
  cases: "cases.json",
  junit: "junit.xml",
  lcov: "lcov.info",
} as const;

export function readRequest(): ProbeRequest | undefined {
  const text = process.env[REQUEST_VARIABLE];
  return text ? (JSON.parse(text) as ProbeRequest) : undefined;
}

/** The test files that a watching run can do without. A coverage threshold must not be held against the rest. */
export function filesLeftOut({ home }: ProbeRequest): string[] {
  return JSON.parse(readFileSync(join(home, FILES.leftOut), "utf8"));
}

/** A glob that matches one file, from the working directory. */
export function globOf(file: string): string {
  return relative(process.cwd(), file)
    .replaceAll("\\", "/")
    .replace(/[*?[\]{}()!]/g, "\\$&");
}

/** The part of NODE_OPTIONS that loads the probe. */
export function preloadOption(home: string): string {
  return `--require ${JSON.stringify(join(home, FILES.preload))}`;
}

/** The folder in which one runner's results are left for Manager. */
export class Recording {
  readonly folder: OwnFolder;
  readonly record: RunnerRecord;

  /** Starts a recording. The probe leaves the environment here, so the tests run as they would without Manager. */
  constructor({ home }: ProbeRequest, runner: RunnerName) {
    this.folder = OwnFolder.unique(join(home, FILES.runs, `${Date.now()}-`));
    this.record = { runner, folder: process.cwd() };
    this.#save();
    leaveEnvironment(home);
    process.on("exit", (status) => {
      this.record.status = Number(process.exitCode ?? status);
      this.#save();
    });
  }

  path(file: "cases" | "junit" | "lcov"): string {
    return join(this.folder.path, FILES[file]);
  }

  #save(): void {
    this.folder.write(FILES.record, JSON.stringify(this.record));
  }
}

export function writeCases(file: string, cases: SuiteCase[]): void {
  new OwnFolder(dirname(file)).write(basename(file), JSON.stringify(cases));
}

function leaveEnvironment(home: string): void {
  const { env } = process;
  delete env[REQUEST_VARIABLE];
  const options = env.NODE_OPTIONS?.replaceAll(preloadOption(home), "").trim();
  if (options) env.NODE_OPTIONS = options;
  else delete env.NODE_OPTIONS;
  const shims = join(home, FILES.shims);
  const folders = env.PATH?.split(delimiter) ?? [];
  if (folders.includes(shims)) env.PATH = folders.filter((folder) => folder !== shims).join(delimiter);
}
