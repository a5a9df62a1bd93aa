import { compare } from "../value/equal.ts";
import { inspect } from "../value/inspect.ts";
import { isInstance, isObject } from "../value/privates.ts";
import { cannotSee, confirmed, reject } from "./predicates.ts";
import { runningTest } from "./session.ts";
import { PRIMITIVES } from "./signature.ts";

/** Where two values part, and what is there. */
type Gap = { path: string; actual: unknown; expected: unknown } | undefined;
type Step = (actual: unknown, expected: unknown, path: string) => Gap;

const TOLERANCE = 1e-9;

const isPlain = (value: unknown): value is object =>
  isObject(value) && [Object.prototype, null].includes(Object.getPrototypeOf(value));
const pathTo = (path: string, key: PropertyKey): string =>
  /^[a-z_$#][\w$]*$/i.test(String(key)) ? `${path}.${String(key)}` : `${path}[${String(key)}]`;

function exactly(name: string, actual: unknown, expected: unknown, path: string): Gap {
  const comparison = compare(actual, expected);
  if (comparison.verdict === "unknown") cannotSee(name, comparison.type);
  return comparison.verdict === "equal" ? undefined : { path, actual, expected };
}

function byKeys(actual: object, expected: object, keys: PropertyKey[], path: string, step: Step): Gap {
  for (const key of keys) {
    const gap =
      key in actual
        ? step(Reflect.get(actual, key), Reflect.get(expected, key), pathTo(path, key))
        : { path, actual, expected };
    if (gap) return gap;
  }
  return undefined;
}

/** Goes into each pair of objects once, so that a cycle ends. */
function once(step: (again: Step) => Step): Step {
  const seen = new Map<unknown, Set<unknown>>();
  const guarded: Step = (actual, expected, path) => {
    if (isObject(actual) && seen.get(actual)?.has(expected)) return undefined;
    if (isObject(actual)) seen.set(actual, (seen.get(actual) ?? new Set()).add(expected));
    return inner(actual, expected, path);
  };
  const inner = step(guarded);
  return guarded;
}

function answer(gap: Gap, relation: string): boolean {
  if (!gap) return confirmed();
  const place = gap.path && `At ${gap.path}, `;
  runningTest()?.explain(`${place}${inspect(gap.actual)} is not ${relation} ${inspect(gap.expected)}.`);
  return false;
}

export function near(...given: [actual: unknown, expected: unknown, tolerance?: number]): boolean {
  const [left, right, tolerance] = given;
  if (given.length < 2) reject("near compares two values.");
  if (tolerance !== undefined && !(Number.isFinite(tolerance) && tolerance >= 0))
    reject("The tolerance of near is a finite number, 0 or above.");
  const isClose = (actual: number, expected: number): boolean =>
    Number.isFinite(expected) &&
    Math.abs(actual - expected) <= (tolerance ?? TOLERANCE * Math.max(1, Math.abs(expected)));
  const comparison = compare(left, right, isClose);
  if (comparison.verdict === "unknown") cannotSee("near", comparison.type);
  return answer(
    comparison.verdict === "equal" ? undefined : comparison,
    tolerance === undefined ? "near" : `within ${tolerance} of`,
  );
}

export function like(...pair: [actual: unknown, pattern: unknown]): boolean {
  if (pair.length !== 2) reject("like takes a value and a pattern.");
  const step = once((again) => (actual, expected, path) => {
    const unless = (fits: boolean): Gap => (fits ? undefined : { path, actual, expected });
    if (Object.is(actual, expected)) return undefined;
    if (typeof expected === "function")
      return unless(typeof actual === PRIMITIVES.get(expected) || (!!expected.prototype && actual instanceof expected));
    if (expected instanceof RegExp && typeof actual === "string") return unless(actual.search(expected) >= 0);
    if (Array.isArray(expected))
      return Array.isArray(actual) && actual.length === expected.length
        ? byKeys(actual, expected, [...expected.keys()], path, again)
        : unless(false);
    if (!isPlain(expected)) return exactly("like", actual, expected, path);
    if (isInstance(actual, Promise)) reject("like was given a promise. Await it.");
    return isObject(actual) ? byKeys(actual, expected, Reflect.ownKeys(expected), path, again) : unless(false);
  });
  return answer(step(...pair, ""), "like");
}
