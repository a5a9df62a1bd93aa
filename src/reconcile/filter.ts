import { type BenchmarkResult, topicName } from "../model/report.ts";
import { ManagerError } from "../source/error.ts";
import { didYouMean } from "../source/suggest.ts";
import { chainsOf, type Outline } from "./outline.ts";

/** Keeps the tests and findings whose feature, section or test header contains the text, in any case. */
export function applyFilter(outline: Outline, text: string): void {
  const fits = (name: string): boolean => name.toLowerCase().includes(text.toLowerCase());
  const chosen = new Set(outline.entries.filter(({ topic }) => fits(topicName(topic))));
  for (const entry of outline.entries) {
    if (chosen.has(entry)) continue;
    const kept = new Set(
      chainsOf(entry.tests)
        .filter((chain) => chain.some(({ shown }) => shown.headers.some(fits)))
        .flat()
        .map(({ shown }) => shown),
    );
    const { topic } = entry;
    const before = { test: topic.tests, benchmark: topic.benchmarks };
    entry.tests = entry.tests.filter(({ shown }) => kept.has(shown));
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
    const names = outline.entries.flatMap(({ topic, entity }) => [topicName(topic), entity?.name ?? ""]);
    throw new ManagerError(
      `The filter "${text}" matches no feature, section or test header.`,
      didYouMean(text, names, "Give a part of one's name."),
    );
  }
  outline.chosen = chosen;
  outline.findings.splice(0, Infinity, ...outline.findings.filter(({ entry }) => chosen.has(entry)));
}
