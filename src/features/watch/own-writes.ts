import { readFileSync } from "node:fs";
import { digest } from "../../base/cache.ts";
import { LIMITS } from "../../base/limits.ts";
import { keyOf, LookStates } from "../../syntax/look-states.ts";
import type { FileLookup, SeenLook } from "../../base/looks.ts";
import { SOURCE_FILE } from "../../syntax/parse.ts";
import type { Inputs } from "./inputs.ts";

/** Stands for all looks that the build before did not make, as a test may give its files a new name each time. */
const NEW_LOOKS = "new";

/**
 * Tells the files that a build's own tests write from those that the user saves while it runs. Only the second kind
 * may start another build, or the builds would never end.
 */
export class OwnWrites {
  /** For each look that changed during the last build, the number of builds in a row in which it has. */
  #streaks = new Map<string, number>();
  #moved: FileLookup[] = [];
  #contentsBefore = new Map<string, string>();
  #known = new Set<string>();
  readonly #told = new Set<string>();
  /** The files that the last build was the first to take for the tests' own, on no more evidence than a streak. */
  assumed: string[] = [];

  /** Whether a look changed during the last build. */
  hasMoved(look: FileLookup): boolean {
    return this.#streaks.has(keyOf(look));
  }

  beforeBuild(): void {
    this.#contentsBefore = new Map(this.#moved.map((look) => [keyOf(look), contentOf(look)]));
  }

  /** The looks of a build, in which those that it has changed itself have their present state. */
  without({ seen, moved }: Inputs): SeenLook[] {
    const streaks = new Map<string, number>();
    const own = new Set<string>();
    this.assumed = [];
    for (const { look } of moved) {
      const key = keyOf(look);
      const name = this.#known.has(key) ? key : NEW_LOOKS;
      const earlier = this.#streaks.get(name) ?? 0;
      streaks.set(name, earlier + 1).set(key, earlier + 1);
      const limit = SOURCE_FILE.test(look.path) ? LIMITS.rerunsForSource : LIMITS.rerunsForData;
      const isUnchanged = this.#contentsBefore.get(key) === contentOf(look);
      if (earlier + 1 < limit && !isUnchanged) continue;
      own.add(key);
      if (!isUnchanged && look.kind === "content" && !this.#told.has(name)) this.assumed.push(look.path);
      if (!isUnchanged) this.#told.add(name).add(key);
    }
    this.#streaks = streaks;
    this.#moved = moved.map(({ look }) => look);
    this.#known = new Set(seen.map(({ look }) => keyOf(look)));
    const states = new LookStates();
    return seen.map((one) => (own.has(keyOf(one.look)) ? { look: one.look, state: states.of(one.look) } : one));
  }
}

function contentOf(look: FileLookup): string {
  try {
    if (look.kind === "content" || look.kind === "indirect") return digest(readFileSync(look.path));
  } catch {
    // It is missing, or a folder.
  }
  return new LookStates().of(look);
}
