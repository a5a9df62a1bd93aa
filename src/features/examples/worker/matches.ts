import type { Claim, Stated } from "../../../model/example.ts";
import { compare } from "../../../run/worker/value/equal.ts";
import { className } from "../../../run/worker/value/inspect.ts";
import { isInstance, isObject } from "../../../run/worker/value/privates.ts";

/** `unknown` is for what a comment only describes, such as `Date` or a name from nowhere. */
export type Match = "yes" | "no" | "unknown";

const GAP = /\.\.\.|…/;
const DAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

/** In milliseconds, the smallest unit of a date whose time has 0 to 3 separators: day, minute, second, millisecond. */
const SMALLEST_UNITS = [86_400_000, 60_000, 1000, 1];

const of = (holds: boolean): Match => (holds ? "yes" : "no");
const all = (parts: Match[]): Match => (["no", "unknown"] as const).find((one) => parts.includes(one)) ?? "yes";
const best = (parts: Match[]): Match => (["yes", "unknown"] as const).find((one) => parts.includes(one)) ?? "no";

/** Whether a text is the stated one, in which `...` stands for anything. */
export function textMatches(stated: string, actual: string): boolean {
  if (stated === actual || !GAP.test(stated)) return stated === actual;
  const parts = stated.split(GAP);
  let at = parts[0]!.length;
  for (const part of parts.slice(1, -1)) {
    const found = actual.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return actual.startsWith(parts[0]!) && actual.length - parts.at(-1)!.length >= at && actual.endsWith(parts.at(-1)!);
}

/** Compares values with what a comment states. `code` gives the values of the expressions in it. */
export class Matcher {
  readonly #code: (() => unknown)[];

  constructor(code: (() => unknown)[]) {
    this.#code = code;
  }

  match(stated: Stated, actual: unknown): Match {
    switch (stated.form) {
      case "more":
        return "yes";
      case "hole":
        return of(actual === undefined);
      case "function":
        return of(typeof actual === "function");
      case "number":
        return of(numberMatches(stated, actual));
      case "word":
        return of(wordMatches(stated.text, actual));
      case "string":
        return of(textsOf(actual).some((text) => textMatches(stated.text, text)));
      case "date":
        return of(isInstance(actual, Date) ? dateMatches(stated.text, actual) : textsOf(actual).includes(stated.text));
      case "code":
        return this.#expression(stated.index, actual);
      case "list":
        return isList(stated.name, actual) ? this.#items(stated.items, Array.from(actual)) : "no";
      case "braces":
        return isObject(actual) && nameFits(stated.name, actual) ? this.#braces(stated, actual) : "no";
    }
  }

  #expression(index: number, actual: unknown): Match {
    let expected: unknown;
    try {
      expected = this.#code[index]!();
    } catch {
      return "unknown";
    }
    if (typeof expected === "function" && expected !== actual) return "unknown";
    const { verdict } = compare(actual, expected);
    if (verdict === "equal") return "yes";
    return verdict === "different" ? "no" : "unknown";
  }

  #items(items: Stated[], actual: unknown[]): Match {
    const gap = items.findIndex(({ form }) => form === "more");
    if (gap < 0)
      return items.length === actual.length ? all(items.map((item, at) => this.match(item, actual[at]))) : "no";
    const head = gap <= actual.length ? this.#items(items.slice(0, gap), actual.slice(0, gap)) : "no";
    if (head === "no" || gap === items.length - 1) return head;
    const rest = items.slice(gap + 1);
    const starts = rest.some(({ form }) => form === "more")
      ? [...actual.keys(), actual.length].slice(gap, gap + 200)
      : [Math.max(gap, actual.length - rest.length)];
    return all([head, best(starts.map((from) => this.#items(rest, actual.slice(from))))]);
  }

  #braces({ name, entries }: Stated & { form: "braces" }, actual: object): Match {
    const stated = entries.filter(([key, value]) => key || value.form !== "more");
    const open = stated.length < entries.length;
    const collection = isInstance(actual, Map) || isInstance(actual, Set);
    if (
      Array.isArray(actual) ||
      isInstance(actual, Date) ||
      (collection && !name && entries.length === 0 && actual.size > 0)
    )
      return "no";
    const own = Reflect.ownKeys(actual).filter((key) => Object.prototype.propertyIsEnumerable.call(actual, key));
    const plain = [Object.prototype, null].includes(Object.getPrototypeOf(actual));
    // An instance may show through its getters.
    const got =
      plain || collection
        ? []
        : stated.flatMap(([key]) =>
            key?.form === "string" && key.text in actual && !own.includes(key.text) ? key.text : [],
          );
    const pending: [unknown, unknown][] = collection
      ? [...actual.entries()]
      : [...own, ...got].map((key) => [key, Reflect.get(actual, key)]);
    const parts = stated.map(([key, value]): Match => {
      const tried = pending.map(([found, inner]) => {
        const named = this.#key(key, found, actual);
        return named === "no" ? named : all([named, this.match(value, inner)]);
      });
      const match = best(tried);
      if (match !== "no") pending.splice(tried.indexOf(match), 1);
      return match;
    });
    const hidden = !plain && !collection && own.length === 0 && stated.length === 0 && !open;
    return all([...parts, hidden ? "unknown" : of(open || pending.every(([key]) => typeof key === "symbol"))]);
  }

  /** Compares a stated key with a key of `holder`. A member of a Set is stated without a key. */
  #key(key: Stated | undefined, found: unknown, holder: object): Match {
    if (!key) return of(isInstance(holder, Set));
    if (isInstance(holder, Map) || isInstance(holder, Set) || key.form === "code") return this.match(key, found);
    // A computed key, such as `[name]`, reads like a list.
    if (key.form === "list") return "unknown";
    return of("text" in key && key.text.replace(/^\[?Symbol\((['"]?)(.*)\1\)\]?$/, "Symbol($2)") === String(found));
  }
}

function isList(name: string | undefined, actual: unknown): actual is Iterable<unknown> {
  const isTypedArray = ArrayBuffer.isView(actual) && "length" in actual;
  const isListed = Array.isArray(actual) || isTypedArray || (!!name && isInstance(actual, Set));
  return isListed && nameFits(name, actual);
}

function wordMatches(word: string, actual: unknown): boolean {
  if (typeof actual === "string" || (isObject(actual) && !isSpecial(actual))) return false;
  return word === (typeof actual === "bigint" ? `${actual}n` : String(actual));
}

/** Whether a value is an object with a text of its own, such as a URL, a regular expression or a decimal. */
function isSpecial(value: unknown): value is object {
  return (
    isObject(value) &&
    !Array.isArray(value) &&
    typeof value.toString === "function" &&
    value.toString !== Object.prototype.toString
  );
}

function textsOf(actual: unknown): string[] {
  if (typeof actual === "string") return [actual];
  if (!isSpecial(actual)) return [];
  const json: unknown = "toJSON" in actual && typeof actual.toJSON === "function" ? actual.toJSON() : undefined;
  return [
    String(actual),
    ...(isInstance(actual, Error) ? [actual.message] : []),
    ...(typeof json === "string" ? [json] : []),
  ];
}

function nameFits(name: string | undefined, actual: object): boolean {
  const type: unknown = name && Reflect.get(globalThis, name);
  return (
    !name || name === "Object" || className(actual) === name || (typeof type === "function" && actual instanceof type)
  );
}

function numberMatches({ text, cut, rough }: Stated & { form: "number" }, actual: unknown): boolean {
  if (typeof actual !== "number") return isSpecial(actual) && String(actual) === text;
  const stated = Number(text);
  if (stated === actual || Object.is(stated, actual)) return !Object.is(stated, -0) || Object.is(actual, -0);
  const step = 10 ** -(text.split(".")[1]?.length ?? 0);
  return !!(cut || rough) && Math.abs(stated - actual) < step;
}

/** Only the fields that are stated count. Examples run in UTC. */
function dateMatches(text: string, actual: Date): boolean {
  const [, day, rest = ""] = /^(?:(Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*,? )?(.*)/.exec(text)!;
  const time = /\d:\d\d(?::\d\d(?:\.\d+)?)?/.exec(rest)?.[0];
  const zoned = /GMT|UTC|Z$|:\d\d(?:\.\d+)?[+-]\d/.test(rest);
  const inUtc = /^\d{4}-/.test(rest) ? rest.replace(" ", "T") + (time ? "Z" : "") : `${rest} UTC`;
  const stated = Date.parse(zoned ? rest : inUtc);
  const unit = SMALLEST_UNITS[time?.match(/[:.]/g)!.length ?? 0]!;
  // A day of the month that does not exist must not roll over into a match.
  const named = zoned || new RegExp(`(?<![\\d:])0?${actual.getUTCDate()}(?![\\d:])`).test(rest);
  return (
    named &&
    actual.getTime() - stated >= 0 &&
    actual.getTime() - stated < unit &&
    (!day || zoned || day === DAYS[actual.getUTCDay()])
  );
}

/** Whether a result is what its author's time zone gives: with that zone's name, or between a timestamp and a local time. */
export function inAnotherZone({ text, subject, value: stated }: Claim, actual: unknown): boolean {
  const isOffset = (ms: number): boolean => ms % 900_000 === 0 && Math.abs(ms) <= 14 * 3_600_000;
  if (isInstance(actual, Date)) {
    if (text.includes(`${actual.toString().slice(0, 24)} GMT`)) return true;
    return stated?.form === "date" && /\d{9}/.test(subject) && isOffset(Date.parse(`${stated.text} UTC`) - +actual);
  }
  if (typeof actual !== "number" || actual < 1e8 || stated?.form !== "number") return false;
  return /new Date\(\d+, /.test(subject) && isOffset((Number(stated.text) - actual) * (actual < 1e11 ? 1000 : 1));
}
