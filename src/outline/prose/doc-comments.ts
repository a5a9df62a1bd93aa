import type { Entity } from "../../analyze/program/entity.ts";
import { forebearsOf } from "../../analyze/program/inheritance.ts";
import { callableType, signedBy } from "../../analyze/program/referenced.ts";
import { CALLABLE_KINDS } from "../../analyze/facts/facts.ts";
import { type Doc, parameterNames } from "../../markup/doc-comment.ts";
import { eachBlock, type ContentItem } from "../../model/content.ts";
import { didYouMean } from "../../base/suggest.ts";
import { isLaidOut, layOut } from "./layout.ts";
import type { Names } from "./names.ts";
import { declaredAt, type FeatureEntry, isPrivateMatter, type Outline, type OutlineFinding } from "../outline.ts";

/** Whether the items tell users something in prose. */
export function hasParagraph(items: ContentItem[]): boolean {
  let found = false;
  eachBlock(
    items,
    ({ type }) => {
      found ||= type === "paragraph";
    },
    { forUsers: true },
  );
  return found;
}

/** Returns the items of a doc comment that `owner` has, ready to be shown under the feature at hand. */
type UseDoc = (doc: Doc | undefined, owner: Entity) => ContentItem[];

/** Puts the declared signatures and the doc comment before a feature's items, where the spec gives none of its own. */
export function addDeclared(outline: Outline, entry: FeatureEntry, names: Names): OutlineFinding[] {
  const { entity, topic } = entry;
  const hasOwnProse = hasParagraph(topic.items);
  const use: UseDoc = (doc, owner) => {
    if (!doc || hasOwnProse) return [];
    entry.commented ||= !!doc.describes;
    const items = owner === entity ? doc.items : structuredClone(doc.items);
    // Where the declarations have no comment, it is that of the code.
    const file = doc === owner.code?.declaration.doc ? owner.code.file : (owner.file ?? signedBy(entity).file)!;
    for (const item of items) outline.origins.set(item, { file: file.path, line: doc.line });
    return [...items];
  };

  const hasOwnSignature = topic.items.some(({ type }) => type === "signature");
  const signatures = hasOwnSignature
    ? []
    : [...overloadItems(outline, entity, use), ...callItems(outline, entity, use)];
  const { owner, findings } = docOwner(outline, entry, names);
  const comments = commentItems(entity, owner, use);

  // The general comment stands before the first overload that has one of its own.
  const commented = signatures.findIndex(({ type }) => type !== "signature");
  topic.items.unshift(...signatures.toSpliced(commented < 0 ? signatures.length : commented - 1, 0, ...comments));
  topic.signatures = topic.items.flatMap((item) => (item.type === "signature" && !item.dev ? item.text : []));
  return findings;
}

function signatureItem({ program }: Outline, text: string): ContentItem {
  const laidOut = isLaidOut(text) ? text : program.resolver.cache.remember(`\n${text}`, () => layOut(text));
  return { type: "signature", text: laidOut };
}

function declaredName({ kind, parent, name }: Entity): string {
  return kind === "constructor" ? parent!.name : name;
}

/** Each declared signature, followed by its own comment if it has one. */
function overloadItems(outline: Outline, entity: Entity, use: UseDoc): ContentItem[] {
  // The text of a definition would give away hidden members, and that of an object would show its code.
  const hasHidden = entity.members.some((member) => outline.features.get(member)?.mark === "hidden");
  const hasCode = entity.members.some((member) => member.kind !== "property" || member.visibility !== "public");
  const omitsText = (before: string): boolean =>
    (hasHidden && ["object", "type", "constant", "enum"].includes(entity.kind)) ||
    (entity.kind === "object" && hasCode && !/^(?:type|interface) /.test(before));
  const all = signedBy(entity).declaration?.signatures ?? [];
  const someAreShown = all.some(({ doc }) => !doc?.hidden);
  return all.flatMap(({ before, after, nameless, doc }) => {
    const rest = omitsText(before) ? after.replace(/(?::| =) [^]*/, "") : after;
    const keywords = entity.parent ? before : before.replace(/^static (async )?/, "$1function ");
    const items = [signatureItem(outline, keywords + (nameless ? "" : declaredName(entity)) + rest)];
    if (doc && doc.line !== entity.doc?.line && !entity.aliasOf) items.push(...use(doc, entity));
    if (doc?.hidden && someAreShown) for (const item of items) item.dev = true;
    return items;
  });
}

/** The call signatures of the type that a constant is declared with. */
function callItems(outline: Outline, entity: Entity, use: UseDoc): ContentItem[] {
  const callable = callableType(entity);
  if (!callable) return [];
  return callable
    .declaration!.calls!.filter(({ doc }) => !doc?.hidden)
    .flatMap(({ after, doc }) => [
      signatureItem(outline, `function ${declaredName(entity)}${after}`),
      ...(entity.doc ? [] : use(doc, callable)),
    ]);
}

