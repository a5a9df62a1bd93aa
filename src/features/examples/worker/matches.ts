import { inspect } from "node:util";
import type { Stated } from "../../../model/example.ts";
import { compare } from "../../../run/worker/value/equal.ts";
import { className } from "../../../run/worker/value/inspect.ts";
import { isInstance, isObject } from "../../../run/worker/value/privates.ts";
import { type Match, textMatches, withoutLayout } from "./texts.ts";

const DAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

/** In milliseconds, the smallest unit of a date whose time has 0 to 3 separators: day, minute, second, millisecond. */
const SMALLEST_UNITS = [86_400_000, 60_000, 1000, 1];

const of = (holds: boolean): Match => (holds ? "yes" : "no");
const all = (parts: Match[]): Match => (["no", "unknown"] as const).find((one) => parts.includes(one)) ?? "yes";
const best = (parts: Match[]): Match => (["yes", "unknown"] as const).find((one) => parts.includes(one)) ?? "no";

/** Compares values with what a comment states. `code` gives the values of the expressions in it. */
export class Matcher {
  readonly #code: (() => unknown)[];

  constructor(code: (() => unknown)[]) {
    this.#code = code;
  }

  /** Comparing calls the library's getters, `toString` and `toJSON`. If one of them throws, nothing is known. */
  match(stated: Stated, actual: unknown): Match {
    try {
      return this.#match(stated, actual);
    } catch {
      return "unknown";
    }
  }

