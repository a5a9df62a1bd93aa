import { basename, dirname } from "node:path";
import type { SeenLook } from "../../base/looks.ts";
import type { LookStates } from "../../syntax/look-states.ts";

/** What one build depends on. */
export interface Inputs {
  seen: SeenLook[];
  /** The looks whose answers changed while the build ran. */
  moved: SeenLook[];
  /** The build's own outputs. Writing them is no change. */
  written: string[];
}

/** Whether a look would get another answer now. */
export function hasChanged({ look, state }: SeenLook, states: LookStates, written: string[]): boolean {
  if (written.includes(look.path)) return false;
  const now = states.of(look);
  if (now === state || look.kind !== "names") return now !== state;
  const outputs = written.filter((path) => dirname(path) === look.path).map((path) => basename(path));
  const withoutOutputs = (names: string): string =>
    names
      .split("/")
      .filter((name) => name && !outputs.includes(name))
      .join("/");
  return withoutOutputs(now) !== withoutOutputs(state);
}
