import { currentTimeZone } from "../../../base/time-zone.ts";
import { gate } from "../../../run/worker/isolate/gate.ts";
import { setTimeZone } from "../../../run/worker/isolate/isolation.ts";

const YEAR = 365.25 * 86_400_000;
export interface Conditions {
  /** How far the clock is moved, in milliseconds. */
  shift: number;
  /** The value that the first random numbers are close to. */
  chance: number | undefined;
  /** The default is UTC. */
  zone?: string;
}

/** The time zones that an author may have been in. The first two show whether the zone matters at all. */
export const ZONES = [
  ..."America/New_York Asia/Kolkata America/Los_Angeles America/Chicago America/Denver America/Sao_Paulo America/St_Johns".split(
    " ",
  ),
  ..."Europe/London Europe/Berlin Europe/Moscow Asia/Tehran Asia/Kathmandu Asia/Shanghai Asia/Tokyo".split(" "),
  ..."Australia/Adelaide Australia/Sydney".split(" "),
  ...Array.from({ length: 25 }, (_, at) => `Etc/GMT${at > 13 ? "+" : ""}${at - 14}`),
];

/** The first world is the real one. A result that is the same in all of them depends on neither clock nor chance. */
export const WORLDS: Conditions[] = [
  { shift: 0, chance: undefined },
  { shift: -41.37 * YEAR, chance: 0.01 },
  { shift: 63.81 * YEAR, chance: 0.97 },
];
/** How many random numbers are forced low or high. Later ones are not, as code may draw until it gets a new one. */
const LEANING = 20;

/** The clock, chance and timers while one example runs. The runner puts the globals back afterwards. */
export class World {
  usedClock = false;
  usedChance = false;
  /** Whether any date was made, whose fields may depend on the time zone. */
  usedDates = false;
  /** The example's timers that are still to fire. */
  readonly timers = new Set<unknown>();
  readonly #intervals: Timer[] = [];
  readonly #zone = currentTimeZone();

  constructor({ shift, chance, zone = "UTC" }: Conditions) {
    setTimeZone(zone);
    this.#shiftClock(shift);
    this.#watchChance(chance);
    this.#watchTimers();
  }

  #shiftClock(shift: number): void {
    const RealDate = Date;
    const { now } = RealDate;
    const time = (): number => {
      this.usedClock = true;
      return Math.round(now() + shift);
    };
    RealDate.now = time;
    globalThis.Date = new Proxy(RealDate, {
      apply: () => new RealDate(time()).toString(),
      construct: (_, args, as) => {
        this.usedDates = true;
        return Reflect.construct(RealDate, args.length > 0 ? args : [time()], as === Date ? RealDate : as);
      },
    });
  }

  #watchChance(chance: number | undefined): void {
    const { random } = Math;
    let drawn = 0;
    Math.random = (): number => {
      this.usedChance = true;
      return chance !== undefined && drawn++ < LEANING ? chance + random() / 50 : random();
    };
    const watch = (holder: object, key: string): void => {
      const apply = (call: () => unknown, self: unknown, args: unknown[]): unknown => {
        this.usedChance = true;
        return Reflect.apply(call, self, args);
      };
      Reflect.set(holder, key, new Proxy(Reflect.get(holder, key), { apply }));
    };
    watch(performance, "now");
    watch(crypto, "getRandomValues");
    watch(crypto, "randomUUID");
  }

  #watchTimers(): void {
    const { setTimeout: later, setInterval: repeat, clearTimeout: cancel } = globalThis;
    globalThis.setTimeout = new Proxy(later, {
      apply: (_, __, [callback, ...rest]) => {
        const fire = (...args: unknown[]): unknown => {
          this.timers.delete(timer);
          return callback(...args);
        };
        const timer = later(fire, ...rest);
        this.timers.add(timer);
        return timer;
      },
    });
    globalThis.clearTimeout = (timer: any): void => {
      this.timers.delete(timer);
      cancel(timer);
    };
    globalThis.setInterval = new Proxy(repeat, {
      apply: (_, self, args) => {
        const interval = Reflect.apply(repeat, self, args);
        this.#intervals.push(interval);
        return interval;
      },
    });
  }

  end(): void {
    for (const interval of this.#intervals) clearInterval(interval);
    // Other threads' examples need the zone as it is. The supervisor puts it back after them all.
    if (!gate.shared) setTimeZone(this.#zone);
  }
}
