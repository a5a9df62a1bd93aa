/** What the loader puts inside a class: operation `3n` reads member `n`, `3n + 1` writes it, `3n + 2` tests for it. */
export type PrivateAccess = (operation: number, object: unknown, value?: unknown) => unknown;

export interface PrivateMember {
  name: string;
  /** Whether it is a field, which holds state, rather than a method or an accessor. */
  field: boolean;
}

export interface PrivateSlot extends PrivateMember {
  get(): unknown;
  set(value: unknown): void;
}

/** Keyed by a class for its static members and by its prototype for the others. */
const opened = new WeakMap<object, { members: PrivateMember[]; access: PrivateAccess }>();

export function openPrivates(type: Function, members: PrivateMember[], access: PrivateAccess): void {
  opened.set(type, { members, access });
  opened.set(type.prototype, { members, access });
}

export function isOpened(prototype: object): boolean {
  return opened.has(prototype);
}

/** The `#private` members of an object that the loader has opened, from `from` up its prototypes. */
export function privateSlots(object: object, from: object = object): PrivateSlot[] {
  const slots: PrivateSlot[] = [];
  for (let holder: object | null = from; holder; holder = Object.getPrototypeOf(holder)) {
    const entry = opened.get(holder);
    entry?.members.forEach((member, n) => {
      if (!entry.access(3 * n + 2, object)) return;
      slots.push({
        ...member,
        get: () => entry.access(3 * n, object),
        set: (value) => void entry.access(3 * n + 1, object, value),
      });
    });
  }
  return slots;
}

export function privateFields(object: object): PrivateSlot[] {
  return privateSlots(object).filter((slot) => slot.field);
}

export function isObject(value: unknown): value is object {
  return (typeof value === "object" && value !== null) || typeof value === "function";
}

/** Looking inside a proxy would run its traps, which are the user's code. */
export { isProxy } from "node:util/types";

/** `instanceof`, for a value of the user's: a revoked proxy is an instance of nothing. */
export function isInstance<T>(value: unknown, type: abstract new (...args: any) => T): value is T {
  try {
    return value instanceof type;
  } catch {
    return false;
  }
}

/** A data property of the object or its prototypes. */
export function dataOf(object: object, key: PropertyKey): unknown {
  for (let holder: object | null = object; holder; holder = Object.getPrototypeOf(holder)) {
    const descriptor = Object.getOwnPropertyDescriptor(holder, key);
    if (descriptor) return descriptor.value;
  }
  return undefined;
}
