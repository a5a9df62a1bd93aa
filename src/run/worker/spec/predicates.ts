import { CUT } from "../../../base/limits.ts";
import { dedent } from "../../../base/text.ts";
import { compare } from "../value/equal.ts";
import { inspect, printWhole } from "../value/inspect.ts";
import { isObject } from "../value/privates.ts";
import { forgiveLate, runningTest, takeSite } from "./session.ts";

type Completion = { returned: unknown } | { thrown: unknown };

export function reject(message: string): never {
  runningTest()?.reject(message);
  throw new TypeError(message);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  if (value instanceof Promise) return true;
  return isObject(value) && "then" in value && typeof value.then === "function";
}

/** The answer of a predicate that holds. */
export function confirmed(): true {
  runningTest()?.confirm();
  return true;
}

export function cannotSee(predicate: string, type: string): never {
  reject(`${predicate} cannot see the whole state of ${type}. Compare what it shows, or list its file with manage().`);
}

export function eq(...pair: [actual: unknown, expected: unknown]): boolean {
  if (pair.length !== 2) reject("eq compares two values.");
  const [actual, expected] = pair;
  const comparison = compare(actual, expected);
  if (comparison.verdict === "unknown") cannotSee("eq", comparison.type);
  if (comparison.verdict === "equal") return confirmed();
  runningTest()?.explain(`The values differ${comparison.path && ` at ${comparison.path}`}.`, { actual, expected });
  return false;
}

export function verify(condition: unknown, ...surplus: unknown[]): void {
  // A text is harmless as a message, and `forEach(verify)` passes an index and the list.
  if (surplus.length > 0 && typeof surplus[0] !== "string" && !Array.isArray(surplus[1]))
    reject("verify takes one condition. To compare two values, write eq(actual, expected).");
  if (isThenable(condition)) reject("verify was given a promise. Await it.");
  const running = runningTest();
  if (running) running.verify(condition);
  else if (condition !== true) throw new Error(`verify was given ${inspect(condition)}.`);
}

export function snapshot(value: unknown, text?: string): boolean {
  const location = takeSite();
  if (text !== undefined && typeof text !== "string") reject("The second argument of snapshot is text.");
  if (isThenable(value)) reject("snapshot was given a promise. Await it.");
  const { text: printed, hidden } = printWhole(value);
  if (hidden) cannotSee("snapshot", hidden);
  if (printed.includes(CUT)) reject("The value is too large for a snapshot. Take one of a part.");
  const running = runningTest();
  if (location) running?.snapshots.push({ ...location, printed, stale: printed !== dedent(text ?? "") });
  if (printed === dedent(text ?? "")) return confirmed();
  if (!text) running?.explain("The snapshot has no text yet. --update writes it.");
  else
    running?.explain("It prints otherwise. If that is right, --update rewrites the snapshot.", {
      actual: printed,
      expected: dedent(text),
    });
  return false;
}

/** `fault` says what is wrong with the way that `action` ends, if anything. */
function answerFor(
  name: string,
  action: () => unknown,
  fault: (ending: Completion) => string | undefined,
): boolean | Promise<boolean> {
  if (typeof action !== "function") reject(`${name} needs a function: write ${name}(() => …).`);
  const running = runningTest();
  const answer = (ending: Completion): boolean => {
    const message = fault(ending);
    if (!message && "thrown" in ending) {
      forgiveLate(ending.thrown);
      running?.expectedError(ending.thrown);
    }
    if (!message) running?.confirm();
    else running?.explain(message, "thrown" in ending ? ending : undefined);
    return message === undefined;
  };
  let returned: unknown;
  try {
    returned = action();
  } catch (thrown) {
    return answer({ thrown });
  }
  if (!isThenable(returned)) return answer({ returned });
  const later = Promise.resolve(returned).then(
    (result) => answer({ returned: result }),
    (thrown) => answer({ thrown }),
  );
  return running?.expect(later) ?? later;
}

export function messageFits(thrown: unknown, message: string | RegExp | undefined): boolean {
  if (message === undefined) return true;
  const actual = (thrown as Error).message;
  return typeof message === "string" ? actual === message : typeof actual === "string" && actual.search(message) >= 0;
}

export function raises(
  action: () => unknown,
  ...rest: [type?: Function, options?: { message?: string | RegExp; exact?: boolean }]
): boolean | Promise<boolean> {
  const [type = Error, options = {}] = rest;
  if (rest.length === 1 && rest[0] === undefined)
    reject("The class that raises was given is undefined. Is it imported under the right name?");
  if (typeof type !== "function")
    reject("The second argument of raises is a class. A message goes in the third: { message: /…/ }.");
  const known =
    isObject(options) &&
    !(options instanceof RegExp) &&
    Object.keys(options).every((key) => key === "message" || key === "exact");
  if (!known) reject("The third argument of raises is { message, exact }.");
  const { message, exact } = options;
  return answerFor("raises", action, (ending) => {
    if ("returned" in ending) return `Expected ${type.name} to be thrown, but it returned ${inspect(ending.returned)}.`;
    const { thrown } = ending;
    if (
      type === Error &&
      message === undefined &&
      thrown instanceof ReferenceError &&
      thrown.message.endsWith(" is not defined")
    )
      return `It threw ${inspect(thrown)}, which looks like a slip. If it is meant, give ReferenceError as the class.`;
    if (!(thrown instanceof type) || (exact && Object.getPrototypeOf(thrown) !== type.prototype)) {
      return `Expected ${exact ? "exactly " : ""}${type.name}, but it threw ${inspect(thrown)}`;
    }
    return messageFits(thrown, message)
      ? undefined
      : `Expected the message ${inspect(message)}, but it threw ${inspect(thrown)}`;
  });
}

export function throws(action: () => unknown, expected: unknown): boolean | Promise<boolean> {
  return answerFor("throws", action, (ending) => {
    if ("returned" in ending)
      return `Expected ${inspect(expected)} to be thrown, but it returned ${inspect(ending.returned)}.`;
    return eq(ending.thrown, expected)
      ? undefined
      : `Expected ${inspect(expected)}, but it threw ${inspect(ending.thrown)}`;
  });
}

export function succeeds(action: () => unknown): boolean | Promise<boolean> {
  return answerFor("succeeds", action, (ending) =>
    "thrown" in ending ? `It threw ${inspect(ending.thrown)}` : undefined,
  );
}

export function expr(source: string): unknown {
  if (typeof source !== "string") reject("expr takes source text.");
  const values = [...(runningTest()?.setups.values() ?? [])].filter(isObject);
  const scopes = values.map((_, index) => `with (arguments[${index}]) `).join("");
  let evaluate: Function;
  try {
    const body = new Bun.Transpiler({ loader: "ts", deadCodeElimination: false }).transformSync(
      `$result = (${source}\n);`,
    );
    evaluate = new Function(`let $result; ${scopes}{ ${body} } return $result;`);
  } catch {
    reject(`expr cannot parse ${inspect(source)}.`);
  }
  try {
    return evaluate(...values);
  } catch (thrown) {
    reject(`expr cannot evaluate ${inspect(source)}: ${inspect(thrown)}`);
  }
}
