import { CUT, cut, LIMITS } from "../source/limits.ts";
import { dataOf, isObject, isProxy, privateFields } from "./privates.ts";
import { standIn, withoutEnvironment } from "./secrets.ts";

const ENGINE_KEYS = new Set<PropertyKey>(["stack", "sourceURL", "originalLine", "originalColumn"]);

/**
 * Whether a property of an error is the engine's, which says where it was made rather than what it is. A `line` or a
 * `column` is the program's own if it is enumerable, or is not where the stack starts.
 */
export function isEngineKey(error: Error, key: PropertyKey): boolean {
  if (key !== "line" && key !== "column") return ENGINE_KEYS.has(key);
  const { enumerable, value } = Object.getOwnPropertyDescriptor(error, key) ?? {};
  const top = /^\s+at .*:(?<line>\d+):(?<column>\d+)\)?$/m.exec(String(dataOf(error, "stack")))?.groups;
  return !enumerable && (!top || value === undefined || Number(top[key]) === value);
}

interface Printer {
  room: number;
  /** For a diff: every entry, one to a line. */
  whole: boolean;
  ancestors: Set<object>;
}

/** Prints any value, `#private` fields included, without running a getter, a trap or any other code of the user's. */
export function inspect(value: unknown, whole = false): string {
  const room = whole ? LIMITS.diffCharacters : LIMITS.valueCharacters;
  try {
    return cut(withoutEnvironment(print(value, { room, whole, ancestors: new Set() }, "")), room);
  } catch {
    return "[a value that cannot be printed]";
  }
}

function print(value: unknown, printer: Printer, indent: string): string {
  if (!isObject(value)) {
    const text = primitive(value, printer.room);
    printer.room -= text.length;
    return text;
  }
  if (isProxy(value)) return "[Proxy]";
  const withheld = standIn(value);
  if (withheld) return withheld;
  if (typeof value === "function") return `[Function ${dataOf(value, "name") || "(anonymous)"}]`;
  if (printer.ancestors.has(value)) return "[Circular]";
  if (printer.ancestors.size >= (printer.whole ? 50 : 8)) return `[${className(value)} ${CUT}]`;

  printer.ancestors.add(value);
  const entries: string[] = [];
  for (const entry of entriesOf(value, (inner) => print(inner, printer, `${indent}  `))) {
    entries.push(entry);
    printer.room -= indent.length + 4;
    if (printer.room > 0 && (printer.whole || entries.length <= 100)) continue;
    entries.push(CUT);
    break;
  }
  printer.ancestors.delete(value);

  const atom = atomOf(value);
  if (atom !== undefined && entries.length === 0) return atom;
  const name = className(value);
  const head = atom ? `${atom} ` : name === "Object" || name === "Array" ? "" : `${name} `;
  const [open, close] = isList(value) ? "[]" : "{}";
  if (entries.length === 0) return head + open + close;
  const line = entries.join(", ");
  const flat = !line.includes("\n") && (line.length <= 72 || (isList(value) && !line.includes("{")));
  if (flat && !printer.whole) return isList(value) ? `${head}[${line}]` : `${head}{ ${line} }`;
  return `${head}${open}\n${entries.map((entry) => `${indent}  ${entry},\n`).join("")}${indent}${close}`;
}

function primitive(value: unknown, room: number): string {
  if (typeof value === "string") return JSON.stringify(cut(value, Math.max(room, 100)));
  if (typeof value === "bigint") return `${value}n`;
  return Object.is(value, -0) ? "-0" : String(value);
}

function isList(value: object): value is unknown[] {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

export function className(value: object): string {
  const prototype: object | null = Object.getPrototypeOf(value);
  if (prototype === null) return "[Object: null prototype]";
  const type = dataOf(prototype, "constructor");
  const name = typeof type === "function" && dataOf(type, "name");
  const tag = dataOf(value, Symbol.toStringTag);
  return typeof name === "string" && name && name !== "Object" ? name : typeof tag === "string" ? tag : "Object";
}

function atomOf(value: object): string | undefined {
  if (value instanceof Date) return `Date(${Date.prototype.toJSON.call(value) ?? "invalid"})`;
  if (value instanceof RegExp) return RegExp.prototype.toString.call(value);
  if (value instanceof URL || value instanceof URLSearchParams) return `${className(value)}(${value})`;
  if (value instanceof DOMException) return `${value.name}: ${value.message}`;
  if (value instanceof Error) return `${className(value)}: ${dataOf(value, "message") ?? ""}`;
  if (value instanceof Promise) return `Promise (${Bun.peek.status(value)})`;
  for (const type of [Number, String, Boolean]) {
    if (value instanceof type) return `${type.name}(${inspect((type.prototype.valueOf as () => unknown).call(value))})`;
  }
  return undefined;
}

function* entriesOf(value: object, show: (inner: unknown) => string): Generator<string> {
  const property = (key: PropertyKey): string => {
    const descriptor = Object.getOwnPropertyDescriptor(value, key);
    return !descriptor ? "<empty>" : "value" in descriptor ? show(descriptor.value) : "[Getter]";
  };
  const list = isList(value);
  if (list) for (let index = 0; index < value.length; index++) yield property(index);
  else if (value instanceof Map) {
    for (const [key, inner] of Map.prototype.entries.call(value)) yield `${show(key)} => ${show(inner)}`;
  } else if (value instanceof Set) for (const inner of Set.prototype.values.call(value)) yield show(inner);
  else if (value instanceof ArrayBuffer) yield show(new Uint8Array(value));

  for (const key of Reflect.ownKeys(value)) {
    if (typeof key === "symbol") yield `[${String(key)}]: ${property(key)}`;
    else if ((list || String.prototype.isPrototypeOf(value)) && /^(\d+|length)$/.test(key)) continue;
    else if (value instanceof Error && (key === "message" || isEngineKey(value, key))) continue;
    else if (value instanceof RegExp && key === "lastIndex") continue;
    else yield `${/^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(key) ? key : JSON.stringify(key)}: ${property(key)}`;
  }
  for (const field of privateFields(value)) yield `${field.name}: ${show(field.get())}`;
}
