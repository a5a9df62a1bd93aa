import type { ContentItem } from "../model/content.ts";
import { type Subject, trialNumber } from "../model/plan.ts";
import {
  type Example,
  type Finding,
  FINDING_CODES,
  type FindingCode,
  hasFailed,
  pointerTo,
  type Report,
  SUITE_CASES,
  type TestResult,
  type Topic,
  type Unchecked,
} from "../model/report.ts";
import type { Results } from "../model/results.ts";
import { IDENTITY } from "../model/rules.ts";
import { ELSEWHERE } from "../model/shard.ts";
import type { OutlinePlan } from "../plan/plan.ts";
import { type Entry, type Found, isPrivateMatter, type Outline, type OutlineFinding } from "../outline/outline.ts";
import { fileEntries } from "./files.ts";
import { offSignatureMessage, testResultOf, withTime } from "./outcomes.ts";
import { isCovered, shownCases, suiteDoubts, suiteFigures, suiteFindings } from "./suites.ts";

/** What running the examples adds to the report. */
export interface CheckedExamples {
  examples: Example[];
  findings: OutlineFinding[];
  /** The examples that ran, which are listed among their topic's tests too. */
  tests: Map<Topic, TestResult[]>;
  blocks: Map<ContentItem, Example>;
  unchecked: Unchecked[];
}

export function noExamples(): CheckedExamples {
  return { examples: [], findings: [], tests: new Map(), blocks: new Map(), unchecked: [] };
}

/** What the other steps contribute to the report. */
interface Contributions {
  found: Found;
  examples?: CheckedExamples;
  /** The codes of the findings that fail the run. */
  failing: ReadonlySet<FindingCode>;
  /** Whether the project's own suite has started this run. */
  insideSuite?: boolean;
  /** Whether the project has a suite that should have run, and did not. */
  lacksSuite?: boolean;
}

/** Makes the report from a finished outline and the results of its plan, and changes neither. */
export function report(outline: Outline, plan: OutlinePlan, results: Results, contributions: Contributions): Report {
  const { found, examples: checked = noExamples(), failing, insideSuite, lacksSuite } = contributions;
  const { entries, contexts, documentation } = outline;
  const { ran, failures } = joinResults(outline, plan, results);
  const marked = (_: string, item: ContentItem): unknown => {
    const { status, reason } = checked.blocks.get(item) ?? {};
    return status ? { ...item, checked: { status, reason } } : item;
  };
  const withResults = <T extends Topic>(topic: T): T => {
    const examples = checked.tests.get(topic) ?? [];
    const items: ContentItem[] =
      checked.blocks.size > 0 ? JSON.parse(JSON.stringify(topic.items, marked)) : topic.items;
    return {
      ...topic,
      items: [
        ...items,
        ...examples.map((_, at): ContentItem => ({ type: "test", index: topic.tests.length + at, dev: true })),
      ],
      tests: [...topic.tests.map((shown) => ran.get(shown) ?? shown), ...examples],
      benchmarks: topic.benchmarks.map((shown) => ran.get(shown) ?? shown),
    };
  };
  const order = new Map(entries.map((entry, index) => [entry, index]));
  const { suites = [] } = results;
  // A run that the suite has started cannot know what the suite covers.
  const mayBeCovered = (entry: Entry): boolean => insideSuite || isCovered(suites, entry);
  const drift = found.findings.filter(({ code, entry }) => code !== "missing-test" || !mayBeCovered(entry));
  const isSuiteMeasured = suites.some(({ hits }) => hits.size > 0);
  const isSuiteUnmeasured = (outline.spec.suites.length > 0 || !!lacksSuite) && !isSuiteMeasured;
  const isMeasured = !isSuiteUnmeasured || plan.trials > 0;
  const doubts = suites.flatMap((suite) => suiteDoubts(outline, suite));
  const unchecked = [...outline.program.unchecked, ...(found.unchecked ?? []), ...doubts];
  // An example that states a wrong result is wrong for its readers, whether or not its feature can be imported.
  const isExcused = (entry: Entry, { [IDENTITY]: { rule } }: Omit<OutlineFinding, "entry">): boolean =>
    isPrivateMatter(entry) && rule !== "failing-example";
  const findings = [...drift, ...failures, ...checked.findings, ...suites.flatMap((one) => suiteFindings(outline, one))]
    .toSorted(
      (a, b) =>
        FINDING_CODES.indexOf(a.code) - FINDING_CODES.indexOf(b.code) || order.get(a.entry)! - order.get(b.entry)!,
    )
    .map(({ entry, ...finding }): Finding =>
      Object.assign(finding, {
        feature: entry.entity && finding.feature === entry.entity.path ? entry.topic.path : finding.feature,
        anchor: entry.topic.anchor,
        fails: !!finding.binding || (failing.has(finding.code) && !isExcused(entry, finding)),
      }),
    );
  return {
    format: 1,
    title: contexts[0]!.module.name,
    failed: findings.some(({ fails }) => fails),
    package: outline.project.info,
    modules: contexts.map(({ module }) => module),
    sections: entries.flatMap((entry) => (entry.entity ? [] : [withResults(entry.topic)])),
    features: entries.flatMap((entry) => (entry.entity ? [withResults(entry.topic)] : [])),
    findings,
    examples: checked.examples,
    suites: suites.map(suiteFigures),
    files: fileEntries(outline, isMeasured ? results : { ...results, counts: undefined }),
    unmeasured: (!isMeasured && !!results.counts) || undefined,
    coverageWithoutSuite: (isSuiteUnmeasured && isMeasured && !!results.counts) || undefined,
    documentation,
    notes: [...found.notes, ...suites.flatMap(({ notes }) => notes)],
    unchecked: [...unchecked, ...checked.unchecked, ...limitsReached(results)],
    [SUITE_CASES]: suites.map((suite) => shownCases(outline, suite)),
  };
}

