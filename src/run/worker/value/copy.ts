import { isObject, privateFields } from "./privates.ts";
import { hidesState } from "./hidden-state.ts";
import { storesOf } from "./weak-state.ts";

const CLONED = [Date, RegExp, ArrayBuffer];

/** A deep copy of data. An object with state that its properties do not show is not copied, and stays shared. */
export function copyOf(value: unknown, copies = new Map<object, object>()): unknown {
  if (!isObject(value) || typeof value === "function") return value;
  if (copies.has(value)) return copies.get(value);
  const copy = emptyCopyOf(value);
  if (!copy) return value;
  copies.set(value, copy);
  if (ArrayBuffer.isView(value)) return copy;
  if (value instanceof Map)
    for (const [key, inner] of value) (copy as typeof value).set(copyOf(key, copies), copyOf(inner, copies));
  if (value instanceof Set) for (const inner of value) (copy as typeof value).add(copyOf(inner, copies));
  for (const key of Reflect.ownKeys(value)) {
    const descriptor = Object.getOwnPropertyDescriptor(value, key)!;
    if ("value" in descriptor) descriptor.value = copyOf(descriptor.value, copies);
    Reflect.defineProperty(copy, key, descriptor);
  }
  return copy;
}

function emptyCopyOf(value: object): object | undefined {
  const prototype = Object.getPrototypeOf(value);
  const like = (made: object): object => Object.setPrototypeOf(made, prototype);
  if (privateFields(value).length > 0 || storesOf(value).length > 0) return undefined;
  if (ArrayBuffer.isView(value) || CLONED.some((type) => value instanceof type)) return like(structuredClone(value));
  if (Array.isArray(value)) return like([]);
  if (value instanceof Map) return like(new Map());
  if (value instanceof Set) return like(new Set());
  return hidesState(value, () => false) ? undefined : like({});
}