/** The comment of `owner`. If the entity only inherits that, its own tags replace those of the same name. */
function commentItems(entity: Entity, owner: Entity, use: UseDoc): ContentItem[] {
  let items = use(owner.doc, owner);
  if (owner !== entity) {
    const replaced = new Set(entity.doc?.items.flatMap((item) => (item.type === "tag" ? [item.tag] : [])));
    items = [...items.filter((item) => item.type !== "tag" || !replaced.has(item.tag)), ...use(entity.doc, entity)];
  }
  const definitions = structuredClone(entity.declaration?.signatures.find((one) => one.fields)?.fields);
  const fields: ContentItem | undefined = definitions && { type: "tag", tag: "fields", title: "Fields", definitions };
  const listed = entity.props ?? fields;
  if (listed) items.splice(items.findLastIndex(({ type }) => type !== "tag") + 1, 0, listed);
  return items;
}

/** Finds each `@param` that names no parameter. */
export function checkParameters(outline: Outline, entry: FeatureEntry): OutlineFinding[] {
  const { declaration, file, inheritedFrom, kind } = entry.entity;
  const signatures = declaration?.signatures ?? [];
  const checked =
    file && outline.program.listed.has(file) && !inheritedFrom && !isPrivateMatter(entry) && CALLABLE_KINDS.has(kind);
  if (!checked || signatures.length === 0 || signatures.some(({ parameters }) => !parameters)) return [];
  const findings: OutlineFinding[] = [];
  const all = [...new Set(signatures.flatMap(({ parameters }) => parameters!))];
  for (const doc of new Set([declaration!.doc, ...signatures.map((signature) => signature.doc)])) {
    const given = doc ? parameterNames(doc).map((written) => /^[[.]*([^.[=\]?:,]*)/.exec(written)![1]!) : [];
    const free = all.filter((name) => !given.includes(name) && name !== "this");
    for (const name of new Set(given)) {
      if (all.includes(name) || all.includes(`_${name}`) || !name) continue;
      const known = all.length > 0 ? `The parameters are ${all.join(", ")}.` : "The function has none.";
      const otherwise = free.length === 1 ? `Did you mean ${free[0]}?` : known;
      const within = file.text.split("\n").slice(doc!.line - 1, declaration!.endLine);
      const line =
        doc!.line +
        Math.max(
          0,
          within.findIndex((text) => text.includes("@param") && text.includes(name)),
        );
      const message = `@param ${name} names no parameter. ${didYouMean(name, free, otherwise)}`;
      findings.push(
        outline.finding(entry, {
          rule: "unknown-parameter",
          about: name,
          message,
          location: { file: file.path, line },
        }),
      );
    }
  }
  return findings;
}

/**
 * The entity whose comment a feature shows: the one that `{@inheritDoc}` names. A member without a comment shows that
 * of the member that it overrides, and an alias that of its original.
 */
function docOwner(outline: Outline, entry: FeatureEntry, names: Names): { owner: Entity; findings: OutlineFinding[] } {
  const { entity } = entry;
  const { aliasOf } = entity;
  const borrows = !entity.doc && aliasOf?.doc && !aliasOf.doc.hidden && !outline.program.originalOf(entity);
  let owner = borrows ? aliasOf : entity;
  const seen = new Set<Entity>();
  while (!seen.has(owner) && (owner.doc ? owner.doc.inherit !== undefined : !!owner.parent)) {
    seen.add(owner);
    const named = owner.doc?.inherit;
    if (!named) {
      owner = overridden(outline, owner) ?? owner;
      continue;
    }
    const found = names.feature(named, outline.features.get(owner) ?? entry, owner.file);
    if (typeof found !== "object") {
      const message = `{@inheritDoc ${named}} names no feature.`;
      const location = declaredAt(owner);
      return {
        owner,
        findings: [outline.finding(entry, { rule: "unknown-inherited-doc", about: named, message, location })],
      };
    }
    owner = found.entity;
  }
  return { owner, findings: [] };
}

/** The commented member that a member overrides, or the first ancestor of a class. */
function overridden({ program }: Outline, entity: Entity): Entity | undefined {
  const { parent, name, side } = entity;
  const above = forebearsOf(program, parent ?? entity).flatMap((forebear) => forebear.entity ?? []);
  if (!parent) return above[0];
  if (name === "new") return undefined;
  for (const { members } of above) {
    const member = members.find((one) => one.name === name && one.side === side && one.doc && !one.doc.hidden);
    if (member) return member;
  }
  return undefined;
}
