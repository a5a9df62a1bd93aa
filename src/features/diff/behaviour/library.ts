import { dirname, join, relative, sep } from "node:path";
import { Resolver, type SourceFile } from "../../../analyze/program/resolver.ts";
import { Cache } from "../../../base/cache.ts";
import { entryType } from "../../../base/paths.ts";
import { DECLARATION_FILE } from "../../../syntax/parse.ts";
import type { EntryPoint, Package } from "../../../analyze/packages/entry-points.ts";

/** The base's library code, and what stands for each of its files in today's release. */
export class Library {
  /** The files that the base's entry points run. */
  readonly files = new Set<SourceFile>();
  /** Today's file for each of the base's entry points. */
  readonly entries = new Map<SourceFile, string | undefined>();
  readonly #resolver = new Resolver(new Cache("analyze", undefined));
  readonly #project: { base: string; today: string };
  /** Today's entry point that has each name which the base exports. */
  readonly #homes = new Map<string, string | undefined>();

  constructor(
    project: { base: string; today: string },
    pairs: { before: Package | undefined; after: Package | undefined }[],
  ) {
    const resolver = this.#resolver;
    const runs = (point: EntryPoint | undefined): string | undefined =>
      [point?.runtime ?? point?.file].find((file) => file && !DECLARATION_FILE.test(file));
    this.#project = project;
    for (const { before, after } of pairs) {
      for (const point of before && !relative(project.base, dirname(before.manifest)).startsWith("..")
        ? before.points
        : []) {
        const [old, current] = [runs(point), runs(after?.points.find(({ from }) => from === point.from))];
        if (!old) continue;
        const file = Object.assign(resolver.file(old), { declared: !!point.runtime });
        this.entries.set(file, current);
        this.files.add(file);
        for (const name of resolver.exportsOf(file).named.keys()) this.#homes.getOrInsert(name, current);
      }
    }
    for (const file of this.files) {
      const imported = resolver.importsOf(file).files.map((one) => resolver.codeOf(one) ?? one);
      // An import may follow a link out of the base's copy, to one of the user's own files.
      for (const one of imported) if (one.path.startsWith(project.base + sep)) this.files.add(one);
    }
  }

  /** Today's file at the same place. */
  twinOf({ path }: SourceFile): string | undefined {
    const twin = join(this.#project.today, relative(this.#project.base, path));
    return entryType(twin) === "file" ? twin : undefined;
  }

  /** For each of the base's files, a text that passes today's exports on under the base's names. */
  standIns(): Record<string, string> {
    return Object.fromEntries([...this.files].map((file) => [file.path, this.#standIn(file)]));
  }

  /** How much of what a test file imports from the library is public. */
  exposureOf(testFile: string): "public" | "private" | "mixed" | "none" {
    const resolver = this.#resolver;
    const tests = new Set([resolver.file(testFile)]);
    const isPublic = new Set<boolean>();
    for (const test of tests) {
      for (const specifier of test.facts.specifiers) {
        const module = resolver.unlisted(specifier, test);
        if (typeof module !== "object") continue;
        const code = resolver.codeOf(module) ?? module;
        const names = [...test.imports.values()].filter(({ from }) => from === specifier).map(({ path }) => path[0]);
        if (!this.files.has(code)) tests.add(module);
        else if (this.entries.has(code)) isPublic.add(true);
        else for (const name of names) isPublic.add(!!name && name !== "default" && this.#homes.has(name));
      }
    }
    if (isPublic.size !== 1) return isPublic.size === 0 ? "none" : "mixed";
    return isPublic.has(true) ? "public" : "private";
  }

  #standIn(file: SourceFile): string {
    const resolver = this.#resolver;
    const twin = this.entries.get(file) ?? this.twinOf(file);
    if (!file.facts.isModule) return twin ? `module.exports = require(${JSON.stringify(twin)});` : "";
    const lines = [...resolver.exportsOf(file).named.values()].flatMap(({ name, ref, file: exporter }, at) => {
      const source = twin && !resolver.lacks(resolver.file(twin), name) ? twin : this.#homes.get(name);
      const value = source ? `$today${at}[${JSON.stringify(name)}]` : "undefined";
      // The spec reaches a feature by the name that it has inside its file.
      const local =
        exporter === file &&
        ref.from === undefined &&
        ref.path.length === 1 &&
        /^(?!default$)[\w$]+$/.test(ref.path[0]!);
      return [
        source ? `import * as $today${at} from ${JSON.stringify(source)};` : "",
        `var $value${at} = ${value}; export { $value${at} as ${JSON.stringify(name)} };`,
        local ? `var ${ref.path[0]} = $value${at};` : "",
      ];
    });
    return `${lines.join("\n")}\nexport {};`;
  }
}
