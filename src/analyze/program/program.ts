import type { Doc } from "../../markup/doc-comment.ts";
import type { Kind, Side, Visibility, Unchecked } from "../../model/report.ts";
import { mainNameOf } from "../../model/spec.ts";
import { type Declaration, isCode, placeholder } from "../facts/facts.ts";
import { type Entity, isType, memberPath, newEntity, ownMember } from "./entity.ts";
import type { Listed, Problem } from "./listing.ts";
import { defaultName, isBorrowed } from "./naming.ts";
import type { FileExport, Resolver, SourceFile, Target } from "./resolver.ts";

/** The kind that a member has when it is exported by itself. */
const TOP_LEVEL_KINDS = new Map<Kind, Kind>([
  ["method", "function"],
  ["property", "constant"],
]);

/** A declaration's own comment, with what the comment on its export says of its status. */
function withMarksOf(exported: Doc, own: Doc): Doc {
  const notices = own.deprecated
    ? []
    : exported.items.filter((item) => item.type === "tag" && item.tag === "deprecated");
  const hidden = own.hidden || exported.hidden;
  return { ...own, hidden, deprecated: own.deprecated || exported.deprecated, items: [...notices, ...own.items] };
}

/** The listed code as a tree of entities, in which each declaration appears once. */
export class Program {
  readonly resolver: Resolver;
  /** The files that the spec lists, with those whose declarations they export. */
  readonly listed = new Set<SourceFile>();
  /** The listed files that no other one re-exports. */
  readonly entryFiles: SourceFile[];
  readonly top: Entity[] = [];
  /** Why the list of features is not whole. */
  readonly problems: Problem[];
  /** The import path of each entry point of a package that is listed as such. */
  readonly importPaths = new Map<string, string>();
  /** What the analysis could not find out. */
  readonly unchecked: Unchecked[] = [];
  readonly listing: Listed;
  readonly #entities = new Map<Declaration | SourceFile, Entity>();
  /** Entities whose members are not made yet. Going by levels gives each declaration its shortest name. */
  readonly #pending: Entity[] = [];
  readonly #aliases: [alias: Entity, original: Target][] = [];
  readonly #builtIns = new Map<string, Entity>();

