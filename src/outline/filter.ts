import { isUnattended } from "../base/environment.ts";
import { type BenchmarkResult, topicName } from "../model/report.ts";
import { ManagerError } from "../base/error.ts";
import { didYouMean } from "../base/suggest.ts";
import { plural } from "../base/text.ts";
import { chainsOf, type Entry, type Found, type Outline, type OutlineTest } from "./outline.ts";

/** Keeps the tests and findings whose feature, section or test header contains the text, in any case. */
export function applyFilter(outline: Outline, text: string): void {
  const fits = (name: string): boolean => name.toLowerCase().includes(text.toLowerCase());
  const chosen = new Set(outline.entries.filter(({ topic }) => fits(topicName(topic))));
  for (const entry of outline.entries) {
    if (!chosen.has(entry) && keepTests(entry, ({ shown }) => shown.headers.some(fits))) chosen.add(entry);
  }
  if (chosen.size === 0) {
    const names = outline.entries.flatMap(({ topic, entity }) => [topicName(topic), entity?.name ?? ""]);
    throw new ManagerError(
      `The filter "${text}" matches no feature, section or test header.`,
      didYouMean(text, names, "Give a part of one's name."),
    );
  }
  outline.chosen = chosen;
}

/** Keeps the tests that `only` marks, if there are any. In CI and in the hook, each of them is a Bad test too. */
export function applyOnly(outline: Outline): Found {
  const marked = outline.entries.flatMap((entry) =>
    entry.tests.flatMap(({ test }) => (test.only ? { entry, test } : [])),
  );
  if (marked.length === 0) return { findings: [], notes: [] };
  outline.chosen = new Set(outline.entries.filter((entry) => keepTests(entry, ({ test }) => !!test.only)));

  const message = "only(…) leaves the other tests unrun, so it fails in CI and in the hook. Remove it.";
  const findings = (isUnattended() ? marked : []).map(({ entry, test }) =>
    outline.finding(entry, { rule: "focused-test", message, location: test.location, binding: true }),
  );
  const them = marked.length > 1 ? "them" : "it";
  return {
    findings,
    notes: [`Only the ${plural(marked.length, "test")} that only(…) marks ran, with what goes with ${them}.`],
  };
}

/** Keeps the chains that hold a wanted test, and returns whether there is one. */
function keepTests(entry: Entry, wanted: (test: OutlineTest) => boolean): boolean {
  const { topic } = entry;
  const chains = chainsOf(entry.tests).filter((chain) => chain.some(wanted));
  const kept = new Set(chains.flat().map(({ shown }) => shown));
  const before = { test: topic.tests, benchmark: topic.benchmarks };
  entry.tests = entry.tests.filter(({ shown }) => kept.has(shown));
  entry.unrun = [];
  topic.tests = topic.tests.filter((result) => kept.has(result));
  topic.benchmarks = topic.benchmarks.filter((result) => kept.has(result));
  topic.items = topic.items.filter((item) => {
    if (item.type !== "test" && item.type !== "benchmark") return true;
    item.index = (item.type === "test" ? topic.tests : topic.benchmarks).indexOf(
      before[item.type][item.index] as BenchmarkResult,
    );
    return item.index >= 0;
  });
  return kept.size > 0;
}
