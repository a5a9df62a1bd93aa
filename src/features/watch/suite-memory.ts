import { dirname } from "node:path";
import { projectFiles } from "../../analyze/program/files.ts";
import { ManagerError } from "../../base/error.ts";
import { findUp } from "../../base/paths.ts";
import type { Hits, SuiteResult } from "../../model/suite.ts";
import type { Outline } from "../../outline/outline.ts";
import { LookStates } from "../../syntax/look-states.ts";
import type { NotRun } from "../suite/run.ts";

/** Code that says this may depend on files that it does not import. */
const UNSEEN_INPUTS =
  /child_process|["'](?:node:)?fs\b|\bBun\.(?:spawn|file|\$)|\bexeca\b|\bWorker\b|import\.meta\.glob|\b(?:import|require)\(\s*[^\s"']/;

/** Keeps a suite from running the files that import nothing which has changed, and gives their earlier results. */
export class SuiteMemory {
  /** How many tests the last run has left out. */
  leftOut = 0;
  /** The run's own outputs. */
  written: string[] = [];
  readonly #earlier = new Map<number, { result: SuiteResult; states: Map<string, string> }>();

  /** `run` runs the suite that has this number, without some of its files. */
  async run(
    outline: Outline,
    number: number,
    run: (leftOut: string[]) => Promise<SuiteResult | NotRun>,
  ): Promise<SuiteResult | NotRun> {
    const { file } = outline.spec.suites[number]!.location;
    const looks = new LookStates();
    const paths = projectFiles(dirname(findUp(dirname(file), "package.json") ?? file));
    const states = new Map(paths.map((path) => [path, looks.of({ kind: "content", path })]));
    const earlier = this.#earlier.get(number);
    this.#earlier.delete(number);
    const changed = [...new Set([...paths, ...(earlier?.states.keys() ?? [])])].filter(
      (path) => states.get(path) !== earlier?.states.get(path) && !this.written.includes(path),
    );
    const leftOut = earlier ? unrelatedFiles(earlier.result, changed, outline) : [];
    const fresh = await run(leftOut);
    if ("reason" in fresh) return fresh;

    const ran = new Set(fresh.cases.map((one) => one.file));
    const kept = earlier?.result.cases.filter((one) => leftOut.includes(one.file!) && !ran.has(one.file)) ?? [];
    const result =
      kept.length > 0
        ? {
            ...fresh,
            cases: [...fresh.cases, ...kept],
            hits: withEarlierHits(fresh.hits, earlier!.result.hits, changed),
          }
        : fresh;
    this.leftOut += kept.length;
    this.#earlier.set(number, { result, states });
    return result;
  }
}

/** The files that have passed, and that no change can reach. If a changed file is imported by none, any may depend on it. */
function unrelatedFiles(
  { cases, fault }: SuiteResult,
  changed: string[],
  { program: { resolver }, spec }: Outline,
): string[] {
  if (fault || cases.some(({ file }) => !file)) return [];
  const unexplained = new Set(changed.filter((path) => !spec.specFiles.includes(path)));
  const unrelated: string[] = [];
  const byFile = Map.groupBy(cases, ({ file }) => file!);
  try {
    for (const [path, own] of byFile) {
      const reached = new Set([resolver.file(path)]);
      for (const file of reached)
        for (const next of resolver.importsOf(file).files) reached.add(resolver.codeOf(next) ?? next);
      const isInDoubt = [...reached].some(
        (file) => resolver.importsOf(file).missing.length > 0 || UNSEEN_INPUTS.test(file.text),
      );
      const touched = [...reached].filter((file) => changed.includes(file.path));
      for (const file of touched) unexplained.delete(file.path);
      if (touched.length === 0 && reached.size > 1 && !isInDoubt && own.every(({ state }) => state !== "failed"))
        unrelated.push(path);
    }
  } catch (error) {
    if (error instanceof ManagerError) return []; // The runner reports a file that cannot be read.
    throw error;
  }
  // A runner fails if it has no file to run.
  return unexplained.size > 0 ? [] : unrelated.slice(unrelated.length === byFile.size ? 1 : 0);
}

/** What has run in an unchanged file stays covered, as it cannot be told which of the suite's files ran it. */
function withEarlierHits(fresh: Map<string, Hits>, earlier: Map<string, Hits>, changed: string[]): Map<string, Hits> {
  const higher = <Key>(one: Map<Key, number>, other: Map<Key, number> | undefined): Map<Key, number> =>
    new Map([...one].map(([key, count]) => [key, Math.max(count, other?.get(key) ?? 0)]));
  const all = new Map(fresh);
  for (const [file, was] of earlier) {
    const now = fresh.get(file);
    if (changed.includes(file)) continue;
    all.set(file, {
      ...was,
      lines: higher(was.lines, now?.lines),
      functions: higher(was.functions, now?.functions),
      arms: was.arms && higher(was.arms, now?.arms),
    });
  }
  return all;
}