  constructor(resolver: Resolver, files: SourceFile[], listing: Listed) {
    this.resolver = resolver;
    this.listing = listing;
    this.problems = [...listing.problems];
    for (const { file, from } of listing.points.toReversed()) this.importPaths.set(file, from);
    const reexported = new Set<SourceFile>();
    for (const file of files) {
      const trail = new Set(resolver.exportsOf(file).passed);
      for (const exported of this.exportsOf(file)) resolver.resolve(exported.file, exported.ref, trail);
      for (const other of trail) if (other !== file && !this.importPaths.has(other.path)) reexported.add(other);
      this.listed.add(file);
    }
    // In a cycle every file is re-exported, and then an index comes first.
    const rank = (file: SourceFile): number => {
      if (!reexported.has(file)) return 0;
      return /\bindex\.[\w.]+$/.test(file.path) ? 1 : 2;
    };
    this.entryFiles = files.filter((file) => rank(file) === 0);
    for (const level of [0, 1, 2]) {
      for (const file of files) {
        if (rank(file) !== level) continue;
        this.#addExports(file, undefined);
        if (level > 0) this.#expand();
      }
      this.#expand();
    }
    for (const file of Array.from(this.listed)) this.#addCode(file);
    for (const file of this.entryFiles) this.#addUndeclared(file);
    for (const file of this.listed) {
      for (const [name, declaration] of file.locals) {
        const target = resolver.resolve(file, { path: [name] });
        if (target?.declaration === declaration && !this.#entities.has(declaration))
          this.#add(target, declaration.name, "private", undefined, file.path);
      }
      this.#expand();
    }
    for (const file of this.listed) this.#applyPatches(file);
    this.#expand();
  }

  /** The entity of a target. One is made if the target is in a file that is not listed, but is not added to the tree. */
  entityOf(target: Target, name = ""): Entity {
    const known = this.known(target);
    if (known) return known;
    const { file, declaration, reach } = target;
    const instance = reach.at(-2) === "prototype";
    const above =
      declaration && !declaration.reach && reach.length > 1
        ? this.reached(file, reach.slice(0, instance ? -2 : -1))
        : undefined;
    if (above?.declaration) return this.member(this.entityOf(above), declaration!.side, declaration!.name)!;
    const exported = this.exportsOf(file).some(
      ({ file: from, ref }) => this.resolver.resolve(from, ref)?.declaration === declaration,
    );
    const entity = this.#add(target, declaration?.name ?? name, exported ? "public" : "private", undefined, file.path);
    this.top.pop();
    this.#expand();
    return entity;
  }

  /** What a path from a file's top level, or from its exports, comes to. */
  reached(file: SourceFile, path: string[]): Target | undefined {
    return path[0] === "*" ? this.resolver.within(file, path.slice(1)) : this.resolver.resolve(file, { path });
  }

  /** The entity of a target, if it has one already. */
  known({ declaration, file }: Target): Entity | undefined {
    return this.#entities.get(declaration ?? file);
  }

  /** The entity that an alias stands for. If users cannot reach that entity by its own name, there is no alias. */
  originalOf({ aliasOf }: Entity): Entity | undefined {
    return aliasOf?.visibility !== "private" && this.listed.has(aliasOf?.file as SourceFile) ? aliasOf : undefined;
  }

  namespaceOf(file: SourceFile): Entity | undefined {
    return this.#entities.get(file);
  }

  /** A member of the entity's own. Those of plain data are made only when they are asked for. */
  member(owner: Entity, side: Side, name: string): Entity | undefined {
    const known = ownMember(owner, side, name);
    const declaration = known
      ? undefined
      : owner.declaration?.members.find((one) => one.name === name && one.side === side);
    if (!declaration || (mainNameOf(name) !== undefined && (declaration.kind === "method" || declaration.made)))
      return known;
    const entity = this.#addMember(owner, declaration, owner.file!);
    this.#expand();
    return entity;
  }

  /** A class or object that the listed code does not declare, such as `Array`. */
  builtIn(name: string): Entity {
    return this.#builtIns.getOrInsertComputed(name, () => {
      const kind = typeof Reflect.get(globalThis, name) === "object" ? "object" : "class";
      const entity = newEntity(name, kind, "static", "public", undefined);
      this.top.push(entity);
      return entity;
    });
  }

  /** A file's exports, in the order in which they give names. */
  exportsOf(file: SourceFile): FileExport[] {
    const { whole } = file.facts;
    const named = [...this.resolver.exportsOf(file).named.values()];
    // A default export goes by the name of its declaration, which a named export of the same may improve on.
    return [
      ...named.filter(({ name }) => name !== "default"),
      ...named.filter(({ name }) => name === "default"),
      ...(whole ? [{ ...whole, file }] : []),
    ];
  }

  #addExports(file: SourceFile, parent: Entity | undefined): void {
    const { resolver } = this;
    const trail = new Set(resolver.exportsOf(file).passed);
    const later: [FileExport, Target][] = [];
    const add = ({ name, doc, line, file: from }: FileExport, target: Target): void => {
      const known = this.known(target);
      const shown = name === "default" ? defaultName(target, this.importPaths.get(file.path)) : name;
      if (shown === undefined || this.listing.excludes(target.file.path)) return;
      if (known) {
        const alias = memberPath(parent, "static", shown);
        if (name === "default" || alias === known.path || known.aliases.includes(alias)) return;
        // A notice on one name of a declaration needs a feature of its own.
        if (doc?.deprecated) {
          const declaration = { ...placeholder(shown, known.kind, line), doc };
          const named = { file: from, declaration, reach: ["*", name] };
          this.#aliases.push([this.#add(named, shown, known.visibility, parent, file.path), target]);
          return;
        }
        // Another file's own name for it is no alias, where the entry has given it its public one.
        if (parent || known.home === file.path || this.entryFiles.includes(file)) known.aliases.push(alias);
        return;
      }
      const entity = this.#add(
        { ...target, doc: doc ?? target.doc },
        shown,
        parent?.visibility ?? "public",
        parent,
        file.path,
      );
      if (!target.declaration)
        Object.assign(entity, { file: from, declaration: placeholder(shown, "namespace", line) });
      // Another package's code is reached through the file that passes it on.
      else if (isBorrowed(target.file, file))
        entity.code = {
          file,
          declaration: placeholder(shown, "constant", from === file ? line : 1),
          reach: ["*", name],
        };
    };
    for (const exported of this.exportsOf(file)) {
      const target = resolver.resolve(exported.file, exported.ref, trail) ?? this.#foreign(exported);
      if (target.declaration?.name === exported.name) add(exported, target);
      else later.push([exported, target]);
    }
    for (const [exported, target] of later) add(exported, target);
    this.#list(trail, parent?.file && this.listed.has(parent.file) ? parent.file : file);
  }

  #list(files: Iterable<SourceFile>, through: SourceFile): void {
    if (!this.listed.has(through)) return;
    for (const file of files)
      if (!isBorrowed(file, through) && !this.listing.excludes(file.path)) this.listed.add(file);
  }

  /** Joins what a declaration file exports with the code that runs for it. */
  #addCode(file: SourceFile): void {
    const { resolver } = this;
    const code = resolver.codeOf(file);
    if (!code) return;
    const trail = new Set([code]);
    for (const exported of this.exportsOf(file)) {
      const declared = resolver.resolve(exported.file, exported.ref);
      const entity = declared && this.known(declared);
      const target = entity && !isType(entity) && resolver.within(code, [exported.name], trail);
      // `export = Name` makes exports of a namespace's members.
      for (const member of entity && file.facts.whole ? entity.members : []) {
        const named = member.side === "static" && !isType(member) && resolver.exportsOf(code).named.has(member.name);
        const inner = named && resolver.within(code, [member.name], trail);
        if (inner) this.#join(member, inner);
      }
      if (target) this.#join(entity, target);
    }
    this.#list(trail, file);
  }

  /** An entry's code may export more than it declares. */
  #addUndeclared(file: SourceFile): void {
    const code = this.resolver.codeOf(file);
    if (!code) return;
    const before = this.top.length;
    this.#addExports(code, undefined);
    for (const entity of this.top.slice(before)) entity.home = file.path;
    this.#expand();
  }

  #join(entity: Entity, { file, declaration, reach }: Target): void {
    if (!declaration) {
      if (!this.#entities.has(file)) this.#entities.set(file, entity);
      return;
    }
    if (entity.code || entity.declaration === declaration) {
      this.#entities.set(declaration, entity);
      return;
    }
    entity.code = { file, declaration, reach };
    entity.doc ??= declaration.doc;
    if (!this.#entities.has(declaration)) this.#entities.set(declaration, entity);
    for (const member of declaration.members) {
      const declared = ownMember(entity, member.side, member.name);
      const way = [...reach, ...(member.side === "instance" ? ["prototype"] : []), member.name];
      if (declared) this.#join(declared, { file, declaration: member, reach: way });
      // What the declarations leave out is no part of the API.
      else if (entity.kind === "class" && member.kind !== "constructor" && !this.#entities.has(member))
        Object.assign(this.#addMember(entity, member, file), { visibility: "private", reach: way });
    }
  }

  /** Adds what only the compiler or a loaded module knows. */
  addFound(file: SourceFile, declaration: Declaration, owner: Entity | undefined, reach: string[]): Entity {
    const entity = owner
      ? this.#addMember(owner, declaration, file)
      : this.#add({ file, declaration, reach }, declaration.name, "public", undefined, file.path);
    entity.reach = reach;
    this.#expand();
    return entity;
  }

  /** Something exported from another package, or made in a way that reading cannot follow. */
  #foreign({ name, line, file }: FileExport): Target {
    const key = `*foreign ${name}`;
    if (!file.locals.has(key)) file.locals.set(key, { ...placeholder(name, "constant", line), reach: ["*", name] });
    return { file, declaration: file.locals.get(key)!, reach: ["*", name] };
  }

  #add(
    { file, declaration, reach, doc }: Target,
    name: string,
    visibility: Visibility,
    parent: Entity | undefined,
    home: string,
  ): Entity {
    const kind = declaration?.kind ?? "namespace";
    const entity = newEntity(name, parent ? kind : (TOP_LEVEL_KINDS.get(kind) ?? kind), "static", visibility, parent);
    Object.assign(entity, {
      home,
      file,
      declaration,
      reach,
      doc: declaration ? (declaration.doc ?? doc) : (doc ?? file.facts.doc),
    });
    if (doc && entity.doc && entity.doc !== doc) entity.doc = withMarksOf(doc, entity.doc);
    if (!declaration) entity.module = file;
    if (!parent) this.top.push(entity);
    this.#entities.set(declaration ?? file, entity);
    this.#pending.push(entity);
    return entity;
  }

  #addMember(owner: Entity, declaration: Declaration, file: SourceFile): Entity {
    const { name, side, access } = declaration;
    const visibility = owner.visibility === "private" ? "private" : access;
    const original = declaration.ref && side === "static" ? this.resolver.resolve(file, declaration.ref) : undefined;
    // `{ cut }` is the one place where a private function `cut` shows.
    const claims =
      original?.declaration &&
      isCode(original.declaration) &&
      !this.#entities.has(original.declaration) &&
      (original.reach.length === 1 || original.reach[0] === "*") &&
      visibility === "public";
    if (claims) this.#list([original.file], file);
    const reach = owner.reach && [...owner.reach, ...(side === "instance" ? ["prototype"] : []), name];
    const entity = this.#add(
      claims ? { ...original, doc: declaration.doc } : { file, declaration, reach: reach ?? [] },
      name,
      visibility,
      owner,
      file.path,
    );
    this.#entities.set(declaration, entity);
    return Object.assign(entity, { side, path: memberPath(owner, side, name) });
  }

  #expand(): void {
    for (const entity of this.#pending) {
      const { declaration, file, module } = entity;
      if (module) this.#addExports(module, entity);
      if (!declaration || !file) continue;
      const original = declaration.ref && this.resolver.resolve(file, declaration.ref);
      if (original?.declaration && original.declaration !== declaration && isCode(original.declaration))
        this.#aliases.push([entity, original]);
      const data = ["constant", "variable", "property"].includes(entity.kind);
      const lively = (member: Declaration): boolean => {
        const named = member.ref && this.resolver.resolve(file, member.ref)?.declaration;
        return !!member.doc || isCode(named ?? member) || member.kind === "accessor" || member.members.some(lively);
      };
      const plain = data && !declaration.members.some((member) => member.side === "static" && lively(member));
      if (data && !plain) entity.kind = "object";
      for (const member of declaration.members) {
        // Instance members are those of an interface of the same name.
        if (plain && member.side === "static") continue;
        const known = this.#entities.get(member);
        if (!known) this.#addMember(entity, member, file);
        else if (known.parent !== entity) known.aliases.push(memberPath(entity, member.side, member.name));
      }
    }
    this.#pending.length = 0;
  }

  /** Ties each alias to its original. Call it once the tree is complete. */
  linkAliases(): void {
    for (const [alias, target] of this.#aliases.splice(0)) {
      const original = this.entityOf(target);
      const callableKind = alias.parent?.kind === "class" || alias.side === "instance" ? "method" : "function";
      const kind = original.kind === "class" ? "class" : callableKind;
      Object.assign(alias, { aliasOf: original, kind });
      if (alias.visibility !== "private") original.aliases.push(alias.path);
    }
  }

  #applyPatches(file: SourceFile): void {
    for (const { target, member } of file.facts.patches) {
      const found = this.resolver.resolve(file, { path: target });
      const global = !file.imports.has(target[0]!) && target.length === 1 && /^\p{Lu}/u.test(target[0]!);
      if (!found && !global && member.side !== "instance") continue;
      const owner = found ? this.entityOf(found) : this.builtIn(target.at(-1)!);
      const declared = ownMember(owner, member.side, member.name);
      if (declared) owner.members.splice(owner.members.indexOf(declared), 1);
      const entity = this.#addMember(owner, member, file);
      entity.doc ??= declared?.doc;
      if (member.ref?.path.length === target.length + 2 && member.ref.path[0] === target[0]) {
        const original = ownMember(owner, member.side, member.ref.path.at(-1)!);
        if (original?.declaration)
          this.#aliases.push([entity, { file: original.file!, declaration: original.declaration, reach: [] }]);
      }
      if (!owner.parent && !this.top.includes(owner)) this.top.push(owner);
    }
  }
}
