import type { FileReach } from "../../model/spec.ts";
import { DECLARATION_FILE } from "../../syntax/parse.ts";
import { runtimeFile } from "../../syntax/specifier.ts";
import type { Entity } from "./entity.ts";

/** The way to an entity's value, from the top level of its file. */
export function reachOf(entity: Entity): FileReach | undefined {
  const { file, reach, parent, name, module } = entity;
  if (entity.code && !DECLARATION_FILE.test(entity.code.file.path))
    return { file: entity.code.file.path, path: entity.code.reach };

  if (entity.inferred || (parent?.code && DECLARATION_FILE.test(file?.path ?? "")))
    return reachByName(entity, file!.path);
  if (module) return { file: runtimeFile(module.path), path: ["*"] };
  if (!file) return parent || entity.visibility === "unimplemented" ? undefined : { file: "", path: [name] };
  if (!DECLARATION_FILE.test(file.path)) return reach?.length ? { file: file.path, path: reach } : undefined;
  // A declaration file says only what is exported, and its own neighbours may have been bundled away.
  return reachByName(entity, file.path);
}

/** The way through the entity's owner, or through the exports of its entry point. */
function reachByName({ parent, home, name }: Entity, file: string): FileReach | undefined {
  const above = parent ? reachOf(parent) : { file: runtimeFile(home ?? file), path: ["*"] };
  return above && { file: above.file, path: [...above.path, name] };
}
