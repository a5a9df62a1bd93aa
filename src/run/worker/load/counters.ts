/** The counters of one thread, laid out as `Counts`. Code raises the first half, and what loading raised is moved. */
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
    for (const counts of this.#all) counts.copyWithin(counts.length / 2, 0).fill(0, 0, counts.length / 2);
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
    for (const counts of this.#all) for (let at = 0; at < counts.length / 2; at++) before[to++] = counts[at]!;
  }

  #move(before: Uint32Array): void {
    let from = 0;
    for (const counts of this.#all) {
      for (let at = 0, half = counts.length / 2; at < half; at++, from++) {
        const was = from < before.length ? before[from]! : 0;
        if (counts[at] === was) continue;
        counts[at] = was;
        counts[at + half] ||= 1;
      }
    }
  }
}
