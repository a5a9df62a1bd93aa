import type { Cache } from "../../../base/cache.ts";
import { colourType } from "./tokens.ts";

/** Signatures and other short code in colour, kept for the other page and for the next run. */
export class Colours {
  readonly #cache: Cache;
  readonly #known = new Map<string, string[]>();

  constructor(cache: Cache) {
    this.#cache = cache;
  }

  of(code: string): string[] {
    return this.#known.getOrInsertComputed(code, () => this.#cache.remember(`\t${code}`, () => colourType(code)));
  }
}
