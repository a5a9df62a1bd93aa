import { dirname } from "node:path";
import type { Loader } from "../../../run/worker/load/loader.ts";

/** Makes modules load again, so that no example sees what another did to them. */
export class FreshModules {
  readonly #loader: Loader;
  /** The files that import each file, of those whose imports have been followed. */
  readonly #importers = new Map<string, string[]>();
  readonly #followed = new Set<string>();

  constructor(loader: Loader) {
    this.#loader = loader;
  }

  /** Forgets the files that can keep state, and those that import them; with `all`, every file. */
  forget(all: boolean): void {
    const { surveys, specFiles } = this.#loader;
    const stale = new Set<string>();
    surveys.forEach(({ keepsState, specifiers }, file) => {
      if (specFiles.has(file)) return;
      if (all || keepsState) stale.add(file);
      if (!this.#followed.has(file)) this.#follow(file, specifiers);
    });
    for (const file of stale) {
      for (const importer of this.#importers.get(file) ?? []) if (surveys.has(importer)) stale.add(importer);
      delete require.cache[file];
      surveys.delete(file);
    }
  }

  #follow(file: string, specifiers: string[]): void {
    this.#followed.add(file);
    for (const specifier of specifiers) {
      try {
        const path = Bun.resolveSync(specifier, dirname(file));
        this.#importers.getOrInsert(path, []).push(file);
      } catch {
        // The import will fail too, and report the cause.
      }
    }
  }
}
