import { addExports } from "./program/import-paths.ts";
import type { Program } from "./program/program.ts";
import { addReferenced } from "./program/referenced.ts";
import type { Spec } from "../model/spec.ts";
import { Cache } from "../base/cache.ts";
import type { Settings } from "../model/settings.ts";
import { Inference } from "./types/inference.ts";

/**
 * Starts to add what syntax does not tell, and gives the wait for its end. That runs beside the tests, unless the spec
 * may describe a member that only the compiler knows.
 */
export async function infer(
  program: Program,
  spec: Spec,
  settings: Settings,
  project: string | undefined,
): Promise<() => Promise<void>> {
  addReferenced(program);
  addExports(program, settings.bdir);
  if (!settings.infer) return async () => undefined;
  const cache = new Cache("types", settings.cache ? project : undefined);
  const inference = new Inference(program, spec, cache);
  const derived = program.top.some(({ declaration }) => declaration?.derived);
  const ended = inference.run().then(() => {
    program.unchecked.push(...inference.unchecked);
    return cache.save();
  });
  if (derived && spec.blocks.some(({ owner }) => owner.form === "value" || owner.form === "name")) await ended;
  return () => ended;
}
