import { type Entity, memberPath, newEntity, ownMember } from "../analyze/program/entity.ts";
import { adopt, forebearsOf, inheritedMembers } from "../analyze/program/inheritance.ts";
import type { Program } from "../analyze/program/program.ts";
import type { SourceFile } from "../analyze/program/resolver.ts";
import { type Kind, type Location, placeText, type Side } from "../model/report.ts";
import { type ParsedLabel, mainNameOf, type SpecOwner, type Reflection, type SpecBlock } from "../model/spec.ts";
import { ManagerError } from "../base/error.ts";
import { DECLARATION_FILE, SOURCE_FILE } from "../syntax/parse.ts";
import { runtimeFile } from "../syntax/specifier.ts";
import { declaredAt, type Outline } from "./outline.ts";

/** What an owner is in the program. The main context has none of these; `module.exports = fn` has all. */
export interface OwnerScope {
  entity?: Entity | undefined;
  source?: SourceFile | undefined;
  /** The file, written or not. */
  file?: string | undefined;
}

type FeatureLabel = ParsedLabel & { form: "feature" };

/** Finds what a spec's owners and labels stand for, and makes an entity for what is only described. */
export class Lookup {
  readonly #outline: Outline;
  readonly #program: Program;
  readonly #top: Map<string, Entity[]>;
  readonly #scopes = new Map<string, OwnerScope>();
  /** Entities that were made here, by their file and name. */
  readonly #made = new Map<string, Entity>();
  /** The listed files by the file that runs for them. */
  readonly #listed: Map<string, SourceFile>;

