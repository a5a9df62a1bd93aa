import { parseSnippet, walk } from "../../../syntax/parse.ts";
import { dataOf, isOpened } from "./privates.ts";
import { storesOf } from "./weak-state.ts";

interface Keeps {
  native: boolean;
  privates: boolean;
  /** Whether it calls `.set(this, …)`, as a class does that keeps its state in a map. */
  mapped: boolean;
}

const known = new WeakMap<Function, Keeps>();

/** Whether an object holds more than its properties and opened fields show. `canRead` tells the classes that the caller can read. */
export function hidesState(value: object, canRead: (type: Function) => boolean): boolean {
  if (ArrayBuffer.isView(value)) return false;
  for (const at of prototypesOf(value)) {
    const type = dataOf(at, "constructor");
    const tag: unknown = Object.getOwnPropertyDescriptor(at, Symbol.toStringTag)?.value;
    if (at === Iterator.prototype || tag === "AsyncGenerator") return true;
    if (typeof type !== "function" || type === Object || type === Array || canRead(type)) continue;
    if (!known.has(type)) known.set(type, keepsOf(type));
    const { native, privates, mapped } = known.get(type)!;
    if (native ? !(value instanceof Error) : (privates && !isOpened(at)) || (mapped && storesOf(value).length === 0))
      return true;
  }
  return false;
}

/** The names of the getters that an object's own classes give it. */
export function gettersOf(value: object): PropertyKey[] {
  return prototypesOf(value).flatMap((at) =>
    Reflect.ownKeys(at).filter((key) => {
      const getter = Object.getOwnPropertyDescriptor(at, key)!.get;
      return getter && !isNative(getter);
    }),
  );
}

function prototypesOf(value: object): object[] {
  const prototypes: object[] = [];
  for (let at = Object.getPrototypeOf(value); at && at !== Object.prototype; at = Object.getPrototypeOf(at))
    prototypes.push(at);
  return prototypes;
}

function isNative(callable: Function): boolean {
  return Function.prototype.toString.call(callable).slice(-30).includes("[native code]");
}

function keepsOf(type: Function): Keeps {
  const keeps = { native: isNative(type), privates: false, mapped: false };
  const source = keeps.native ? undefined : parseSnippet(`(${Function.prototype.toString.call(type)})`);
  // What is built in but written in JavaScript may not parse, and nothing can be told of it.
  if (!source) return { ...keeps, native: true };
  walk(source.program, (node) => {
    if (node.type === "PropertyDefinition" && node.key.type === "PrivateIdentifier" && !node.static)
      keeps.privates = true;
    if (node.type !== "CallExpression" || node.callee.type !== "MemberExpression") return;
    const { property } = node.callee;
    keeps.mapped ||=
      property.type === "Identifier" &&
      property.name === "set" &&
      node.arguments.length === 2 &&
      node.arguments[0]!.type === "ThisExpression";
  });
  return keeps;
}
