import { isThenable } from "../spec/predicates.ts";
import { isObject } from "../value/privates.ts";
import { ownProxy } from "../value/secrets.ts";
import { check } from "./check.ts";
import type { AssertionWatcher, Watching } from "./watcher.ts";

/** Stands on each link of a watched assertion, and tells whether the assertion has been made by that link. */
export const COMPLETE: unique symbol = Symbol("complete");

/** The words of Jest and Chai that only lead to an assertion. Any other property of Chai is one. */
const CONNECTIVES = new Set(
  "not resolves rejects to be been is that which and has have with at of same but does still also deep nested own ordered any all itself eventually always".split(
    " ",
  ),
);
const POLL = { timeout: 1000, interval: 50 };
const { setTimeout } = globalThis;

/** A link of `expect(subject).not.toBe`. */
interface Link {
  watcher: AssertionWatcher;
  subject: unknown;
  path: string[];
  /** The library's own object or function at this link, and the object that it is a property of. */
  value: object;
  holder?: object;
  complete: boolean;
}

/** `expect`, as a proxy that reports each assertion to the running test. */
export function watchExpect(real: Function, watching: Watching, watchAssert: (assert: unknown) => unknown): Function {
  const expect = (...args: unknown[]): unknown => {
    const watcher = watching();
    const value = Reflect.apply(real, undefined, args);
    return watcher && isObject(value) ? linkOf({ watcher, subject: args[0], path: [], value, complete: false }) : value;
  };
  // A library's own versions of these need a test of that library.
  const statics = (watcher: AssertionWatcher): Record<PropertyKey, unknown> => ({
    assertions: (count: number) => {
      watcher.assertions.expected = count;
    },
    hasAssertions: () => {
      watcher.assertions.expected = "some";
    },
    soft: expect,
    poll: (read: () => unknown, options?: object) => polling(expect, read, { ...POLL, ...options }, watcher),
  });
  return new Proxy(real, {
    apply: (_, __, args) => expect(...args),
    get(_, key): unknown {
      const watcher = watching();
      const value: unknown = Reflect.get(real, key);
      if (key === "assert" || key === "fail" || key === "unreachable") return watchAssert(value);
      const own = watcher && statics(watcher);
      return own && Object.hasOwn(own, key) ? own[key] : value;
    },
  });
}

function linkOf(link: Link): object {
  const { watcher, subject, path, value, holder } = link;
  const name = path.join(".");
  const proxy = new Proxy(typeof value === "function" ? (): void => undefined : {}, {
    has: (_, key) => key === COMPLETE || key in value,
    get(_, key): unknown {
      if (key === COMPLETE) return link.complete;
      if (typeof key === "string" && key !== "then") return follow(link, key);
      const own: unknown = Reflect.get(value, key);
      return key === "then" && typeof own === "function" ? own.bind(value) : own;
    },
    apply(_, __, args): unknown {
      const run = (): unknown => withHints(link, () => Reflect.apply(value as Function, holder, args));
      const result = check({ name, subject, others: args }, watcher, run);
      const goesOn = isObject(result) && !(result instanceof Promise);
      return goesOn ? linkOf({ ...link, value: result, holder: undefined, complete: true }) : result;
    },
  });
  return ownProxy(proxy);
}

function follow(link: Link, key: string): unknown {
  const { watcher, subject, value: holder } = link;
  const path = [...link.path, key];
  const next = { ...link, path, holder };
  let value: unknown;
  try {
    value = withHints(next, () => Reflect.get(holder, key));
  } catch (thrown) {
    return check({ name: path.join("."), subject, others: [] }, watcher, () => {
      throw thrown;
    });
  }
  if (value === undefined && key === "to")
    watcher.reject('This expect has no Chai words. Write a matcher such as toBe, or import expect from "chai".');
  if (!isObject(value)) return value;
  const isAssertion = typeof value !== "function" && !CONNECTIVES.has(key);
  if (isAssertion) check({ name: path.join("."), subject, others: [] }, watcher, () => undefined);
  return linkOf({ ...next, value, complete: isAssertion });
}

/** Where a form cannot work outside its library's own runner, the test is told which form does. */
function withHints({ watcher, subject, path }: Link, run: () => unknown): unknown {
  const name = path.at(-1)!;
  const explain = (thrown: unknown): never => {
    const message = String((thrown as Error)?.message);
    if (
      name.endsWith("Snapshot") &&
      /outside of (?:a )?test|without test context|inside a test|not a function/.test(message)
    ) {
      const form = name.startsWith("toThrow")
        ? 'raises(() => …, Error, { message: "…" })'
        : "snapshot(value), which --update fills in";
      watcher.reject(`${name} works only in its library's own runner. Write ${form}.`);
    }
    if (isObject(subject) && "mock" in subject && /^Invalid Chai property: (?:call|return)/.test(message))
      watcher.reject(`Chai has no ${name}. Compare the spy's calls: expect(fn.calls).to.deep.equal([[1]]).`);
    throw thrown;
  };
  try {
    const result = run();
    return name.endsWith("Snapshot") && isThenable(result) ? Promise.resolve(result).catch(explain) : result;
  } catch (thrown) {
    return explain(thrown);
  }
}

/** `expect.poll(read).not.toBe(1)`: the assertion is made again until it holds, or until the time is up. */
function polling(
  expect: (subject: unknown) => unknown,
  read: () => unknown,
  options: typeof POLL,
  watcher: AssertionWatcher,
  path: string[] = [],
): object {
  const attempt = async (args: unknown[]): Promise<void> => {
    for (let waited = 0; ; waited += options.interval) {
      try {
        const matcher = path.reduce((link: any, key) => link[key], expect(await read()));
        return void (await matcher(...args));
      } catch (thrown) {
        if (waited >= options.timeout) throw thrown;
        watcher.assertions.excuse(thrown);
      }
      await new Promise((resolve) => setTimeout(resolve, options.interval));
    }
  };
  return new Proxy((): void => undefined, {
    has: (_, key) => key === COMPLETE,
    get(_, key): unknown {
      if (key === COMPLETE) return false;
      return typeof key === "string" && key !== "then"
        ? polling(expect, read, options, watcher, [...path, key])
        : undefined;
    },
    apply: (_, __, args) => attempt(args),
  });
}
