import { join } from "node:path";
import { embedded, OWN_CODE } from "./build.ts";

export type Environment = Record<string, string | undefined>;

/** These point git at one repository, wherever it is started. Git sets some of them for a hook. */
const GIT_PLACES = ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY"];
/** The rest of `git rev-parse --local-env-vars`, and what git sets for a hook on the receiving side. */
const GIT_SETTINGS =
  /^GIT_(?:ALTERNATE_OBJECT_DIRECTORIES|CONFIG(?:_PARAMETERS|_COUNT|_KEY_\d+|_VALUE_\d+)?|IMPLICIT_WORK_TREE|GRAFT_FILE|NO_REPLACE_OBJECTS|REPLACE_REF_BASE|PREFIX|INTERNAL_SUPER_PREFIX|SHALLOW_FILE|NAMESPACE|QUARANTINE_PATH)$/;

/** Whether a test's own `git` would work on the repository that this process was started for. */
export function pointsAtRepository(environment: Environment): boolean {
  return GIT_PLACES.some((name) => environment[name] !== undefined);
}

export function withoutRepository(environment: Environment): Environment {
  if (!pointsAtRepository(environment)) return { ...environment };
  return Object.fromEntries(
    Object.entries(environment).filter(([name]) => !GIT_PLACES.includes(name) && !GIT_SETTINGS.test(name)),
  );
}

/** The words that start this copy of Manager. */
export function ownCommand(): string[] {
  return [process.execPath, ...(embedded ? [] : [join(OWN_CODE, "cli/main.ts")])];
}

/** A word for `sh`. */
export function shellQuoted(word: string): string {
  return `'${word.replaceAll("'", String.raw`'\''`)}'`;
}

/** Whether this is CI, or the check of what is staged. */
export function isUnattended({ CI = "", MANAGER_HOOK }: Environment = process.env): boolean {
  return !!MANAGER_HOOK || !/^(?:|0|false)$/i.test(CI);
}
