import type { Draft } from "../reconcile/draft.ts";
import { type BenchmarkResult, topicName } from "../report/report.ts";
import { ManagerError } from "../source/error.ts";
import { didYouMean } from "../source/suggest.ts";
import { chainsOf } from "./subjects.ts";

/** Keeps the tests and findings whose feature, section or test header contains the text, in any case. */
export function applyFilter(draft: Draft, text: string): void {
  const fits = (name: string): boolean => name.toLowerCase().includes(text.toLowerCase());
  const chosen = new Set(draft.entries.filter(({ topic }) => fits(topicName(topic))));
  for (const entry of draft.entries) {
    if (chosen.has(entry)) continue;
    const kept = new Set(
      chainsOf(entry.tests)
        .filter((chain) => chain.some(({ result }) => result.headers.some(fits)))
        .flat()
        .map(({ result }) => result),
    );
    const { topic } = entry;
    const before = { test: topic.tests, benchmark: topic.benchmarks };
    entry.tests = entry.tests.filter(({ result }) => kept.has(result));
    topic.tests = topic.tests.filter((result) => kept.has(result));
    topic.benchmarks = topic.benchmarks.filter((result) => kept.has(result));
    topic.items = topic.items.filter((item) => {
      if (item.type !== "test" && item.type !== "benchmark") return true;
      item.index = (item.type === "test" ? topic.tests : topic.benchmarks).indexOf(
        before[item.type][item.index] as BenchmarkResult,
      );
      return item.index >= 0;
    });
    if (kept.size > 0) chosen.add(entry);
  }
  if (chosen.size === 0) {
    const names = draft.entries.flatMap(({ topic, entity }) => [topicName(topic), entity?.name ?? ""]);
    throw new ManagerError(
      `The filter "${text}" matches no feature, section or test header.`,
      didYouMean(text, names, "Give a part of one's name."),
    );
  }
  draft.chosen = chosen;
  draft.findings.splice(0, Infinity, ...draft.findings.filter(({ entry }) => chosen.has(entry)));
}
