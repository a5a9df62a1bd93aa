import { basename, dirname, join } from "node:path";
import { distance } from "fastest-levenshtein";
import { fieldsOf, hidesSubpath, requiredTarget } from "../../analyze/packages/manifest.ts";
import { type Entity, isType } from "../../analyze/program/entity.ts";
import type { Program } from "../../analyze/program/program.ts";
import type { SourceFile } from "../../analyze/program/resolver.ts";
import { entryType, findUp } from "../../base/paths.ts";
import { DECLARATION_FILE } from "../../syntax/parse.ts";
import { isProvided } from "../../syntax/specifier.ts";
import { identifierOf } from "../../base/text.ts";
import type { Outline } from "../../outline/outline.ts";

/** Where an import leads. `runtime` is what to import in its place. */
export type Imported =
  | { kind: "listed"; file: SourceFile; runtime: string }
  | { kind: "elsewhere"; runtime: string }
  | { kind: "absent" }
  /** The package's own `exports` do not allow this subpath. */
  | { kind: "not exported" };

/** What the names and the imports of examples lead to. */
export class ExampleScope {
  readonly #program: Program;
  readonly #packageName: string | null | undefined;
  readonly #manifest: string | undefined;
  /** The public features, by each name that they are exported under. */
  readonly #named = new Map<string, Entity[]>();
  readonly #everyName = new Set<string>();
  readonly #files: Map<string, SourceFile>;

  constructor({ program, project }: Outline) {
    this.#program = program;
    this.#packageName = project.info?.name;
    this.#manifest = project.manifest;
    this.#files = new Map([...program.listed].map((file) => [file.path, file]));
    const add = (entity: Entity): void => {
      if (entity.visibility !== "public") return;
      const names = entity.parent ? [] : [entity.name, ...entity.aliases];
      for (const name of new Set([...names, ...entity.exports.map((way) => way.name)]))
        this.#named.getOrInsert(name, []).push(entity);
      if (entity.module) entity.members.forEach(add);
    };
    program.top.forEach(add);
    const all = new Set(program.top);
    for (const entity of all) {
      if (entity.visibility !== "public" && !entity.referenced) continue;
      this.#everyName.add(entity.name);
      for (const member of entity.members) all.add(member);
    }
  }

  /** The feature that a name means in the comment of `own`: `own` itself, a feature of its module, or any other. */
  feature(name: string, own: Entity | undefined): Entity | undefined {
    let root = own;
    while (root?.parent && !root.parent.module) root = root.parent;
    if (root?.name === name) return this.#isBareStatic(name, own) ? own : root;
    if (this.#isBareStatic(name, own)) return own;

    const all = this.#named.get(name) ?? [];
    const together = ({ exports }: Entity): boolean =>
      exports.some(({ from }) => root?.exports.some((way) => way.from === from));
    const sibling = root?.parent?.members.find((member) => member.name === name);
    const found =
      sibling ??
      all.find(({ file }) => file === root?.file) ??
      all.find(together) ??
      all.find(({ home }) => home === root?.home) ??
      all[0];
    return found ?? (name === "_" && root ? this.#library(root) : undefined);
  }

  /** Whether the example of a static member calls that member by its name alone. */
  #isBareStatic(name: string, own: Entity | undefined): boolean {
    const isStatic = own?.name === name && own.side === "static" && own.kind !== "constructor";
    return isStatic && !this.#named.has(name) && !(name in globalThis);
  }

  /** As in lodash, `_` is the default export that holds a feature, or that is exported beside it. */
  #library(root: Entity): Entity | undefined {
    const named = root.exports.filter(({ name }) => name !== "default");
    const beside = this.#named
      .get("default")
      ?.find(
        (other) =>
          other !== root &&
          other.exports.some(({ from, name }) => name === "default" && named.some((way) => way.from === from)),
      );
    return beside ?? (named.length === 0 && root.exports.length > 0 && root.members.length > 0 ? root : undefined);
  }

  /** The entry point that a name means as a whole: `semver`, or a short name from which `code` reads only exports. */
  namespace(name: string, code: string): SourceFile | undefined {
    const own = this.#packageName && identifierOf(basename(this.#packageName)) === name;
    const taken = /^\w\w?$/.test(name) ? [...code.matchAll(new RegExp(`(?<![\\w.$])${name}\\.([\\w$]+)`, "g"))] : [];
    const main = own || (taken.length > 0 && !(name in globalThis)) ? this.#main() : undefined;
    // If the list of exports is incomplete, `v.trim` in the package voca may well be one of those that it lacks.
    const mayHaveAny = this.#program.problems.length > 0 && [this.#packageName?.[0], "_"].includes(name.toLowerCase());
    const has = (member: string): boolean =>
      (mayHaveAny || this.#named.has(member)) && !this.#program.resolver.lacks(main!, member);
    return main && (own || taken.every(([, member]) => has(member!))) ? main : undefined;
  }

