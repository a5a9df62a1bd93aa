// The tutorial's class, with its async method.
import { config, example, raises, spec } from "manager";

config({ title: "Tally" });

async function* stream(...items: (string | Error)[]): AsyncGenerator<string> {
  for (const item of items) {
    if (item instanceof Error) throw item;
    yield item;
  }
}

spec(
  "Tally",
  "#add",
  "Counts an item, and returns how often it has been seen.",
  example(({ on }) => on(new Tally()).UT("a") === 1),
  ({ RECEIVER }) => RECEIVER.size === 1,
);

spec(
  "Tally",
  "#addAll",
  "Counts every item of a stream.",
  async ({ on }) => {
    const tally = new Tally();
    await on(tally).UT(stream("a", "b", "a"));
    return tally.size === 2;
  },
  ({ on }) => raises(() => on(new Tally()).UT(stream(new RangeError("lost"))), RangeError),
);

// __END__
/** Counts items, one at a time. */
export class Tally {
  #counts = new Map<string, number>();

  add(item: string): number {
    const count = (this.#counts.get(item) ?? 0) + 1;
    this.#counts.set(item, count);
    return count;
  }

  /** The number of different items. */
  get size(): number {
    return this.#counts.size;
  }

  async addAll(items: AsyncIterable<string>): Promise<void> {
    for await (const item of items) this.add(item);
  }
}
