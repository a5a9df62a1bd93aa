import { readdirSync, statSync } from "node:fs";
import type { FileLookup, LookListener, SeenLook } from "../base/looks.ts";
import { Specifiers } from "./specifier.ts";

/** Editors keep their backups and swap files under such names. */
const EDITORS_OWN = /^[.#]|~$|\.(?:sw[a-p]|tmp)$|___jb_\w+___$|^4913$/;
const MISSING = "missing";

export function keyOf(look: FileLookup): string {
  return `${look.kind} ${look.path} ${"specifier" in look ? look.specifier : ""}`;
}

export function isResolverLook({ kind }: FileLookup): boolean {
  return kind === "import" || kind === "declarations" || kind === "tsconfig";
}

/** Repeats looks. The resolver remembers what it has seen, so each round of looks needs a new instance. */
export class LookStates {
  readonly #specifiers = new Specifiers();

  of(look: FileLookup): string {
    try {
      switch (look.kind) {
        case "import":
          return this.#specifiers.resolve(look.specifier, look.path) ?? "";
        case "declarations":
          return this.#specifiers.declarations(look.specifier, look.path) ?? "";
        case "tsconfig":
          return this.#specifiers.tsconfigFor(look.path).join();
        case "names":
          return namesIn(look.path).join("/");
        default:
          return fileState(look);
      }
    } catch {
      return MISSING;
    }
  }
}

function namesIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => !EDITORS_OWN.test(name))
    .toSorted();
}

function fileState({ kind, path }: FileLookup): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return MISSING;
  if (stats.isDirectory()) return "folder";
  // A package manager may give every file the same time of modification, but it cannot set ctime.
  return kind !== "entry" && stats.isFile() ? `${stats.ino} ${stats.size} ${stats.ctimeMs}` : "file";
}

/** A listener that passes each new look on, with the state that it has now. */
export function withStates(onLook: (seen: SeenLook) => void): LookListener {
  const known = new Set<string>();
  const states = new LookStates();
  return (look, answer) => {
    const key = keyOf(look);
    if (known.has(key)) return;
    known.add(key);
    onLook({ look, state: answer ?? states.of(look) });
  };
}
