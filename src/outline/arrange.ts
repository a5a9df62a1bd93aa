import { type Entity, implementationsOf } from "../analyze/program/entity.ts";
import { parseInline } from "../markup/inline.ts";
import { type Feature, type Kind, KIND_GROUPS, type Module } from "../model/report.ts";
import { bothMarks } from "../model/spec.ts";
import { DECLARATION_FILE } from "../syntax/parse.ts";
import { packageOf } from "../base/paths.ts";
import { runtimeFile } from "../syntax/specifier.ts";
import { addItems } from "./items.ts";
import { Lookup, type OwnerScope } from "./lookup.ts";
import { type Context, declaredAt, type Entry, type FeatureEntry, type Outline } from "./outline.ts";
import { addSection } from "./sections.ts";

const KIND_ORDER = Object.keys(KIND_GROUPS);

/** Gives every section and feature its module: those of the spec first and in its order, then the rest. */
export class Arranger {
  readonly #outline: Outline;
  readonly #main: Context;

  constructor(outline: Outline, title: string) {
    this.#outline = outline;
    this.#main = outline.contexts[0] ?? this.#open(title, "main", {});
  }

  addDescribed(): void {
    const outline = this.#outline;
    const lookup = new Lookup(outline);
    for (const block of outline.spec.blocks) {
      const { label, location, mark } = block;
      const scope = lookup.scopeOf(block);
      if (label.form === "section") {
        const entry = addSection(outline, this.#contextOf(scope), label, location);
        Object.assign(entry, { mark, blocks: [block] });
        // Braces in a title are no link.
        if (label.title !== null)
          entry.topic.heading = parseInline(
            label.title.replace(/`[^`]*`|\{/g, (part) => (part === "{" ? "\\{" : part)),
          );
        addItems(outline, entry, block);
        continue;
      }
      const entity = lookup.featureOf(scope, label, block);
      const entry = this.#place(
        entity,
        entity.parent ? undefined : this.#contextOf(scope.entity?.module || scope.file ? scope : {}),
      );
      if (mark && entry.mark && mark !== entry.mark) throw bothMarks(location);
      if (entry.blocks.push(block) === 1) entry.location = location;
      entry.mark ??= mark;
      entry.misplaced ??= this.#misplacement(entity);
      addItems(outline, entry, block);
      if (entity.members.length > 0) this.#moduleOf(entity);
    }
  }

  addUndescribed(): void {
    const outline = this.#outline;
    const { top, listed } = outline.program;
    const homes = Map.groupBy(top, ({ home }) => home);
    const hasPublic = (entities: Entity[]): number =>
      Number(entities.some(({ visibility }) => visibility === "public"));
    for (const entities of [...homes.values()].toSorted((a, b) => hasPublic(b) - hasPublic(a))) {
      for (const entity of entities.toSorted(byGroup)) this.#place(entity, undefined);
    }
    // Every module is a feature of the one above it too.
    for (const { entity } of outline.contexts) if (entity) this.#place(entity, undefined);
    // Features are added while this runs, and are visited in their turn.
    for (const { entity } of outline.features.values()) {
      if (entity.file && !listed.has(entity.file) && !isShownWhole(entity)) continue;
      for (const member of entity.module ? entity.members.toSorted(byGroup) : entity.members)
        this.#place(member, undefined);
    }
    this.#addFileDocs();
    this.#orderModules();
  }

  /** Gives a file's own leading comment a place. */
  #addFileDocs(): void {
    const { program } = this.#outline;
    for (const file of program.listed) {
      const { doc } = file.facts;
      if (
        !doc ||
        program.namespaceOf(file) ||
        !(this.#outline.files.has(file.path) || program.entryFiles.includes(file))
      )
        continue;
      const context = this.#fileContext(file.path);
      const entry = addSection(this.#outline, context, { title: null, depth: 0 }, { file: file.path, line: doc.line });
      entry.topic.items = doc.items;
      for (const item of doc.items) this.#outline.origins.set(item, entry.location!);
      if (doc.hidden) entry.mark = "hidden";
      context.entries.unshift(context.entries.pop()!);
    }
  }

  #open(name: string, kind: Module["kind"], about: Pick<Context, "entity" | "file">): Context {
    const context = {
      module: { anchor: "", name, kind, inManual: true, entries: [], diagram: null, inherited: [] },
      entries: [],
      ...about,
    };
    this.#outline.contexts.push(context);
    return context;
  }

  #contextOf({ entity, file }: OwnerScope): Context {
    if (entity) return this.#moduleOf(entity);
    return file ? this.#fileContext(file) : this.#main;
  }

  #moduleOf(entity: Entity): Context {
    const { modules } = this.#outline;
    if (!modules.has(entity)) modules.set(entity, this.#open(entity.path, entity.kind, { entity }));
    return modules.get(entity)!;
  }

  #fileContext(file: string): Context {
    if (this.#outline.spec.specFiles.includes(file)) return this.#main;
    if (!this.#outline.files.has(file)) {
      const installed = packageOf(file);
      const code =
        DECLARATION_FILE.test(file) && !this.#outline.program.listing.paths.has(file) ? runtimeFile(file) : file;
      const name =
        this.#outline.program.importPaths.get(file) ??
        (installed
          ? installed.name + code.slice(installed.folder.length).replaceAll("\\", "/")
          : this.#outline.relative(code));
      this.#outline.files.set(file, this.#open(name.replace(/^(?:\.\.\/)+/, ""), "file", { file }));
    }
    return this.#outline.files.get(file)!;
  }

  #place(entity: Entity, wanted: Context | undefined): FeatureEntry {
    const outline = this.#outline;
    let entry = outline.features.get(entity);
    if (!entry) {
      const context = wanted ?? this.#contextOf({ entity: entity.parent, file: entity.home });
      entry = {
        topic: newFeature(outline, entity),
        entity,
        context,
        blocks: [],
        tests: [],
        location: declaredAt(entity),
        mark: undefined,
      };
      outline.features.set(entity, entry);
      context.entries.push(entry);
    }
    return entry;
  }

  /** A module that the spec does not mention follows the one that holds it. */
  #orderModules(): void {
    const { contexts, modules, features } = this.#outline;
    const described = ({ blocks }: Entry): boolean => blocks.length > 0;
    const ordered = new Set(
      contexts.filter(
        ({ entity, entries }, index) =>
          index === 0 || entries.some(described) || (entity && described(features.get(entity)!)),
      ),
    );
    const seen = new Set<Context>();
    const visit = (context: Context | undefined): void => {
      if (!context || seen.has(context)) return;
      seen.add(context);
      ordered.add(context);
      for (const { entity } of context.entries) visit(entity && modules.get(entity));
    };
    for (const context of [...ordered, ...contexts.filter(({ entity }) => !entity)]) visit(context);
    contexts.splice(0, Infinity, ...ordered);
  }

  #misplacement(entity: Entity): string | undefined {
    const { program, spec } = this.#outline;
    const { inheritedFrom, file, visibility } = entity;
    const aliasOf = program.originalOf(entity);
    if (inheritedFrom)
      return `This member is implemented on the ancestor ${inheritedFrom}. Describe it there, or wrap the description in move().`;
    if (aliasOf)
      return `This name is an alias of ${aliasOf.path}. Describe the original, or wrap the description in move().`;
    if (file)
      return program.listed.has(file) || isShownWhole(entity)
        ? undefined
        : `This feature is implemented in ${this.#outline.relative(file.path)}, which is not listed. List the file with manage().`;
    const admitted = spec.listings.some(({ path }) => path === null);
    return visibility === "unimplemented" || admitted
      ? undefined
      : "This feature is built in, or made at run time: no listed file declares it. Allow such code with manage(null).";
  }
}

/** Whether an entity is in the manual though its file is not listed: as a type that users meet, or from another package. */
function isShownWhole({ referenced, code, inferred, parent }: Entity): boolean {
  return !!(referenced || code || inferred) || (!!parent && isShownWhole(parent));
}

function byGroup(a: Entity, b: Entity): number {
  const order = (x: string, y: string): number => Number(x > y) - Number(x < y);
  const rank = (kind: Kind): number => KIND_ORDER.indexOf(kind);
  return (
    Number(a.visibility === "private") - Number(b.visibility === "private") ||
    order(a.doc?.category ?? "", b.doc?.category ?? "") ||
    rank(a.kind) - rank(b.kind) ||
    order(a.name.toLowerCase(), b.name.toLowerCase()) ||
    order(a.name, b.name)
  );
}

function newFeature(outline: Outline, entity: Entity): Feature {
  const { path, name, kind, side, visibility, doc, declaration } = entity;
  const placeOf = (one: Entity, line?: number): Feature["location"] => {
    const location = declaredAt(one);
    return location && outline.place({ file: location.file, line: line ?? location.line });
  };
  return {
    path,
    name,
    kind,
    side,
    visibility,
    status: null,
    statusInherited: false,
    anchor: "",
    inManual: true,
    location: placeOf(entity),
    endLine: (entity.code ?? entity).declaration?.endLine ?? null,
    sourceUrl: null,
    category: doc?.category ?? (declaration?.props ? "Components" : null),
    deprecated: !!doc?.deprecated,
    stage: doc?.stage,
    referenced: false,
    exports: entity.exports,
    signatures: [],
    types: {},
    aliases: [],
    aliasOf: null,
    inheritedFrom: entity.inheritedFrom ?? null,
    implementations: implementationsOf(entity).map((one) => ({
      name: one.name,
      visibility: one.visibility,
      location: placeOf(one, (one.code ?? one).declaration?.bodyLine),
      endLine: (one.code ?? one).declaration?.endLine ?? null,
    })),
    items: [],
    tests: [],
    benchmarks: [],
  };
}
