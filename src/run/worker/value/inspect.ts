import { CUT, cut, LIMITS } from "../../../base/limits.ts";
import { contentOf, isReadable, isTemporal, UNREADABLE } from "./contents.ts";
import { gettersOf, hidesState } from "./hidden-state.ts";
import { dataOf, isObject, isProxy, privateFields } from "./privates.ts";
import { standIn, withoutEnvironment } from "./secrets.ts";
import { storesOf } from "./weak-state.ts";

/** The value of a header or a field with such a name stays out of reports. */
const SECRET_HEADER = /auth|cookie|token|secret|password|key/i;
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
  /** For a snapshot, which has to show all that `eq` sees: this takes each class whose state cannot be shown. */
  onHidden?: ((type: string) => void) | undefined;
}

/** Prints any value, `#private` fields included, without running a getter, a trap or any other code of the user's. */
export function inspect(
  value: unknown,
  { whole = false, onHidden }: Partial<Pick<Printer, "whole" | "onHidden">> = {},
): string {
  const room = whole ? LIMITS.diffCharacters : LIMITS.valueCharacters;
  try {
    return cut(withoutEnvironment(print(value, { room, whole, ancestors: new Set(), onHidden }, "")), room);
  } catch {
    onHidden?.("this value");
    return "[a value that cannot be printed]";
  }
}

/** Prints a value for a snapshot. Unlike `inspect`, it runs getters and traps. `hidden` names what it cannot show. */
export function printWhole(value: unknown): { text: string; hidden: string | undefined } {
  let hidden: string | undefined;
  const onHidden = (type: string): void => {
    hidden ??= type;
  };
  const brief = inspect(value, { onHidden });
  const text = brief.includes(CUT) ? inspect(value, { whole: true, onHidden }) : brief;
  return { text, hidden };
}

function print(value: unknown, printer: Printer, indent: string): string {
  if (!isObject(value)) {
    const text = primitive(value, printer.room);
    printer.room -= text.length;
    return text;
  }
  if (isProxy(value) && !printer.onHidden) return "[Proxy]";
  const withheld = standIn(value);
  if (withheld) {
    printer.onHidden?.(withheld);
    return withheld;
  }
  if (typeof value === "function") return `[Function ${dataOf(value, "name") || "(anonymous)"}]`;
  if (printer.ancestors.has(value)) return "[Circular]";
  if (printer.ancestors.size >= (printer.whole ? 50 : 8)) return `[${className(value)} ${CUT}]`;

  printer.ancestors.add(value);
  const entries: string[] = [];
  if (printer.onHidden && hidesState(value, isReadable)) printer.onHidden(className(value));
  for (const entry of entriesOf(value, (inner) => print(inner, printer, `${indent}  `), printer)) {
    entries.push(entry);
    printer.room -= indent.length + 4;
    if (printer.room > 0 && (printer.whole || entries.length <= 100)) continue;
    entries.push(CUT);
    break;
  }
  printer.ancestors.delete(value);

  return layOut(value, entries, printer, indent);
}

function layOut(value: object, entries: string[], printer: Printer, indent: string): string {
  const atom = atomOf(value);
  if (atom !== undefined && entries.length === 0) return atom;
  const name = className(value);
  const title = atom ?? (name === "Object" || name === "Array" ? "" : name);
  const head = title && `${title} `;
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
  if (typeof name === "string" && name && name !== "Object") return name;
  return typeof tag === "string" ? tag : "Object";
}

function atomOf(value: object): string | undefined {
  if (value instanceof Date) return `Date(${Date.prototype.toJSON.call(value) ?? "invalid"})`;
  if (value instanceof RegExp) return RegExp.prototype.toString.call(value);
  if (value instanceof URL || value instanceof URLSearchParams) return `${className(value)}(${value})`;
  if (value instanceof DOMException) return `${value.name}: ${value.message}`;
  if (value instanceof Error) return `${className(value)}: ${dataOf(value, "message") ?? ""}`;
  if (value instanceof Promise) return `Promise (${Bun.peek.status(value)})`;
  if (isTemporal(value) && typeof contentOf(value) === "string") return `${className(value)}(${contentOf(value)})`;
  for (const type of [Number, String, Boolean, BigInt, Symbol]) {
    if (value instanceof type) return `${type.name}(${inspect((type.prototype.valueOf as () => unknown).call(value))})`;
  }
  return undefined;
}

