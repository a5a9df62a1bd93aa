import type { Facts } from "../analyze/facts/facts.ts";
import type { SuiteFigures, Unchecked } from "../model/report.ts";
import type { SuiteCase, SuiteResult } from "../model/suite.ts";
import { declaredAt, type Entry, type Outline, type OutlineFinding } from "../outline/outline.ts";
import { cut, LIMITS } from "../base/limits.ts";

export function suiteFigures({ name, cases, fault, script }: SuiteResult): SuiteFigures {
  const count = (wanted: string): number => cases.filter(({ state }) => state === wanted).length;
  return {
    name,
    passed: count("passed"),
    failed: count("failed"),
    skipped: count("skipped"),
    broken: !!fault || undefined,
    script,
  };
}

/** The tests of a suite, with the report's paths. */
export function shownCases(outline: Outline, { cases }: SuiteResult): SuiteCase[] {
  return cases.map((one) => ({ ...one, file: one.file && outline.relative(one.file) }));
}

/** The failures of a suite. They belong to no feature, so they are shown with the first entry. */
export function suiteFindings(
  outline: Outline,
  { name, location, cases, fault, script }: SuiteResult,
): OutlineFinding[] {
  if (script?.status === 0) return [];
  const common = { rule: "failing-suite", feature: null, binding: true, suite: name } as const;
  const entry = outline.entries[0]!;
  const failures = cases
    .filter(({ state }) => state === "failed")
    .map(({ name: title, file, line = 1, text }) =>
      outline.finding(entry, {
        ...common,
        message: cut(`${title}\n${text}`.trim(), LIMITS.valueCharacters),
        location: file ? { file, line } : location,
      }),
    );
  return fault
    ? [outline.finding(entry, { ...common, code: "untestable", message: fault, location }), ...failures]
    : failures;
}

/** Why a suite that has not failed is still no evidence that the listed code works. */
export function suiteDoubts({ program }: Outline, suite: SuiteResult): Unchecked[] {
  const { name, script, hits, hasBuilt } = suite;
  const { passed, failed, broken } = suiteFigures(suite);
  if (broken || (script ? script.status !== 0 : failed > 0)) return [];
  if (failed > 0)
    return [{ reason: `${name} exited with 0, so its failing tests do not fail the run.`, count: failed }];
  if (passed === 0) return [{ reason: `${name} has run no test.`, count: 1 }];

  const code = [...program.listed].map((file) => program.resolver.codeOf(file) ?? file);
  const counts = code.flatMap(({ path, facts }) => suiteCounts([suite], path, facts.counted));
  if (hits.size === 0 || hasBuilt || counts.length === 0 || counts.some((count) => count > 0)) return [];
  return [
    {
      reason: `${name} has not been seen to run any of the listed code. If its tests import a build, that may be out of date.`,
      count: 1,
    },
  ];
}

/** How often the suites ran each of our counted places. They count by the line, and by the function. */
export function suiteCounts(suites: SuiteResult[], file: string, counted: Facts["counted"]): number[] {
  const all = suites.flatMap(({ hits }) => hits.get(file) ?? []);
  return counted.map(([line, name, declared], at) =>
    all.reduce((sum, { lines, functions, uncalled }) => {
      const next = counted[at + 1]?.[0];
      const calls = name === undefined ? undefined : functions.get(declared!);
      // The line of a function that was never called may have run, to define it.
      const unsure = line === declared && uncalled;
      const entered = unsure || (counted[at - 1]?.[2] === line && functions.get(line) === 0) ? 0 : undefined;
      return sum + (calls ?? entered ?? lines.get(line || next || 0) ?? 0);
    }, 0),
  );
}

/** Whether a suite has run any of a feature's own code. */
export function isCovered(suites: SuiteResult[], { entity }: Entry): boolean {
  const owner = entity && (entity.aliasOf ?? entity);
  const start = owner && declaredAt(owner);
  const { file, declaration } = owner?.code ?? owner ?? {};
  if (!start || !file || suites.length === 0) return false;
  const counts = suiteCounts(suites, file.path, file.facts.counted);
  return file.facts.counted.some(
    ([line, , declared = line], at) => counts[at]! > 0 && declared >= start.line && declared <= declaration!.endLine,
  );
}
