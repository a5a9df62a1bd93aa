import { currentTimeZone } from "../../../base/time-zone.ts";
import { gate } from "../../../run/worker/isolate/gate.ts";
import { setTimeZone } from "../../../run/worker/isolate/isolation.ts";

const YEAR = 365.25 * 86_400_000;
/** The first is the real one. A result that is the same in all rests on neither the clock nor chance. */
export const WORLDS = [
  { shift: 0, chance: undefined },
  { shift: -41.37 * YEAR, chance: 0.01 },
  { shift: 63.81 * YEAR, chance: 0.97 },
];
/** So many random numbers lean one way. The rest do not, as code may draw until it gets a new one. */
const LEANING = 20;

/** The clock, chance and timers while one example runs. The runner puts the globals back afterwards. */
export class World {
  usedClock = false;
  usedChance = false;
  /** The example's timers that are still to fire. */
  readonly timers = new Set<unknown>();
  readonly #intervals: Timer[] = [];
  readonly #zone = currentTimeZone();

  constructor({ shift, chance }: (typeof WORLDS)[number]) {
    setTimeZone("UTC");
    const { Date: RealDate, setTimeout: later, setInterval: repeat, clearTimeout: cancel } = globalThis;
    const { now } = RealDate;
    const { random } = Math;
    const time = (): number => ((this.usedClock = true), Math.round(now() + shift));
    let drawn = 0;
    RealDate.now = time;
    globalThis.Date = new Proxy(RealDate, {
      apply: () => new RealDate(time()).toString(),
      construct: (_, args, as) =>
        Reflect.construct(RealDate, args.length > 0 ? args : [time()], as === Date ? RealDate : as),
    });
    Math.random = (): number => {
      this.usedChance = true;
      return chance !== undefined && drawn++ < LEANING ? chance + random() / 50 : random();
    };
    const noting = (holder: object, key: string): boolean =>
      Reflect.set(
        holder,
        key,
        new Proxy(Reflect.get(holder, key), {
          apply: (call, self, args) => ((this.usedChance = true), Reflect.apply(call, self, args)),
        }),
      );
    noting(performance, "now");
    for (const key of ["getRandomValues", "randomUUID"]) noting(crypto, key);
    globalThis.setTimeout = new Proxy(later, {
      apply: (_, __, [callback, ...rest]) => {
        const timer = later((...args: unknown[]) => (this.timers.delete(timer), callback(...args)), ...rest);
        this.timers.add(timer);
        return timer;
      },
    });
    globalThis.clearTimeout = (timer: any): void => (this.timers.delete(timer), cancel(timer));
    globalThis.setInterval = new Proxy(repeat, {
      apply: (_, self, args) => this.#intervals[this.#intervals.push(Reflect.apply(repeat, self, args)) - 1],
    });
  }

  end(): void {
    for (const interval of this.#intervals) clearInterval(interval);
    // Other threads' examples need the zone as it is. The supervisor puts it back after them all.
    if (!gate.shared) setTimeZone(this.#zone);
  }
}
