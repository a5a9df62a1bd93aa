import { isInstance } from "./privates.ts";

/** Stands for content that cannot be read at once, such as a body that is still streaming. */
export const UNREADABLE: unique symbol = Symbol("unreadable");

type Reader = (value: any) => unknown;

const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const TEMPORAL = /^\[object Temporal\./;

/** The bytes of a promise that has them already: as text, if they are UTF-8. */
function settled(reading: Promise<Uint8Array>): unknown {
  reading.catch(() => undefined);
  if (Bun.peek.status(reading) !== "fulfilled") return UNREADABLE;
  const bytes = Bun.peek(reading) as Uint8Array;
  try {
    return utf8.decode(bytes);
  } catch {
    return bytes;
  }
}

/** Adds a message's body to its other content. A copy is read, so the test can still read the body itself. */
function withBody(message: Request | Response, content: object): unknown {
  if (message.bodyUsed) return UNREADABLE;
  try {
    const body = settled(message.clone().bytes());
    return body === UNREADABLE ? body : { ...content, headers: message.headers, body };
  } catch {
    return UNREADABLE; // Its stream is locked.
  }
}

function readBlob(blob: Blob & { name?: string }): unknown {
  const content = settled(blob.bytes());
  return content === UNREADABLE ? content : { ...(blob.name && { name: blob.name }), type: blob.type, content };
}

function readResponse(response: Response): unknown {
  const { status, statusText, url, redirected } = response;
  return withBody(response, {
    status,
    ...(statusText && { statusText }),
    ...(url && { url }),
    ...(redirected && { redirected }),
  });
}

function readRequest(request: Request): unknown {
  const { method, url } = request;
  const usual = new Request(url);
  const options = (["cache", "credentials", "integrity", "keepalive", "mode", "redirect", "referrer"] as const)
    .filter((key) => request[key] !== usual[key])
    .map((key) => [key, request[key]]);
  return withBody(request, { method, url, ...Object.fromEntries(options) });
}

/** The built-in classes whose whole state a function can return. */
const READERS: [Function, Reader][] = [
  [Date, (date: Date) => date.getTime()],
  [RegExp, String],
  [URL, String],
  [URLSearchParams, String],
  [Headers, (headers: Headers) => [...headers]],
  [FormData, (form: Iterable<unknown>) => [...form]],
  [DOMException, (error: DOMException) => [error.name, error.message]],
  [ArrayBuffer, (buffer: ArrayBuffer) => new Uint8Array(buffer)],
  [SharedArrayBuffer, (buffer: SharedArrayBuffer) => new Uint8Array(buffer)],
  [DataView, (view: DataView) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength)],
  [Blob, readBlob],
  [File, readBlob],
  [Response, readResponse],
  [Request, readRequest],
  ...[Number, String, Boolean, BigInt, Symbol].map((type): [Function, Reader] => [type, (box) => box.valueOf()]),
];
const READABLE = new Set<unknown>([Map, Set, ...READERS.map(([type]) => type)]);

export function isTemporal(value: object): boolean {
  return TEMPORAL.test(Object.prototype.toString.call(value));
}

/** Whether `contentOf` or the entries of a collection show all that instances of a built-in class hold. */
export function isReadable(type: Function): boolean {
  return READABLE.has(type) || (!!type.prototype && isTemporal(type.prototype));
}

/**
 * What a built-in object holds besides its properties, or undefined if it is no such object.
 * `eq`, `near`, `like` and `snapshot` all see built-in objects through this function.
 */
export function contentOf(value: object): unknown {
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === Array.prototype || prototype === null) return undefined;
  try {
    if (isTemporal(value)) return String(value);
    return READERS.find(([type]) => isInstance(value, type as never))?.[1](value);
  } catch {
    return UNREADABLE; // It only inherits from such a class.
  }
}
