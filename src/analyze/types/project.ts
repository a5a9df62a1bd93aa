import { dirname } from "node:path";
import { ownVersion } from "../packages/workspace.ts";
import type { Resolver, SourceFile } from "../program/resolver.ts";
import { digest } from "../../base/cache.ts";
import { relativePath } from "../../base/paths.ts";
import { readText } from "../../base/text.ts";
import type { Asked } from "./questions.ts";

/** These declare types for files that do not import them. */
const DECLARES_FOR_ALL = /\bdeclare\s+(?:global|module)\b|\bexport\s+as\s+namespace\b|^\/\/\/\s*<reference/m;
/** JavaScript may import types in its comments, which are not among a file's imports. */
const COMMENTED_IMPORT = /@import\b|\bimport\(/;

/** The files with questions that share a tsconfig, and so one program of the compiler. It makes their cache keys. */
export class TypeProject {
  readonly tsconfig: string | undefined;
  readonly files: SourceFile[];
  /** What the paths in the cache are relative to. */
  readonly folder: string;
  /** The files with questions, and all that they import from the project. */
  readonly sources: SourceFile[];
  readonly #resolver: Resolver;

  constructor(resolver: Resolver, tsconfig: string | undefined, files: SourceFile[]) {
    this.#resolver = resolver;
    this.tsconfig = tsconfig;
    this.files = files;
    this.folder = dirname(files[0]!.path);
    this.sources = this.closureOf(files);
  }

  /** Some files, with all that they import from the project. */
  closureOf(start: SourceFile[]): SourceFile[] {
    return [...this.#resolver.closureOf(start)];
  }

  /** Covers what all answers depend on: the options, the global declarations, and the imports that leave the project. */
  key(): string {
    const resolver = this.#resolver;
    const options = resolver.specifiers.tsconfigFor(this.files[0]!.path).map((path) => digest(readText(path)));
    const globals = this.closureOf(this.sources.filter(declaresForAll)).map(({ facts }) => facts.surface);
    const outward = this.sources.flatMap((file) =>
      file.facts.specifiers
        .filter((specifier) => typeof resolver.unlisted(specifier, file) !== "object")
        .map((specifier) => `${relativePath(this.folder, dirname(file.path))} ${specifier}`),
    );
    const paths = this.sources.map(({ path }) => relativePath(this.folder, path));
    const version = this.tsconfig && ownVersion(dirname(this.tsconfig));
    return JSON.stringify([paths.toSorted(), options, version, globals, [...new Set(outward)].toSorted()]);
  }

  /** Covers what one file's answers depend on besides: its questions, and the code that they can see. */
  keyOf(file: SourceFile, asked: Asked[]): string {
    const closure = this.closureOf([file]);
    const mayImportMore = closure.some(({ path, text }) => !/tsx?$/.test(path) && COMMENTED_IMPORT.test(text));
    return digest(
      JSON.stringify([
        relativePath(this.folder, file.path),
        asked.map(({ entity, question }) => [
          entity.path,
          entity.side,
          question.wants,
          question.members,
          question.known,
        ]),
        (mayImportMore ? this.sources : closure).map(({ facts }) => facts.surface),
      ]),
    );
  }
}

function declaresForAll({ text, facts }: SourceFile): boolean {
  const isScript = !facts.isModule && !facts.whole && facts.exports.length === 0;
  return isScript || DECLARES_FOR_ALL.test(text);
}
