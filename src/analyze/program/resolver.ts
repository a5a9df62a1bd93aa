import { basename, dirname } from "node:path";
import { LIMITS } from "../../base/limits.ts";
import type { Doc } from "../../markup/doc-comment.ts";
import type { Cache } from "../../base/cache.ts";
import { ManagerError } from "../../base/error.ts";
import { SOURCE_FILE } from "../../syntax/parse.ts";
import { isInOtherPackage } from "../../base/paths.ts";
import { declarationBeside, isProvided, isRelative, runtimeFile, Specifiers } from "../../syntax/specifier.ts";
import { readText } from "../../base/text.ts";
import { Workspace } from "../packages/workspace.ts";
import type { Declaration, ExportFact, Facts, Ref } from "../facts/facts.ts";

export interface SourceFile {
  path: string;
  text: string;
  facts: Facts;
  locals: Map<string, Declaration>;
  imports: Map<string, Ref>;
  /** Whether a declaration file stands beside it. */
  declared: boolean;
}

/** What a name comes to: a declaration, or without one the file's module as a whole. */
export interface Target {
  file: SourceFile;
  declaration?: Declaration;
  /** The way to it from the file's top level. */
  reach: string[];
  /** A comment on an export along the way. */
  doc?: Doc | undefined;
}

export interface FileExport extends ExportFact {
  /** The file with the export statement. */
  file: SourceFile;
}

/** Whether a declaration is only another module's export, or another value of the same name. */
function onlyPassesOn({ name, doc }: Declaration, { from, path }: Ref): boolean {
  return from !== undefined || (path.at(-1) === name && !doc);
}

/** Follows names through imports and exports. Files are read as they are needed, and never run. */
export class Resolver {
  readonly specifiers = new Specifiers();
  readonly workspace = new Workspace();
  /** The file that runs for each declaration file, where that is not the one beside it. */
  readonly runtimes = new Map<string, string>();
  readonly cache: Cache;
  readonly #files = new Map<string, SourceFile>();
  readonly #modules = new Map<string, SourceFile | "missing" | "foreign">();
  readonly #imports = new Map<SourceFile, { files: SourceFile[]; missing: string[] }>();
  readonly #exports = new Map<SourceFile, { named: Map<string, FileExport>; passed: Set<SourceFile> }>();

  constructor(cache: Cache) {
    this.cache = cache;
  }

  get paths(): string[] {
    return [...this.#files.keys()];
  }

  file(path: string, text?: string): SourceFile {
    return this.#files.getOrInsertComputed(path, () => this.#read(path, text ?? readText(path)));
  }

  #read(path: string, text: string): SourceFile {
    const key = `${basename(dirname(path))}/${basename(path)}\n${text}`;
    // Loaded on demand: a run from the cache reads no source.
    const facts = this.cache.remember(key, () =>
      (require("../facts/read-facts.ts") as typeof import("../facts/read-facts.ts")).readFacts(path, text),
    );
    return {
      path,
      text,
      facts,
      locals: new Map(facts.locals),
      imports: new Map(facts.imports),
      declared: !!declarationBeside(path),
    };
  }

  /** Reads a file that may be needed later. If the file cannot be read, the error is reported only then. */
  readAhead(path: string): void {
    try {
      this.file(path);
    } catch (error) {
      if (!(error instanceof ManagerError)) throw error;
    }
  }

  /** Built-in modules and data files are foreign. So are installed packages, unless they are `reexported`. */
  module(specifier: string, importer: SourceFile, { reexported = false } = {}): SourceFile | "missing" | "foreign" {
    const folderAndExtension = importer.path.replace(/[^\\/]*?(?=(?:\.d)?\.\w+$)/, "");
    const key = `${folderAndExtension}\n${reexported} ${importer.declared}\n${specifier}`;
    return this.#modules.getOrInsertComputed(key, () => this.#find(specifier, importer, { reexported }));
  }