/** The tests that passed only as far as a limit let Manager look. */
function limitsReached({ trials }: Results): Unchecked[] {
  const reasons = Object.values(trials).flatMap(({ outcome, limit }) => (outcome === "success" && limit) || []);
  return [...Map.groupBy(reasons, String)].map(([reason, { length }]) => ({ reason, count: length }));
}

/**
 * Maps each test of the outline to its result. It also returns a finding for each failure, and one for a feature's
 * first result that fits none of its signatures.
 */
function joinResults(
  outline: Outline,
  plan: OutlinePlan,
  results: Results,
): { ran: Map<TestResult, TestResult>; failures: OutlineFinding[] } {
  const ran = new Map<TestResult, TestResult>();
  const failures: OutlineFinding[] = [];
  const offSignature = new Set<Subject>();
  for (const { entry, subject, chain, tests } of plan.chains) {
    tests.forEach((one, step) => {
      const { test, shown } = one;
      if (chain.elsewhere && shown.outcome === "success")
        return void ran.set(shown, { ...shown, outcome: "skipped", message: ELSEWHERE });
      const numbers = subject.implementations.map((_, which) => trialNumber(chain, which, step));
      const trials = numbers.map((trial) => results.trials[trial]);
      const ranking = results.rankings[chain.first];
      const result = testResultOf(outline, subject, one, trials);
      ran.set(shown, withTime(ranking && chain.timed ? { ...result, ...ranking } : result, results.times, numbers));
      const off = !offSignature.has(subject) && trials.find((trial) => trial?.offSignature)?.offSignature;
      if (off) {
        const message = offSignatureMessage(off);
        failures.push(outline.finding(entry, { rule: "result-off-signature", message, location: test.location }));
        offSignature.add(subject);
      }
      if (!hasFailed(result.outcome) || result === shown) return;
      const location = { ...test.location, line: result.failures[0]?.line ?? test.location.line };
      failures.push(
        outline.finding(entry, {
          rule: "failing-test",
          code: result.outcome,
          message: result.message!,
          location,
          result: pointerTo(entry.topic, shown),
        }),
      );
    });
  }
  return { ran, failures };
}
