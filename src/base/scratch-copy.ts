import { copyFileSync, cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, relative } from "node:path";
import { entryType, folderAndParents, realPath } from "./paths.ts";

/** Tools write their caches into these folders of node_modules. */
const CACHES = /^\.(?:cache|vite|vitest|tmp)/;

/** A temporary folder. It is removed at the end of its `using`, or when the process exits before that. */
export class ScratchFolder {
  readonly path: string;

  constructor(purpose: string) {
    this.path = realPath(mkdtempSync(join(tmpdir(), `manager-${purpose}-`)));
    process.on("exit", this.#remove);
  }

  [Symbol.dispose](): void {
    process.off("exit", this.#remove);
    this.#remove();
  }

  readonly #remove = (): void => removeScratch(this.path);
}

/** On Windows a program may still hold a file of the folder. The system clears it later, and the run's result stands. */
export function removeScratch(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  } catch (error) {
    if (process.platform !== "win32") throw error;
  }
}

/**
 * Copies a package into the folder `into`, and returns where the copy is. Installed packages are linked, and so is all
 * that lies around the package in its workspace. The files come from `filesFrom`, if they are not the package's own.
 */
export function copyPackage(folder: string, into: string, filesFrom = folder): string {
  const top = folderAndParents(folder).findLast((one) => entryType(join(one, "package.json"))) ?? folder;
  const mirror = (path: string): string => join(into, basename(top), relative(top, path));
  for (let inner = folder; inner !== top; inner = dirname(inner))
    linkEntries(dirname(inner), mirror(dirname(inner)), (name) => name !== basename(inner) && name !== ".git");
  const isCopied = (path: string): boolean =>
    path === filesFrom || (path !== into && !["node_modules", ".git"].includes(basename(path)));
  cpSync(filesFrom, mirror(folder), { recursive: true, verbatimSymlinks: true, filter: isCopied });
  if (entryType(join(folder, "node_modules")))
    linkEntries(join(folder, "node_modules"), join(mirror(folder), "node_modules"), (name) => !CACHES.test(name));
  const above = folderAndParents(dirname(top)).find((one) => entryType(join(one, "node_modules")));
  if (above) symlinkSync(join(above, "node_modules"), join(into, "node_modules"), "junction");
  return mirror(folder);
}

/** Files are copied, as Windows lets few users link them. */
function linkEntries(from: string, to: string, isWanted: (name: string) => boolean): void {
  mkdirSync(to, { recursive: true });
  for (const name of readdirSync(from).filter(isWanted)) {
    const type = entryType(join(from, name));
    if (type === "folder") symlinkSync(join(from, name), join(to, name), "junction");
    else if (type === "file") copyFileSync(join(from, name), join(to, name));
  }
}
