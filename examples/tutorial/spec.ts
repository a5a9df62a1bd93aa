import { config, each, example, spec } from "manager";

config({ title: "Same counts" });

const hand = ["a", "b", "b", "c", "c", "c"];
const words = Array.from({ length: 300 }, (_, n) => `word ${n % 40}`);

spec(
  ".sameCounts",
  "Tells whether two lists hold the same items, each the same number of times. Order does not matter.",
  example(({ UT }) => UT(["a", "b", "b"], ["b", "a", "b"]) === true),
  example(({ UT }) => UT(["a", "a", "b"], ["a", "b", "b"]) === false),
  "? Lists that differ",
  each([[], ["a", "b", "c"], [...hand, "d"]], ({ UT }, other) => UT(hand, other) === false),
  "? Speed",
  ({ BM }) => BM(hand, hand.toReversed()),
  ({ BM }) => BM(words, words.toReversed()),
);

// __END__
export function sameCounts(left: string[], right: string[]): boolean {
  const sorted = right.toSorted();
  return left.length === right.length && left.toSorted().every((item, at) => item === sorted[at]);
}

export function sameCounts__tally(left: string[], right: string[]): boolean {
  const balance = new Map<string, number>();
  for (const item of left) balance.set(item, (balance.get(item) ?? 0) + 1);
  for (const item of right) balance.set(item, (balance.get(item) ?? 0) - 1);
  return [...balance.values()].every((count) => count === 0);
}

export function sameCounts__groups(left: string[], right: string[]): boolean {
  const ours = Map.groupBy(left, (item) => item);
  const theirs = Map.groupBy(right, (item) => item);
  return ours.size === theirs.size && [...ours].every(([item, group]) => theirs.get(item)?.length === group.length);
}
