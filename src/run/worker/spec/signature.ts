import { compare } from "../value/equal.ts";
import { inspect } from "../value/inspect.ts";
import { dataOf, isObject } from "../value/privates.ts";
import type { ResultItem } from "./items.ts";
import { messageFits } from "./predicates.ts";

/** One alternative of what a signature promises. */
export type Promised = Function | string | ResultItem | null | undefined;

export const PRIMITIVES = new Map<unknown, string>([
  [Number, "number"],
  [String, "string"],
  [Boolean, "boolean"],
  [BigInt, "bigint"],
  [Symbol, "symbol"],
]);
const PRIMITIVE_NAMES = new Set([...PRIMITIVES.values(), "undefined"]);

export function isPromised(value: unknown): value is Promised {
  return (
    value == null ||
    typeof value === "function" ||
    typeof value === "string" ||
    (value as ResultItem).managerItem === "result"
  );
}

export function promisedText(promised: Promised): string {
  if (typeof promised === "function") return PRIMITIVES.get(promised) ?? String(dataOf(promised, "name"));
  if (!isObject(promised)) return String(promised);
  if ("value" in promised) return inspect(promised.value);
  return `throws ${promised.error.name}${promised.message === undefined ? "" : `(${inspect(promised.message)})`}`;
}

export function allowsResult(promised: Promised, result: unknown): boolean {
  if (typeof promised === "function")
    return (
      PRIMITIVES.get(promised) === typeof result ||
      result instanceof promised ||
      (promised === Object && isObject(result))
    );
  if (typeof promised === "string") return textAllows(promised, result);
  if (!promised) return promised === result;
  return "value" in promised && compare(promised.value, result).verdict !== "different";
}

export function allowsThrow(promised: Promised, thrown: unknown): boolean {
  if (typeof promised === "string") return /\b(?:throws?|never)\b/.test(promised);
  return (
    typeof promised === "object" &&
    !!promised &&
    "error" in promised &&
    thrown instanceof promised.error &&
    messageFits(thrown, promised.message)
  );
}

/** A type given as text is checked only as far as it is a union of primitives. */
function textAllows(type: string, result: unknown): boolean {
  return type.split("|").some((part) => {
    const name = part.trim().replace(/^void$/, "undefined");
    if (name === "null" || name === "true" || name === "false") return !isObject(result) && inspect(result) === name;
    return !PRIMITIVE_NAMES.has(name) || typeof result === name;
  });
}
