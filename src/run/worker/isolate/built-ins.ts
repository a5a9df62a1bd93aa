const HOLDERS: object[] = [
  Object,
  Object.prototype,
  Array,
  Array.prototype,
  Function.prototype,
  String.prototype,
  Promise,
  Promise.prototype,
  Map.prototype,
  Set.prototype,
  WeakMap.prototype,
  RegExp.prototype,
  JSON,
  Math,
  Reflect,
  Date,
  Error,
  Object.getPrototypeOf([].values()),
];
const GLOBALS =
  "Object Array String Number Promise Map Set Error Date JSON Math Reflect Proxy setTimeout clearTimeout setImmediate".split(
    " ",
  );

type Slot = [holder: object, key: PropertyKey, value: unknown];

/** Replacements of built-in functions. */
export type Patches = readonly Slot[];

/** Generating code for the check costs about as much as this many checks by a loop. */
const LOOKS_BY_LOOP = 100;

const MakeFunction = Function;
const { set: assign, defineProperty, getOwnPropertyDescriptor } = Reflect;

function set(holder: object, key: PropertyKey, value: unknown): void {
  if (getOwnPropertyDescriptor(holder, key)?.writable) assign(holder, key, value);
  else defineProperty(holder, key, { value, writable: true, configurable: true });
}

/** Tells whether all slots hold their values. Each comparison gets an inline cache, which a loop's would not. */
function spelledOut(slots: Slot[]): () => boolean {
  const names = slots.map((_, n) => `h${n}=s[${n}][0],k${n}=s[${n}][1],v${n}=s[${n}][2]`);
  const checks = slots.map(([, key], n) => `h${n}${typeof key === "string" ? `.${key}` : `[k${n}]`}===v${n}`);
  return new MakeFunction("s", `var ${names};return()=>${checks.join("&&")}`)(slots) as () => boolean;
}

/** Lets the user's code replace built-ins without Manager's own code being affected. */
export class BuiltIns {
  readonly #slots: Slot[] = GLOBALS.map((name) => [globalThis, name, Reflect.get(globalThis, name)]);
  readonly #keys = new Map<object, Set<PropertyKey>>();
  #intact: (() => boolean) | undefined;
  #looks = 0;

  constructor() {
    for (const holder of HOLDERS) {
      for (const key of Reflect.ownKeys(holder)) {
        const value: unknown = Object.getOwnPropertyDescriptor(holder, key)!.value;
        if (typeof value === "function" && key !== "prepareStackTrace") this.#slots.push([holder, key, value]);
      }
    }
    for (const [holder, key] of this.#slots) this.#keys.set(holder, (this.#keys.get(holder) ?? new Set()).add(key));
  }

  guards(holder: object, key: PropertyKey): boolean {
    return this.#keys.get(holder)?.has(key) ?? false;
  }

  // Both methods use indices alone, as any method may be the one that is replaced.

  apply(patches: Patches): void {
    for (let n = 0; n < patches.length; n++) set(patches[n]![0], patches[n]![1], patches[n]![2]);
  }

  /** Puts the originals back, and gives what stood in their place. */
  restore(): Patches {
    const patches: Slot[] = [];
    if (this.#intact?.()) return patches;
    for (let n = 0; n < this.#slots.length; n++) {
      const slot = this.#slots[n]!;
      const now = (slot[0] as Record<PropertyKey, unknown>)[slot[1]];
      if (now === slot[2]) continue;
      patches[patches.length] = [slot[0], slot[1], now];
      set(slot[0], slot[1], slot[2]);
    }
    if (++this.#looks === LOOKS_BY_LOOP) this.#intact = spelledOut(this.#slots);
    return patches;
  }
}