  /** The file that an import leads to. An importer that has a declaration file is read only for its code. */
  #locate(specifier: string, { path, declared }: SourceFile): string | undefined {
    const point = this.workspace.pointFor(specifier, path);
    if (!point) return this.specifiers.resolve(specifier, path);
    if (point.runtime) this.runtimes.getOrInsert(point.file, point.runtime);
    return (declared && point.runtime) || point.file;
  }

  #find(
    written: string,
    importer: SourceFile,
    { reexported }: { reexported: boolean },
  ): SourceFile | "missing" | "foreign" {
    const specifier = this.workspace.mapped(written, importer.path);
    if (isProvided(specifier)) return "foreign";
    const { declared } = importer;
    const path = this.#locate(specifier, importer);
    const installed = !path || isInOtherPackage(path, importer.path);
    const mayHaveTypes = installed && !isRelative(specifier) && !declared;
    const types = mayHaveTypes ? this.specifiers.declarations(specifier, importer.path) : undefined;
    if (!path && !types) return "missing";
    if (!SOURCE_FILE.test(types ?? path!) || (installed && !reexported)) return "foreign";
    try {
      return this.file(types ?? (declared ? path! : (declarationBeside(path!) ?? path!)));
    } catch (error) {
      if (installed && error instanceof ManagerError) return "foreign";
      throw error;
    }
  }

  /** The file with the code that a declaration file describes. */
  codeOf({ path }: SourceFile): SourceFile | undefined {
    const runtime = this.runtimes.get(path) ?? runtimeFile(path);
    return runtime === path ? undefined : Object.assign(this.file(runtime), { declared: true });
  }

  /** Like `module`, for a file that the run can do without: one that cannot be read is foreign. */
  unlisted(specifier: string, importer: SourceFile): SourceFile | "missing" | "foreign" {
    try {
      return this.module(specifier, importer);
    } catch (error) {
      if (error instanceof ManagerError) return "foreign";
      throw error;
    }
  }

  /** The files of the same project that a file imports, and the specifiers that lead nowhere. */
  importsOf(file: SourceFile): { files: SourceFile[]; missing: string[] } {
    if (!this.#imports.has(file)) {
      const found = file.facts.specifiers.map((from) => [from, this.unlisted(from, file)] as const);
      this.#imports.set(file, {
        files: found.flatMap(([, module]) => (typeof module === "object" ? module : [])),
        missing: found.flatMap(([from, module]) => (module === "missing" ? from : [])),
      });
    }
    return this.#imports.get(file)!;
  }

  /**
   * Some files and all that they import from the project, the nearest first. `withCode` adds the code behind each
   * declaration file. A file that `follows` refuses is left out, with all that only it imports.
   */
  *closureOf(
    start: Iterable<SourceFile>,
    { withCode = false, follows }: { withCode?: boolean; follows?: (file: SourceFile) => boolean } = {},
  ): Generator<SourceFile> {
    const files = new Set(start);
    for (const file of files) {
      yield file;
      const code = withCode && this.codeOf(file);
      for (const next of [...this.importsOf(file).files, ...(code ? [code] : [])])
        if (!follows || follows(next)) files.add(next);
    }
  }

  /** A file's exports with those of its `export *`, and the files that these pass through. */
  exportsOf(start: SourceFile): { named: Map<string, FileExport>; passed: Set<SourceFile> } {
    if (this.#exports.has(start)) return this.#exports.get(start)!;
    const known = { named: new Map<string, FileExport>(), passed: new Set([start]) };
    this.#exports.set(start, known);
    for (const file of known.passed) {
      for (const exported of file.facts.exports) {
        if (!known.named.has(exported.name) && (file === start || exported.name !== "default"))
          known.named.set(exported.name, { ...exported, file });
      }
      for (const { from } of file.facts.stars) {
        const next = this.module(from, file, { reexported: true });
        if (typeof next === "object") known.passed.add(next);
      }
    }
    return known;
  }

  /** Whether it is certain that a module has no such export. */
  lacks(module: SourceFile, name: string): boolean {
    const { named, passed } = this.exportsOf(module);
    const known = (file: SourceFile): boolean =>
      file.facts.isModule &&
      !file.facts.whole &&
      file.facts.stars.every(({ from }) => typeof this.module(from, file, { reexported: true }) === "object");
    return !named.has(name) && [...passed].every(known);
  }

  /** `trail` gains the files on the way. A name that only repeats another of the same spelling is seen through. */
  resolve(file: SourceFile, ref: Ref, trail?: Set<SourceFile>, depth = 0): Target | undefined {
    if (depth > LIMITS.aliasChain) return undefined;
    const follow = (from: SourceFile, next: Ref, rest: string[]): Target | undefined =>
      this.resolve(from, { ...next, path: [...next.path, ...rest] }, trail, depth + 1);
    const [name, ...rest] = ref.path;
    if (ref.from !== undefined) {
      // Only what is on the way to an export is worth reading another package for.
      const module = this.module(ref.from, file, { reexported: !!trail });
      return typeof module === "object" ? this.within(module, ref.path, trail, depth + 1) : undefined;
    }
    const imported = file.imports.get(name!);
    let declaration = file.locals.get(name!);
    if (!declaration) return imported && follow(file, imported, rest);
    const reach = [...(declaration.reach ?? [name!])];
    for (let at = 0; ; at++) {
      const next = declaration.ref;
      const through =
        next && (at < rest.length || (onlyPassesOn(declaration, next) && !this.#isOfClass(file, next, depth)));
      const target = through ? follow(file, next, rest.slice(at)) : undefined;
      if (target || at === rest.length) return target ?? { file, declaration, reach };
      const side = rest[at] === "prototype" && ++at ? "instance" : "static";
      const member: Declaration | undefined = declaration.members.find(
        (one) => one.name === rest[at] && one.side === side,
      );
      if (!member) return undefined;
      declaration = member;
      reach.push(...(side === "instance" ? ["prototype"] : []), member.name);
    }
  }

  /** After `const of = Box.of`, the method still belongs to its class. */
  #isOfClass(file: SourceFile, { from, path }: Ref, depth: number): boolean {
    if (from !== undefined || path.length < 2) return false;
    return this.resolve(file, { path: path.slice(0, -1) }, undefined, depth + 1)?.declaration?.kind === "class";
  }

  /** Follows a path from a module's exports. */
  within(module: SourceFile, path: string[], trail?: Set<SourceFile>, depth = 0): Target | undefined {
    trail?.add(module);
    const [name, ...rest] = path;
    const exported = name === undefined ? undefined : this.exportsOf(module).named.get(name);
    const { whole } = module.facts;
    const via = exported ?? (whole && { ...whole, file: module });
    if (!via) {
      if (name === "default" && module.facts.exports.length > 0 && !module.facts.isModule)
        return this.within(module, rest, trail, depth + 1);
      return name === undefined ? { file: module, reach: ["*"] } : undefined;
    }
    trail?.add(via.file);
    const further = exported || name === "default" ? rest : path;
    const target = this.resolve(via.file, { ...via.ref, path: [...via.ref.path, ...further] }, trail, depth + 1);
    return target && further.length === 0 && via.doc ? { ...target, doc: via.doc } : target;
  }
}
