import { isObject, isProxy, privateFields } from "./privates.ts";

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
    const pending = [...roots];
    while (pending.length > 0) {
      const value = pending.pop();
      if (typeof value === "string") this.size += value.length / 8;
      if (typeof value !== "object" || !value || value === globalThis || this.objects.has(value) || isProxy(value))
        continue;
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

  /** Undoes what has changed, and says whether anything had. */
  restore(): boolean {
    let changed = false;
    for (const [kept, state] of this.#states) {
      const now = kept.read();
      if (now.length === state.length && now.every((value, index) => same(value, state[index]))) continue;
      kept.write(state);
      changed = true;
    }
    return changed;
  }
}

class Bytes extends Uint8Array {}

function same(a: unknown, b: unknown): boolean {
  return a instanceof Bytes ? Buffer.compare(a, b as Bytes) === 0 : Object.is(a, b);
}

function partsOf(value: object): Kept[] {
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) {
    const bytes =
      value instanceof ArrayBuffer
        ? new Uint8Array(value)
        : new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
    return [
      { read: () => [new Bytes(bytes)], write: ([state]) => void (bytes.length > 0 && bytes.set(state as Bytes)) },
    ];
  }
  const parts: Kept[] = privateFields(value).map((field) => ({
    read: () => [field.get()],
    write: ([state]) => field.set(state),
  }));
  if (Array.isArray(value)) {
    parts.push({
      read: () => Array.from(value),
      write(state) {
        Reflect.set(value, "length", state.length);
        state.forEach((inner, index) => Reflect.set(value, index, inner));
      },
    });
    return parts;
  }
  if (value instanceof Date)
    parts.push({ read: () => [value.getTime()], write: ([time]) => value.setTime(time as number) });
  if (value instanceof Map || value instanceof Set) {
    parts.push({
      read: () => [...value.entries()].flat(),
      write(state) {
        value.clear();
        for (let at = 0; at < state.length; at += 2) {
          if (value instanceof Map) value.set(state[at], state[at + 1]);
          else value.add(state[at]);
        }
      },
    });
  }
  const dataKeys = (): PropertyKey[] =>
    Reflect.ownKeys(value).filter((key) => Object.getOwnPropertyDescriptor(value, key)!.writable);
  parts.push({
    read: () => dataKeys().flatMap((key) => [key, Reflect.get(value, key)]),
    write(state) {
      const keys = new Set(state.filter((_, at) => at % 2 === 0));
      for (const key of dataKeys()) if (!keys.has(key)) Reflect.deleteProperty(value, key);
      for (let at = 0; at < state.length; at += 2) Reflect.set(value, state[at] as PropertyKey, state[at + 1]);
    },
  });
  return parts;
}
