import { syncBuiltinESMExports } from "node:module";
import type { Clock as FakeClock } from "@sinonjs/fake-timers";
import type { Clock } from "../../../api.d.ts";
import { inspect } from "../value/inspect.ts";
import { testFor } from "./doubles.ts";
import { reject } from "./predicates.ts";

/** Dates are left to the runtime, which also fakes them for `Intl` and `Temporal`. */
const FAKED = [
  "setTimeout",
  "clearTimeout",
  "setInterval",
  "clearInterval",
  "setImmediate",
  "clearImmediate",
  "performance",
  "hrtime",
] as const;

const { setImmediate: realImmediate } = globalThis;

export function clock(start: number | string | Date = 0): Clock {
  const test = testFor(clock, "clock");
  const now = new Date(start).getTime();
  if (Number.isNaN(now)) reject(`clock cannot start at ${inspect(start)}. Give it a date, or milliseconds.`);
  if (Object.hasOwn(setTimeout, "clock")) reject("A clock is running already. Use that one.");
  // Loaded on demand: most specs use no clock.
  const { install } = require("@sinonjs/fake-timers") as typeof import("@sinonjs/fake-timers");
  const fake = install({ now, toFake: [...FAKED], shouldClearNativeTimers: true });
  const undo = [followWithDates(fake), ...fakeOthers(fake)];
  syncBuiltinESMExports();
  test.hasClock = true;
  test.defer(() => {
    for (const restore of undo) restore();
    fake.uninstall();
    syncBuiltinESMExports();
  });

  const span = (milliseconds: number): number =>
    Number.isFinite(milliseconds) && milliseconds >= 0
      ? milliseconds
      : reject(`A clock cannot advance by ${inspect(milliseconds)}. Give it milliseconds.`);
  return {
    advance: (milliseconds) => void fake.tick(span(milliseconds)),
    advanceAsync(milliseconds): Promise<void> {
      const length = span(milliseconds);
      const begun = new Promise<void>((resolve) => realImmediate(resolve));
      const advance = begun.then(async () => void (await fake.tickAsync(length)));
      return testFor(clock, "clock").advancing(advance, begun);
    },
    runAll: () => void fake.runAll(),
  };
}

/** Keeps the runtime's date at the fake clock's, also while that runs its timers. It returns the way to end that. */
function followWithDates(fake: FakeClock): () => void {
  const { setSystemTime, jest } = require("bun:test") as typeof import("bun:test");
  const before = (jest as unknown as { getMockedSystemTime(): Date | null }).getMockedSystemTime();
  let { now } = fake;
  const set = (time: number): void => {
    now = time;
    setSystemTime(new Date(time));
  };
  Object.defineProperty(fake, "now", { get: () => now, set, configurable: true, enumerable: true });
  set(now);
  return () => {
    // An advance that was not awaited may go on after the test.
    Object.defineProperty(fake, "now", { value: now, writable: true });
    setSystemTime(before ?? undefined);
  };
}

/** Fakes the sources of time that the clock's library does not know. It returns the ways to put them back. */
function fakeOthers(fake: FakeClock): (() => void)[] {
  const start = fake.now;
  const elapsed = (): number => fake.now - start;
  const sleep = (until: number | Date): Promise<void> =>
    new Promise((resolve) =>
      fake.setTimeout(() => resolve(), typeof until === "number" ? until : until.getTime() - fake.now),
    );
  const timeout = (milliseconds: number): AbortSignal => {
    const controller = new AbortController();
    fake.setTimeout(() => controller.abort(new DOMException("The operation timed out.", "TimeoutError")), milliseconds);
    return controller.signal;
  };
  const { scheduler } = require("node:timers/promises");
  return [
    replace(Bun, "sleep", sleep),
    replace(Bun, "sleepSync", (milliseconds: number) => void fake.tick(milliseconds)),
    replace(Bun, "nanoseconds", () => elapsed() * 1e6),
    replace(AbortSignal, "timeout", timeout),
    replace(process, "uptime", () => elapsed() / 1000),
    replace(scheduler, "wait", sleep),
  ];
}

function replace(holder: object, key: string, value: unknown): () => void {
  const own = Object.getOwnPropertyDescriptor(holder, key);
  Reflect.set(holder, key, value);
  return () => void (own ? Reflect.set(holder, key, own.value) : Reflect.deleteProperty(holder, key));
}
