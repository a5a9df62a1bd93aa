import { LIMITS } from "../../../base/limits.ts";
import { contentOf, isReadable, UNREADABLE } from "./contents.ts";
import { gettersOf, hidesState } from "./hidden-state.ts";
import { className, isEngineKey } from "./inspect.ts";
import { isObject, privateFields } from "./privates.ts";
import { storesOf } from "./weak-state.ts";

export type ValueComparison =
  | { verdict: "equal" }
  /** `actual` and `expected` are what the two values hold at `path`. */
  | { verdict: "different"; path: string; actual: unknown; expected: unknown }
  /** Nothing that can be seen differs, but instances of `type` hold more than that. */
  | { verdict: "unknown"; type: string };

/** Whether two numbers that are not the same count as equal. */
export type Tolerance = (actual: number, expected: number) => boolean;

interface Pair {
  a: unknown;
  b: unknown;
  key: PropertyKey;
  parent?: Pair;
}

/** The pairs of objects that are being compared, which count as equal where a cycle comes back to them. */
type Assumed = Map<object, Set<object>>;
type AddPair = (key: PropertyKey, a: unknown, b: unknown) => void;
type Collection = Map<unknown, unknown> | Set<unknown>;

const EQUAL: ValueComparison = { verdict: "equal" };
const PATH_LENGTH = 200;

export function compare(actual: unknown, expected: unknown, tolerance?: Tolerance): ValueComparison {
  return new Comparer(new Map(), tolerance).compare(actual, expected);
}

/** Compares without recursion on plain structure, so a long linked list is no trouble. */
class Comparer {
  readonly #assumed: Assumed;
  readonly #tolerance: Tolerance | undefined;
  /** The first class whose state could not be seen. */
  #hidden: string | undefined;

  constructor(assumed: Assumed, tolerance: Tolerance | undefined) {
    this.#assumed = assumed;
    this.#tolerance = tolerance;
  }

