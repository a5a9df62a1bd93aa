import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Cache } from "../../base/cache.ts";

const DECLARED = /^(?:declare )?(?:interface|type|var|function|namespace|class) (\w+)/gm;

/** The global types that TypeScript's own library declares, such as `PropertyKey` and `HTMLElement`. */
export class PlatformTypes {
  readonly #cache: Cache;
  readonly #unpackToCache: boolean;
  #names: Set<string> | undefined;

  constructor(cache: Cache, { unpackToCache }: { unpackToCache: boolean }) {
    this.#cache = cache;
    this.#unpackToCache = unpackToCache;
  }

  has(name: string): boolean {
    this.#names ??= new Set(this.#cache.remember("platform types", () => this.#read()));
    return this.#names.has(name);
  }

  #read(): string[] {
    // Loaded on demand: only a link that leads to no feature needs the compiler's files.
    const { libraryFolder } = require("./library.ts") as typeof import("./library.ts");
    const folder = libraryFolder(this.#unpackToCache);
    return readdirSync(folder)
      .filter((name) => /^lib\..*\.d\.ts$/.test(name))
      .flatMap((name) => [...readFileSync(join(folder, name), "utf8").matchAll(DECLARED)].map((found) => found[1]!));
  }
}