  /** The way to the library as a whole. If an entry point has only a default export, that is the library. */
  pathOfLibrary(file: SourceFile): string[] {
    const { resolver } = this.#program;
    const { named } = resolver.exportsOf(resolver.codeOf(file) ?? file);
    return named.size === 1 && named.has("default") ? ["*", "default"] : ["*"];
  }

  hasDefaultExport(file: SourceFile): boolean {
    const { resolver } = this.#program;
    return resolver.exportsOf(resolver.codeOf(file) ?? file).named.has("default");
  }

  /** Whether any public feature, at any depth, has this name. */
  hasAnywhere(name: string): boolean {
    return this.#everyName.has(name);
  }

  /** The export that a name is a typo of. It has to be very close, as a fragment may use any name. */
  nearMiss(name: string): string | undefined {
    return [...this.#named].find(([other, [entity]]) => !isType(entity) && isTypo(name, other))?.[0];
  }

  module(written: string, importer: string): Imported {
    const { resolver, listing } = this.#program;
    const specifier = resolver.workspace.mapped(written, importer);
    if (/^(?:https?|npm|jsr|virtual):/.test(specifier)) return { kind: "absent" };
    if (isProvided(specifier)) return { kind: "elsewhere", runtime: specifier };
    const point =
      listing.points.find(({ from }) => from === specifier) ?? resolver.workspace.pointFor(specifier, importer);
    // An old build of a package whose source is listed must not stand in for it.
    const main = specifier === this.#packageName && !this.#files.has(point?.file ?? "") ? this.#main() : undefined;
    const path = main?.path ?? point?.file ?? resolver.specifiers.resolve(specifier, importer);
    if (!path) return { kind: this.#isHiddenSubpath(specifier) ? "not exported" : "absent" };
    if (point && !main) return this.#listed(resolver.file(path), point.runtime);
    if (this.#files.has(path)) return this.#listed(this.#files.get(path)!);
    return DECLARATION_FILE.test(path) ? { kind: "absent" } : { kind: "elsewhere", runtime: specifier };
  }

  /** What `require` of one of the package's subpaths loads, if that is a build of its own and is there. */
  requiredFile(specifier: string): string | undefined {
    const name = this.#packageName;
    if (!name || !this.#manifest || !`${specifier}/`.startsWith(`${name}/`)) return undefined;
    const target = requiredTarget(fieldsOf(this.#manifest), `.${specifier.slice(name.length)}`);
    const file = target && join(dirname(this.#manifest), target);
    return file && entryType(file) === "file" ? file : undefined;
  }

  /** The code of an entry point that imports files for their effects. Its features may not work without those. */
  setUpBy(entry: string): string | undefined {
    const { resolver } = this.#program;
    const file = resolver.codeOf(resolver.file(entry)) ?? resolver.file(entry);
    if (!/^import\s*["']\.|^require\(["']\./m.test(file.text) || DECLARATION_FILE.test(file.path)) return undefined;
    // With `sideEffects: false`, bundlers drop such imports too. Loading the entry point for each example is slow.
    const manifest = findUp(dirname(file.path), "package.json");
    return manifest && fieldsOf(manifest).sideEffects === false ? undefined : file.path;
  }

  #listed(file: SourceFile, runtime = this.runtimeOf(file)): Imported {
    return { kind: "listed", file, runtime };
  }

  runtimeOf(file: SourceFile): string {
    return (this.#program.resolver.codeOf(file) ?? file).path;
  }

  #isHiddenSubpath(specifier: string): boolean {
    const prefix = `${this.#packageName}/`;
    return (
      !!this.#manifest &&
      specifier.startsWith(prefix) &&
      hidesSubpath(this.#manifest, `./${specifier.slice(prefix.length)}`)
    );
  }

  /** The listed file that an entity is imported from, and its name there. */
  wayTo(entity: Entity): { file: string; name: string } | undefined {
    const [way] = entity.exports;
    const file = way && (this.#program.listing.points.find(({ from }) => from === way.from)?.file ?? entity.home);
    return file ? { file, name: way.name } : undefined;
  }

  #main(): SourceFile | undefined {
    const entries = this.#program.entryFiles.filter(({ facts }) => !facts.isSpec);
    const point = this.#program.listing.points.find(({ from }) => from === this.#packageName);
    return (
      this.#files.get(point?.file ?? "") ??
      (entries.length === 1 ? entries[0] : entries.find(({ path }) => basename(path).startsWith("index.")))
    );
  }
}

function isTypo(name: string, intended: string): boolean {
  const allowedEdits = Number(name.length >= 4) + Number(name.length >= 9);
  if (Math.abs(intended.length - name.length) > allowedEdits) return false;
  const edits = distance(intended.toLowerCase(), name.toLowerCase());
  // `stack` is more often a variable than a typo of the class `Stock`.
  if (/^[A-Z]/.test(intended) !== /^[A-Z]/.test(name)) return edits === 0;
  const sorted = (word: string): string => [...word].toSorted().join("");
  const isSwap = edits === 2 && allowedEdits > 0 && sorted(intended) === sorted(name);
  return edits <= allowedEdits || isSwap;
}
