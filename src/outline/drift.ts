import { LIMITS } from "../base/limits.ts";
import { type Entity, needsTest } from "../analyze/program/entity.ts";
import { CALLABLE_KINDS } from "../analyze/facts/facts.ts";
import type { Report } from "../model/report.ts";
import { nearest } from "../base/suggest.ts";
import type { Fault } from "../model/rules.ts";
import { hasParagraph } from "./prose/doc-comments.ts";
import { type FeatureEntry, isPrivateMatter, type Outline, type OutlineFinding } from "./outline.ts";
import { skeletonOf } from "./skeleton.ts";

/** Counts the public features of the manual, and those of them that are described. */
export function documentationOf(outline: Outline): Report["documentation"] {
  const counted = [...outline.features.values()].filter(
    ({ entity, topic }) => entity.visibility === "public" && topic.inManual && isListed(outline, entity),
  );
  return {
    described: counted.filter((entry) => isDescribed(outline, entry)).length,
    total: counted.length,
    incomplete: outline.program.problems.length > 0 || undefined,
  };
}

/** Finds where spec and code have drifted apart, and sets the status of those features. */
export function findDrift(outline: Outline): OutlineFinding[] {
  const entries = [...outline.features.values()];
  const undescribed = Map.groupBy(
    entries.filter((entry) => entry.entity.declaration && entry.blocks.length === 0).map(({ entity }) => entity),
    ({ parent }) => parent,
  );
  let hintsLeft = LIMITS.suggestedRenames;
  return entries.flatMap((entry) => {
    const { entity, blocks } = entry;
    if (entity.visibility === "unimplemented") hintsLeft--;
    if (blocks.length === 0) return [...missingModule(outline, entity), ...undocumented(outline, entry)];
    const siblings = hintsLeft > 0 ? (undescribed.get(entity.parent) ?? []) : [];
    if (entry.misplaced && !entry.mark) entry.topic.status = "misplaced";
    return faultsOfDescribed(outline, entry, siblings).map((fault) => outline.finding(entry, fault));
  });
}

function isListed({ program }: Outline, { file, inferred }: Entity): boolean {
  return !!file && program.listed.has(file) && !inferred;
}

function isDescribed(outline: Outline, { blocks, commented, entity }: FeatureEntry): boolean {
  if (blocks.length > 0 || commented || outline.program.originalOf(entity)) return true;
  return !!outline.modules.get(entity)?.entries.some((entry) => !entry.entity && hasParagraph(entry.topic.items));
}

/** A module that does not exist is reported only if it has just sections. Its features would each be reported. */
function missingModule(outline: Outline, entity: Entity): OutlineFinding[] {
  const inside = entity.visibility === "unimplemented" ? outline.modules.get(entity)?.entries : undefined;
  if (!inside?.every((one) => !one.entity)) return [];
  const message = `There is no module ${entity.path} for this section.`;
  return [outline.finding(inside[0]!, { rule: "unimplemented-module", about: entity.path, message })];
}

function undocumented(outline: Outline, entry: FeatureEntry): OutlineFinding[] {
  if (entry.mark || !isListed(outline, entry.entity) || isDescribed(outline, entry)) return [];
  entry.topic.status = "undocumented";
  if (isPrivateMatter(entry)) return [];
  return [
    outline.finding(entry, {
      rule: "undocumented-feature",
      message: "Neither the spec nor a doc comment describes this feature.",
      skeleton: skeletonOf(outline, entry.entity),
    }),
  ];
}

function faultsOfDescribed(outline: Outline, entry: FeatureEntry, undescribed: Entity[]): Fault[] {
  const { entity, mark, misplaced } = entry;
  const faults: Fault[] = [];
  if (entity.visibility === "unimplemented") {
    const message = `This feature is described, but not implemented. ${hintFor(outline, entity, undescribed)}`;
    faults.push({ rule: "unimplemented-feature", message: message.trimEnd() });
  }
  if (mark) return faults;
  if (misplaced) faults.push({ rule: "misplaced-feature", message: misplaced });
  const lacking = lackingParts(entry);
  if (lacking.length > 0) {
    const message = `The description lacks ${lacking.map((part) => PARTS[part]).join(" and ")}.`;
    faults.push({ rule: "incomplete-description", about: lacking.join(" "), message });
  }
  if (lacksTest(outline, entry)) faults.push({ rule: "untested-feature", message: "This feature has no test." });
  return faults;
}

const PARTS = { paragraph: "a paragraph for users", signature: "a signature (or a return type in the code)" };

function lackingParts({ entity, topic, blocks, commented }: FeatureEntry): (keyof typeof PARTS)[] {
  const { declaration } = entity.aliasOf ?? entity;
  const hasSignature =
    blocks.some(({ items }) => items.some(({ type }) => type === "signature")) ||
    declaration?.signatures.some(({ returns }) => returns) ||
    (entity.kind === "constructor" && declaration);
  const parts: (keyof typeof PARTS)[] = [];
  if (!commented && !hasParagraph(topic.items)) parts.push("paragraph");
  if (CALLABLE_KINDS.has(entity.kind) && !hasSignature) parts.push("signature");
  return parts;
}

function lacksTest({ features }: Outline, { entity, topic }: FeatureEntry): boolean {
  const isTestedThroughMembers =
    !CALLABLE_KINDS.has(entity.kind) && entity.members.some((member) => features.get(member)?.tests.length);
  return topic.tests.every(({ outcome }) => outcome === "skipped") && needsTest(entity) && !isTestedThroughMembers;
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
