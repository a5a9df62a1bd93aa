import { type Entity, needsTest } from "../analyze/program/entity.ts";
import { CALLABLE_KINDS } from "../analyze/facts/facts.ts";
import type { Report } from "../model/report.ts";
import { nearest } from "../base/suggest.ts";
import { hasParagraph } from "./prose/doc-comments.ts";
import { type FeatureEntry, isPrivateMatter, type Outline } from "./outline.ts";
import { skeletonOf } from "./skeleton.ts";

/** Looking for a rename takes a pass over the names, so only this many unimplemented features get one. */
const RENAME_HINTS = 200;
const USER_PROSE = new Set(["paragraph", "quote", "list", "rule", "table", "figure", "code", "signature"]);

/** Passes `hide` and `move` down, and decides what the manual shows. Call it before doc comments are added. */
export function markHidden(outline: Outline): void {
  const settled = new Set<FeatureEntry>();
  const settle = (entry: FeatureEntry): FeatureEntry => {
    if (settled.has(entry)) return entry;
    settled.add(entry);
    const { entity, topic, blocks } = entry;
    const overloads = entity.declaration?.signatures ?? [];
    const byComment =
      !!entity.doc?.hidden &&
      !overloads.some(({ doc }) => doc?.line === entity.doc!.line && overloads.some((other) => !other.doc?.hidden));
    const own =
      entry.mark ??
      (byComment ||
      (entity.kind === "constructor" && entity.parent?.doc?.hidesConstructor) ||
      entity.file?.facts.doc?.hidden
        ? "hidden"
        : undefined);
    const above = entity.parent && settle(outline.features.get(entity.parent)!);
    entry.mark = above?.mark === "hidden" ? "hidden" : (own ?? above?.mark);
    topic.status = entry.mark ?? null;
    topic.statusInherited = entry.mark !== own;
    topic.inManual =
      entry.mark !== "hidden" &&
      (!isPrivateMatter(entry) || !!entity.referenced || (!!entity.inferred && entity.visibility === "public"));
    const shown =
      blocks.some(({ mark }) => mark === "hidden") &&
      topic.items.find((item) => !item.dev && USER_PROSE.has(item.type));
    if (shown)
      outline.find(
        "bad-doc",
        entry,
        'It is hidden, so no user sees this item. Start it with "!", or wrap it in dev().',
        outline.origins.get(shown),
      );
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
}

/** Reports where spec and code have drifted apart, and counts the public features that are described. */
export function findDrift(outline: Outline): Report["documentation"] {
  const documentation = { described: 0, total: 0, incomplete: outline.program.problems.length > 0 || undefined };
  const entries = [...outline.features.values()];
  const isDescribed = ({ blocks, commented, entity }: FeatureEntry): boolean =>
    blocks.length > 0 ||
    !!commented ||
    !!outline.program.originalOf(entity) ||
    !!outline.modules.get(entity)?.entries.some((entry) => !entry.entity && hasParagraph(entry.topic.items));
  const loose = Map.groupBy(
    entries.filter((entry) => entry.entity.declaration && entry.blocks.length === 0).map(({ entity }) => entity),
    ({ parent }) => parent,
  );

  let hints = RENAME_HINTS;
  for (const entry of entries) {
    const { entity, topic, mark, blocks } = entry;
    if (entity.visibility === "unimplemented") hints--;
    const described = isDescribed(entry);
    const listed = !!entity.file && outline.program.listed.has(entity.file) && !entity.inferred;
    if (entity.visibility === "public" && topic.inManual && listed) {
      documentation.total++;
      documentation.described += Number(described);
    }
    const inside =
      entity.visibility === "unimplemented" && blocks.length === 0 ? outline.modules.get(entity)?.entries : undefined;
    // Its features would say so themselves.
    if (inside?.every((one) => !one.entity))
      outline.find("unimplemented", inside[0]!, `There is no module ${entity.path} for this section.`);
    if (blocks.length > 0) checkDescribed(outline, entry, hints > 0 ? (loose.get(entity.parent) ?? []) : []);
    else if (!described && !mark && listed) {
      topic.status = "undocumented";
      if (!isPrivateMatter(entry))
        outline.find("undocumented", entry, "Neither the spec nor a doc comment describes it.", entry.location, {
          skeleton: skeletonOf(outline, entity),
        });
    }
  }
  return documentation;
}

function checkDescribed(outline: Outline, entry: FeatureEntry, undescribed: Entity[]): void {
  const { entity, topic, mark, misplaced } = entry;
  if (entity.visibility === "unimplemented")
    outline.find(
      "unimplemented",
      entry,
      `It is described, but not implemented. ${hintFor(outline, entity, undescribed)}`.trimEnd(),
    );
  if (mark) return;
  if (misplaced) {
    topic.status = "misplaced";
    outline.find("misplaced", entry, misplaced);
  }
  const { declaration } = entity.aliasOf ?? entity;
  const signed =
    entry.blocks.some(({ items }) => items.some(({ type }) => type === "signature")) ||
    declaration?.signatures.some(({ returns }) => returns);
  const lacking = [
    !entry.commented && !hasParagraph(topic.items) && "a paragraph for users",
    CALLABLE_KINDS.has(entity.kind) &&
      !signed &&
      !(entity.kind === "constructor" && declaration) &&
      "a signature (or a return type in the code)",
  ].filter(Boolean);
  if (lacking.length > 0) outline.find("missing-doc", entry, `It lacks ${lacking.join(" and ")}.`);
  const testedInside =
    !CALLABLE_KINDS.has(entity.kind) && entity.members.some((member) => outline.features.get(member)?.tests.length);
  if (topic.tests.every(({ outcome }) => outcome === "skipped") && needsTest(entity) && !testedInside)
    outline.find("missing-test", entry, "It has no test.");
}

function hintFor({ program }: Outline, { name, side, parent }: Entity, undescribed: Entity[]): string {
  const other = parent?.members.find((member) => member.name === name && member.side !== side && member.declaration);
  if (other) return `Did you mean ${other.path}?`;
  const [near] = nearest(
    name,
    undescribed.map((entity) => entity.name),
  );
  if (near !== undefined) return `Was it renamed to ${undescribed.find((entity) => entity.name === near)!.path}?`;
  return program.listed.size === 0 ? 'No code is listed: add manage("./src").' : "";
}
