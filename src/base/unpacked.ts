import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { cacheFolder } from "./cache.ts";

/**
 * A folder of programs that the executable needs as files. It is filled once, and then takes its place whole. It is in
 * the cache, or where that is off or cannot be written, in a temporary folder that is this user's alone.
 */
export function unpacked(name: string, cached: boolean, fill: (folder: string) => void): string {
  let failure: unknown;
  for (const base of [cached && cacheFolder(), join(tmpdir(), `manager-${process.getuid?.() ?? "user"}`)]) {
    if (!base) continue;
    const folder = join(base, name);
    try {
      mkdirSync(base, { recursive: true, mode: 0o700 });
      if (base !== cacheFolder() && process.getuid && statSync(base).uid !== process.getuid())
        throw new Error(`${base} belongs to another user.`);
      if (!existsSync(folder)) place(folder, fill);
      return folder;
    } catch (error) {
      failure = error;
    }
  }
  throw failure;
}

function place(folder: string, fill: (folder: string) => void): void {
  const temporary = mkdtempSync(join(dirname(folder), ".unpacking-"));
  try {
    fill(temporary);
    renameSync(temporary, folder);
  } catch (error) {
    // Another run may have been quicker.
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(temporary, { recursive: true, force: true });
  }
}
