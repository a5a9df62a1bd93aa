import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Package } from "../../../analyze/packages/entry-points.ts";
import { manifestIn, publicPackages } from "../../../analyze/packages/workspace.ts";
import type { OwnFolder } from "../../../base/disk.ts";
import { ManagerError, messageOf } from "../../../base/error.ts";
import { entryType, folderAndParents, isWithin, realPath } from "../../../base/paths.ts";
import { ProjectCopy } from "../../copy/project-copy.ts";
import { projectRoot } from "../../copy/root.ts";
import { copyCommit, copyInPlaceOf, ignoredPaths } from "../../copy/sources.ts";
import { findCommit, latestTag } from "./git.ts";
import { install } from "./published.ts";

/** The release to compare with. Its files are in a copy, at the places that today's files have. */
export interface Base {
  /** What the user has called it. */
  label: string;
  copy: ProjectCopy;
  packages: Package[];
  /** Today's folders in whose place the base's tests run. */
  folders: string[];
}

/** `folder` is today's package or workspace, and `packages` are its public ones. */
export async function fetchBase(
  given: string | undefined,
  folder: string,
  packages: Package[],
  scratch: OwnFolder,
): Promise<Base> {
  const label = given ?? latestTag(folder, packages[0]!.name);
  const isPublished = label.startsWith("npm:");
  const folders = isPublished ? packages.map(({ manifest }) => dirname(manifest)) : [folder];
  const copy = isPublished
    ? await copyPublished(label.slice(4) || "latest", folder, packages, scratch)
    : await copyLocal(label, !given, folder, scratch);
  return { label, copy, folders, packages: folders.flatMap((one) => packagesIn(copy.pathOf(one), label)) };
}

/**
 * A package reads the types of its siblings from their builds, and a commit holds none. This lends today's builds to
 * the base while its API is read. They must be gone before its tests run, or those would test today's code.
 */
export function lendBuilds({ copy, packages }: Base, folder: string): Disposable {
  const homes = packages.map(({ manifest }) => copy.originalOf(dirname(manifest))).filter((home) => home !== folder);
  const isLent = (path: string): boolean =>
    homes.some((home) => isWithin(home, path)) && !entryType(copy.pathOf(path)) && !path.endsWith("node_modules");
  const lent = packages.length > 1 ? ignoredPaths(folder).filter(isLent) : [];
  for (const path of lent) copy.addExtra(path);
  return {
    [Symbol.dispose](): void {
      for (const path of lent) copy.disk.remove(copy.pathOf(path));
    },
  };
}

function packagesIn(folder: string, label: string): Package[] {
  const manifest = manifestIn(folder);
  if (!manifest)
    throw new ManagerError(`${label} has no package.json in this folder.`, "Give a base that has the package.");
  return publicPackages(manifest);
}

async function copyPublished(
  version: string,
  folder: string,
  packages: Package[],
  scratch: OwnFolder,
): Promise<ProjectCopy> {
  const copy = new ProjectCopy(scratch.folder("base"));
  for (const [number, { name, manifest }] of packages.entries()) {
    const installed = await install(name, version, folder, scratch.folder(`install-${number}`));
    copy.addFolder(installed, dirname(manifest));
    // The packages that this version depends on were installed beside it.
    copy.addPackages(dirname(name.startsWith("@") ? dirname(installed) : installed), dirname(manifest));
  }
  for (const { manifest } of packages) copy.addPackagesAbove(dirname(manifest));
  return copy;
}

/** Even a folder is copied, as its tests are going to run. */
async function copyLocal(label: string, isTag: boolean, folder: string, scratch: OwnFolder): Promise<ProjectCopy> {
  const path = realPath(resolve(label));
  const type = isTag ? undefined : entryType(path);
  if (type === "file") {
    const copy = new ProjectCopy(scratch.folder("base"));
    copy.addFolder(await unpack(path, scratch.folder("unpacked")), folder);
    copy.addPackagesAbove(folder);
    return copy;
  }
  // A branch may have the name of a folder that is no package, such as `docs`.
  const isFolder = type === "folder" && manifestIn(path);
  const commit = isFolder ? undefined : findCommit(label, folder);
  const copy = commit
    ? copyCommit(commit.root, commit.commit, scratch.folder("base"))
    : copyInPlaceOf(path, folder, scratch.folder("base"));
  addBuildsOfOtherPackages(copy, folder);
  return copy;
}

/** The base may import a sibling package that is not compared, and whose build is in no commit. */
function addBuildsOfOtherPackages(copy: ProjectCopy, folder: string): void {
  for (const path of ignoredPaths(projectRoot(folder))) {
    const owner = folderAndParents(dirname(path)).find(manifestIn);
    const isOfSibling = owner && !isWithin(folder, owner) && !isWithin(owner, folder);
    if (isOfSibling && !entryType(copy.pathOf(path))) copy.addExtra(path);
  }
}

/** It returns the one folder that a package's tarball holds. */
async function unpack(tarball: string, into: OwnFolder): Promise<string> {
  try {
    await into.unpack(readFileSync(tarball));
  } catch (error) {
    throw new ManagerError(
      `${tarball} cannot be unpacked as a tarball: ${messageOf(error)}`,
      "Give a file that `npm pack` has written, and see that the temporary folder has room.",
    );
  }
  const [only, ...others] = readdirSync(into.path).map((name) => join(into.path, name));
  return only && others.length === 0 && entryType(only) === "folder" ? only : into.path;
}
