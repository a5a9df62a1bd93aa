import { type Entity, isType } from "../analyze/program/entity.ts";
import { reachOf } from "../analyze/program/reach.ts";
import type { Implementation } from "../model/plan.ts";
import type { FileReach, ValuePath, SpecBlock } from "../model/spec.ts";
import type { FeatureEntry } from "../outline/outline.ts";
import { DECLARATION_FILE } from "../syntax/parse.ts";

/** Says how the worker reaches one implementation of a feature. */
export function implementationOf(entity: Entity, entry: FeatureEntry, numbers: Map<SpecBlock, number>): Implementation {
  const { name, side, kind, parent, declaration } = entity;
  const own = reachOf(entity);
  const above = parent && !isType(parent) ? reachOf(parent) : undefined;
  const paths = [above, own].flatMap((reach) => (reach?.file && !DECLARATION_FILE.test(reach.file) ? reach.file : []));
  const common = { name, files: [...new Set(paths)] };

  // Users get the value that the spec was handed, so that value is tested if it has the feature.
  const handed = entry.blocks.find(
    ({ owner, reflection }) => owner.form === "value" && (side === "instance" || reflection?.kind),
  );
  const given: ValuePath | undefined = handed && { block: numbers.get(handed)!, path: [] };
  const computed = computedKey(entity);
  const owner = given ?? above;
  const key = computed ?? name;
  if (kind === "constructor") return { ...common, value: owner };
  if (side === "instance") return { ...common, owner, key, abstract: declaration?.abstract };

  const isMain = entity === entry.entity;
  if (handed && (isMain || !own) && !computed)
    return { ...common, owner, key: isMain ? labelName(handed, name) : name };
  if (above && (!own || isReachedByKey(entity))) return { ...common, owner: above, key };
  return { ...common, owner: parent?.module ? undefined : above, value: own };
}

/** Where the value of a computed key is, as for `[KEY]() {}`. A well-known symbol is found by its name. */
function computedKey({ declaration, file }: Entity): FileReach | undefined {
  return declaration?.key && declaration.key[0] !== "Symbol" ? { file: file!.path, path: declaration.key } : undefined;
}

function labelName({ label }: SpecBlock, otherwise: string): string {
  return label.form === "feature" ? label.name : otherwise;
}

/** An inherited, private or computed member has no path of its own in a file. */
function isReachedByKey({ inheritedFrom, name }: Entity): boolean {
  return !!inheritedFrom || /^[#[]/.test(name);
}
