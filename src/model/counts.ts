// The layout of a file's counters, which no other file needs to know. There is one counter for each counted place, and
// then one for each arm of a decision. All of them come twice: first for what tests ran, and then for what ran while
// code was loading. Every thread and shard loads for itself, so only the first half adds up.

/** The counters of each file. */
export type Counts = Record<string, ArrayLike<number>>;

/** The number of the counter for an arm, in a file with `places` counted places. */
export function armCounter(places: number, arm: number): number {
  return places + arm;
}

function halfOf(counts: ArrayLike<number>): number {
  return counts.length / 2;
}

export function hasCounter(counts: ArrayLike<number>, counter: number): boolean {
  return counter < halfOf(counts);
}

/** How often a place or an arm has run in all. */
export function countAt(counts: ArrayLike<number> | undefined, counter: number): number {
  return counts && hasCounter(counts, counter) ? counts[counter]! + counts[counter + halfOf(counts)]! : 0;
}

export function joinCounts(parts: Iterable<[file: string, counts: ArrayLike<number>]>): Counts {
  const joined = new Map<string, number[]>();
  for (const [file, counts] of parts) {
    const before = joined.get(file);
    if (!before) joined.set(file, Array.from(counts));
    before?.forEach((count, at) => {
      before[at] = at < halfOf(before) ? count + (counts[at] ?? 0) : Math.max(count, counts[at] ?? 0);
    });
  }
  return Object.fromEntries(joined);
}

/** The counters of one thread. Code raises the first half, and what loading raised is moved. */
export class Counters {
  readonly #all: Uint32Array[] = [];
  /** The first halves, as they were before the late import that is under way loaded anything. */
  #before: Uint32Array | undefined;
  #size = 0;
  #importing = false;

  create(places: number): Uint32Array {
    this.#size += places;
    this.#all.push(new Uint32Array(new SharedArrayBuffer(8 * places)));
    return this.#all.at(-1)!;
  }

  /** All that has run so far was the spec's loading, which is the same in every thread. */
  specHasLoaded(): void {
    for (const counts of this.#all) counts.copyWithin(halfOf(counts), 0).fill(0, 0, halfOf(counts));
  }

  /** A line that runs while a test imports its module counts once, however many tests and threads import it. */
  async late<T>(importing: () => Promise<T>): Promise<T> {
    this.#importing = true;
    try {
      return await importing();
    } finally {
      this.#importing = false;
      if (this.#before) this.#move(this.#before);
      this.#before = undefined;
    }
  }

  willLoad(): void {
    if (!this.#importing || this.#before) return;
    const before = new Uint32Array(this.#size);
    this.#before = before;
    let to = 0;
    for (const counts of this.#all) for (let at = 0; at < halfOf(counts); at++) before[to++] = counts[at]!;
  }

  #move(before: Uint32Array): void {
    let from = 0;
    for (const counts of this.#all) {
      for (let at = 0, half = halfOf(counts); at < half; at++, from++) {
        const was = from < before.length ? before[from]! : 0;
        if (counts[at] === was) continue;
        counts[at] = was;
        counts[at + half] ||= 1;
      }
    }
  }
}
