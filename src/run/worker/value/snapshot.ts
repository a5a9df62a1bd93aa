import { hidesState } from "./hidden-state.ts";
import { className } from "./inspect.ts";
import { isObject, isProxy, privateFields } from "./privates.ts";
import { storesOf } from "./weak-state.ts";

/** Built-ins whose whole state a list can hold. */
const KEPT: [Function, (value: any) => Kept][] = [
  [Date, (date: Date) => ({ read: () => [date.getTime()], write: ([time]) => date.setTime(time as number) })],
  [URL, (url: URL) => ({ read: () => [url.href], write: ([href]) => Reflect.set(url, "href", href) })],
  [Map, (map: Map<unknown, unknown>) => entriesKept(map, (key, value) => map.set(key, value))],
  [Set, (set: Set<unknown>) => entriesKept(set, (key) => set.add(key))],
  ...[URLSearchParams, Headers, FormData].map((type): (typeof KEPT)[number] => [
    type,
    (list: URLSearchParams) => entriesKept(list, (key, value) => list.append(key, value)),
  ]),
];
/** With those that cannot be changed. */
const RESTORABLE = new Set<unknown>([
  ...KEPT.map(([type]) => type),
  RegExp,
  ArrayBuffer,
  SharedArrayBuffer,
  Promise,
  Blob,
  File,
  WeakRef,
  TextEncoder,
  Number,
  String,
  Boolean,
  BigInt,
  Symbol,
]);
const UNCHANGING = /^\[object (?:Intl|Temporal)\./;

interface Kept {
  read(): unknown[];
  write(state: unknown[]): void;
}

/**
 * The contents of every object that some values reach. Restoring happens in place, so identities hold: it is how rows
 * and shared benchmark inputs stay fresh for each call.
 */
export class Snapshot {
  readonly objects = new Set<object>();
  /** Roughly how many values the objects hold. */
  size = 1;
  readonly #states: [Kept, unknown[]][] = [];

  constructor(roots: unknown[], only?: (object: object) => boolean) {
    this.add(roots, { only });
  }

  /** Adds what more values reach. It does not go into the objects that `skip` names, and keeps only those of `only`. */
  add(roots: unknown[], { only, skip }: Partial<Record<"only" | "skip", (object: object) => boolean>>): void {
    const pending = [...roots];
    while (pending.length > 0) {
      const value = pending.pop();
      if (typeof value === "string") this.size += value.length / 8;
      if (typeof value !== "object" || !value || value === globalThis || this.objects.has(value) || isProxy(value))
        continue;
      if (skip?.(value)) continue;
      this.objects.add(value);
      for (const kept of partsOf(value)) {
        const state = kept.read();
        if (!only || only(value)) this.#states.push([kept, state]);
        this.size += state.length;
        for (const inner of state) {
          if (inner instanceof Bytes) this.size += inner.length / 8;
          else if (typeof inner === "string" || isObject(inner)) pending.push(inner);
        }
      }
    }
  }

  /** The class of an object whose state cannot be read, and so cannot be put back. */
  get opaque(): string | undefined {
    const found = [...this.objects].find(
      (object) =>
        hidesState(object, (type) => RESTORABLE.has(type)) && !UNCHANGING.test(Object.prototype.toString.call(object)),
    );
    return found && className(found);
  }

  /** Whether all is as it was. After `restore`, only what has been frozen or detached is not. */
  get intact(): boolean {
    return this.#states.every(([kept, state]) => holds(kept, state));
  }

  /** Undoes what has changed, and says whether anything had. */
  restore(): boolean {
    let changed = false;
    for (const [kept, state] of this.#states) {
      if (holds(kept, state)) continue;
      kept.write(state);
      changed = true;
    }
    return changed;
  }
}

class Bytes extends Uint8Array {}

function holds(kept: Kept, state: unknown[]): boolean {
  const now = kept.read();
  return now.length === state.length && now.every((value, index) => same(value, state[index]));
}

function entriesKept(
  list: { entries(): Iterable<[any, unknown]>; delete(key: any): unknown },
  add: (key: any, value: any) => unknown,
): Kept {
  return {
    read: () => [...list.entries()].flat(),
    write(state): void {
      for (const [key] of Array.from(list.entries())) list.delete(key);
      for (let at = 0; at < state.length; at += 2) add(state[at], state[at + 1]);
    },
  };
}

function same(a: unknown, b: unknown): boolean {
  return a instanceof Bytes ? Buffer.compare(a, b as Bytes) === 0 : Object.is(a, b);
}

function partsOf(value: object): Kept[] {
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer || value instanceof SharedArrayBuffer) {
    const bytes = ArrayBuffer.isView(value)
      ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
      : new Uint8Array(value);
    return [
      {
        read: () => [new Bytes(bytes.length > 0 ? bytes : [])],
        write: ([state]) => void (bytes.length > 0 && bytes.set(state as Bytes)),
      },
    ];
  }
  const parts: Kept[] = privateFields(value).map((field) => ({
    read: () => [field.get()],
    write: ([state]) => field.set(state),
  }));
  for (const store of storesOf(value))
    parts.push({ read: () => [store.get(value)], write: ([state]) => store.set(value, state) });
  for (const [type, keep] of KEPT) if (value instanceof type) parts.push(keep(value));
  // A long array's keys are too many to list, and it rarely has others than its indices.
  if (Array.isArray(value) && value.length > 32) {
    parts.push({
      read: () => Array.from(value),
      write(state) {
        Reflect.set(value, "length", state.length);
        state.forEach((inner, index) => Reflect.set(value, index, inner));
      },
    });
    return parts;
  }
  // An accessor with a setter is state too, which a closure holds.
  const keys = (): PropertyKey[] =>
    Reflect.ownKeys(value).filter((key) => {
      const descriptor = Object.getOwnPropertyDescriptor(value, key)!;
      return "value" in descriptor || (descriptor.get && descriptor.set);
    });
  parts.push({
    read: () => keys().flatMap((key) => [key, Reflect.get(value, key)]),
    write(state) {
      const wanted = state.filter((_, at) => at % 2 === 0);
      // From the first key that is out of place, all are set again, so that their order is as it was.
      const now = keys();
      const moved = now.findIndex((key, at) => key !== wanted[at]);
      for (const key of moved < 0 ? [] : now.slice(moved))
        if (!wanted.includes(key) || Object.getOwnPropertyDescriptor(value, key)!.writable)
          Reflect.deleteProperty(value, key);
      for (let at = 0; at < state.length; at += 2) Reflect.set(value, state[at] as PropertyKey, state[at + 1]);
    },
  });
  parts.push({ read: () => [Object.isExtensible(value)], write: () => undefined });
  return parts;
}
