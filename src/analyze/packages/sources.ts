import { dirname, join, resolve } from "node:path";
import { DECLARATION_FILE, SOURCE_FILE } from "../../syntax/parse.ts";
import { entryType, namesIn, realPath, relativePath } from "../../base/paths.ts";
import { tsconfigOf } from "../../syntax/specifier.ts";
import { readText } from "../../base/text.ts";

const BUILT = /^(?:dist|distribution|build|out|output|esm?|es\d+|cjs|mjs|umd|node|types|typings|dts)\//;
/** A `lib` folder may be built, or written by hand. */
const LIB = /^lib\//;
const TYPESCRIPT = [".ts", ".tsx", ".mts", ".cts"];
const JAVASCRIPT = [".js", ".jsx", ".mjs", ".cjs"];

/** Whether a published file lies among the sources, where no build would make it from a file of another name. */
export function isAmongSources(published: string): boolean {
  return /^(?:src|source)\//.test(published);
}

export function stemOf(path: string): string {
  return path.replace(/(?:\.d)?\.(?:[cm]?[jt]s|[jt]sx)$/, "");
}

/** Finds what the files that a package publishes are built from. Paths are from its folder, and may hold one `*`. */
export class SourceFinder {
  readonly #folder: string;
  #configured: { from: string; to: string[] }[] | undefined;

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** Where the source of a published file may be, the likeliest first. `named` are the names that its import path suggests. */
  candidates(published: string, named: string[]): string[] {
    if (/\.[cm]?tsx?$/.test(published) && !DECLARATION_FILE.test(published)) return [published];
    const stem = stemOf(published);
    const configured = this.#fromTsconfig().flatMap(({ from, to }) =>
      stem.startsWith(from) ? to.map((root) => root + stem.slice(from.length)) : [],
    );
    const tails = [stem];
    while (BUILT.test(tails.at(-1)!) || LIB.test(tails.at(-1)!)) tails.push(tails.at(-1)!.replace(/^[^/]+\//, ""));
    const present = published.includes("*") ? undefined : entryType(join(this.#folder, published));
    const built = BUILT.test(stem) || configured.length > 0;
    // A file that exists outside the build folders is source itself, unless a TypeScript file has its name.
    const byHand = present && !built;
    const names = [
      ...tails.toReversed(),
      ...tails.map((tail) => tail.replace(/\/index$|\.(?:esm?|cjs|umd|module|min|bundler)$/, "")),
    ];
    if (!byHand && !isAmongSources(published)) names.push(...named);
    const roots = ["src/", "source/", ...(built ? ["src/lib/", "lib/", ""] : [])];
    const usual = roots.flatMap((root) => names.filter((name) => root || !BUILT.test(name)).map((name) => root + name));
    const files = (stems: string[]): string[] =>
      stems.flatMap((one) =>
        [one, `${one}/index`].flatMap((base) =>
          [...TYPESCRIPT, ...(byHand ? [] : JAVASCRIPT)].map((end) => base + end),
        ),
      );
    const beside = TYPESCRIPT.map((end) => stem + end);
    // A pattern at the top would match every script of the project, and beside a build such a script only leads to it.
    const isBuilt = !!entryType(join(this.#folder, published.split("/", 1)[0]!));
    const fitting = files(usual).filter(
      (path) => !path.startsWith("*") && (isAmongSources(path) || /tsx?$/.test(path) || !isBuilt),
    );
    return [
      ...new Set([...beside, ...files(configured), ...(present ? this.#fromMap(published) : []), ...fitting]),
    ].filter((path) => path !== published);
  }

  #fromTsconfig(): { from: string; to: string[] }[] {
    const folder = this.#folder;
    const inside = (path: string): string => relativePath(folder, resolve(folder, path)).replace(/(?<=.)\/?$/, "/");
    this.#configured ??= namesIn(folder)
      .filter((name) => /^tsconfig(?:\..+)?\.json$/.test(name))
      .flatMap((name) => {
        const { outDir, declarationDir } = tsconfigOf(join(folder, name));
        const { compilerOptions, include } = readJsonc(join(folder, name));
        const roots = [compilerOptions?.rootDir ?? [], include ?? []].flat().filter((root) => typeof root === "string");
        const to = roots.map((root: string) => inside(root.replace(/\*.*/, "") || "."));
        return [outDir, declarationDir].flatMap((out) => (out && inside(out) ? [{ from: inside(out), to }] : []));
      });
    return this.#configured;
  }

  /** A bundle's map has many sources, and does not say which is the entry. */
  #fromMap(published: string): string[] {
    const file = join(this.#folder, `${published}.map`);
    const { sources, sourceRoot = "" } = entryType(file) ? readJsonc(file) : ({} as Record<string, any>);
    const all = (Array.isArray(sources) ? sources : []).filter(
      (source) => typeof source === "string" && SOURCE_FILE.test(source),
    );
    return all.length === 1 ? [relativePath(this.#folder, realPath(resolve(dirname(file), sourceRoot, all[0])))] : [];
  }
}

/** Reads a file that only gives hints. If the file cannot be read, the result is empty. */
export function readJsonc(file: string): Record<string, any> {
  try {
    return { ...(Bun.JSONC.parse(readText(file)) as object) };
  } catch {
    return {};
  }
}
