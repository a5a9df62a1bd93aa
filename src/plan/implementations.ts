import { type Entity, isType } from "../analyze/program/entity.ts";
import { reachOf } from "../analyze/program/reach.ts";
import type { Implementation } from "../model/plan.ts";
import type { Reach, SpecBlock } from "../model/spec.ts";
import type { FeatureEntry } from "../outline/outline.ts";
import { DECLARATION_FILE } from "../syntax/parse.ts";

export function implementationOf(
  entity: Entity,
  { blocks, entity: main }: FeatureEntry,
  numbers: Map<SpecBlock, number>,
): Implementation {
  const { name, side, kind, parent, declaration, file } = entity;
  const own = reachOf(entity);
  const above = parent && !isType(parent) ? reachOf(parent) : undefined;
  const files = [
    ...new Set([above?.file, own?.file].filter((path): path is string => !!path && !DECLARATION_FILE.test(path))),
  ];
  // What the spec was handed is what its users get, so that is tested where it has the feature.
  const handed = blocks.find(
    ({ owner, reflection }) => owner.form === "value" && (side === "instance" || reflection?.kind),
  );
  const given: Reach | undefined = handed && { block: numbers.get(handed)!, path: [] };
  const computed =
    declaration?.key && declaration.key[0] !== "Symbol" ? { file: file!.path, path: declaration.key } : undefined;

  if (kind === "constructor") return { name, files, value: given ?? above };
  if (side === "instance")
    return { name, files, owner: given ?? above, key: computed ?? name, abstract: declaration?.abstract };
  if (given && (entity === main || !own) && !computed)
    return {
      name,
      files,
      owner: given,
      key: entity === main && handed!.label.form === "feature" ? handed!.label.name : name,
    };
  const byKey = above && (!own || entity.inheritedFrom || /^[#[]/.test(name));
  return byKey
    ? { name, files, owner: above, key: computed ?? name }
    : { name, files, owner: parent?.module ? undefined : above, value: own };
}