type Show = (inner: unknown) => string;

/** The entries of a collection, or the content of another built-in. */
function* contentEntries(value: object, show: Show, { onHidden }: Printer): Generator<string> {
  if (value instanceof Map) {
    const entries = onHidden ? value.entries() : Map.prototype.entries.call(value);
    for (const [key, inner] of entries) yield `${show(key)} => ${show(inner)}`;
  } else if (value instanceof Set) {
    for (const inner of onHidden ? value.values() : Set.prototype.values.call(value)) yield show(inner);
  } else if (value instanceof Headers || value instanceof FormData) {
    for (const [key, inner] of value as Iterable<[string, unknown]>)
      yield `${show(key)} => ${!onHidden && SECRET_HEADER.test(key) ? "[withheld]" : show(inner)}`;
  } else if (!onHidden && (value instanceof Response || value instanceof Request)) {
    // Reading a body takes a copy of it, which an operand's text is not worth.
    yield value instanceof Response
      ? `status: ${value.status}`
      : `method: ${show(value.method)}, url: ${show(value.url)}`;
  } else if (atomOf(value) === undefined) yield* builtInEntries(value, show, onHidden);
}

function* builtInEntries(value: object, show: Show, onHidden: Printer["onHidden"]): Generator<string> {
  const content = contentOf(value);
  if (content === UNREADABLE) onHidden?.(className(value));
  else if (ArrayBuffer.isView(content)) yield show(content);
  else if (isObject(content)) for (const [key, inner] of Object.entries(content)) yield `${key}: ${show(inner)}`;
}

/** State that a class keeps outside its instances shows only through their getters. */
function* getterEntries(value: object, show: Show, onHidden: (type: string) => void): Generator<string> {
  const keys = gettersOf(value);
  const isEmpty = Reflect.ownKeys(value).length === 0 && privateFields(value).length === 0;
  const isInstance = ![Object.prototype, Array.prototype, null].includes(Object.getPrototypeOf(value));
  const isKept = isInstance && storesOf(value).length > 0;
  if (
    isKept &&
    isEmpty &&
    keys.length === 0 &&
    contentOf(value) === undefined &&
    !(value instanceof Map || value instanceof Set)
  )
    onHidden(className(value));
  for (const key of isKept || isEmpty ? keys : []) yield `${String(key)}: ${show(Reflect.get(value, key))}`;
}

function* entriesOf(value: object, show: Show, printer: Printer): Generator<string> {
  const property = (key: PropertyKey): string => {
    const descriptor = Object.getOwnPropertyDescriptor(value, key);
    if (!descriptor) return "<empty>";
    if (printer.onHidden) return show(Reflect.get(value, key));
    return "value" in descriptor ? show(descriptor.value) : "[Getter]";
  };
  const list = isList(value);
  if (list) for (let index = 0; index < value.length; index++) yield property(index);
  else yield* contentEntries(value, show, printer);
  if (printer.onHidden && !list) yield* getterEntries(value, show, printer.onHidden);

  for (const key of Reflect.ownKeys(value)) {
    if (typeof key === "symbol") yield `[${String(key)}]: ${property(key)}`;
    else if ((list || String.prototype.isPrototypeOf(value)) && /^(\d+|length)$/.test(key)) continue;
    else if (value instanceof Error && (key === "message" || isEngineKey(value, key))) continue;
    else if (value instanceof RegExp && key === "lastIndex") continue;
    else yield `${/^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(key) ? key : JSON.stringify(key)}: ${property(key)}`;
  }
  for (const field of privateFields(value)) yield `${field.name}: ${show(field.get())}`;
}
