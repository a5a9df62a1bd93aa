import type { Entity } from "../../analyze/program/entity.ts";
import { forebearsOf } from "../../analyze/program/inheritance.ts";
import { callableType, signedBy } from "../../analyze/program/referenced.ts";
import { CALLABLE_KINDS } from "../../analyze/facts/facts.ts";
import { type Doc, parameterNames } from "../../markup/doc-comment.ts";
import { eachBlock, type Item } from "../../model/content.ts";
import { didYouMean } from "../../base/suggest.ts";
import { isLaidOut, layOut } from "./layout.ts";
import type { Names } from "./names.ts";
import { declaredAt, type FeatureEntry, isPrivateMatter, type Outline } from "../outline.ts";

/** Whether the items tell users something in prose. */
export function hasParagraph(items: Item[]): boolean {
  let found = false;
  eachBlock(items, ({ type }) => (found ||= type === "paragraph"), true);
  return found;
}

/** Puts the declared signatures and the doc comment before a feature's items, where the spec gives none of its own. */
export function addDeclared(outline: Outline, entry: FeatureEntry, names: Names): void {
  const { entity, topic } = entry;
  const { declaration, file } = signedBy(entity);
  const prose = !hasParagraph(topic.items);
  const signed = topic.items.some(({ type }) => type === "signature");
  const signatures: Item[] = [];
  const comments: Item[] = [];
  const use = (doc: Doc | undefined, from: Entity, into: Item[]): void => {
    if (!doc || !prose) return;
    entry.commented ||= !!doc.describes;
    for (const item of from === entity ? doc.items : structuredClone(doc.items)) {
      into.push(item);
      outline.origins.set(item, { file: (from.file ?? file)!.path, line: doc.line });
    }
  };

  const laidOut = (text: string): string =>
    isLaidOut(text) ? text : outline.program.resolver.cache.remember(`\n${text}`, () => layOut(text));
  const shown = entity.kind === "constructor" ? entity.parent!.name : entity.name;
  // Its members are listed one by one, and its text would give away those that are hidden.
  const spelledOut =
    ["object", "type", "constant"].includes(entity.kind) &&
    entity.members.some((member) => entity.kind === "object" || outline.features.get(member)?.mark === "hidden");
  const all = declaration?.signatures ?? [];
  const visible = all.filter(({ doc }) => !doc?.hidden);
  for (const { before, after, nameless, doc } of signed ? [] : all) {
    const from = signatures.push({
      type: "signature",
      text: laidOut(before + (nameless ? "" : shown) + (spelledOut ? after.replace(/(?::| =) [^]*/, "") : after)),
    });
    if (doc && (doc.line !== entity.doc?.line || !entity.doc) && !entity.aliasOf) use(doc, entity, signatures);
    if (doc?.hidden && visible.length > 0) for (const item of signatures.slice(from - 1)) item.dev = true;
  }
  const callable = signed ? undefined : callableType(entity);
  for (const { after, doc } of callable?.declaration!.calls!.filter((call) => !call.doc?.hidden) ?? []) {
    signatures.push({ type: "signature", text: laidOut(`function ${shown}${after}`) });
    if (!entity.doc) use(doc, callable!, signatures);
  }
  const [doc, source] = inheritedDoc(outline, entry, names);
  use(doc, source, comments);
  if (source !== entity) {
    const own = entity.doc?.items ?? [];
    const replaced = new Set(own.flatMap((item) => (item.type === "tag" ? [item.tag] : [])));
    comments.splice(0, Infinity, ...comments.filter((item) => item.type !== "tag" || !replaced.has(item.tag)));
    use(entity.doc, entity, comments);
  }
  if (entity.props) comments.splice(comments.findLastIndex(({ type }) => type !== "tag") + 1, 0, entity.props);
  // The general comment stands before the first overload that has one of its own.
  const commented = signatures.findIndex(({ type }) => type !== "signature");
  topic.items.unshift(...signatures.toSpliced(commented < 0 ? signatures.length : commented - 1, 0, ...comments));
  topic.signatures = topic.items.flatMap((item) => (item.type === "signature" && !item.dev ? item.text : []));
}

/** Reports each `@param` that names no parameter. */
export function checkParameters(outline: Outline, entry: FeatureEntry): void {
  const { declaration, file, inheritedFrom, kind } = entry.entity;
  const signatures = declaration?.signatures ?? [];
  const checked =
    file && outline.program.listed.has(file) && !inheritedFrom && !isPrivateMatter(entry) && CALLABLE_KINDS.has(kind);
  if (!checked || signatures.length === 0 || signatures.some(({ parameters }) => !parameters)) return;
  const all = [...new Set(signatures.flatMap(({ parameters }) => parameters!))];
  for (const doc of new Set([declaration!.doc, ...signatures.map((signature) => signature.doc)])) {
    const given = doc ? parameterNames(doc).map((written) => /^[[.]*([^.[=\]?:,]*)/.exec(written)![1]!) : [];
    const free = all.filter((name) => !given.includes(name) && name !== "this");
    for (const name of new Set(given)) {
      if (all.includes(name) || all.includes(`_${name}`) || !name) continue;
      const otherwise =
        free.length === 1 ? `Did you mean ${free[0]}?` : all.length > 0 ? `It has ${all.join(", ")}.` : "It has none.";
      const within = file.text.split("\n").slice(doc!.line - 1, declaration!.endLine);
      const line =
        doc!.line +
        Math.max(
          0,
          within.findIndex((text) => text.includes("@param") && text.includes(name)),
        );
      outline.find("bad-doc", entry, `@param ${name} names no parameter. ${didYouMean(name, free, otherwise)}`, {
        file: file.path,
        line,
      });
    }
  }
}

/** The comment that `{@inheritDoc}` names; or, for a member that has none, that of the one it overrides or stands for. */
function inheritedDoc(outline: Outline, entry: FeatureEntry, names: Names): [Doc | undefined, Entity] {
  const seen = new Set<Entity>();
  const { entity: own } = entry;
  let at =
    !own.doc && own.aliasOf?.doc && !own.aliasOf.doc.hidden && !outline.program.originalOf(own) ? own.aliasOf : own;
  while (!seen.has(at) && (at.doc ? at.doc.inherit !== undefined : !!at.parent)) {
    seen.add(at);
    const { doc, parent, name, side } = at;
    let next: Entity | undefined;
    if (doc?.inherit) {
      const found = names.feature(doc.inherit, outline.features.get(at) ?? entry, at.file);
      if (typeof found === "object") next = found.entity;
      else outline.find("bad-doc", entry, `{@inheritDoc ${doc.inherit}} names no feature.`, declaredAt(at));
    } else {
      const above = forebearsOf(outline.program, parent ?? at).flatMap(({ entity }) => entity ?? []);
      next = parent
        ? above
            .flatMap(({ members }) => members)
            .find((one) => one.name === name && one.side === side && one.doc && !one.doc.hidden && name !== "new")
        : above[0];
    }
    if (!next) break;
    at = next;
  }
  return [at.doc, at];
}
