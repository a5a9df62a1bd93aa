import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import type { Suite, SuiteCase, SuiteResult } from "../model/suite.ts";
import { messageOf } from "../source/error.ts";
import { LIMITS } from "../source/limits.ts";
import { findUp } from "../source/paths.ts";
import { readJest, readJunit, readLcov } from "./reports.ts";
import { type Invocation, invocationOf } from "./runners.ts";

const TAIL_LINES = 30;

/** Runs the project's other tests. `outer` marks the environment, so that a run inside them does not start them again. */
export async function runSuite(
  { runner, location }: Suite,
  specFiles: string[],
  coverage: boolean,
  outer: Record<string, string>,
): Promise<SuiteResult> {
  const named = typeof runner === "string";
  const folder = dirname((named && findUp(dirname(location.file), "package.json")) || location.file);
  const name = named ? runner : [runner.command].flat().join(" ");
  const result: SuiteResult = { name, location, cases: [], fault: undefined, hits: new Map(), note: undefined };
  const out = mkdtempSync(join(tmpdir(), "manager-suite-"));
  try {
    const shell = process.platform === "win32" ? ["cmd", "/c"] : ["sh", "-c"];
    const invocation = named
      ? invocationOf(runner, { folder, out, coverage, specFiles })
      : {
          command: typeof runner.command === "string" ? [...shell, runner.command] : [...runner.command],
          results: resolve(folder, runner.junit),
          lcov: coverage && runner.lcov ? resolve(folder, runner.lcov) : undefined,
        };
    if (typeof invocation === "string") return { ...result, fault: invocation };
    return {
      ...result,
      ...(await invoke({ ...invocation, env: { ...invocation.env, ...outer } }, name, folder, out, specFiles)),
    };
  } catch (error) {
    return { ...result, fault: `It cannot be started: ${messageOf(error)}` };
  } finally {
    rmSync(out, { recursive: true, force: true });
  }
}

function stampOf(file: string | undefined): string | undefined {
  const stats = file ? statSync(file, { bigint: true, throwIfNoEntry: false }) : undefined;
  return stats && `${stats.mtimeNs} ${stats.ino}`;
}

async function invoke(
  { command, env, results, lcov, note }: Invocation,
  name: string,
  folder: string,
  out: string,
  specFiles: string[],
): Promise<Partial<SuiteResult>> {
  const before = new Map([results, lcov].map((file) => [file, stampOf(file)]));
  const isFresh = (file: string | undefined): file is string => !!stampOf(file) && stampOf(file) !== before.get(file);
  // Into files, as a pipe stays open for as long as any process that the tests leave behind.
  const logs = [join(out, "stdout"), join(out, "stderr")] as const;
  const bin = findUp(folder, "node_modules/.bin");
  const PATH = [bin ?? [], process.env.PATH ?? []].flat().join(process.platform === "win32" ? ";" : ":");
  const child = Bun.spawn(command, {
    cwd: folder,
    env: { ...process.env, PATH, NO_COLOR: "1", FORCE_COLOR: undefined, ...env },
    stdio: ["ignore", Bun.file(logs[0]), Bun.file(logs[1])],
    timeout: LIMITS.suiteMs,
  });
  await child.exited;
  const ending = child.signalCode ? `was ended by ${child.signalCode}` : `exited with ${child.exitCode}`;
  const fault = (cause: string): string => {
    const said = stripVTControlCharacters(logs.map((log) => readFileSync(log, "utf8")).join("\n")).trim();
    return said ? `${cause} It printed:\n${said.split("\n").slice(-TAIL_LINES).join("\n")}` : cause;
  };
  if (!isFresh(results))
    return {
      fault: fault(`It ${ending}, and ${stampOf(results) ? "left its old report as it was" : "wrote no report"}.`),
    };
  let all: SuiteCase[];
  try {
    all = (results.endsWith("jest.json") ? readJest : readJunit)(readFileSync(results, "utf8"), folder);
  } catch (error) {
    return { fault: fault(`It ${ending}, and its report cannot be read: ${messageOf(error)}.`) };
  }
  const cases = all.filter(({ file }) => !specFiles.includes(file!));
  const hits = isFresh(lcov) ? readLcov(readFileSync(lcov, "utf8"), folder) : new Map();
  const unexplained = child.exitCode !== 0 && all.every(({ state }) => state !== "failed");
  const ran = cases.some(({ state }) => state !== "skipped");
  return {
    cases,
    hits,
    fault: !ran ? fault("It ran no test.") : unexplained ? fault(`It ${ending}, though no test failed.`) : undefined,
    note:
      note ??
      (lcov && hits.size === 0 && ran ? `The coverage of ${name} is not counted, as it reported none.` : undefined),
  };
}
