/**
 * For each file, how often its counted places have run: first in tests, and then the same places while code was loading.
 * Every thread and shard loads for itself, so only the first half adds up.
 */
export type Counts = Record<string, ArrayLike<number>>;

export function joinCounts(parts: Iterable<[file: string, counts: ArrayLike<number>]>): Counts {
  const joined = new Map<string, number[]>();
  for (const [file, counts] of parts) {
    const before = joined.get(file);
    if (!before) joined.set(file, Array.from(counts));
    before?.forEach((count, at) => {
      before[at] = at < before.length / 2 ? count + (counts[at] ?? 0) : Math.max(count, counts[at] ?? 0);
    });
  }
  return Object.fromEntries(joined);
}

/** How often a place has run in all. */
export function countAt(counts: ArrayLike<number> | undefined, place: number): number {
  return counts && place < counts.length / 2 ? counts[place]! + counts[place + counts.length / 2]! : 0;
}
