import { sumOf } from "../model/coverage.ts";
import { type Mutant, scoreOf } from "../model/mutation.ts";
import { type Finding, FINDING_CODES, type FindingCode, type Report, type SuiteFigures } from "../model/report.ts";
import { plural, shortChange } from "../base/text.ts";

const CHANGE_CHARACTERS = 50;

/** The numbers that a summary gives. */
export interface Figures {
  tests: number;
  passed: number;
  skipped: number;
  benchmarks: number;
  timed: number;
  /** Undefined when nothing was counted. */
  lines: { covered: number; total: number } | undefined;
  /** The findings of each code that has any, in order of urgency. */
  findings: [FindingCode, Finding[]][];
}

export function figuresOf({ sections, features, files, findings }: Report): Figures {
  const tests = [...sections, ...features].flatMap((topic) => topic.tests).filter(({ status }) => !status);
  const benchmarks = features.flatMap((topic) => topic.benchmarks);
  const counted = files.flatMap(({ coverage }) => coverage ?? []);

  const grouped = Map.groupBy(findings, ({ code }) => code);
  return {
    tests: tests.length,
    passed: tests.filter(({ outcome }) => outcome === "success").length,
    skipped: tests.filter(({ outcome }) => outcome === "skipped").length,
    benchmarks: benchmarks.length,
    timed: benchmarks.filter(({ results }) => results.length > 0).length,
    lines: counted.length > 0 ? sumOf(counted) : undefined,
    findings: FINDING_CODES.filter((code) => grouped.has(code)).map((code) => [code, grouped.get(code)!]),
  };
}

/** "3 verified, 1 ran, 0 not run, 0 failed", if there are any. */
export function exampleCounts({ examples }: Report): string | undefined {
  const count = (wanted: string): string =>
    `${examples.filter(({ status }) => status === wanted).length} ${wanted.replace("-", " ")}`;
  return examples.length > 0 ? ["verified", "ran", "not-run", "failed"].map(count).join(", ") : undefined;
}

export function suiteText({ passed, failed, skipped, broken, script }: SuiteFigures): string {
  if (script && !script.counted) return `${failed > 0 ? "failed" : "passed"} (its tests are not counted)`;
  const counts = `${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ""}`;
  return broken ? `did not run properly (${counts})` : counts;
}

/** The share of public features that are described. It is unknown if the list of features is incomplete. */
export function documented({
  documentation: { described, total, incomplete },
  findings,
}: Report): [share: string, note: string] | undefined {
  if (incomplete)
    return ["unknown", `${described} of the ${plural(total, "public feature")} found; the list is incomplete`];
  const lacking = findings.filter(({ code }) => code === "missing-doc").length;
  const caveat = lacking > 0 ? `; ${plural(lacking, "description")} ${lacking > 1 ? "are" : "is"} incomplete` : "";
  return total > 0
    ? [percent(described, total), `${described} of ${plural(total, "public feature")}${caveat}`]
    : undefined;
}

/** The share of lines that have run. It says so if a suite's tests are not in it. */
export function coverageFigure(
  { covered, total }: NonNullable<Figures["lines"]>,
  { coverageWithoutSuite }: Report,
): [share: string, note: string] {
  const scope = coverageWithoutSuite ? ", by the spec's tests and the examples alone, without the suite" : "";
  return [percent(covered, total), `${covered} of ${plural(total, "line")}${scope}`];
}

/** The share of branches that have run, if the code has any. */
export function branchFigure({ files }: Report): [share: string, note: string] | undefined {
  const counted = files.flatMap(({ coverage }) => coverage ?? []);
  const { covered, total } = sumOf(counted.map(({ branches }) => branches));
  if (total === 0) return undefined;
  if (!counted.some(({ atLeast }) => atLeast)) return [percent(covered, total), `${covered} of ${total}`];
  const suite = sumOf(counted.flatMap(({ suiteBranches }) => suiteBranches ?? []));
  if (covered === 0 && suite.total === 0) return ["unknown", "the suite reports none"];
  const more =
    suite.total > 0 ? `the suite counts ${suite.covered} of ${suite.total} in its own way` : "the suite reports none";
  return [`at least ${percent(covered, total)}`, `${covered} of ${total}; ${more}`];
}

/** The share of mutants that the tests have noticed, and how many have each fate. */
export function mutantFigure(mutants: Mutant[]): [share: string, note: string] {
  const { covered, total } = scoreOf(mutants);
  const fates = Map.groupBy(mutants, ({ status }) => status);
  const counts = (["killed", "timeout", "survived", "uncovered", "ignored"] as const)
    .filter((status) => fates.has(status))
    .map((status) => `${fates.get(status)!.length} ${status === "timeout" ? "timed out" : status}`);
  return [total > 0 ? percent(covered, total) : "none", counts.join(", ") || "there is nothing to mutate"];
}

/** A mutant's code before and after, each on one short line. */
export function mutantChange({ original, replacement }: Mutant): [before: string, after: string] {
  return shortChange(original, replacement, CHANGE_CHARACTERS);
}

/** Rounded down, so that 100% is all. */
export function percent(part: number, total: number): string {
  return `${Math.floor((100 * part) / total)}%`;
}

export function duration(nanoseconds: number): string {
  const [unit, size] = (
    [
      ["s", 1e9],
      ["ms", 1e6],
      ["µs", 1e3],
    ] as const
  ).find(([, least]) => nanoseconds >= least * 0.9995) ?? ["ns", 1];
  return `${Number((nanoseconds / size).toPrecision(3))} ${unit}`;
}

export function byteSize(bytes: number): string {
  if (bytes >= 1e6) return `${bytes / 1e6} MB`;
  return bytes >= 1e3 ? `${bytes / 1e3} kB` : `${Math.round(bytes)} B`;
}

/** Sorted numbers as runs: 1–3, 7. */
export function ranges(numbers: number[]): [from: number, to: number][] {
  const runs: [number, number][] = [];
  for (const number of numbers) {
    if (runs.length > 0 && number <= runs.at(-1)![1] + 1) runs.at(-1)![1] = number;
    else runs.push([number, number]);
  }
  return runs;
}
