import { format, inspect } from "node:util";

import { LIMITS } from "../../../base/limits.ts";
import type { Claim } from "../../../model/example.ts";
import { isThenable } from "../../../run/worker/spec/predicates.ts";
import { className } from "../../../run/worker/value/inspect.ts";
import { isInstance, isObject } from "../../../run/worker/value/privates.ts";
import { isWithheld, withoutEnvironment } from "../../../run/worker/value/secrets.ts";
import { thrownText } from "../../../run/worker/load/failure.ts";
import { type Log, logsOfSeries, recordLogs, type LogRange } from "./logs.ts";
import { isOfOwnClass, Matcher, textsOf } from "./matches.ts";
import { ENGINE_WORDING, isNear, type Match, printsAs, proseMatch, textMatches } from "./texts.ts";

type Code = () => (() => unknown)[];

const STARTS_TIMER = /^set(?:Timeout|Interval|Immediate)\(/;

/** One time that a claim was reached. */
export interface Sighting {
  match: Match;
  /** What was there, as a comment would state it. */
  actual: string;
  /** The same as a log prints it. */
  plain: string;
  /** Whether the clock or randomness had been used by then. */
  unsteady: boolean;
}

export interface Outside {
  output(): string;
  unsteady(): boolean;
  enter(): void;
}

/** What an example's module calls as `$example`. It only takes notes, so no `catch` of the block can undo one. */
export class Checks {
  scope: unknown[] = [];
  readonly sightings: Sighting[][];
  /** Promises whose results are yet to be compared. */
  pending = 0;
  /** The lines of the assertions that held, and the first that did not. */
  readonly asserted: number[] = [];
  refuted: { line: number; thrown: unknown } | undefined;
  /** The first line that looks like an assertion, and asserts nothing. */
  emptyAssertion: number | undefined;
  /** The errors that the example has made or thrown by itself. */
  readonly ownErrors = new Set<unknown>();
  /** For a claim after a call: whether the call has changed one of its variables to the stated value. */
  readonly #changes = new Map<number, () => boolean>();
  /** For claims about output that has not come yet: from where on it counts. */
  readonly awaited = new Map<number, { from: number; matcher: Matcher }>();
  readonly #claims: Claim[];
  readonly #around: Outside;
  /** The claims of a series that have been reached. They are compared at the end, when all output is there. */
  readonly #series = new Map<number, LogRange & { matcher: Matcher; isValue: boolean }>();
  #logs: Log[] = [];
  /** How much had been printed when a result was last compared. */
  #claimedUpTo = 0;

  constructor(claims: Claim[], around: Outside) {
    this.#claims = claims;
    this.#around = around;
    this.sightings = claims.map(() => []);
  }

  enter(): this {
    this.#around.enter();
    if (this.#claims.some(({ turn }) => turn)) this.#logs = recordLogs(() => this.printed);
    return this;
  }

  get printed(): number {
    return this.#around.output().length;
  }

  /** Whether every claim has been reached and compared. */
  get isComplete(): boolean {
    const isReached = (claim: Claim, number: number): boolean => !claim.subject || this.sightings[number]!.length > 0;
    return this.pending === 0 && this.awaited.size === 0 && this.#claims.every(isReached);
  }

  own(error: unknown): unknown {
    this.ownErrors.add(error);
    return error;
  }

  /** Called before a call that may change some variables in place. It returns the same as `printed`. */
  before(number: number, code: Code, variables: () => unknown[]): number {
    const matcher = new Matcher(code());
    const fitting = (): boolean[] =>
      variables().map((one) => isObject(one) && matcher.match(this.#claims[number]!.value!, one) === "yes");
    const before = fitting();
    this.#changes.set(number, () => fitting().some((fits, at) => fits && !before[at]));
    return this.printed;
  }

  /** Called after a statement or an expression. `from` is how much had been printed before it. */
  gives(number: number, code: Code, from: number, ...given: [value?: unknown]): unknown {
    const claim = this.#claims[number]!;
    const [value] = given;
    const matcher = new Matcher(code());
    if (claim.turn) {
      const start = this.#series.get(number) ?? { claimedUpTo: this.#claimedUpTo, from };
      const isValue = given.length > 0 && valueMatch(claim, matcher, value) === "yes";
      this.#series.set(number, { ...start, to: this.printed, matcher, isValue });
      // The wrappers of a series are nested, so the first claim's is the last to run.
      if (claim.turn.index === 0) this.#claimedUpTo = this.printed;
      return value;
    }
    const compare = (result: unknown): unknown => {
      this.#compare(number, matcher, from, given.length > 0 ? [result] : []);
      return result;
    };
    if (!isInstance(value, Promise) || claim.written?.startsWith("Promise")) return compare(value);
    this.pending++;
    return value.then(compare).finally(() => this.pending--);
  }

  /** Returns the function that is called in place of `console.log`. */
  logs(number: number, code: Code, log: (...values: unknown[]) => void): (...values: unknown[]) => void {
    return (...values) => {
      const claim = this.#claims[number]!;
      const matcher = new Matcher(code());
      const plain = format(...values);
      const match = logMatch(claim, matcher, values, plain);
      this.#note(
        number,
        match,
        values.length === 1 && (claim.value || !claim.text) ? shown(values[0], claim) : plain,
        plain,
      );
      log(...values);
      this.#claimedUpTo = this.printed;
    };
  }

  /** With `tried`, the block's own `catch` gets the error too. */
  throws(number: number, _: Code, tried: boolean, action: () => unknown): unknown {
    const claim = this.#claims[number]!;
    const caught = (thrown: unknown): undefined => {
      // An assertion inside the call has failed, as the comment says it would.
      if (this.refuted?.thrown === thrown) this.refuted = undefined;
      this.#note(number, errorMatch(claim, thrown), `throws ${thrownText(thrown).split("\n", 1)[0]}`);
      if (tried) throw thrown;
    };
    const returned = (value: unknown): unknown => {
      const otherwise = claim.force === "firm" ? "no" : "unknown";
      const match = isInstance(value, Error) && errorMatch(claim, value) === "yes" ? "yes" : otherwise;
      this.#note(number, match, shown(value, claim));
      return value;
    };
    let value: unknown;
    try {
      value = action();
    } catch (thrown) {
      return caught(thrown);
    }
    if (!isThenable(value)) return returned(value);
    this.pending++;
    return Promise.resolve(value)
      .then(returned, caught)
      .finally(() => this.pending--);
  }

  /** Called with the argument of `assert(…)`. A promise is always truthy. */
  condition(line: number, value: unknown): unknown {
    if (isThenable(value)) this.emptyAssertion ??= line;
    return value;
  }

  /** `ending` says how the statement ends: with a call of a matcher, with a property, or with `expect(subject)` alone. */
  asserts(line: number, ending: "call" | "value" | "subject", action: () => unknown): unknown {
    const failed = (thrown: unknown): never => {
      this.refuted ??= { line, thrown };
      throw thrown;
    };
    const { assert } = console;
    Reflect.set(console, "assert", (holds: unknown): void => {
      if (!holds) this.refuted ??= { line, thrown: new Error("Assertion failed") };
    });
    try {
      const value = action();
      // Chai asserts when a property is read, and then returns an object. A matcher that is not called does nothing.
      const isEmpty = ending === "subject" || (ending === "value" && typeof value !== "object");
      if (isEmpty) this.emptyAssertion ??= line;
      else this.asserted.push(line);
      return isThenable(value) ? Promise.resolve(value).catch(failed) : value;
    } catch (thrown) {
      return failed(thrown);
    } finally {
      Reflect.set(console, "assert", assert);
    }
  }

  /** Compares the output that came after its statement had ended. */
  finish(): void {
    for (const [number, { from, matcher }] of this.awaited) {
      if (this.printed > from) this.#compare(number, matcher, from, []);
      else this.#note(number, "unknown", "");
    }
    for (const [number, { matcher, isValue, ...span }] of this.#series) {
      const claim = this.#claims[number]!;
      const logs = logsOfSeries(this.#logs, span, claim.turn!.count);
      const log = logs?.[claim.turn!.index];
      if (log) this.#note(number, logMatch(claim, matcher, log.values, log.text), log.text);
      else if (logs && logs.length > 0 && !isValue) this.#note(number, "no", "nothing more is printed");
      else this.#note(number, logs && isValue ? "yes" : "unknown", "");
    }
  }

  #compare(number: number, matcher: Matcher, from: number, given: [value?: unknown]): void {
    const claim = this.#claims[number]!;
    const [value] = given;
    const everything = this.#around.output();
    const output = everything.slice(from).replace(/\n+$/, "");
    this.#claimedUpTo = everything.length;
    const byValue = given.length > 0 ? valueMatch(claim, matcher, value) : "unknown";
    if (byValue === "yes" && !(output && claim.printed === "surely"))
      return this.#note(number, "yes", shown(value, claim));
    if (this.#changes.get(number)?.()) return this.#note(number, "yes", claim.written!);
    if (printsAs(claim, output) || (claim.printed && printsAs(claim, everything.replace(/\n$/, ""))))
      return this.#note(number, "yes", output);
    if (output && (value === undefined || claim.printed))
      return this.#note(number, outputMismatch(claim, output, { late: this.awaited.has(number) }), output);
    if (mayPrintLater(claim, value)) {
      this.awaited.set(number, { from, matcher });
      return;
    }
    // Code that returns nothing is run for its effect, and the comment may describe that effect.
    const isForEffect = (value === undefined && claim.force === "loose") || STARTS_TIMER.test(claim.subject);
    this.#note(number, isForEffect ? "unknown" : byValue, shown(value, claim));
  }

  #note(number: number, found: Match, actual: string, plain = actual): void {
    // A comment cannot show colours.
    const match = found === "no" && actual.replaceAll("\u001B", "\\x1B").includes("\\x1B[") ? "unknown" : found;
    const { length } = this.sightings[number]!;
    if (length < LIMITS.keptResults || (length === LIMITS.keptResults && match !== "yes"))
      this.sightings[number]!.push({ match, actual, plain, unsteady: this.#around.unsteady() });
  }
}

function outputMismatch(claim: Claim, output: string, { late }: { late: boolean }): Match {
  // If the output came late, or while a promise was awaited, other code may have printed the other lines.
  const mayBeMixed = late || /\bawait\b|\.then\(/.test(claim.subject);
  const whole = { ...claim, written: undefined, value: undefined };
  if (mayBeMixed && output.split("\n").some((line) => printsAs(whole, line))) return "unknown";
  return claim.value && !output.includes("\n") ? "no" : proseMatch(claim, output);
}

/** Whether a timer or a listener may still print the stated result. */
function mayPrintLater(claim: Claim, value: unknown): boolean {
  if (!claim.printed) return false;
  return value === undefined || !claim.value || claim.printed === "surely" || claim.subject.includes("console.");
}

/** Compares a claim with one call of the console, which printed `plain`. */
function logMatch(claim: Claim, matcher: Matcher, values: unknown[], plain: string): Match {
  const labelled = values.length === 2 && typeof values[0] === "string";
  const byValue = values.length === 1 || labelled ? valueMatch(claim, matcher, values.at(-1)) : "unknown";
  // A log prints a string without its quotes, so for a string the printed text decides too.
  const isDecided = byValue === "yes" || (byValue === "no" && values.length === 1 && typeof values[0] !== "string");
  if (isDecided) return byValue;
  if (printsAs(claim, plain)) return "yes";
  return claim.value ? byValue : proseMatch(claim, plain);
}

function valueMatch(claim: Claim, matcher: Matcher, value: unknown): Match {
  const { value: stated, text } = claim;
  const match = stated ? matcher.match(stated, value) : "unknown";
  if (match === "yes" || !text) return stated?.form === "more" ? "unknown" : match;

  // Some write what is between the quotes as it is, with no escapes.
  if (typeof value === "string" && /^['"]/.test(text) && text.startsWith(text[0] + value + text[0])) return "yes";
  const plain = typeof value === "string" ? value : shown(value, claim);
  // Only a log prints a text without its quotes, so `5` is not "5".
  const unquoted = !stated || stated.form === "code" || text.startsWith("/");
  const texts = typeof value === "string" ? [plain] : [plain, ...textsOf(value)];
  // A stated expression has been compared exactly, but `10/4/2019` may be a string without its quotes.
  const isOpen = match === "unknown" || typeof value === "string";
  if (unquoted && isOpen && texts.some((one) => printsAs(claim, one))) return "yes";
  return match === "unknown" && typeof value === "string" ? proseMatch(claim, plain) : match;
}

function errorMatch({ throws }: Claim, thrown: unknown): Match {
  const { type, message } = throws!;
  const names: unknown[] = [];
  for (let at = thrown; isObject(at); at = Object.getPrototypeOf(at)) names.push(className(at));
  if (type && type !== "Exception" && !names.includes(type) && (thrown as Error)?.name !== type) return "no";
  const said = isObject(thrown) && "message" in thrown ? String(thrown.message) : String(thrown);
  if (!message || textMatches(`...${message.replace(/(?<!\.)\.$/, "")}...`, said)) return "yes";
  // "throws an error: the list is empty" may explain the error, and not quote it.
  const isQuoted = !!type || isNear(message, said, 0.4);
  return isQuoted && !ENGINE_WORDING.test(said) ? "no" : "unknown";
}

/** A value on one line, as Node prints it, in the quotes and the form of date that the comment has. */
function shown(value: unknown, claim: Claim): string {
  const { written = "", value: stated } = claim;
  if (typeof value === "string" && written.startsWith('"')) return withoutEnvironment(JSON.stringify(value));
  if (isInstance(value, Date) && isInWords(claim) && !Number.isNaN(value.getTime()))
    return value.toString().slice(0, 24) + (value.getMilliseconds() ? value.toISOString().slice(-5, -1) : "");
  if (isInstance(value, Error)) return thrownText(value).split("\n", 1)[0]!;
  if (isObject(value) && isWithheld(value)) return "...";
  const own = written.startsWith("{") ? undefined : ownTextOf(value);
  if (own && stated?.form === "string") return shown(own, claim);
  if (own && (stated?.form === "date" || /^\w+ [[{]/.test(own))) return withoutEnvironment(own);
  return withoutEnvironment(
    inspect(value, { depth: 20, breakLength: Infinity, compact: true, maxStringLength: null, customInspect: true }),
  );
}

/** Whether a date is stated as `toString` gives it, and not in the ISO form. */
function isInWords({ value, written = "" }: Claim): boolean {
  return value?.form === "date" && !/^\d{4}-/.test(written);
}

function ownTextOf(value: unknown): string | undefined {
  return isObject(value) && isOfOwnClass(value) ? textsOf(value)[0] : undefined;
}
