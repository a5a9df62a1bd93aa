import { dirname } from "node:path";
import type { Loader } from "../load/loader.ts";

/** Has modules load again, so that no example sees what another did to them. */
export class FreshModules {
  readonly #loader: Loader;
  readonly #imports = new Map<string, string[]>();

  constructor(loader: Loader) {
    this.#loader = loader;
  }

  /** Forgets the files that can keep state, and those that import them; with `all`, every file. */
  forget(all: boolean): void {
    const { surveys, specFiles } = this.#loader;
    const loaded = [...surveys].filter(([file]) => !specFiles.has(file));
    const stale = new Set(loaded.flatMap(([file, { keepsState }]) => (all || keepsState ? file : [])));
    for (let size = 0; stale.size > size;) {
      size = stale.size;
      for (const [file, { specifiers }] of loaded)
        if (!stale.has(file) && this.#importsOf(file, specifiers).some((path) => stale.has(path))) stale.add(file);
    }
    for (const file of stale) {
      delete require.cache[file];
      surveys.delete(file);
    }
  }

  #importsOf(file: string, specifiers: string[]): string[] {
    const resolved = (specifier: string): string[] => {
      try {
        return [Bun.resolveSync(specifier, dirname(file))];
      } catch {
        return [];
      }
    };
    if (!this.#imports.has(file)) this.#imports.set(file, specifiers.flatMap(resolved));
    return this.#imports.get(file)!;
  }
}
