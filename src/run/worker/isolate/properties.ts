import { isObject, isProxy } from "../value/privates.ts";

/** A property that is no longer as it was recorded. A descriptor is undefined where there is no such property. */
export interface PropertyChange {
  holder: object;
  key: PropertyKey;
  now: PropertyDescriptor | undefined;
}

interface Recorded {
  /** The number of the object's keys. It is undefined if only some of them are watched. */
  count: number | undefined;
  prototype: object | null;
  extensible: boolean;
  descriptors: Map<PropertyKey, PropertyDescriptor>;
  /** Keys and values in turn, of what can be read: data, and accessors that keep state. */
  values: unknown[];
  /** Keys and getters in turn. */
  getters: unknown[];
}

// Taken now, as a test may replace them.
const { getOwnPropertyDescriptor, getPrototypeOf, isExtensible, defineProperty, deleteProperty, set } = Reflect;
const { is, keys } = Object;
const allKeys = Reflect.ownKeys;
const getterOf = Function.prototype.call.bind((Object.prototype as any).__lookupGetter__);

/** A count of keys that no object has. A record that has kept only some changes is then compared key by key. */
const COMPARE_IN_FULL = -1;

/** Each of these properties is built when it is first looked at, which takes longer than a small spec. */
const COSTLY = new Set<PropertyKey>("stdin stdout stderr Console sql SQL postgres redis s3".split(" "));

/** Records the properties of the runtime's objects, tells which have changed, and puts them back. */
export class Properties {
  readonly #holders = new Map<object, Recorded>();
  readonly #depths = new Map<object, number>();
  readonly #ignored: (holder: object, key: PropertyKey) => boolean;

  constructor(ignored: (holder: object, key: PropertyKey) => boolean) {
    this.#ignored = ignored;
  }

