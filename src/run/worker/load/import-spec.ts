import type { Load } from "../../../model/protocol.ts";
import type { Runtime } from "../runtime.ts";
import { callAsWritten } from "../spec/session.ts";
import { checkPreloaded, preloadsOf } from "./preload.ts";

/** Runs the spec file after its preloads, or makes the calls of the spec that stands for it. */
export async function importSpec(runtime: Runtime, { implied, specFile }: Load): Promise<void> {
  try {
    if (implied) return callAsWritten(runtime.session, implied, specFile);
    const preloads = preloadsOf(specFile);
    for (const file of [...preloads, specFile]) await import(file);
    checkPreloaded(runtime.session, preloads);
  } finally {
    runtime.patches = runtime.builtIns.restore();
  }
}
