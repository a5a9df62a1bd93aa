import type { LiveTest } from "../load/describe.ts";

const SLICE = 100;
const { setImmediate } = globalThis;
const STOPPING = new Proxy(
  {},
  {
    get(): never {
      throw STOPPING;
    },
  },
);

/**
 * The engine compiles a function at its first call, which is half of the time of a small test. While the worker waits
 * for the plan, this makes that call with an argument that throws as it is taken apart, so no code of the test runs.
 */
export function compileWhile(tests: LiveTest[], waiting: () => boolean, from = 0): void {
  if (from >= tests.length || !waiting()) return;
  for (const { test, source } of tests.slice(from, from + SLICE)) {
    try {
      if (source.destructures) void (test(STOPPING) as Promise<unknown>).catch(() => undefined);
    } catch {
      // As it was meant to.
    }
  }
  setImmediate(compileWhile, tests, waiting, from + SLICE);
}
