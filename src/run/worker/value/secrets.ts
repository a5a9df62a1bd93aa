import { isProxy } from "./privates.ts";

/** Read now, as a test may replace them. */
const RUNTIME = new Map<unknown, string>([
  [globalThis, "globalThis"],
  [process, "process"],
  [Bun, "Bun"],
  [console, "console"],
]);
const LAUNCHED = process.env;
const ENVIRONMENT = "[the environment]";
/** A text or an object that holds this many variables, or half of all, is taken for a copy of the environment. */
const COPIED = 5;

/** Marks Manager's own objects, and the classes of such. */
export const OWN: unique symbol = Symbol("Manager's own");

const ownProxies = new WeakSet<object>();

/** Marks a proxy as Manager's own, as looking inside one would run its traps. */
export function ownProxy<T extends object>(proxy: T): T {
  ownProxies.add(proxy);
  return proxy;
}

/** What stands in place of a value that no report may hold: it has secrets, or says nothing about a test. */
export function standIn(value: object): string | undefined {
  if (value === LAUNCHED || value === process.env) return ENVIRONMENT;
  if (RUNTIME.has(value)) return `[${RUNTIME.get(value)}]`;
  if (OWN in value || Object.hasOwn(value, "managerItem")) return "[Manager's own]";
  const holder = Object.hasOwn(value, Symbol.toStringTag) ? value : (Object.getPrototypeOf(value) ?? value);
  const tag: unknown = Object.getOwnPropertyDescriptor(holder, Symbol.toStringTag)?.value;
  if (tag === "Module" || tag === "ImportMeta") return tag === "Module" ? "[a module]" : "[import.meta]";
  if (ArrayBuffer.isView(value)) return undefined;
  if (Array.isArray(value)) {
    const all = value.length >= 3 && typeof value[0] === "string" ? Object.values(LAUNCHED) : [];
    return all.length > 0 && all.every((text) => value.includes(text)) ? ENVIRONMENT : undefined;
  }
  if (Object.keys(value).length < 3) return undefined;
  return holdsMost((name, text) => Object.getOwnPropertyDescriptor(value, name)?.value === text)
    ? ENVIRONMENT
    : undefined;
}

/** A printed value, unless it spells the environment out, as `JSON.stringify(process.env)` does. */
export function withoutEnvironment(printed: string): string {
  const shown = (name: string, text: string): boolean =>
    printed.includes(text) && (printed.includes(name) || (text.length >= 8 && !/^(?:[A-Z]:)?[\\/]/.test(text)));
  return printed.length > 40 && holdsMost(shown) ? ENVIRONMENT : printed;
}

export function isWithheld(value: object): boolean {
  return value === process.env || ownProxies.has(value) || (!isProxy(value) && standIn(value) !== undefined);
}

export function isEnvironment(printed: string): boolean {
  return printed === ENVIRONMENT;
}

function holdsMost(holds: (name: string, text: string) => boolean): boolean {
  let all = 0;
  let held = 0;
  for (const name in LAUNCHED) {
    all++;
    if (LAUNCHED[name] && holds(name, LAUNCHED[name]) && ++held >= COPIED) return true;
  }
  return held >= 3 && 2 * held >= all;
}
