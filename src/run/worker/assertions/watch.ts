import { isThenable } from "../spec/predicates.ts";
import { isObject } from "../value/privates.ts";
import { check } from "./check.ts";
import { COMPLETE, watchExpect } from "./expect.ts";
import { type AssertionKind, type AssertionWatcher, WATCHED_EXPORTS, type Watching } from "./watcher.ts";

/** The second argument of these is a value too, and not a message. */
const COMPARES = /equal/i;

/** Puts a proxy around what a test file imports from an assertion library. `name` is its exported name, if it has one. */
export function watch(value: unknown, kind: AssertionKind, name: string, watching: Watching): unknown {
  if (!isObject(value)) return value;
  switch (kind) {
    case "expect":
      return watchExpect(value as Function, watching, (assert) => watch(assert, "assert", "", watching));
    case "assert":
      return watchAssert(value, name, watching);
    case "types":
      return watchTypeCheck(value, { name, complete: false }, watching);
    case "vi":
      return watchVi(value as Vi, watching);
    case "module":
      return new Proxy(value, {
        get(_, key): unknown {
          const member: unknown = Reflect.get(value, key);
          if (typeof key !== "string" || !Object.hasOwn(WATCHED_EXPORTS, key)) return member;
          return watch(member, WATCHED_EXPORTS[key]!, key, watching);
        },
      });
  }
}

type Vi = Record<string, (...args: unknown[]) => any>;

/** Vitest keeps its own account of fake timers and spies, so it has to be asked to end those that a test has made. */
function watchVi(vi: Vi, watching: Watching): Vi {
  const ending: Record<string, (made: any) => unknown> = {
    useFakeTimers: () => vi.useRealTimers!(),
    setSystemTime: () => vi.useRealTimers!(),
    spyOn: (made) => made.mockRestore(),
  };
  return new Proxy(vi, {
    get(_, key): unknown {
      if (typeof key !== "string" || !Object.hasOwn(ending, key)) return Reflect.get(vi, key);
      return (...args: unknown[]): unknown => {
        const made = vi[key]!(...args);
        watching()?.defer(() => void ending[key]!(made));
        return made;
      };
    },
  });
}

function watchAssert(real: object, name: string, watching: Watching): object {
  return new Proxy(real, {
    has: (_, key) => key === COMPLETE || key in real,
    get(_, key): unknown {
      if (key === COMPLETE) return false;
      const member: unknown = Reflect.get(real, key);
      const isAssertion = typeof key === "string" && /^[a-z]/.test(key) && Object.hasOwn(real, key);
      return isAssertion && typeof member === "function" ? watchAssert(member, key, watching) : member;
    },
    apply(_, __, args): unknown {
      const run = (): unknown => Reflect.apply(real as Function, undefined, args);
      const watcher = watching();
      if (!watcher) return run();
      const [first, second] = args;
      const [subject, other] = COMPARES.test(name) && isThenable(second) ? [second, first] : [first, second];
      return check({ name, subject, others: [other] }, watcher, run);
    },
  });
}

/** `expectTypeOf` does nothing as it runs. The proxy only notes whether a matcher is called. */
function watchTypeCheck(
  real: object,
  link: { name: string; complete: boolean; holder?: object },
  watching: Watching,
): object {
  return new Proxy(typeof real === "function" ? (): void => undefined : {}, {
    has: (_, key) => key === COMPLETE || key in real,
    get(_, key): unknown {
      if (key === COMPLETE) return link.complete;
      const member: unknown = Reflect.get(real, key);
      if (typeof key !== "string" || !isObject(member)) return member;
      return watchTypeCheck(member, { name: key, complete: false, holder: real }, watching);
    },
    apply(_, __, args): unknown {
      const result: unknown = Reflect.apply(real as Function, link.holder, args);
      const complete = link.name.startsWith("to") || link.name === "assertType";
      const watcher = watching();
      if (complete && watcher) watcher.assertions.typeChecks++;
      if (isObject(result)) return watchTypeCheck(result, { name: "", complete }, watching);
      // expect-type's matchers return true, which is no answer of the test.
      return complete ? undefined : result;
    },
  });
}

/** Takes the value of a statement, or a test's answer. An assertion stands for nothing there, if it is complete. */
export function ended(value: unknown, watcher: AssertionWatcher | undefined): unknown {
  if (!isObject(value) || !(COMPLETE in value)) return value;
  if (!value[COMPLETE]) watcher?.reject("An assertion is not complete, so it checks nothing. Call its matcher.");
  return isThenable(value) ? Promise.resolve(value).then(() => undefined) : undefined;
}

/** A helper such as `waitFor` calls its callback until it no longer throws. That excuses the earlier failures. */
export function retried(callback: Function, watching: Watching): Function {
  const errors: unknown[] = [];
  const passed = (value: unknown): unknown => {
    for (const thrown of errors.splice(0)) watching()?.assertions.excuse(thrown);
    return value;
  };
  const failed = (thrown: unknown): never => {
    errors.push(thrown);
    throw thrown;
  };
  return new Proxy(callback, {
    apply(_, self, args): unknown {
      try {
        const result: unknown = Reflect.apply(callback, self, args);
        return result instanceof Promise ? result.then(passed, failed) : passed(result);
      } catch (thrown) {
        return failed(thrown);
      }
    },
  });
}
