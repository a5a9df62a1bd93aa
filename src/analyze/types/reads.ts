import { statSync } from "node:fs";
import { join, normalize } from "node:path";
import { digest } from "../../base/cache.ts";
import { noteLook } from "../../base/looks.ts";
import { DECLARATION_FILE } from "../../syntax/parse.ts";
import { entriesIn, entryType, packageOf, relativePath } from "../../base/paths.ts";
import { readBytes } from "../../base/text.ts";

/** Something that the compiler has asked of the file system: a file's content, whether a path exists, or a folder's names. */
export interface Read {
  kind: "content" | "entry" | "names";
  path: string;
}

/** Reads as the cache keeps them. The paths are relative to a folder, so that a copy of the project can use them. */
export type StoredReads = [kind: Read["kind"], path: string, state: string][];

export function storeReads(reads: Iterable<Read>, folder: string): StoredReads {
  return Array.from(reads, ({ kind, path }) => [kind, relativePath(folder, path), stateOf({ kind, path })]);
}

/** Whether the compiler would get the same answers now. */
export function areUnchanged(stored: StoredReads, folder: string): boolean {
  return stored.every(([kind, path, state]) => stateOf({ kind, path: join(folder, path) }) === state);
}

function stateOf({ kind, path: given }: Read): string {
  const path = normalize(given);
  try {
    if (kind === "entry") return entryType(path) ?? "";
    if (kind === "names") return relevantNames(path);
    if (!packageOf(path)) return digest(readBytes(path));
    // Installed declarations are many and long, so they are known by their times and not read.
    noteLook({ kind, path });
    const { ino, size, ctimeMs } = statSync(path);
    return `${ino} ${size} ${ctimeMs}`;
  } catch {
    return "";
  }
}

/** The compiler lists folders to find the files of a tsconfig and the packages of `@types`. Only declarations count. */
function relevantNames(folder: string): string {
  return entriesIn(folder)
    .filter((entry) => !entry.name.startsWith(".") && (!entry.isFile() || DECLARATION_FILE.test(entry.name)))
    .map(({ name }) => name)
    .toSorted()
    .join("/");
}
