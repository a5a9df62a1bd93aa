import type { Kind } from "../../model/report.ts";
import type { Entity } from "./entity.ts";
import type { Program } from "./program.ts";
import type { SourceFile, Target } from "./resolver.ts";

const TYPES = new Set<Kind>(["interface", "type", "class", "enum"]);
/** A name that is no key and no property, with what follows it after dots. Strings are matched to be passed over. */
const NAME =
  /"[^"\n]*"|'[^'\n]*'|(?<![\p{ID_Continue}$]|(?<!\.\.)\.)([\p{ID_Start}$_][\p{ID_Continue}$]*(?:\.[\p{ID_Continue}$]+)*)(?![\p{ID_Continue}$]|\??:)/gu;

/** Finds the types that public signatures name. Those that users cannot import become `referenced`, and are shown too. */
export function addReferenced(program: Program): void {
  const pending: [entity: Entity, home: string | undefined][] = [];
  const show = (entity: Entity, home: string | undefined): void => {
    if (entity.doc?.hidden) return;
    pending.push([entity, home]);
    for (const member of entity.members) {
      if (entity.referenced && member.declaration?.access !== "private") member.referenced = true;
      if (member.referenced || member.visibility !== "private") show(member, home);
    }
  };
  for (const entity of program.top) if (entity.visibility === "public") show(entity, entity.home);
  const top = new Set(program.top);
  const finder = new TypeFinder(program);

  for (const [entity, home] of pending) {
    const inherited = new Set(signedBy(entity).declaration?.heritage?.map(({ text }) => text));
    for (const [name, target] of typesNamedBy(entity, finder)) {
      // An heir shows the members of a type that users cannot import as its own.
      if (inherited.has(name) && program.known(target)?.visibility !== "public") continue;
      const type = program.entityOf(target);
      entity.types ??= new Map();
      entity.types.set(name, type);
      if (type.referenced || type.parent || (type.visibility === "public" && top.has(type))) continue;
      Object.assign(type, { referenced: true, home });
      if (!top.has(type)) program.top.push(hidden(type));
      show(type, home);
    }
  }
}

function* typesNamedBy(entity: Entity, finder: TypeFinder): Generator<[name: string, target: Target]> {
  const { declaration, file } = signedBy(entity);
  for (const { after, doc, inferred } of declaration?.signatures ?? []) {
    if (doc?.hidden) continue;
    // A value names a type only if it is `new Class(…)`.
    const text = TYPES.has(declaration!.kind) ? after : after.replace(/^\?? = (?!new )[^]*/, "");
    for (const [, name] of text.matchAll(NAME)) {
      const target = name && finder.find(name, file!, entity, !!inferred);
      if (target) yield [name, target];
    }
  }
}

/** The entity whose signatures stand for this one: an alias has its original's, unless it states a type. */
export function signedBy(entity: Entity): Entity {
  const { aliasOf, declaration } = entity;
  return aliasOf?.declaration?.signatures.length && !declaration?.stated ? aliasOf : entity;
}

/** The type that tells how to call a constant, as in `const persist: Persist`. */
export function callableType(entity: Entity): Entity | undefined {
  const [first, more] = signedBy(entity).declaration?.signatures ?? [];
  const type = first && !more && !entity.parent ? entity.types?.get(first.after.replace(/^: /, "")) : undefined;
  return type?.declaration?.calls?.length && !type.doc?.hidden ? type : undefined;
}

/** A file that is not listed may export it, but users cannot import it from there. */
function hidden(entity: Entity): Entity {
  entity.members.forEach(hidden);
  return Object.assign(entity, { visibility: "private" });
}

class TypeFinder {
  readonly #program: Program;
  readonly #found = new Map<string, Target | undefined>();

  constructor(program: Program) {
    this.#program = program;
  }

  /** An `inferred` type may have a name that its file does not import. */
  find(name: string, file: SourceFile, { parent }: Entity, inferred: boolean): Target | undefined {
    const path = name.split(".");
    const sibling = parent?.kind === "namespace" && parent.members.some((member) => member.name === path[0]);
    const own = file.locals.has(path[0]!) || file.imports.has(path[0]!);
    if (sibling || (!own && (!inferred || !/^\p{Lu}/u.test(name) || name in globalThis))) return undefined;
    const key = `${file.path}\n${name}`;
    if (!this.#found.has(key)) {
      const target = own ? this.#resolve(file, path) : this.#search(file, name);
      this.#found.set(key, target?.declaration && TYPES.has(target.declaration.kind) ? target : undefined);
    }
    return this.#found.get(key);
  }

  #resolve(file: SourceFile, path: string[]): Target | undefined {
    const { resolver } = this.#program;
    const from = file.imports.get(path[0]!)?.from;
    if (from !== undefined && typeof resolver.unlisted(from, file) !== "object") return undefined;
    return resolver.resolve(file, { path });
  }

  /** The nearest file that declares it. */
  #search(start: SourceFile, name: string): Target | undefined {
    const { resolver } = this.#program;
    const file = resolver.closureOf([start]).find(({ locals }) => locals.has(name));
    return file && resolver.resolve(file, { path: [name] });
  }
}
