import { ManagerError } from "../../../base/error.ts";
import { inspect } from "../value/inspect.ts";
import { isObject } from "../value/privates.ts";
import { reject } from "./predicates.ts";
import { callSite, type RunningTest, runningTest } from "./session.ts";

type Mock = import("bun:test").Mock<(...args: unknown[]) => unknown>;

/** The test that a spy or a clock belongs to. Outside a test, there may be none. */
export function testFor(callee: Function, name: string): RunningTest {
  const running = runningTest();
  if (running) return running;
  throw new ManagerError(
    `Outside a test, what ${name} makes would be shared by all tests and implementations.`,
    `Call it in the test, or write setup(() => ${name}(…)).`,
    callSite(callee),
  );
}

/** A spy is a mock of bun:test, as the matchers of Bun, Vitest and Jest all know those. */
export function spy(first?: unknown, key?: PropertyKey, standIn?: Function): Function {
  const test = testFor(spy, "spy");
  const { mock, spyOn } = require("bun:test") as typeof import("bun:test");
  const replaces = key !== undefined;
  const body: unknown = replaces ? standIn : first;
  if (body !== undefined && typeof body !== "function")
    reject(`spy was given ${inspect(body)}. Write spy(), spy(fn), or spy(object, "method", fn?).`);
  if (!replaces) return withRecords(mock(body as Mock));

  if (!isObject(first) || typeof Reflect.get(first, key) !== "function")
    reject(`spy finds no method ${String(key)} to replace.`);
  const made = spyOn(first as Record<string, Mock>, key as string) as Mock;
  // A second spy on one method is the same mock, and starts with no calls.
  made.mockClear();
  if (body) made.mockImplementation(body as Mock);
  test.defer(() => made.mockRestore());
  return withRecords(made);
}

function withRecords(made: Mock): Function {
  return Object.defineProperties(made, {
    calls: { get: () => made.mock.calls, configurable: true },
    results: { get: () => made.mock.results.map(({ value }) => value), configurable: true },
  });
}