  /** Watches an object with its prototypes, and to `depth` levels the classes, namespaces and lists that it holds. */
  watch(value: unknown, depth: number): void {
    if (!isObject(value) || (this.#depths.get(value) ?? -1) >= depth || isProxy(value)) return;
    this.#depths.set(value, depth);
    if (value === globalThis) {
      const known = this.#holders.get(value)?.descriptors ?? [];
      this.#record(value, new Map([...this.#descriptorsOf(value), ...known]), new Map());
    } else if (!this.#holders.has(value)) this.#record(value);
    this.watch(getPrototypeOf(value), 0);
    for (const [key, { value: inner }] of this.#holders.get(value)!.descriptors) {
      if (key === "prototype") this.watch(inner, 0);
      else if (depth > 0 && inner !== globalThis && holdsMore(inner)) this.watch(inner, depth - 1);
    }
  }

  /** Watches one property of the global object, whose many others would take long to list. */
  watchGlobal(key: string): void {
    if (this.#depths.has(globalThis)) return;
    const descriptors = this.#holders.get(globalThis)?.descriptors ?? new Map<PropertyKey, PropertyDescriptor>();
    if (!this.#ignored(globalThis, key)) descriptors.set(key, getOwnPropertyDescriptor(globalThis, key) ?? {});
    this.#record(globalThis, descriptors);
  }

  changes(): PropertyChange[] {
    const changes: PropertyChange[] = [];
    for (const [holder, recorded] of this.#holders) {
      if (isUnchanged(holder, recorded)) continue;
      const { descriptors, values } = recorded;
      for (const key of new Set([...descriptors.keys(), ...this.#keysOf(holder)])) {
        const now = getOwnPropertyDescriptor(holder, key);
        if (!isSame(descriptors.get(key), now)) changes.push({ holder, key, now });
        else if (now?.get && keepsState(holder, now) && !is(read(holder, key), values[values.indexOf(key) + 1]))
          changes.push({ holder, key, now });
      }
      // What is ignored may have come or gone.
      if (recorded.count !== undefined && changes.at(-1)?.holder !== holder) recorded.count = ownKeys(holder).length;
    }
    return changes;
  }

  /** Takes these changes for how things are meant to be. */
  keep(changes: PropertyChange[]): void {
    for (const [holder, own] of Map.groupBy(changes, (change) => change.holder)) {
      const { descriptors, values } = this.#holders.get(holder)!;
      const states = new Map([...descriptors.keys()].map((key) => [key, values[values.indexOf(key) + 1]]));
      for (const { key, now } of own) {
        states.delete(key);
        if (now) descriptors.set(key, now);
        else descriptors.delete(key);
      }
      this.#record(holder, descriptors, states);
    }
  }

  /** Gives false if something is there to stay: it was frozen, or defined as not configurable. */
  restore(): boolean {
    const lasting = this.changes().filter(({ holder, key, now }) => {
      const recorded = this.#holders.get(holder)!;
      const was = recorded.descriptors.get(key);
      if (!was) return !deleteProperty(holder, key);
      if (isSame(was, now)) return !set(holder, key, recorded.values[recorded.values.indexOf(key) + 1]);
      return !(was.writable && now?.writable ? set(holder, key, was.value) : defineProperty(holder, key, was));
    });
    this.keep(lasting);
    let whole = lasting.length === 0;
    for (const [holder, recorded] of this.#holders) {
      if (getPrototypeOf(holder) !== recorded.prototype) Reflect.setPrototypeOf(holder, recorded.prototype);
      if (recorded.extensible && !isExtensible(holder)) {
        recorded.extensible = false;
        whole = false;
      }
    }
    return whole;
  }

  #descriptorsOf(holder: object): Map<PropertyKey, PropertyDescriptor> {
    return new Map(this.#keysOf(holder).map((key) => [key, getOwnPropertyDescriptor(holder, key) ?? {}]));
  }

  #keysOf(holder: object): PropertyKey[] {
    if (!this.#depths.has(holder)) return [];
    const internal = (key: PropertyKey): boolean =>
      COSTLY.has(key) || (typeof key === "string" && key[0] === "_" && key[1] !== "_" && holder !== Bun.env);
    return ownKeys(holder).filter((key) => !this.#ignored(holder, key) && (holder === globalThis || !internal(key)));
  }

  #record(holder: object, descriptors = this.#descriptorsOf(holder), states?: Map<PropertyKey, unknown>): void {
    const values: unknown[] = [];
    const getters: unknown[] = [];
    for (const [key, descriptor] of descriptors) {
      if (descriptor.get && descriptor.configurable) getters.push(key, descriptor.get);
      if (keepsState(holder, descriptor)) values.push(key, states?.has(key) ? states.get(key) : read(holder, key));
      else if ("value" in descriptor && (descriptor.writable || descriptor.configurable))
        values.push(key, descriptor.value);
    }
    let count: number | undefined;
    if (this.#depths.has(holder)) count = states ? COMPARE_IN_FULL : ownKeys(holder).length;
    this.#holders.set(holder, {
      count,
      prototype: getPrototypeOf(holder),
      extensible: isExtensible(holder),
      descriptors,
      values,
      getters,
    });
  }
}

/** The environment has hidden accessors for the variables that Bun heeds, such as `TZ`, while they are not set. */
function ownKeys(holder: object): PropertyKey[] {
  return holder === Bun.env ? keys(holder) : allKeys(holder);
}

/** This runs for every holder after every test, so it allocates as little as it can. */
function isUnchanged(holder: any, { count, values, getters }: Recorded): boolean {
  if (count !== undefined && ownKeys(holder).length !== count) return false;
  try {
    for (let at = 0; at < values.length; at += 2) if (!is(holder[values[at] as string], values[at + 1])) return false;
  } catch {
    return false;
  }
  for (let at = 0; at < getters.length; at += 2) if (getterOf(holder, getters[at]) !== getters[at + 1]) return false;
  return true;
}

function isSame(a: PropertyDescriptor | undefined, b: PropertyDescriptor | undefined): boolean {
  return a && b ? is(a.value, b.value) && a.get === b.get && a.set === b.set : a === b;
}

export function isSameChange(a: PropertyChange, b: PropertyChange): boolean {
  return a.holder === b.holder && a.key === b.key && isSame(a.now, b.now);
}

/** Such as `process.exitCode`. A prototype's accessors are about its instances. */
function keepsState(holder: object, { get, set: setter }: PropertyDescriptor): boolean {
  return !!get && !!setter && (holder === globalThis || holder === process);
}

function read(holder: object, key: PropertyKey): unknown {
  try {
    return Reflect.get(holder, key);
  } catch {
    return undefined;
  }
}

/** An instance, such as an agent or a stream, changes by itself as it works. */
function holdsMore(value: unknown): boolean {
  if (typeof value === "function") return Object.hasOwn(value, "prototype");
  if (!isObject(value)) return false;
  const prototype = getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Array.isArray(value) || value === process.env;
}
