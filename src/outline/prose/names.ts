import { basename, sep } from "node:path";
import type { Entity } from "../../analyze/program/entity.ts";
import { forebearsOf } from "../../analyze/program/inheritance.ts";
import type { SourceFile } from "../../analyze/program/resolver.ts";
import type { Context, Entry, FeatureEntry, Outline, SectionEntry } from "../outline.ts";

/** The topic that a name stands for, or why there is none. */
type Found<T> = T | "dead" | "ambiguous";

/** Finds features and sections by the names that links give them. */
export class Names {
  readonly #outline: Outline;
  readonly #paths = new Map<string, FeatureEntry[]>();
  readonly #titles: Map<string | null, SectionEntry[]>;
  /** File modules, by their names and by the stems of those. */
  readonly #files = new Map<string, Context>();

  #members: Map<string, FeatureEntry[]> | undefined;

  constructor(outline: Outline) {
    this.#outline = outline;
    const add = (path: string, entry: FeatureEntry): void => {
      this.#paths.getOrInsert(path, []).push(entry);
    };
    for (const entry of outline.features.values()) add(entry.entity.path, entry);
    for (const entry of outline.features.values())
      for (const alias of entry.entity.aliases) if (!this.#paths.has(alias)) add(alias, entry);
    this.#titles = Map.groupBy(outline.sections, ({ topic }) => topic.title);
    for (const context of outline.contexts.toReversed()) {
      const { name, kind } = context.module;
      if (kind === "file")
        for (const key of [name, `./${name}`, basename(name).replace(/\..*/, "")]) this.#files.set(key, context);
    }
  }

  get paths(): Iterable<string> {
    return this.#paths.keys();
  }

  /** With `source` the name is a doc comment's, which may be one of that file's own and may leave out the sign. */
  feature(written: string, from: Entry, source?: SourceFile): Found<FeatureEntry> {
    const name = written
      .replace(/\(\)$/, "")
      .replace(/\.prototype\./g, "#")
      .replace(/([#.])constructor$/, source ? ".new" : "$&");
    const path = name.replaceAll("::", ".");
    const own = source && this.#inSource(path, source);
    if (own) return own;

    const forms = source ? withOtherSign(path) : [path];
    const candidates = [...(name.startsWith("::") ? [path.slice(1)] : []), ...this.#scopedPaths(forms, from, source)];
    const relativeToTop = path.startsWith(".") && !from.context.entity ? [path.slice(1)] : [];
    const top = isRelativePath(path) ? relativeToTop : forms;
    for (const candidate of source ? [...top, ...candidates] : [...candidates, ...top]) {
      const found = this.#choose(this.#paths.get(candidate), from.context, source);
      if (found !== "dead") return found;
    }
    for (const candidate of [...candidates, ...top]) {
      const found = this.#throughOwner(candidate, from.context);
      if (found) return found;
    }
    return "dead";
  }

  /** For a comment's name that `feature` does not find: the feature that it may well be a part of. */
  holderOf(written: string, from: Entry, source: SourceFile | undefined): FeatureEntry | undefined {
    const find = (name: string): FeatureEntry | undefined => {
      const found = this.feature(name, from, source);
      return typeof found === "object" ? found : undefined;
    };
    const [, ownerName, name = written] = /^(.*?)[#.~]([^#.~]+)$/.exec(written) ?? [];
    if (!ownerName) return this.#amongNamedTypes(name, from) ?? this.#onlyMember(name);
    const owner = find(ownerName);
    if (owner) return this.#mayHave(owner.entity, name) ? owner : undefined;
    // In `R.add`, `R` is the library itself.
    const isLibrary = /^[\w$]{1,2}$/.test(ownerName) || ownerName === from.entity?.doc?.owner;
    if (isLibrary) return find(name);
    // In `a.b.c`, the members of `a.b` may not be listed.
    return /[#.]/.test(ownerName) ? this.holderOf(ownerName, from, source) : undefined;
  }

  /** Only the members of a class, an interface, an enum or a namespace are all known, and only if its ancestors are. */
  #mayHave(owner: Entity, name: string): boolean {
    const members = owner.declaration?.members ?? [];
    if (members.some((member) => member.name === name)) return true;
    if (["class", "interface", "enum", "namespace"].includes(owner.kind))
      return forebearsOf(this.#outline.program, owner).some(({ entity }) => !entity || entity.kind === "type");
    const isWrittenOut = members.length > 0 && !owner.declaration?.stated && !owner.types;
    return !isWrittenOut && (owner.kind !== "function" || !!owner.declaration?.made);
  }

  /** Some generators find a member by its own name alone, if only one public member has it. */
  #onlyMember(name: string): FeatureEntry | undefined {
    const isMember = ({ entity }: FeatureEntry): boolean =>
      !!entity.parent && entity.visibility === "public" && !entity.inheritedFrom;
    this.#members ??= Map.groupBy([...this.#outline.features.values()].filter(isMember), ({ entity }) => entity.name);
    const [first, second] = this.#members.get(name) ?? [];
    return second ? undefined : first;
  }

  /** In `type A = B & { … }`, a comment may name a member of B as if it were a sibling. */
  #amongNamedTypes(name: string, { entity }: Entry): FeatureEntry | undefined {
    const named = [entity, entity?.parent].flatMap((one) => [...(one?.types?.values() ?? [])]);
    const member = named.flatMap(({ members }) => members).find((one) => one.name === name);
    return member && this.#outline.features.get(member);
  }

  /** The feature that a path stands for in the code of a file. */
  #inSource(path: string, source: SourceFile): FeatureEntry | undefined {
    const { program, features } = this.#outline;
    const [root = ""] = path.split(/[#.]/, 1);
    // Following an import reads its file, which only a renamed or an ambiguous name needs.
    const isPlain = source.imports.get(root)?.path.at(-1) === root && this.#paths.get(root)?.length === 1;
    if (isPlain || isRelativePath(path)) return undefined;
    const target = program.resolver.resolve(source, { path: path.replace("#", ".prototype.").split(".") });
    return target && features.get(program.known(target)!);
  }

  /** The full paths that the forms of a name may have inside the modules around an entry. */
  #scopedPaths(forms: string[], from: Entry, source: SourceFile | undefined): string[] {
    const scopes = this.#scopes(from);
    if (!isRelativePath(forms[0]!)) {
      const signs = source ? [".", "#"] : ["."];
      return scopes.flatMap(({ path }) => forms.flatMap((form) => signs.map((sign) => path + sign + form)));
    }
    // In a spec, `#name` looks no further than the entry's own module and its owner.
    const near = scopes.slice(0, this.#outline.modules.has(from.entity!) ? 2 : 1);
    return (source ? scopes : near).flatMap(({ path }) => forms.map((form) => path + form));
  }

  /** `target` is an optional module, and then titles that each start with `=`. */
  section(target: string, from: Entry): Found<SectionEntry> {
    const [module = "", ...titles] = target.split("=").map((part) => part.trim());
    const own = from.entity && this.#outline.modules.get(from.entity);
    const main = this.#outline.contexts[0]!;
    const contexts =
      module === ""
        ? [own, from.context, from.context.entity ? undefined : main]
        : [module === "::" ? main : this.module(module, from)];
    for (const context of contexts) {
      const matches = (this.#titles.get(titles.at(-1)!) ?? []).filter(
        (entry) => entry.context === context && descends(entry, titles),
      );
      const least = matches.reduce((depth, { topic }) => Math.min(depth, topic.depth), Infinity);
      const [first, second] = matches.filter(({ topic }) => topic.depth === least);
      if (first) return second ? "ambiguous" : first;
    }
    return "dead";
  }

  module(name: string, from: Entry): Context | undefined {
    const found = this.feature(name, from);
    return (typeof found === "object" ? this.#outline.modules.get(found.entity) : undefined) ?? this.#files.get(name);
  }

  /** The modules around an entry, innermost first. A module's own description is inside it. */
  #scopes({ entity, context }: Entry): Entity[] {
    const scopes = entity && this.#outline.modules.has(entity) ? [entity] : [];
    for (let at = context.entity; at; at = at.parent) scopes.push(at);
    return scopes;
  }

  #choose(entries: FeatureEntry[] | undefined, context: Context, source?: SourceFile): Found<FeatureEntry> {
    if (!entries) return "dead";
    if (entries.length === 1) return entries[0]!;
    const home = context.file ?? context.entity?.home;
    const near = entries.filter(
      (entry) =>
        entry.context === context || (home !== undefined && (entry.entity.parent ?? entry.entity).home === home),
    );
    const exported = entries.filter(({ entity }) => entity.visibility === "public");
    if (near.length === 1) return near[0]!;
    if (exported.length === 1) return exported[0]!;
    // A comment cannot name a module, so the feature whose file is nearest to it is meant.
    const shared = ({ entity }: FeatureEntry): number => sharedFolders(entity.file?.path ?? "", source!.path);
    return source ? (exported[0] ? exported : entries).toSorted((a, b) => shared(b) - shared(a))[0]! : "ambiguous";
  }

  /** A member that its owner inherits, or a feature after the name of its file. */
  #throughOwner(path: string, context: Context): FeatureEntry | undefined {
    const [, ownerPath = "", sign, name] = /^(.+?)([#.])(#?[^#.]+)$/.exec(path.slice(0, 500)) ?? [];
    const owner = this.#choose(this.#paths.get(ownerPath), context);
    if (typeof owner !== "object")
      return this.#files.get(ownerPath)?.entries.find((entry): entry is FeatureEntry => entry.entity?.name === name);
    return forebearsOf(this.#outline.program, owner.entity).flatMap(
      (forebear) => this.#paths.get(`${forebear.name}${sign}${name}`) ?? [],
    )[0];
  }
}

function sharedFolders(a: string, b: string): number {
  const [ours, theirs] = [a.split(sep), b.split(sep)];
  const differing = ours.findIndex((name, at) => name !== theirs[at]);
  return differing < 0 ? ours.length : differing;
}

function isRelativePath(path: string): boolean {
  return /^[#.]/.test(path);
}

/** A doc comment may write `A.b` for `A#b`, and the other way round. */
function withOtherSign(path: string): string[] {
  const other = /\.[^.#]+$/.test(path) ? path.replace(/\.([^.#]+)$/, "#$1") : path.replace("#", ".");
  return [...new Set([path, other])];
}

function descends(entry: SectionEntry | undefined, titles: string[]): boolean {
  return titles.length === 0 || (entry?.topic.title === titles.at(-1) && descends(entry!.parent, titles.slice(0, -1)));
}
