import { gettersOf, hidesState } from "./hidden-state.ts";
import { className, isEngineKey } from "./inspect.ts";
import { isObject, privateFields } from "./privates.ts";
import { storesOf } from "./weak-state.ts";

export type Comparison =
  | { verdict: "equal" }
  | { verdict: "different"; path: string }
  /** Nothing that can be seen differs, but instances of `type` hold more than that. */
  | { verdict: "unknown"; type: string };

interface Pair {
  a: unknown;
  b: unknown;
  key: PropertyKey;
  parent?: Pair;
}

/** Built-ins whose whole state a function can give. */
const READERS: [Function, (value: any) => unknown][] = [
  [Date, (date: Date) => date.getTime()],
  [RegExp, String],
  [URL, String],
  [URLSearchParams, String],
  [Headers, (headers: Headers) => [...headers]],
  [DOMException, (error: DOMException) => [error.name, error.message]],
  [ArrayBuffer, (buffer: ArrayBuffer) => new Uint8Array(buffer)],
  [SharedArrayBuffer, (buffer: SharedArrayBuffer) => new Uint8Array(buffer)],
  [DataView, (view: DataView) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength)],
  ...[Number, String, Boolean, BigInt, Symbol].map((type): (typeof READERS)[number] => [type, (box) => box.valueOf()]),
];
const READABLE = new Set<unknown>([Map, Set, ...READERS.map(([type]) => type)]);

/** Compares without recursion on plain structure, so a long linked list is no trouble. */
export function compare(left: unknown, right: unknown, assumed = new Map<object, Set<object>>()): Comparison {
  const pending: Pair[] = [{ a: left, b: right, key: "" }];
  let hidden: string | undefined;
  while (pending.length > 0) {
    const pair = pending.pop()!;
    const { a, b } = pair;
    if (Object.is(a, b)) continue;
    const comparable = isObject(a) && isObject(b) && typeof a !== "function" && Array.isArray(a) === Array.isArray(b);
    if (!comparable || Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return different(pair);
    const partners = assumed.get(a) ?? new Set();
    if (partners.has(b)) continue;
    assumed.set(a, partners.add(b));

    const parts: Pair[] = [];
    const part = (key: PropertyKey, x: unknown, y: unknown): void => {
      if (!Object.is(x, y)) parts.push({ a: x, b: y, key, parent: pair });
    };
    if (!splitProperties(a, b, part)) return different(pair);
    if (a instanceof Map || a instanceof Set) {
      const rest = matchEntries(a, b as typeof a, part, assumed);
      if (rest.verdict === "different") return different(pair);
      if (rest.verdict === "unknown") hidden ??= rest.type;
    }
    const read = READERS.find(([type]) => a instanceof type)?.[1];
    if (read) part("", read(a), read(b));
    const others = privateFields(b);
    privateFields(a).forEach((field, index) => part(field.name, field.get(), others[index]?.get()));
    if (hidesState(a, READABLE)) hidden ??= className(a);
    else if (!splitKeptElsewhere(a, b, part, others.length > 0, assumed)) hidden ??= className(a);
    while (parts.length > 0) pending.push(parts.pop()!);
  }
  return hidden ? { verdict: "unknown", type: hidden } : { verdict: "equal" };
}

function different(pair: Pair): Comparison {
  let path = "";
  for (let at: Pair | undefined = pair; at && path.length < 200; at = at.parent) {
    if (at.key !== "")
      path = (/^#?[a-z_$][\w$]*$/i.test(String(at.key)) ? `.${String(at.key)}` : `[${String(at.key)}]`) + path;
  }
  return { verdict: "different", path };
}

type AddPair = (key: PropertyKey, a: unknown, b: unknown) => void;

function splitProperties(a: any, b: any, part: AddPair): boolean {
  if (ArrayBuffer.isView(a) && !(a instanceof DataView)) {
    const { length } = a as Uint8Array;
    let index = 0;
    while (index < length && Object.is((a as Uint8Array)[index], b[index])) index++;
    part(index, (a as Uint8Array)[index], b[index]);
    // Listing a long one's keys would take far longer than comparing it.
    if (length > 1000) return true;
  }
  const keysOf = (value: object): PropertyKey[] =>
    a instanceof Error
      ? Reflect.ownKeys(value).filter((key) => !isEngineKey(a, key) || !isEngineKey(b, key))
      : Reflect.ownKeys(value);
  const keys = keysOf(a);
  if (keys.length !== keysOf(b).length || !keys.every((key) => Object.hasOwn(b, key))) return false;
  for (const key of keys) part(key, a[key], b[key]);
  return true;
}

/** Pairs entries by key; those whose keys are objects are matched by structure, in any order. */
function matchEntries(
  a: Map<unknown, unknown> | Set<unknown>,
  b: typeof a,
  part: AddPair,
  assumed: Map<object, Set<object>>,
): Comparison {
  if (a.size !== b.size) return { verdict: "different", path: "" };
  const unmatched = [...b.entries()].filter(([key]) => !a.has(key));
  let result: Comparison = { verdict: "equal" };
  for (const entry of a.entries()) {
    const [key, value] = entry;
    if (b.has(key)) {
      if (b instanceof Map) part(isObject(key) ? "…" : String(key), value, b.get(key));
      continue;
    }
    const index = !isObject(key)
      ? -1
      : unmatched.findIndex((other) => {
          // A failed attempt must leave no assumptions behind; only the collections themselves can close a cycle.
          const open = new Map(
            [...assumed]
              .filter(([held]) => held instanceof Map || held instanceof Set)
              .map(([held, partners]) => [held, new Set(partners)]),
          );
          const tried = compare(entry, other, open);
          if (tried.verdict === "unknown") result = tried;
          return tried.verdict !== "different";
        });
    if (index < 0) return { verdict: "different", path: "" };
    unmatched.splice(index, 1);
  }
  return result;
}

/**
 * Pairs what is known of state outside the objects. Gives false if a WeakMap holds different things about them, which
 * may be their state or only a cache. Where one alone is in a WeakMap, or nothing else shows, their getters are asked.
 */
function splitKeptElsewhere(
  a: object,
  b: object,
  part: AddPair,
  hasPrivates: boolean,
  assumed: Map<object, Set<object>>,
): boolean {
  const [ours, theirs] = [storesOf(a), storesOf(b)];
  const shared = ours.filter((store) => theirs.includes(store));
  if (ours.length + theirs.length > 0 || (!hasPrivates && Reflect.ownKeys(a).length === 0)) {
    for (const key of gettersOf(a)) {
      const [x, y] = [attempt(a, key), attempt(b, key)];
      // A getter may make a new instance each time, and that one another.
      if (!isObject(x) || !isObject(y) || gettersOf(x).length === 0) part(key, x, y);
    }
  }
  return shared.every((store) => compare(store.get(a), store.get(b), assumed).verdict === "equal");
}

function attempt(holder: object, key: PropertyKey): unknown {
  try {
    return Reflect.get(holder, key);
  } catch (thrown) {
    return thrown;
  }
}
