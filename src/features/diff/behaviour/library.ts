import { Resolver, type SourceFile } from "../../../analyze/program/resolver.ts";
import { Cache } from "../../../base/cache.ts";
import { entryType, isWithin } from "../../../base/paths.ts";
import { DECLARATION_FILE } from "../../../syntax/parse.ts";
import type { EntryPoint } from "../../../analyze/packages/entry-points.ts";
import type { Pair } from "../diff.ts";
import type { Sides } from "./behaviour.ts";

/** An entry point of the base. */
export interface LibraryEntry {
  /** What users write in an import. */
  from: string;
  base: SourceFile;
  /** The file that has its role in the copy of today's code, if there is one. */
  today: string | undefined;
}

/** How much of what a test file imports from the library is public. */
export type Exposure = "public" | "private" | "mixed" | "none";

/** The base's library code, and what stands for each of its files in the copy of today's release. */
export class Library {
  readonly entries: LibraryEntry[] = [];
  readonly #sides: Sides;
  readonly #resolver = new Resolver(new Cache("analyze", undefined));
  /** The files that the base's entry points run. */
  readonly #files: Set<SourceFile>;
  readonly #basePaths: Set<string>;
  readonly #todaysPaths: Set<string>;
  readonly #entryFiles = new Map<SourceFile, string | undefined>();
  /** Today's entry point that has each name which the base exports. */
  readonly #homes = new Map<string, string | undefined>();

  constructor(sides: Sides, pairs: Pair[]) {
    const resolver = this.#resolver;
    const runs = (point: EntryPoint | undefined): string | undefined =>
      [point?.runtime ?? point?.file].find((file) => file && !DECLARATION_FILE.test(file));
    const [base, today] = [sides.base.pathOf(sides.folder), sides.today.pathOf(sides.folder)];
    this.#sides = sides;
    for (const { before, after } of pairs) {
      for (const point of before && isWithin(base, before.manifest) ? before.points : []) {
        const [old, real] = [runs(point), runs(after?.points.find(({ from }) => from === point.from))];
        if (!old) continue;
        const current = real && sides.today.pathOf(real);
        const file = Object.assign(resolver.file(old), { declared: !!point.runtime });
        this.entries.push({ from: point.from, base: file, today: current });
        this.#entryFiles.set(file, current);
        for (const name of resolver.exportsOf(file).named.keys()) this.#homes.getOrInsert(name, current);
      }
    }
    const todaysEntries = this.entries.flatMap((entry) => (entry.today ? resolver.file(entry.today) : []));
    this.#files = this.#withImports([...this.#entryFiles.keys()], base);
    this.#basePaths = new Set([...this.#files].map(({ path }) => path));
    this.#todaysPaths = new Set([...this.#withImports(todaysEntries, today)].map(({ path }) => path));
  }

  isBaseCode(path: string): boolean {
    return this.#basePaths.has(path);
  }

  isTodaysCode(path: string): boolean {
    return this.#todaysPaths.has(path);
  }

  /** Some files, and all that they import from inside a folder. */
  #withImports(entries: SourceFile[], folder: string): Set<SourceFile> {
    const files = this.#resolver.closureOf(entries, { withCode: true, follows: ({ path }) => isWithin(folder, path) });
    return new Set(files.map((file) => this.#resolver.codeOf(file) ?? file));
  }

  /** Today's file at the same place. */
  #twinOf({ path }: SourceFile): string | undefined {
    const twin = this.#sides.today.pathOf(this.#sides.base.originalOf(path));
    return entryType(twin) === "file" ? twin : undefined;
  }

  /** For each of the base's files, a text that passes today's exports on under the base's names. */
  standIns(): Record<string, string> {
    return Object.fromEntries([...this.#files].map((file) => [file.path, this.#standIn(file)]));
  }

  exposureOf(testFile: string): Exposure {
    const resolver = this.#resolver;
    const tests = new Set([resolver.file(testFile)]);
    const isPublic = new Set<boolean>();
    for (const test of tests) {
      for (const specifier of test.facts.specifiers) {
        const module = resolver.unlisted(specifier, test);
        if (typeof module !== "object") continue;
        const code = resolver.codeOf(module) ?? module;
        const names = [...test.imports.values()].filter(({ from }) => from === specifier).map(({ path }) => path[0]);
        if (!this.#files.has(code)) tests.add(module);
        else if (this.#entryFiles.has(code)) isPublic.add(true);
        else for (const name of names) isPublic.add(!!name && name !== "default" && this.#homes.has(name));
      }
    }
    if (isPublic.size !== 1) return isPublic.size === 0 ? "none" : "mixed";
    return isPublic.has(true) ? "public" : "private";
  }

  #standIn(file: SourceFile): string {
    const resolver = this.#resolver;
    const twin = this.#entryFiles.get(file) ?? this.#twinOf(file);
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
