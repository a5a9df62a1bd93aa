import { cpSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Package } from "../../../analyze/packages/entry-points.ts";
import { manifestIn, publicPackages } from "../../../analyze/packages/workspace.ts";
import { ManagerError, messageOf } from "../../../base/error.ts";
import { entryType, findUp, realPath } from "../../../base/paths.ts";
import { copyPackage } from "../../../base/scratch-copy.ts";
import { checkOut, latestTag, link } from "./git.ts";
import { install } from "./published.ts";

/** The release to compare with, as files in a temporary folder. */
export interface Base {
  /** What the user has called it. */
  label: string;
  packages: Package[];
  /** Each folder in which its tests run, with today's folder that it stands for. */
  projects: { base: string; today: string }[];
}

/** `folder` is today's package or workspace, and `packages` are its public ones. */
export async function fetchBase(
  given: string | undefined,
  folder: string,
  packages: Package[],
  scratch: string,
): Promise<Base> {
  const label = given ?? latestTag(folder, packages[0]!.name);
  if (label.startsWith("npm:")) {
    link(findUp(folder, "node_modules"), join(scratch, "node_modules"));
    const projects: Base["projects"] = [];
    for (const [at, { name, manifest }] of packages.entries())
      projects.push({
        base: await install(name, label.slice(4) || "latest", folder, join(scratch, String(at))),
        today: dirname(manifest),
      });
    return { label, projects, packages: projects.flatMap(({ base }) => packagesIn(base, label)) };
  }
  const base = await filesOf(label, !given, folder, scratch);
  return { label, projects: [{ base, today: folder }], packages: packagesIn(base, label) };
}

function packagesIn(folder: string, label: string): Package[] {
  const manifest = manifestIn(folder);
  if (!manifest)
    throw new ManagerError(`${label} has no package.json in this folder.`, "Give a base that has the package.");
  return publicPackages(manifest);
}

/** Even a folder is copied, as its tests are going to run. */
async function filesOf(label: string, isTag: boolean, folder: string, scratch: string): Promise<string> {
  const path = realPath(resolve(label));
  const type = isTag ? undefined : entryType(path);
  if (type === "file") {
    const unpacked = await unpack(path, join(scratch, "unpacked"));
    link(findUp(folder, "node_modules"), join(scratch, "node_modules"));
    cpSync(unpacked, join(scratch, "base"), { recursive: true });
    return join(scratch, "base");
  }
  // A branch may have the name of a folder that is no package, such as `docs`.
  if (type !== "folder" || !manifestIn(path)) return checkOut(label, folder, scratch);
  return copyPackage(entryType(join(path, "node_modules")) ? path : folder, scratch, path);
}

/** It returns the one folder that a package's tarball holds. */
async function unpack(tarball: string, into: string): Promise<string> {
  mkdirSync(into);
  try {
    await new Bun.Archive(readFileSync(tarball)).extract(into);
  } catch (error) {
    throw new ManagerError(
      `${tarball} cannot be read as a tarball: ${messageOf(error)}`,
      "Give a file that `npm pack` has written.",
    );
  }
  const [only, ...others] = readdirSync(into);
  return only && others.length === 0 && entryType(join(into, only)) === "folder" ? join(into, only) : into;
}
