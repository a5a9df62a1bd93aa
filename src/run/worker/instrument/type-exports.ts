import { Resolver } from "../../../analyze/program/resolver.ts";
import type { Cache } from "../../../base/cache.ts";

/**
 * TypeScript lets `export { Name } from` pass on a type, which Bun, reading one file at a time, cannot link. This finds
 * such exports, so that the loader can mark them as types. Only capitalised names are looked up.
 */
export class TypeExports {
  readonly #resolver: Resolver;

  constructor(cache: Cache) {
    this.#resolver = new Resolver(cache);
  }

  namesIn(path: string, text: string): string[] {
    const file = this.#resolver.file(path, text);
    const passedOn = file.facts.exports.filter(
      ({ ref }) => /^\p{Lu}/u.test(ref.path.at(-1) ?? "") && (ref.from !== undefined || file.imports.has(ref.path[0]!)),
    );
    return passedOn.flatMap(({ name, ref }) => {
      const { kind, members } = this.#resolver.resolve(file, ref)?.declaration ?? {};
      return (kind === "interface" || kind === "type") && !members!.some(({ side }) => side === "static") ? [name] : [];
    });
  }
}
