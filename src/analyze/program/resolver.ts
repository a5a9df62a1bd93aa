import { basename, dirname } from "node:path";
import type { Doc } from "../../markup/doc-comment.ts";
import type { Cache } from "../../base/cache.ts";
import { ManagerError } from "../../base/error.ts";
import { SOURCE_FILE } from "../../syntax/parse.ts";
import { packageOf } from "../../base/paths.ts";
import { declarationBeside, isProvided, isRelative, runtimeFile, Specifiers } from "../../syntax/specifier.ts";
import { readText } from "../../base/text.ts";
import { Workspace } from "../packages/workspace.ts";
import type { Declaration, Export, Facts, Ref } from "../facts/facts.ts";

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

export interface Exported extends Export {
  /** The file with the export statement. */
  file: SourceFile;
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
  readonly #exports = new Map<SourceFile, { named: Map<string, Exported>; passed: Set<SourceFile> }>();

  constructor(cache: Cache) {
    this.cache = cache;
  }

  get paths(): string[] {
    return [...this.#files.keys()];
  }

  file(path: string, text?: string): SourceFile {
    let file = this.#files.get(path);
    if (!file) {
      const source = text ?? readText(path);
      const key = `${basename(dirname(path))}/${basename(path)}\n${source}`;
      // Lazy: 0.5 ms (6 in the package), which a run from the cache never pays.
      const facts = this.cache.remember(key, () =>
        (require("../facts/read-facts.ts") as typeof import("../facts/read-facts.ts")).readFacts(path, source),
      );
      this.#files.set(
        path,
        (file = {
          path,
          text: source,
          facts,
          locals: new Map(facts.locals),
          imports: new Map(facts.imports),
          declared: !!declarationBeside(path),
        }),
      );
    }
    return file;
  }

  /** Reads a file that may be wanted. If it cannot be read, that is told when it is. */
  readAhead(path: string): void {
    try {
      this.file(path);
    } catch (error) {
      if (!(error instanceof ManagerError)) throw error;
    }
  }

  /** Built-in modules and data files are foreign. So are installed packages, unless they are `reexported`. */
  module(specifier: string, importer: SourceFile, reexported = false): SourceFile | "missing" | "foreign" {
    const declared = importer.declared;
    const key = `${importer.path.replace(/[^\\/]*?(?=(?:\.d)?\.\w+$)/, "")}\n${reexported} ${declared}\n${specifier}`;
    let found = this.#modules.get(key);
    if (!found) this.#modules.set(key, (found = this.#find(specifier, importer.path, reexported, declared)));
    return found;
  }

  /** `declared` says that the importer has declarations of its own, so that it is read for its code alone. */
  #find(
    specifier: string,
    importer: string,
    reexported: boolean,
    declared: boolean,
  ): SourceFile | "missing" | "foreign" {
    if (isProvided(specifier)) return "foreign";
    const bare = !isRelative(specifier);
    const point = bare ? this.workspace.pointFor(specifier, importer) : undefined;
    if (point?.runtime) this.runtimes.set(point.file, point.runtime);
    const path = (declared && point?.runtime) || point?.file || this.specifiers.resolve(specifier, importer);
    const installed = !path || (packageOf(path) && packageOf(path)!.folder !== packageOf(importer)?.folder);
    const types = installed && bare && !declared ? this.specifiers.declarations(specifier, importer) : undefined;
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

  /** A file's exports with those of its `export *`, and the files that these pass through. */
  exportsOf(start: SourceFile): { named: Map<string, Exported>; passed: Set<SourceFile> } {
    let known = this.#exports.get(start);
    if (known) return known;
    this.#exports.set(start, (known = { named: new Map(), passed: new Set([start]) }));
    for (const file of known.passed) {
      for (const exported of file.facts.exports) {
        if (!known.named.has(exported.name) && (file === start || exported.name !== "default"))
          known.named.set(exported.name, { ...exported, file });
      }
      for (const { from } of file.facts.stars) {
        const next = this.module(from, file, true);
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
      file.facts.stars.every(({ from }) => typeof this.module(from, file, true) === "object");
    return !named.has(name) && [...passed].every(known);
  }

  /** `trail` gains the files on the way. A name that only repeats another of the same spelling is seen through. */
  resolve(file: SourceFile, ref: Ref, trail?: Set<SourceFile>, depth = 0): Target | undefined {
    if (depth > 200) return undefined; // A cycle of names.
    const follow = (from: SourceFile, next: Ref, rest: string[]): Target | undefined =>
      this.resolve(from, { ...next, path: [...next.path, ...rest] }, trail, depth + 1);
    const [name, ...rest] = ref.path;
    if (ref.from !== undefined) {
      // Only what is on the way to an export is worth reading another package for.
      const module = this.module(ref.from, file, !!trail);
      return typeof module === "object" ? this.within(module, ref.path, trail, depth + 1) : undefined;
    }
    const imported = file.imports.get(name!);
    let declaration = file.locals.get(name!);
    if (!declaration) return imported && follow(file, imported, rest);
    const reach = [...(declaration.reach ?? [name!])];
    for (let at = 0; ; at++) {
      const next = declaration.ref;
      const through =
        next &&
        (at < rest.length || next.from !== undefined || (next.path.at(-1) === declaration.name && !declaration.doc));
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
