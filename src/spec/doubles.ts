import type { Clock } from "../api.d.ts";
import { ManagerError } from "../source/error.ts";
import { inspect } from "../value/inspect.ts";
import { isObject } from "../value/privates.ts";
import { reject } from "./predicates.ts";
import { callSite, runningTest } from "./session.ts";

const FAKED = [
  "setTimeout",
  "clearTimeout",
  "setInterval",
  "clearInterval",
  "setImmediate",
  "clearImmediate",
  "Date",
  "performance",
] as const;

/** Has the running test's end, or that of its last follow-up, call `cleanUp`. */
function atEnd(callee: Function, name: string): (cleanUp: () => void) => void {
  const running = runningTest();
  if (running) return (cleanUp) => running.defer(cleanUp);
  throw new ManagerError(
    `Outside a test, what ${name} makes would be shared by all tests and implementations.`,
    `Call it in the test, or write setup(() => ${name}(…)).`,
    callSite(callee),
  );
}

export function spy(first?: unknown, key?: PropertyKey, standIn?: Function): Function {
  const defer = atEnd(spy, "spy");
  // Lazy, as is the clock's library, since most specs use neither.
  const tinyspy = require("tinyspy") as typeof import("tinyspy");
  const replaces = key !== undefined;
  const body: unknown = replaces ? standIn : first;
  if (body !== undefined && typeof body !== "function")
    reject(`spy was given ${inspect(body)}. Write spy(), spy(fn), or spy(object, "method", fn?).`);
  if (replaces && !(isObject(first) && typeof Reflect.get(first, key) === "function"))
    reject(`spy finds no method ${String(key)} to replace.`);
  const made = replaces
    ? tinyspy.internalSpyOn(first as Record<string, () => void>, key as string, body as () => void)
    : tinyspy.createInternalSpy(body as () => void);
  const state = tinyspy.getInternalState(made);
  if (replaces) defer((state as unknown as { restore(): void }).restore);
  tinyspy.spies.delete(made as never);
  return Object.defineProperties(made, {
    calls: { get: () => state.calls, configurable: true },
    results: { get: () => state.results.map(([, result]) => result), configurable: true },
  });
}

export function clock(start: number | string | Date = 0): Clock {
  const defer = atEnd(clock, "clock");
  const now = new Date(start).getTime();
  if (Number.isNaN(now)) reject(`clock cannot start at ${inspect(start)}. Give it a date, or milliseconds.`);
  if (Object.hasOwn(setTimeout, "clock")) reject("A clock is running already. Use that one.");
  const { install } = require("@sinonjs/fake-timers") as typeof import("@sinonjs/fake-timers");
  const fake = install({ now, toFake: [...FAKED], shouldClearNativeTimers: true });
  defer(() => fake.uninstall());
  const span = (milliseconds: number): number =>
    Number.isFinite(milliseconds) && milliseconds >= 0
      ? milliseconds
      : reject(`A clock cannot advance by ${inspect(milliseconds)}. Give it milliseconds.`);
  return {
    advance: (milliseconds) => void fake.tick(span(milliseconds)),
    advanceAsync: async (milliseconds) => void (await fake.tickAsync(span(milliseconds))),
    runAll: () => void fake.runAll(),
  };
}