  #match(stated: Stated, actual: unknown): Match {
    switch (stated.form) {
      case "more":
        return "yes";
      case "hole":
        return of(actual === undefined);
      case "function":
        return of(typeof actual === "function");
      case "number":
        if (numberMatches(stated, actual)) return "yes";
        return typeof actual === "number" && isRounded(stated, actual) ? "unknown" : "no";
      case "word":
        return of(wordMatches(stated.text, actual));
      case "string":
        return stringMatch(stated.text, actual);
      case "date":
        return isInstance(actual, Date) ? of(dateMatches(stated.text, actual)) : otherDateMatch(stated.text, actual);
      case "code":
        return this.#expression(stated.index, actual);
      case "list":
      case "braces":
        return isObject(actual) && isOfOwnClass(actual)
          ? this.#instance(stated, actual)
          : this.#container(stated, actual);
    }
  }

  #container(stated: Container, actual: unknown): Match {
    // JSON is often stated without the quotes around it.
    if (typeof actual === "string" && withoutLayout(actual) === withoutLayout(stated.text ?? "")) return "unknown";
    if (stated.form === "list")
      return isList(stated.name, actual) ? this.#items(stated.items, Array.from(actual)) : "no";
    return isObject(actual) && nameFits(stated.name, actual) ? this.#braces(stated, actual) : "no";
  }

  /** A library may show its instances in any way: by their fields, by their items, or as they print themselves. */
  #instance(stated: Container, actual: object): Match {
    const byFields = this.#container(stated, actual);
    if (byFields === "yes") return byFields;
    const written = withoutLayout(stated.text!);
    const own = ownTexts(actual).map(withoutLayout);
    if (own.some((text) => textMatches(written, text))) return "yes";
    const content = contentOf(stated, actual);
    const byContent = content && this.#container({ ...stated, name: undefined }, content);
    if (byContent) return byContent === "yes" && !nameFits(stated.name, actual) ? "unknown" : byContent;
    const opening = /^[^[{]*./.exec(written)![0];
    if (own.some((text) => text.startsWith(opening))) return "no";
    const namesField =
      stated.form === "braces" && stated.entries.some(([key]) => key?.form === "string" && key.text in actual);
    return namesField && nameFits(stated.name, actual) ? byFields : "unknown";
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
    // `new Money(5)` may be how the author writes a result, and not a value that is equal in every field.
    const isSimple = !isObject(expected) || !isOfOwnClass(expected);
    const printsAlike = isSpecial(expected) && isSpecial(actual) && String(expected) === String(actual);
    return verdict === "different" && (isSimple || !printsAlike) ? "no" : "unknown";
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
    // An instance may be stated by its getters. Its own fields are then private matters.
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
    return all([
      ...parts,
      hidden ? "unknown" : of(open || got.length > 0 || pending.every(([key]) => typeof key === "symbol")),
    ]);
  }

  /** Compares a stated key with a key of `holder`. A member of a Set is stated without a key. */
  #key(key: Stated | undefined, found: unknown, holder: object): Match {
    if (!key) return of(isInstance(holder, Set));
    if (isInstance(holder, Map) || isInstance(holder, Set) || key.form === "code") return this.match(key, found);
    // A computed key, such as `[name]`, reads like a list.
    if (key.form === "list") return "unknown";
    return of("text" in key && key.text?.replace(/^\[?Symbol\((['"]?)(.*)\1\)\]?$/, "Symbol($2)") === String(found));
  }
}

type Container = Stated & { form: "list" | "braces" };

/** Whether an object is an instance of a class that the platform does not provide. */
export function isOfOwnClass(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  if (typeof value === "function" || prototype === Object.prototype || prototype === null) return false;
  const builtIn: unknown = Reflect.get(globalThis, className(value));
  return !Array.isArray(value) && !(typeof builtIn === "function" && builtIn.prototype === prototype);
}

/** How an object prints itself, by `toString` or for Node's `inspect`. */
function ownTexts(value: object): string[] {
  const inspected = inspect.custom in value ? [inspect(value, { depth: 20, breakLength: Infinity })] : [];
  return [...(isSpecial(value) ? [String(value)] : []), ...inspected];
}

/** The plain data in a library's collection, if that has the stated shape. Iterating might never end, so it asks `toJSON`. */
function contentOf({ form }: Container, value: object): object | undefined {
  const json = jsonOf(value);
  return isObject(json) && Array.isArray(json) === (form === "list") ? json : undefined;
}

function jsonOf(value: object): unknown {
  return "toJSON" in value && typeof value.toJSON === "function" ? value.toJSON() : undefined;
}

function isList(name: string | undefined, actual: unknown): actual is Iterable<unknown> {
  const isTypedArray = ArrayBuffer.isView(actual) && "length" in actual;
  const isListed = Array.isArray(actual) || isTypedArray || (!!name && isInstance(actual, Set));
  return isListed && nameFits(name, actual);
}

function stringMatch(stated: string, actual: unknown): Match {
  if (isInstance(actual, Date) && / GMT/.test(stated) && dateMatches(stated, actual)) return "yes";
  if (textsOf(actual).some((text) => textMatches(stated, text))) return "yes";
  // A library that states its numbers as strings may state a list of them as one string too.
  const isOfSpecials = Array.isArray(actual) && actual.length > 1 && actual.every(isSpecial);
  return isOfSpecials && actual.join() === stated.replaceAll(" ", "") ? "unknown" : "no";
}

/** A library's own kind of date may leave out fields that are zero. */
function otherDateMatch(stated: string, actual: unknown): Match {
  const texts = textsOf(actual);
  if (texts.includes(stated)) return "yes";
  return isObject(actual) && texts.some((text) => Date.parse(text) === Date.parse(stated)) ? "unknown" : "no";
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

/** The texts that a value can be stated as: a string itself, or what an object with a text of its own says. */
export function textsOf(actual: unknown): string[] {
  if (typeof actual === "string") return [actual];
  if (!isSpecial(actual)) return [];
  try {
    const json = jsonOf(actual);
    const message = isInstance(actual, Error) ? [actual.message] : [];
    return [String(actual), ...message, ...(typeof json === "string" ? [json] : [])];
  } catch {
    return [];
  }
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
  if (rough) return Math.abs(stated - actual) < step;
  // `3.14...` is the start of the number, or the number rounded.
  const beyond = text.startsWith("-") ? stated - actual : actual - stated;
  return !!cut && beyond >= -step / 2 && beyond < step;
}

/** Whether a stated number is the true one but for its last digits, as `0.33` is for a third. That proves nothing. */
function isRounded({ text, cut }: Stated & { form: "number" }, actual: number): boolean {
  const difference = Math.abs(Number(text) - actual);
  const decimals = /\.(\d+)$/.exec(text)?.[1]!.length ?? 0;
  const hasMoreDigits = decimals >= 2 && Number(actual.toFixed(Math.min(decimals, 100))) !== actual;
  const isNoise = !Number.isInteger(actual) && difference < 1e-12 * Math.max(1, Math.abs(actual));
  return !cut && (isNoise || (hasMoreDigits && difference < 10 ** -decimals));
}

/** Only the fields that are stated count. A date without a zone is in local time. */
function dateMatches(text: string, actual: Date): boolean {
  const [, day, rest = ""] = /^(?:(Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*,? )?(.*)/.exec(text)!;
  const time = /\d:\d\d(?::\d\d(?:\.\d+)?)?/.exec(rest)?.[0];
  const zoned = /GMT|UTC|Z$|:\d\d(?:\.\d+)?[+-]\d/.test(rest);
  const local = /^\d{4}-/.test(rest) ? rest.replace(" ", "T") + (time ? "" : "T00:00") : rest;
  const stated = Date.parse(zoned ? rest : local);
  const unit = SMALLEST_UNITS[time?.match(/[:.]/g)!.length ?? 0]!;
  // A day of the month that does not exist must not roll over into a match.
  const named = zoned || new RegExp(`(?<![\\d:])0?${actual.getDate()}(?![\\d:])`).test(rest);
  return (
    named &&
    actual.getTime() - stated >= 0 &&
    actual.getTime() - stated < unit &&
    (!day || zoned || day === DAYS[actual.getDay()])
  );
}
