import { Workspace } from "../../../analyze/packages/workspace.ts";
import { DECLARATION_FILE } from "../../../syntax/parse.ts";
import { Specifiers } from "../../../syntax/specifier.ts";

/** Finds the imports that the project's own tools resolve and Bun does not: by Deno's import maps, or in a workspace. */
export class Redirects {
  readonly #workspace = new Workspace();
  readonly #specifiers = new Specifiers();

  /** What to import in place of some of a file's specifiers. It returns undefined if Bun needs no help. */
  of(file: string, specifiers: string[]): Record<string, string> | undefined {
    const redirects = specifiers.flatMap((written) => {
      const specifier = this.#workspace.mapped(written, file);
      const point = this.#workspace.pointFor(specifier, file);
      const target = point && !this.#resolves(specifier, file) ? (point.runtime ?? point.file) : specifier;
      return target === written ? [] : [[written, target]];
    });
    return redirects.length > 0 ? Object.fromEntries(redirects) : undefined;
  }

  #resolves(specifier: string, file: string): boolean {
    const path = this.#specifiers.resolve(specifier, file);
    return !!path && !DECLARATION_FILE.test(path);
  }
}
