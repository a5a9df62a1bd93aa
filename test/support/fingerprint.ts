import { lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";

/**
 * Describes everything under a folder, by its path: a link's target, a folder, or a file's time and content. So a file
 * that is written again with the same bytes differs too. Of an installed package's file, the size stands for the content.
 */
export function filesUnder(folder, prefix = "", found = {}) {
  for (const name of readdirSync(join(folder, prefix))) {
    const path = join(prefix, name);
    const file = join(folder, path);
    const stats = lstatSync(file);
    if (stats.isSymbolicLink()) found[path] = `link to ${readlinkSync(file)}`;
    else if (stats.isDirectory()) {
      found[path] = "folder";
      filesUnder(folder, path, found);
    } else {
      const isRead = stats.isFile() && !path.includes("node_modules/");
      found[path] = `${stats.mode} ${stats.mtimeMs} ${isRead ? Bun.hash(readFileSync(file)) : stats.size}`;
    }
  }
  return found;
}

/** Runs `action`, and returns its result with `changed`: the paths under `folder` that it added, removed or wrote. */
export async function withChanges(folder, action) {
  const before = filesUnder(folder);
  const result = await action();
  const after = filesUnder(folder);
  const changed = Object.keys({ ...before, ...after }).filter((path) => before[path] !== after[path]);
  return { ...result, changed };
}
