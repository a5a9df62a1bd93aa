import { LIMITS } from "../../../base/limits.ts";
import type { Reflected } from "../../../model/spec.ts";
import { dataOf, isObject, isProxy } from "../value/privates.ts";
import { exportsOf } from "./loader.ts";

const OWN_TO_FUNCTIONS = new Set(["length", "name", "prototype", "arguments", "caller", "constructor", "__esModule"]);

/** Imports a file, and gives what it exports. Of getters, it runs only a module's. */
export async function reflectFile(file: string): Promise<Reflected> {
  const namespace = await import(file);
  return reflect("", "static", exportsOf(file) ?? namespace, new Set(), 0);
}

function reflect(name: string, side: Reflected["side"], value: unknown, above: Set<unknown>, depth: number): Reflected {
  const callable = typeof value === "function";
  const kind = kindOf(name, value);
  const prototype = kind === "class" ? dataOf(value as Function, "prototype") : undefined;
  const text = signatureOf(value);
  const open =
    isObject(value) &&
    !isProxy(value) &&
    !Array.isArray(value) &&
    !above.has(value) &&
    depth < LIMITS.loadedDepth &&
    side === "static";
  if (!open) return { name, side, kind, text, members: [] };
  const within = new Set([...above, value]);
  const of = (holder: object, as: Reflected["side"]): Reflected[] =>
    keysOf(holder).map((key) => {
      const descriptor = Object.getOwnPropertyDescriptor(holder, key)!;
      if (descriptor.get && (depth > 0 || as === "instance"))
        return { name: key, side: as, kind: "accessor", text: "", members: [] };
      return reflect(key, as, Reflect.get(holder, key), within, depth + 1);
    });
  const members = [...of(value, "static"), ...(isObject(prototype) ? of(prototype, "instance") : [])];
  // The properties of plain data are no features.
  const lively = depth === 0 || callable || members.some((member) => member.kind !== "value");
  return { name, side, kind, text, members: lively ? members : [] };
}

function kindOf(name: string, value: unknown): Reflected["kind"] {
  if (typeof value !== "function") return "value";
  const prototype = dataOf(value, "prototype");
  const isOldStyleClass = /^\p{Lu}/u.test(name) && isObject(prototype) && keysOf(prototype).length > 0;
  return isOldStyleClass || source(value).startsWith("class") ? "class" : "function";
}

/** The text after the name: a function's parameters, or the type of another value. */
function signatureOf(value: unknown): string {
  if (Array.isArray(value)) return ": unknown[]";
  if (typeof value !== "function") return `: ${value === null ? "null" : typeof value}`;
  const parameters = /^[^(){}=]*\(([^()]*)\)/.exec(source(value))?.[1] ?? "";
  return `(${parameters.trim().replace(/\s+/g, " ")})`;
}

function keysOf(holder: object): string[] {
  const module = dataOf(holder, Symbol.toStringTag) === "Module";
  return Object.getOwnPropertyNames(holder).filter(
    (key) =>
      module ||
      !OWN_TO_FUNCTIONS.has(key) ||
      (key !== "__esModule" &&
        Object.prototype.propertyIsEnumerable.call(holder, key) &&
        key !== "constructor" &&
        key !== "prototype"),
  );
}

function source(callable: Function): string {
  return Function.prototype.toString.call(callable).slice(0, 500);
}
