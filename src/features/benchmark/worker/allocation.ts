import { heapSize, heapStats } from "bun:jsc";

/** The heap grows by blocks of 16 kB, so only this much growth tells anything. */
const TELLING_BYTES = 128 * 1024;
/** So many calls that do not grow it by that much take less than two bytes each. */
const MOST_CALLS = 65_536;
const AGREEMENT = 1.25;

/**
 * The heap bytes that one call allocates, or undefined if that cannot be measured. `run` makes the calls, and returns
 * false if it cannot. mitata's own reading under Bun is the size of the process, which mostly shows no growth at all.
 */
export async function bytesPerCall(run: (calls: number) => Promise<boolean>): Promise<number | undefined> {
  Bun.gc(true);
  const marked = heapSize();
  let capacity = heapStats().heapCapacity;
  let last: number | undefined;
  for (let calls = 1; calls <= MOST_CALLS * 2 && (await run(calls)); calls *= 2) {
    const before = capacity;
    capacity = heapStats().heapCapacity;
    const grown = capacity - before;
    // That size changes only in a collection, after which calls use what has been freed.
    if (heapSize() !== marked) return undefined;
    if (grown < TELLING_BYTES) {
      if (calls >= MOST_CALLS && last === undefined) return 0;
      continue;
    }
    const each = grown / calls;
    if (last && Math.max(each / last, last / each) < AGREEMENT) return Number(each.toPrecision(2));
    last = each;
  }
  return undefined;
}
