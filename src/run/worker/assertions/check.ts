import { isThenable } from "../spec/predicates.ts";
import { isInstance, isObject } from "../value/privates.ts";
import type { AssertionWatcher } from "./watcher.ts";

/** One assertion that is about to run. */
export interface Assertion {
  /** The names that lead to it, such as `not.toBe` or `deepEqual`. */
  name: string;
  /** The value that it is about. */
  subject: unknown;
  /** Its other arguments. */
  others: unknown[];
}

const AWAITS_SUBJECT = /resolves|reject|eventually|fulfilled|becomes/i;
const EXPECTS_THROW = /throw|reject/i;
const NEGATED = /(?:^|\.)not\b|doesNot/;
const ABOUT_PRESENCE = /defined|null|exist/i;
const ABOUT_TYPE = /instanceof|typeof|satisf|(?:^|\.)an?$/i;

/** Runs an assertion and tells the test how it went. An assertion on a promise gives a promise of nothing. */
export function check(assertion: Assertion, watcher: AssertionWatcher, run: () => unknown): unknown {
  const { name, subject } = assertion;
  if (takesPromiseForValue(assertion, watcher))
    watcher.reject(
      `An assertion was given a promise, so it checks nothing about the result. Await the promise. To check that it is one, assert that it is an instance of Promise.`,
    );
  const log = watcher.assertions;
  const { position } = log;
  const held = (): void => {
    watcher.held();
    if (!EXPECTS_THROW.test(name) || NEGATED.test(name.replace(/rejects\..*/, ""))) return;
    if (isInstance(subject, Promise)) log.excuse(Bun.peek(subject));
    else log.excuseLastSince(position);
  };
  const failed = (thrown: unknown): never => {
    watcher.failed(thrown);
    throw thrown;
  };
  let result: unknown;
  try {
    result = run();
  } catch (thrown) {
    failed(thrown);
  }
  if (!isThenable(result)) {
    held();
    return result;
  }
  const settled = Promise.resolve(result).then(held, failed);
  log.pending.add(settled);
  const done = settled.finally(() => log.pending.delete(settled));
  // The promises of chai-as-promised are assertions too, and more may follow them.
  if (!("eventually" in result)) return done;
  done.catch(() => undefined);
  return result;
}

/** Whether the assertion looks at a promise itself, where its author can only have meant the promise's result. */
function takesPromiseForValue({ name, subject, others }: Assertion, watcher: AssertionWatcher): boolean {
  if (!isInstance(subject, Promise) || AWAITS_SUBJECT.test(name) || ABOUT_TYPE.test(name)) return false;
  if (ABOUT_PRESENCE.test(name)) return watcher.gave(subject);
  const isAboutPromises = (other: unknown): boolean =>
    isThenable(other) ||
    (isObject(other) &&
      ("asymmetricMatch" in other || Object.prototype.toString.call(other).startsWith("[object Expect"))) ||
    (/property/i.test(name) && typeof other === "string" && Reflect.has(subject, other.split(".", 1)[0]!));
  return !others.some(isAboutPromises);
}