  constructor(outline: Outline) {
    const { program } = outline;
    this.#outline = outline;
    this.#program = program;
    this.#top = Map.groupBy(program.top, ({ name }) => name);
    const declaring = [...program.listed].filter(({ path }) => DECLARATION_FILE.test(path));
    this.#listed = new Map([...declaring, ...program.listed].map((file) => [file.path, file]));
    for (const file of declaring)
      if (!this.#listed.has(runtimeFile(file.path))) this.#listed.set(runtimeFile(file.path), file);
  }

  scopeOf({ owner, location }: SpecBlock): OwnerScope {
    return this.#scopes.getOrInsertComputed(JSON.stringify(owner), () => this.#scope(owner, location));
  }

  featureOf(scope: OwnerScope, label: FeatureLabel, { location, reflection }: SpecBlock): Entity {
    const { sign, name } = label;
    const { entity: owner, source } = scope;
    if (sign === "#" && (!owner || owner.module)) {
      throw new ManagerError(
        `#${name} is an instance member, but its owner is no class.`,
        `Write spec(Class, "#${name}", …), or ".${name}" for a function.`,
        location,
      );
    }
    const side: Side =
      sign === "#" && (owner!.kind !== "object" || ownMember(owner!, "instance", name)) ? "instance" : "static";
    const found =
      (owner && !owner.module ? this.#member(owner, side, name) : undefined) ??
      (source && side === "static" ? this.#inFile(source, name, owner) : undefined) ??
      (owner || scope.file ? undefined : this.#topLevel(name, location));
    const main = mainNameOf(name);
    if (main !== undefined && sign !== "::" && (!found || ["function", "method"].includes(found.kind))) {
      throw new ManagerError(
        `${name} is an alternative implementation, which has no description of its own.`,
        `Describe ${sign}${main}: its tests run against every alternative.`,
        location,
      );
    }
    return found ?? this.#invent(scope, label, side, reflection);
  }

  #scope(owner: SpecOwner, location: Location): OwnerScope {
    if (owner.form === "main") return {};
    if (owner.form === "file") {
      const file = this.#program.resolver.specifiers.resolve(owner.file, location.file);
      return file && SOURCE_FILE.test(file) ? this.#fileScope(this.#source(file)) : { file: owner.file };
    }
    return owner.form === "name" ? this.#namedScope(owner.name, location) : this.#valueScope(owner);
  }

  #namedScope(path: string, location: Location): OwnerScope {
    let scope: OwnerScope = {};
    for (const name of path.split(/\.|::/).filter(Boolean)) {
      const entity = this.featureOf(scope, { form: "feature", sign: "::", name }, { location } as SpecBlock);
      if (entity.visibility === "unimplemented" && entity.alternatives.length === 0) entity.kind = "class";
      scope = { entity, source: entity.module };
    }
    return scope;
  }

  #valueScope(owner: SpecOwner & { form: "value" }): OwnerScope {
    const listed = owner.reaches.filter(({ file }) => this.#listed.has(file));
    for (const { file, path } of listed.length > 0 ? listed : owner.reaches) {
      const source = this.#source(file);
      const target = this.#program.reached(source, path) ?? this.#program.reached(source, ["*", ...path]);
      if (target?.declaration)
        return { entity: this.#program.entityOf(target), source: path.join() === "*" ? source : undefined };
      if (target && !owner.isClass) return this.#fileScope(target.file);
    }
    const named = owner.isClass ? undefined : owner.reaches[0]?.path.findLast((name) => name !== "*");
    const entity = this.#program.builtIn(named ?? owner.name);
    if (!owner.isClass) entity.kind = "object";
    return { entity };
  }

  #source(file: string): SourceFile {
    return this.#listed.get(file) ?? this.#program.resolver.file(file);
  }

  #fileScope(source: SourceFile): OwnerScope {
    const declarations = source.declared
      ? [...this.#program.listed].find((file) => this.#program.resolver.codeOf(file) === source)
      : undefined;
    return { entity: this.#program.namespaceOf(source), source, file: (declarations ?? source).path };
  }

  #topLevel(name: string, location: Location): Entity | undefined {
    const program = this.#program;
    let candidates = this.#top.get(name) ?? [];
    if (!candidates.some(({ visibility }) => visibility === "public")) {
      const renamed = program.top.find(({ aliases }) => aliases.includes(name));
      if (renamed) return this.#alias(renamed, name, undefined);
    }
    if (candidates.length === 0) {
      const declaring = [...program.listed].filter(({ locals }) => locals.has(name));
      candidates = [...new Set(declaring.flatMap((file) => this.#inFile(file, name, undefined) ?? []))];
    }
    const exported = candidates.filter(({ visibility }) => visibility === "public");
    if (exported.length > 0) candidates = exported;
    // What a package's main entry exports needs no owner.
    const main = candidates.filter(({ home }) => home === program.listing.points[0]?.file);
    if (main.length === 1) return main[0];
    if (candidates.length < 2) return candidates[0];
    const places = candidates.map((one) => placeText(this.#outline.place(declaredAt(one) ?? location)));
    throw new ManagerError(
      `${name} is declared in ${places.join(" and in ")}.`,
      "Give the one that you mean, or its file, as the owner.",
      location,
    );
  }

  #inFile(source: SourceFile, name: string, owner: Entity | undefined): Entity | undefined {
    const { resolver } = this.#program;
    const exported = resolver.within(source, [name]);
    const target = exported ?? (source.locals.has(name) ? resolver.resolve(source, { path: [name] }) : undefined);
    if (!target) {
      const near = owner?.module ? owner.members.filter((member) => member.name === name) : this.#top.get(name);
      return near?.find(({ file, home }) => file === source || home === source.path);
    }
    const entity = this.#program.entityOf(target, name);
    const parent = owner?.module ? owner : undefined;
    const renamed = exported && entity.name !== name && entity.aliases.includes(memberPath(parent, "static", name));
    return renamed ? this.#alias(entity, name, parent) : entity;
  }

  #member(owner: Entity, side: Side, name: string): Entity | undefined {
    const own = this.#program.member(owner.aliasOf ?? owner, side, name);
    if (own) return own;
    if (side === "static" && name === "new" && owner.declaration && ["class", "function"].includes(owner.kind)) {
      const { file, declaration } = owner;
      const implicit = {
        ...declaration,
        name,
        kind: "constructor",
        endLine: declaration.line,
        doc: undefined,
        signatures: [],
        members: [],
        heritage: [],
      };
      return Object.assign(newEntity(name, "constructor", side, owner.visibility, owner), {
        file,
        declaration: implicit,
      });
    }
    for (const forebear of forebearsOf(this.#program, owner)) {
      const inherited = inheritedMembers(owner, forebear).find(([as, member]) => as === side && member.name === name);
      if (inherited) return adopt(owner, ...inherited);
    }
    return undefined;
  }

  /** A second name under which a declaration is exported. */
  #alias(original: Entity, name: string, parent: Entity | undefined): Entity {
    const key = `alias\n${original.home}\n${memberPath(parent, "static", name)}`;
    if (!this.#made.has(key)) {
      const { file, declaration, reach, home } = original;
      this.#made.set(
        key,
        Object.assign(newEntity(name, original.kind, "static", "public", parent), {
          file,
          declaration,
          reach,
          home,
          aliasOf: original,
        }),
      );
    }
    return this.#made.get(key)!;
  }

  /** The entity of what analysis has not found: unimplemented, unless the owner's value has it. */
  #invent(
    { entity: owner, file }: OwnerScope,
    { sign, name }: FeatureLabel,
    side: Side,
    reflection: Reflection | undefined,
  ): Entity {
    const key = `${file}\n${name}`;
    const known = owner ? undefined : this.#made.get(key);
    if (known) return known;
    const kind = guessedKind(owner, { sign, name }, reflection);
    const entity = Object.assign(newEntity(name, kind, side, reflection?.kind ? "public" : "unimplemented", owner), {
      home: file,
      inheritedFrom: reflection?.ancestor,
    });
    for (const alternative of reflection?.alternatives ?? []) {
      entity.alternatives.push({
        ...entity,
        name: alternative,
        path: memberPath(owner, side, alternative),
        visibility: "public",
        alternatives: [],
      });
    }
    if (!owner) this.#made.set(key, entity);
    return entity;
  }
}

/** The kind of a feature that has no declaration: by its value if it has one, and otherwise by its label. */
function guessedKind(
  owner: Entity | undefined,
  { sign, name }: Pick<FeatureLabel, "sign" | "name">,
  reflection: Reflection | undefined,
): Kind {
  const seen = reflection?.kind;
  if (seen === "accessor") return "accessor";
  if (seen === "value") return owner ? "property" : "constant";
  if (!seen && sign === "::") return "constant";
  if (owner && name === "new") return "constructor";
  return owner && !owner.module ? "method" : "function";
}
