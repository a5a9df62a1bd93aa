import type { Implementation } from "../../../model/plan.ts";
import type { ValuePath } from "../../../model/spec.ts";
import { isObject, privateSlots } from "../value/privates.ts";
import type { LiveSpec } from "../load/describe.ts";
import type { Loader } from "../load/loader.ts";
import { wellKnownKey } from "../load/owners.ts";

/** One implementation at run time. */
export interface Access {
  /** The class or object that it belongs to, where there is one. */
  owner: unknown;
  get(receiver: unknown): unknown;
  set(receiver: unknown, value: unknown): void;
}

export function accessTo(
  { value, owner: ownerReach, key, abstract }: Implementation,
  loader: Loader,
  live: LiveSpec,
): Access {
  const reach = (way: ValuePath): unknown =>
    "file" in way
      ? loader.reach(way)
      : way.path.reduce((holder: any, name) => holder?.[name], live.blocks[way.block]!.owner);
  const owner = ownerReach && reach(ownerReach);
  if (key === undefined) return { owner, get: () => value && reach(value), set: () => undefined };
  const property = typeof key === "string" ? wellKnownKey(key) : (reach(key) as PropertyKey);
  const slot = (receiver: unknown): ReturnType<typeof privateSlots>[number] | undefined => {
    if (typeof key !== "string" || !key.startsWith("#") || !isObject(receiver)) return undefined;
    return privateSlots(receiver, isObject(owner) ? owner : receiver).find(({ name }) => name === key);
  };
  // A receiver of a subclass may override what is described.
  const prototype: unknown = typeof owner === "function" && !abstract ? owner.prototype : undefined;
  const overrides = (receiver: unknown): boolean =>
    isObject(prototype) &&
    Object.prototype.isPrototypeOf.call(prototype, receiver as object) &&
    Object.getPrototypeOf(receiver) !== prototype &&
    isCodeOf(prototype, property);
  return {
    owner,
    get(receiver: any): unknown {
      const hidden = slot(receiver);
      if (hidden) return hidden.get();
      return overrides(receiver) ? Reflect.get(prototype!, property, receiver) : receiver?.[property];
    },
    set(receiver: any, next): void {
      const hidden = slot(receiver);
      if (hidden) hidden.set(next);
      else if (!overrides(receiver) || !Reflect.set(prototype!, property, next, receiver)) receiver[property] = next;
    },
  };
}

/** Whether a prototype has a method or an accessor by this key. */
function isCodeOf(prototype: object | null, key: PropertyKey): boolean {
  if (!prototype) return false;
  const descriptor = Object.getOwnPropertyDescriptor(prototype, key);
  if (!descriptor) return isCodeOf(Object.getPrototypeOf(prototype), key);
  return !("value" in descriptor) || typeof descriptor.value === "function";
}
