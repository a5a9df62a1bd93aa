import { syncBuiltinESMExports } from "node:module";
import { tmpdir } from "node:os";
import { resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { WorkerLook } from "../../../model/protocol.ts";
import { OWN_CODE } from "../../../base/build.ts";
import { cacheFolder } from "../../../base/cache.ts";
import { withStates } from "../../../syntax/look-states.ts";
import { listenToLooks, type FileLookup } from "../../../base/looks.ts";
import { realPath } from "../../../base/paths.ts";

/** The functions of node:fs whose first argument is a path that they read. Each also has a `Sync` form, or none. */
const READERS = {
  content: ["readFile", "open", "createReadStream", "openAsBlob", "stat", "lstat", "copyFile", "cp"],
  entry: ["exists", "access"],
  names: ["readdir", "opendir"],
} as const;

/**
 * Reports every file that this worker reads or looks for, whether Manager or the user's code does.
 * `root` is the spec's folder. It returns the function to call for each imported file.
 */
export function reportReads(root: string, report: (seen: WorkerLook) => void): (file: string) => void {
  const inside = (folder: string | undefined, path: string): boolean =>
    !!folder && (path + sep).startsWith(folder + sep);
  const [cache, temporary, cwd] = [cacheFolder(), realPath(tmpdir()), process.cwd()];
  const isScratch = (path: string): boolean =>
    path.startsWith(OWN_CODE) ||
    ["/dev", "/proc", "/sys", cache].some((folder) => inside(folder, path)) ||
    (inside(temporary, path) && !inside(root, path) && !inside(cwd, path));

  // Finding a look's state reads the file system too.
  let busy = false;
  const once =
    (listener: (look: FileLookup, answer?: string) => void) =>
    (look: FileLookup, answer?: string): void => {
      if (busy) return;
      busy = true;
      try {
        listener(look, answer);
      } finally {
        busy = false;
      }
    };
  const note = once(withStates(report));
  const noteImport = once(withStates((seen) => report({ ...seen, loaded: true })));
  listenToLooks(note);

  const observe = (holder: object, key: string, kind: keyof typeof READERS): void => {
    const original: unknown = Reflect.get(holder, key);
    if (typeof original !== "function") return;
    const apply = (_: unknown, self: unknown, args: unknown[]): unknown => {
      const path = pathOf(args[0]);
      if (path && !busy && !isScratch(path)) note({ kind, path });
      return Reflect.apply(original, self, args);
    };
    Reflect.set(holder, key, new Proxy(original, { apply }));
  };
  const fs = require("node:fs");
  for (const kind of ["content", "entry", "names"] as const)
    for (const name of READERS[kind]) {
      observe(fs, name, kind);
      observe(fs, `${name}Sync`, kind);
      observe(fs.promises, name, kind);
    }
  observe(Bun, "file", "content");
  syncBuiltinESMExports();
  return (file) => noteImport({ kind: "content", path: file });
}

function pathOf(argument: unknown): string | undefined {
  try {
    if (argument instanceof URL) return fileURLToPath(argument);
    return typeof argument === "string" || Buffer.isBuffer(argument) ? resolve(String(argument)) : undefined;
  } catch {
    return undefined; // The call itself reports a wrong argument.
  }
}
