import { type Entity, implementationsOf, isType } from "../analyze/entity.ts";
import { runtimeFile } from "../analyze/specifier.ts";
import type { Draft, Entry, FeatureEntry, PlannedTest } from "../reconcile/draft.ts";
import { topicName } from "../report/report.ts";
import { DECLARATION_FILE } from "../source/parse.ts";
import type { FileReach, Reach, SpecBlock } from "../spec/model.ts";
import type { Implementation, Subject } from "./plan.ts";

/** A subject, with the way back from its results to the report. */
export interface Planned {
  entry: Entry;
  subject: Subject;
  chains: PlannedTest[][];
  /** The entity of each implementation. A section has none. */
  entities: (Entity | undefined)[];
}

export const NO_IMPLEMENTATION: Implementation = { name: "", files: [] };

/** A test and its follow-ups are one chain. A benchmark stands alone, and does not interrupt one. */
export function chainsOf(tests: PlannedTest[]): PlannedTest[][] {
  const chains: PlannedTest[][] = [];
  let open: PlannedTest[] | undefined;
  for (const planned of tests) {
    const { role } = planned.test;
    if (role === "follow-up" && open) open.push(planned);
    else chains.push([planned]);
    if (role === "exercise") open = chains.at(-1);
  }
  return chains;
}

export function planTests(draft: Draft): Planned[] {
  const numbers = new Map(draft.spec.blocks.map((block, index) => [block, index]));
  return draft.entries
    .filter(({ tests }) => tests.length > 0)
    .map((entry): Planned => {
      const { entity, topic, blocks } = entry;
      const chains = chainsOf(entry.tests);
      const entities = entity ? implementationsOf(entity) : [undefined];
      const subject: Subject = {
        name: topicName(topic),
        kind: entity?.kind ?? "section",
        side: entity?.side ?? "static",
        blocks: entity ? blocks.map((block) => numbers.get(block)!) : [],
        implementations: entities.map((one) =>
          one ? implementationOf(one, entry as FeatureEntry, numbers) : NO_IMPLEMENTATION,
        ),
        chains: chains.map((chain) => chain.map(({ test }) => test.id)),
      };
      return { entry, subject, chains, entities };
    });
}

/** The way to an entity's value, from the top level of its file. */
export function reachOf(entity: Entity): FileReach | undefined {
  const { file, reach, parent, name, module } = entity;
  if (module) return { file: runtimeFile(module.path), path: ["*"] };
  if (!file) return parent || entity.visibility === "unimplemented" ? undefined : { file: "", path: [name] };
  if (!DECLARATION_FILE.test(file.path)) return reach?.length ? { file: file.path, path: reach } : undefined;
  // A declaration file says only what is exported, and its own neighbours may have been bundled away.
  const above = parent ? reachOf(parent) : { file: runtimeFile(entity.home ?? file.path), path: ["*"] };
  return above && { file: above.file, path: [...above.path, name] };
}

function implementationOf(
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
