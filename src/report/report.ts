import type { Item } from "../model/content.ts";
import { type Plan, trialNumber } from "../model/plan.ts";
import {
  type BenchmarkResult,
  type Finding,
  FINDING_CODES,
  type FindingCode,
  type Report,
  type TestResult,
  type Topic,
} from "../model/report.ts";
import type { Results } from "../model/results.ts";
import { testedEntries } from "../plan/plan.ts";
import { isPrivateMatter, type Outline, type OutlineFinding } from "../reconcile/outline.ts";
import { fileEntries } from "./files.ts";
import { offSignatureMessage, testResultOf } from "./outcomes.ts";

/** Makes the report from a finished outline and the results of its plan, and changes neither. */
export function report(outline: Outline, plan: Plan, results: Results, failing: ReadonlySet<FindingCode>): Report {
  const { entries, contexts, documentation } = outline;
  const { ran, failures } = joinResults(outline, plan, results);
  const outcomes = new Map(outline.examples.map(({ block, test }) => [block as Item, ran.get(test.shown)?.outcome]));
  const exemplified = new Set(outline.examples.map(({ entry }): Topic => entry.topic));
  const withResults = <T extends Topic>(topic: T): T => ({
    ...topic,
    items: exemplified.has(topic)
      ? JSON.parse(
          JSON.stringify(topic.items, (_, item) =>
            outcomes.has(item) ? { ...item, outcome: outcomes.get(item) } : item,
          ),
        )
      : topic.items,
    tests: topic.tests.map((shown) => ran.get(shown) ?? shown),
    benchmarks: topic.benchmarks.map((shown) => ran.get(shown) ?? shown),
  });
  const order = new Map(entries.map((entry, index) => [entry, index]));
  const findings = [...outline.findings, ...failures]
    .toSorted(
      (a, b) =>
        FINDING_CODES.indexOf(a.code) - FINDING_CODES.indexOf(b.code) || order.get(a.entry)! - order.get(b.entry)!,
    )
    .map(({ entry, ...finding }): Finding =>
      Object.assign(finding, {
        feature: entry.entity && finding.feature === entry.entity.path ? entry.topic.path : finding.feature,
        anchor: entry.topic.anchor,
        fails: failing.has(finding.code) && !isPrivateMatter(entry),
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
    files: fileEntries(outline, results),
    documentation,
    notes: outline.program.notes,
  };
}

/** Each test's result, by how the outline shows it; a finding for each failure, and for a subject's first result that fits no signature. */
function joinResults(
  outline: Outline,
  plan: Plan,
  results: Results,
): { ran: Map<TestResult, TestResult>; failures: OutlineFinding[] } {
  const ran = new Map<TestResult, TestResult>();
  const failures: OutlineFinding[] = [];
  const tested = testedEntries(outline);
  plan.subjects.forEach((subject, at) => {
    const { entry, chains } = tested[at]!;
    let signed = true;
    subject.chains.forEach((chain, number) => {
      chains[number]!.forEach((one, step) => {
        const { test, shown } = one;
        const trials = subject.implementations.map((_, which) => results.trials[trialNumber(chain, which, step)]);
        const ranking = results.rankings[chain.first];
        const result = testResultOf(outline, subject, one, trials);
        ran.set(shown, ranking && chain.timed ? { ...result, ...ranking } : result);
        const off = signed && trials.find((trial) => trial?.offSignature)?.offSignature;
        if (off) failures.push(outline.finding("bad-doc", entry, offSignatureMessage(off), test.location));
        signed &&= !off;
        if (result.outcome === "success") return;
        const where =
          test.role === "benchmark"
            ? ({ type: "benchmark", index: entry.topic.benchmarks.indexOf(shown as BenchmarkResult) } as const)
            : ({ type: "test", index: entry.topic.tests.indexOf(shown) } as const);
        failures.push(outline.finding(result.outcome, entry, result.message!, test.location, { result: where }));
      });
    });
  });
  return { ran, failures };
}
