import { existsSync, realpathSync, statSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { ManagerError, messageOf } from "./error.ts";
import { readText } from "./text.ts";

/** A relative path with forward slashes on every system. */
export function relativePath(base: string, file: string): string {
  const path = file.startsWith(base + sep) ? file.slice(base.length + 1) : relative(base, file);
  return sep === "/" ? path : path.replaceAll(sep, "/");
}

export function entryType(path: string): "file" | "folder" | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() ? "file" : stats?.isDirectory() ? "folder" : undefined;
  } catch {
    return undefined; // A loop of links, or a file where a folder is expected.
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

/** The nearest `name` in `folder` or above it. */
export function findUp(folder: string, name: string): string | undefined {
  for (let at = folder; ; at = dirname(at)) {
    if (existsSync(join(at, name))) return join(at, name);
    if (at === dirname(at)) return undefined;
  }
}

/** The installed package that holds a file. */
export function packageOf(file: string): { name: string; folder: string } | undefined {
  const match = /^.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/.exec(file);
  return match ? { name: match[1]!.replace("\\", "/"), folder: match[0] } : undefined;
}

export function readManifest(file: string): Record<string, unknown> {
  const text = readText(file);
  try {
    return { ...JSON.parse(text) };
  } catch (error) {
    throw new ManagerError(`This is not valid JSON: ${messageOf(error)}`, "Correct the syntax.", { file, line: 1 });
  }
}