  compare(left: unknown, right: unknown): ValueComparison {
    const pending: Pair[] = [{ a: left, b: right, key: "" }];
    while (pending.length > 0) {
      const pair = pending.pop()!;
      const { a, b } = pair;
      if (this.#isSame(a, b)) continue;
      // Each generator function has a prototype of its own, which says nothing about what it yields.
      if (a instanceof Iterator && b instanceof Iterator && Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) {
        this.#hidden ??= className(a);
        continue;
      }
      const comparable = isObject(a) && isObject(b) && typeof a !== "function" && Array.isArray(a) === Array.isArray(b);
      if (!comparable || Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return different(pair);
      const partners = this.#assumed.get(a) ?? new Set();
      if (partners.has(b)) continue;
      this.#assumed.set(a, partners.add(b));

      const parts: Pair[] = [];
      const add: AddPair = (key, x, y) => {
        if (!Object.is(x, y)) parts.push({ a: x, b: y, key, parent: pair });
      };
      if (!this.#split(a, b, add)) return different(pair);
      while (parts.length > 0) pending.push(parts.pop()!);
    }
    return this.#hidden ? { verdict: "unknown", type: this.#hidden } : EQUAL;
  }

  #isSame(a: unknown, b: unknown): boolean {
    return Object.is(a, b) || (typeof a === "number" && typeof b === "number" && !!this.#tolerance?.(a, b));
  }

  /** Adds the pairs that two objects of one class consist of. It returns false if the objects plainly differ. */
  #split(a: object, b: object, add: AddPair): boolean {
    if (!this.#splitProperties(a, b, add)) return false;
    if ((a instanceof Map || a instanceof Set) && !this.#matchEntries(a, b as Collection, add)) return false;
    if (!this.#haveSameContent(a, b)) return false;
    const others = privateFields(b);
    privateFields(a).forEach((field, index) => add(field.name, field.get(), others[index]?.get()));
    if (hidesState(a, isReadable) || !this.#splitKeptElsewhere(a, b, add)) this.#hidden ??= className(a);
    return true;
  }

  /** The content of a built-in, such as a date's time, is compared without the tolerance. */
  #haveSameContent(a: object, b: object): boolean {
    const ours = contentOf(a);
    if (ours === undefined) return true;
    const theirs = contentOf(b);
    const isUnreadable = ours === UNREADABLE || theirs === UNREADABLE;
    if (isUnreadable) this.#hidden ??= className(a);
    return isUnreadable || this.#accepts(compare(ours, theirs));
  }

  /** Takes in the result of comparing two parts, and says whether they may be equal. */
  #accepts(comparison: ValueComparison): boolean {
    if (comparison.verdict === "unknown") this.#hidden ??= comparison.type;
    return comparison.verdict !== "different";
  }

  #splitProperties(a: any, b: any, add: AddPair): boolean {
    if (ArrayBuffer.isView(a) && !(a instanceof DataView)) {
      const items = a as Uint8Array;
      if (items.length !== b.length) return false;
      let index = 0;
      while (index < items.length && this.#isSame(items[index], b[index])) index++;
      add(index, items[index], b[index]);
      if (items.length > LIMITS.typedArrayKeys) return true;
    }
    const keysOf = (value: object): PropertyKey[] =>
      a instanceof Error
        ? Reflect.ownKeys(value).filter((key) => !isEngineKey(a, key) || !isEngineKey(b, key))
        : Reflect.ownKeys(value);
    const keys = keysOf(a);
    if (keys.length !== keysOf(b).length || !keys.every((key) => Object.hasOwn(b, key))) return false;
    if (this.#tolerance && Array.isArray(a) && a.length !== b.length) return false;
    for (const key of keys) add(key, a[key], b[key]);
    return true;
  }

  /** Pairs entries by key. Those whose keys are objects are matched by structure, in any order. */
  #matchEntries(a: Collection, b: Collection, add: AddPair): boolean {
    if (a.size !== b.size) return false;
    const mayBeNear = (key: unknown): boolean => typeof key === "number" && !!this.#tolerance && a instanceof Set;
    const numbers = (set: Collection): number[] =>
      ([...set.keys()].filter(mayBeNear) as number[]).toSorted((x, y) => x - y);
    if (this.#tolerance) add("", numbers(a), numbers(b));
    const unmatched = [...b.entries()].filter(([key]) => !a.has(key));
    for (const entry of a.entries()) {
      const [key, value] = entry;
      if (b.has(key) && b instanceof Map) add(isObject(key) ? "…" : String(key), value, b.get(key));
      if (b.has(key) || mayBeNear(key)) continue;
      const index = isObject(key) ? unmatched.findIndex((other) => this.#accepts(this.#attempt(entry, other))) : -1;
      if (index < 0) return false;
      unmatched.splice(index, 1);
    }
    return true;
  }

  /** A failed attempt must leave no assumptions behind. Only the collections themselves can close a cycle. */
  #attempt(a: unknown, b: unknown): ValueComparison {
    const open = [...this.#assumed].filter(([held]) => held instanceof Map || held instanceof Set);
    const copies: Assumed = new Map(open.map(([held, partners]) => [held, new Set(partners)]));
    return new Comparer(copies, this.#tolerance).compare(a, b);
  }

  /**
   * Pairs what is known of state outside the objects. It returns false if a WeakMap holds different things about them,
   * which may be their state or only a cache. If either is in a WeakMap, or nothing else shows, their getters are asked.
   */
  #splitKeptElsewhere(a: object, b: object, add: AddPair): boolean {
    const [ours, theirs] = [storesOf(a), storesOf(b)];
    if (ours.length + theirs.length > 0 || (Reflect.ownKeys(a).length === 0 && privateFields(a).length === 0)) {
      for (const key of gettersOf(a)) {
        const [x, y] = [readGetter(a, key), readGetter(b, key)];
        // A getter may make a new instance each time, and that one another.
        if (!isObject(x) || !isObject(y) || gettersOf(x).length === 0) add(key, x, y);
      }
    }
    return ours
      .filter((store) => theirs.includes(store))
      .every((store) => new Comparer(this.#assumed, this.#tolerance).compare(store.get(a), store.get(b)) === EQUAL);
  }
}

function different(pair: Pair): ValueComparison {
  let path = "";
  for (let at: Pair | undefined = pair; at && path.length < PATH_LENGTH; at = at.parent) {
    const key = String(at.key);
    if (key !== "") path = (/^#?[a-z_$][\w$]*$/i.test(key) ? `.${key}` : `[${key}]`) + path;
  }
  return { verdict: "different", path, actual: pair.a, expected: pair.b };
}

function readGetter(holder: object, key: PropertyKey): unknown {
  try {
    return Reflect.get(holder, key);
  } catch (thrown) {
    return thrown;
  }
}
