import { type Dirent, readdirSync, realpathSync, statSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { ManagerError, messageOf } from "./error.ts";
import { areLooksWanted, noteLook } from "./looks.ts";
import { readText } from "./text.ts";

/** A relative path with forward slashes on every system. */
export function relativePath(base: string, file: string): string {
  const path = file.startsWith(base + sep) ? file.slice(base.length + 1) : relative(base, file);
  return sep === "/" ? path : path.replaceAll(sep, "/");
}

/** Whether a path is that of a folder, or of something inside it. Links are not followed. */
export function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

export function entryType(path: string): "file" | "folder" | undefined {
  noteLook({ kind: "entry", path });
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isFile()) return "file";
    return stats?.isDirectory() ? "folder" : undefined;
  } catch {
    return undefined; // A loop of links, or a file where a folder is expected.
  }
}

/** The entries of a folder. It throws if the folder cannot be read. */
export function entriesIn(folder: string): Dirent[] {
  noteLook({ kind: "names", path: folder });
  return readdirSync(folder, { withFileTypes: true });
}

export function namesIn(folder: string): string[] {
  return entriesIn(folder).map(({ name }) => name);
}

/** The paths in a folder that match a glob, relative to that folder. */
export function scanFolder(folder: string, glob: string, { onlyFiles }: { onlyFiles: boolean }): string[] {
  if (areLooksWanted()) noteSearched(folder, glob.split("/"));
  return [...new Bun.Glob(glob).scanSync({ cwd: folder, onlyFiles })];
}

/** Notes the folders that a glob searches. */
function noteSearched(folder: string, [step, ...rest]: string[]): void {
  if (step === undefined || entryType(folder) !== "folder") return;
  const glob = new Bun.Glob(step);
  for (const entry of entriesIn(folder)) {
    if (!entry.isDirectory() || entry.name === "node_modules" || entry.name.startsWith(".")) continue;
    if (glob.match(entry.name)) noteSearched(join(folder, entry.name), step === "**" ? [step] : rest);
  }
}

/** The path without symbolic links, as far as it exists. */
export function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    const parent = dirname(path);
    return parent === path ? path : join(realPath(parent), relative(parent, path));
  }
}

/** A folder, and then each folder above it. */
export function folderAndParents(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...folderAndParents(parent)];
}

/** The nearest `name` in `folder` or above it. */
export function findUp(folder: string, name: string): string | undefined {
  return folderAndParents(folder)
    .map((at) => join(at, name))
    .find((path) => entryType(path));
}

/** The installed package that holds a file. */
export function packageOf(file: string): { name: string; folder: string } | undefined {
  const match = /^.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/.exec(file);
  return match ? { name: match[1]!.replace("\\", "/"), folder: match[0] } : undefined;
}

/** Whether a file belongs to an installed package that is not the importer's own. */
export function isInOtherPackage(file: string, importer: string): boolean {
  const installed = packageOf(file);
  return !!installed && installed.folder !== packageOf(importer)?.folder;
}

export function readManifest(file: string): Record<string, unknown> {
  const text = readText(file);
  try {
    return { ...JSON.parse(text) };
  } catch (error) {
    throw new ManagerError(`This is not valid JSON: ${messageOf(error)}`, "Correct the syntax.", { file, line: 1 });
  }
}
