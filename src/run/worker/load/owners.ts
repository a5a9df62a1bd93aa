import { dirname, resolve } from "node:path";
import { LIMITS } from "../../../base/limits.ts";
import { type FileReach, type ParsedLabel, mainNameOf, type SpecOwner, type Reflection } from "../../../model/spec.ts";
import { SOURCE_FILE } from "../../../syntax/parse.ts";
import { realPath } from "../../../base/paths.ts";
import type { Call } from "../spec/session.ts";
import { className } from "../value/inspect.ts";
import { dataOf, isObject } from "../value/privates.ts";
import { exportsOf, type Loader } from "./loader.ts";

/** Finds where loaded code holds the values that a spec gives as owners. It runs no getter but a module's. */
export class Owners {
  readonly #loader: Loader;
  readonly #reaches = new Map<unknown, FileReach[]>();
  readonly #known = new Map<unknown, SpecOwner>();
  #frontier: [object, FileReach][] = [];
  #depth = 0;

  constructor(loader: Loader) {
    this.#loader = loader;
  }

  describe({ owner, location }: Call): SpecOwner {
    if (owner === undefined) return { form: "main" };
    if (typeof owner === "string") {
      const isPath = /^\.{0,2}[\\/]|^[a-z]:[\\/]/i.test(owner) || (owner.includes("/") && SOURCE_FILE.test(owner));
      return isPath
        ? { form: "file", file: realPath(resolve(dirname(location.file), owner)) }
        : { form: "name", name: owner };
    }
    let known = this.#known.get(owner);
    if (!known) {
      const global = globalName(owner);
      const name =
        global ?? (typeof owner === "function" ? String(dataOf(owner, "name") || "(anonymous)") : className(owner));
      const reaches = global ? [] : this.#find(owner);
      known = { form: "value", name, reaches, isClass: typeof owner === "function" };
      this.#known.set(owner, known);
    }
    return known;
  }

  /** Looks at files' exports, then at their top-level names, then a level deeper each time. */
  #find(owner: object): FileReach[] {
    const namespace =
      dataOf(owner, Symbol.toStringTag) === "Module" || (typeof owner === "object" && Object.hasOwn(owner, "default"));
    for (;;) {
      // `import * as` of CommonJS gives a namespace whose default is `module.exports`.
      const wrapped = namespace
        ? this.#reaches.get(Reflect.get(owner, "default"))?.filter(({ path }) => path.join() === "*")
        : undefined;
      const found = this.#reaches.get(owner) ?? (wrapped?.length ? wrapped : undefined);
      if (found && (this.#depth > 1 || typeof owner !== "function")) return found;
      if (this.#depth > LIMITS.ownerDepth) return [];
      this.#deepen();
    }
  }

  #deepen(): void {
    const { scopes, plainFiles } = this.#loader;
    const holders = this.#frontier;
    if (this.#depth === 0) {
      for (const file of [...scopes.keys(), ...plainFiles]) this.#add(() => exportsOf(file), { file, path: ["*"] });
    } else if (this.#depth === 1) {
      for (const [file, scope] of scopes)
        for (const [name, read] of scope) this.#add(read, { file, path: name.split(".") });
    } else {
      this.#frontier = [];
      for (const [holder, { file, path }] of holders) {
        if (Array.isArray(holder) || ArrayBuffer.isView(holder)) continue;
        const module = path.join() === "*";
        for (const key of Object.keys(holder)) {
          this.#add(() => (module ? Reflect.get(holder, key) : dataOf(holder, key)), { file, path: [...path, key] });
        }
      }
    }
    this.#depth++;
  }

  #add(read: () => unknown, reach: FileReach): void {
    let value: unknown;
    try {
      value = read();
    } catch {
      return; // A name that has no value at run time.
    }
    if (!isObject(value)) return;
    const reaches = this.#reaches.get(value);
    if (reaches) reaches.push(reach);
    else {
      this.#reaches.set(value, [reach]);
      this.#frontier.push([value, reach]);
    }
  }
}

function globalName(value: object): string | undefined {
  const name = dataOf(value, typeof value === "function" ? "name" : Symbol.toStringTag);
  return typeof name === "string" && Reflect.get(globalThis, name) === value ? name : undefined;
}

/** The key that a feature's name stands for, where that takes no scope to tell. */
export function wellKnownKey(name: string): PropertyKey {
  const symbol: unknown = name.startsWith("[Symbol.") && Reflect.get(Symbol, name.slice(8, -1));
  return typeof symbol === "symbol" ? symbol : name;
}

export function reflect(owner: object, { sign, name }: ParsedLabel & { form: "feature" }): Reflection {
  if (sign === "." && name === "new" && typeof owner === "function")
    return { kind: "class", ancestor: undefined, alternatives: [] };
  const start = sign === "#" && typeof owner === "function" ? dataOf(owner, "prototype") : owner;
  if (!isObject(start)) return { kind: undefined, ancestor: undefined, alternatives: [] };
  const alternatives =
    dataOf(start, Symbol.toStringTag) === "Module"
      ? []
      : Object.getOwnPropertyNames(start).filter((key) => mainNameOf(key) === name);
  for (let holder: object | null = start; holder; holder = Object.getPrototypeOf(holder)) {
    if (holder !== start && (holder === Object.prototype || holder === Function.prototype)) break;
    const descriptor = Object.getOwnPropertyDescriptor(holder, wellKnownKey(name));
    if (!descriptor) continue;
    const dataKind = typeof descriptor.value === "function" ? "function" : "value";
    const kind = "value" in descriptor ? dataKind : "accessor";
    const type = typeof holder === "function" ? holder : dataOf(holder, "constructor");
    return {
      kind,
      ancestor: holder === start ? undefined : String(isObject(type) && dataOf(type, "name")),
      alternatives,
    };
  }
  return { kind: undefined, ancestor: undefined, alternatives };
}
