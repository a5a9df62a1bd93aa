// Reads the files to copy. What cannot be read is treated as missing, as the project's own scripts could not read it either.
import { accessSync, constants, type Dirent, lstatSync, readdirSync, type Stats } from "node:fs";
import { basename, join } from "node:path";
import { LIMITS } from "../../base/limits.ts";

export function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

export function lstatOf(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isReadable(file: string): boolean {
  try {
    accessSync(file, constants.R_OK);
    return true;
  } catch {
    return false;
  }
}

/**
 * What has to stay out for a file or folder to be within the limits for a copy: the files that are too large by themselves,
 * or else all of it. Installed packages do not count, as they are only linked.
 */
export function oversized(path: string): string[] {
  const pending = [path];
  const huge: string[] = [];
  let bytes = 0;
  for (const one of pending) {
    const stats = ["node_modules", ".git"].includes(basename(one)) ? undefined : lstatOf(one);
    if (stats && stats.size > LIMITS.copiedBytes) huge.push(one);
    else bytes += stats?.size ?? 0;
    if (stats?.isDirectory()) for (const { name } of entriesOf(one)) pending.push(join(one, name));
    if (bytes > LIMITS.copiedBytes || pending.length > LIMITS.copiedFiles) return [path];
  }
  return huge;
}
