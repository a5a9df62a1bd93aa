import { existsSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { cacheFolder } from "./cache.ts";
import { OwnFolder } from "./disk.ts";

/**
 * A folder of programs that the executable needs as files. It is filled once, and then takes its place whole. It is in
 * the cache, or where that is off or cannot be written, in a temporary folder that is this user's alone.
 */
export function unpacked(name: string, cached: boolean, fill: (folder: OwnFolder) => void): string {
  let failure: unknown;
  for (const base of [cached && cacheFolder(), join(tmpdir(), `manager-${process.getuid?.() ?? "user"}`)]) {
    if (!base) continue;
    const folder = join(base, name);
    try {
      const home = new OwnFolder(base);
      if (base !== cacheFolder() && process.getuid && statSync(base).uid !== process.getuid())
        throw new Error(`${base} belongs to another user.`);
      if (!existsSync(folder)) place(home, name, fill);
      return folder;
    } catch (error) {
      failure = error;
    }
  }
  throw failure;
}

function place(home: OwnFolder, name: string, fill: (folder: OwnFolder) => void): void {
  const temporary = OwnFolder.unique(join(home.path, ".unpacking-"));
  try {
    fill(temporary);
    home.rename(temporary.path, name);
  } catch (error) {
    // Another run may have been quicker.
    if (!existsSync(join(home.path, name))) throw error;
  } finally {
    home.remove(temporary.path);
  }
}
