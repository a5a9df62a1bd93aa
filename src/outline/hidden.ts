import type { Entity } from "../analyze/program/entity.ts";
import { type FeatureEntry, isPrivateMatter, type Outline, type OutlineFinding } from "./outline.ts";

const USER_PROSE = new Set(["paragraph", "quote", "list", "rule", "table", "figure", "code", "signature"]);

/** Passes `hide` and `move` down, and decides what the manual shows. Call it before doc comments are added. */
export function markHidden(outline: Outline): OutlineFinding[] {
  const settled = new Set<FeatureEntry>();
  const settle = (entry: FeatureEntry): FeatureEntry => {
    if (settled.has(entry)) return entry;
    settled.add(entry);
    const { parent } = entry.entity;
    markFeature(entry, parent && settle(outline.features.get(parent)!));
    return entry;
  };
  for (const entry of outline.features.values()) settle(entry);

  for (const entry of outline.sections) {
    const above = entry.parent ?? outline.features.get(entry.context.entity!);
    if (above?.mark === "hidden") entry.mark = "hidden";
    entry.topic.inManual = entry.mark !== "hidden";
  }
  // A private module is shown for the sake of what the spec describes in it.
  for (const { topic, context } of outline.entries) {
    for (let owner = context.entity; owner && topic.inManual; owner = owner.parent)
      outline.features.get(owner)!.topic.inManual = true;
  }
  for (const { module, entity, entries } of outline.contexts) {
    module.inManual = entity
      ? outline.features.get(entity)!.topic.inManual
      : module.kind === "main" || entries.some(({ topic }) => topic.inManual);
  }
  return [...settled].flatMap((entry) => unseenItem(outline, entry));
}

function markFeature(entry: FeatureEntry, owner: FeatureEntry | undefined): void {
  const { entity, topic } = entry;
  const own = entry.mark ?? (isHiddenByComment(entity) ? "hidden" : undefined);
  entry.mark = owner?.mark === "hidden" ? "hidden" : (own ?? owner?.mark);
  topic.status = entry.mark ?? null;
  topic.statusInherited = entry.mark !== own;
  const isMetByUsers = !!entity.referenced || (!!entity.inferred && entity.visibility === "public");
  topic.inManual = entry.mark !== "hidden" && (!isPrivateMatter(entry) || isMetByUsers);
}

function isHiddenByComment({ doc, declaration, kind, parent, file }: Entity): boolean {
  if (file?.facts.doc?.hidden) return true;
  if (kind === "constructor" && parent?.doc?.hidesConstructor) return true;
  if (!doc?.hidden) return false;
  // The comment of one overload hides only that overload.
  const overloads = declaration?.signatures ?? [];
  const isOfOverload = overloads.some((one) => one.doc?.line === doc.line);
  return !isOfOverload || overloads.every((one) => one.doc?.hidden);
}

/** Reports the first item that is written for users under a feature that the spec hides. */
function unseenItem(outline: Outline, entry: FeatureEntry): OutlineFinding[] {
  if (!entry.blocks.some(({ mark }) => mark === "hidden")) return [];
  const item = entry.topic.items.find(({ dev, type }) => !dev && USER_PROSE.has(type));
  if (!item) return [];
  const message = 'The feature is hidden, so no user sees this item. Start the item with "!", or wrap it in dev().';
  return [outline.finding(entry, { rule: "hidden-item", message, location: outline.origins.get(item) })];
}
