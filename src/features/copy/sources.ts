// The ways to fill a copy of the project: from the work tree, from git's index, from a commit, or from another folder.
import { readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import type { OwnFolder } from "../../base/disk.ts";
import type { Environment } from "../../base/environment.ts";
import { ManagerError } from "../../base/error.ts";
import { askGit, gitRecords, runGit } from "../../base/git.ts";
import { entryType } from "../../base/paths.ts";
import { SOURCE_FILE } from "../../syntax/parse.ts";
import { ProjectCopy } from "./project-copy.ts";
import { projectRoot } from "./root.ts";

const SUBMODULE_MODE = "160000";
const ABSOLUTE_PATH = /(?<=["'])\/[^"'\n]+(?=["'])/g;
/** The argument of an import, or of a function of the spec that takes a path, as far as it is no pattern. */
const RELATIVE_PATH = /(?:\bfrom|\b(?:import|require|manage|load|spec|page|image)\s*\(?)\s*["'](\.\.?\/[^"'*{]*)/g;

/** The files and folders under `root` that git ignores. A folder stands for all that is in it. */
export function ignoredPaths(root: string): string[] {
  const listed = askGit(root, "ls-files", "--others", "--ignored", "--exclude-standard", "--directory", "-z");
  return gitRecords(listed).map((path) => join(root, path.replace(/\/$/, "")));
}

/** Copies the project that `folder` belongs to, as it is on disk. */
export function copyWorkTree(folder: string, into: OwnFolder): ProjectCopy {
  const copy = new ProjectCopy(into);
  addWorkTree(copy, projectRoot(folder));
  return copy;
}

/**
 * Adds the folders outside the project that a spec names by a relative path, itself or through the files that it names.
 * An absolute path to one of the project's files would lead out of the copy, so the copied spec gets the copy's path.
 */
export function addNamedFiles(copy: ProjectCopy, specFile: string): void {
  const text = entryType(specFile) ? readFileSync(specFile, "utf8") : "";
  const moved = text.replace(ABSOLUTE_PATH, (path) => (copy.holds(path) ? copy.pathOf(path) : path));
  if (moved !== text) copy.disk.write(copy.pathOf(specFile), moved);
  const files = new Set([specFile]);
  for (const file of files) {
    if (entryType(file) !== "file" || !SOURCE_FILE.test(file)) continue;
    for (const [, path] of readFileSync(file, "utf8").matchAll(RELATIVE_PATH)) {
      const target = resolve(dirname(file), path!);
      copy.reach(entryType(target) === "folder" ? target : dirname(target));
      files.add(target);
    }
  }
}

function addWorkTree(copy: ProjectCopy, root: string): void {
  copy.leaveOutIfLarge(ignoredPaths(root).filter((path) => path !== root));
  copy.addFolder(root);
  copy.addPackagesAbove(root);
  copy.addSettingsAbove(root);
}

/** Copies what is staged. Ignored files and submodules, which no commit holds, come from the work tree. */
export function copyStaged(root: string, into: OwnFolder): ProjectCopy {
  const copy = new ProjectCopy(into);
  checkOutIndex(copy, root, process.env);
  for (const path of intendedOnly(root)) copy.disk.remove(copy.pathOf(join(root, path)));
  const submodules = gitRecords(askGit(root, "ls-files", "--stage", "-z"))
    .filter((line) => line.startsWith(SUBMODULE_MODE))
    .map((line) => join(root, line.slice(line.indexOf("\t") + 1)));
  for (const path of [...submodules, ...ignoredPaths(root)]) copy.addExtra(path);
  return copy;
}

/** The files that `git add -N` has announced. The index has them as empty files, but a commit leaves them out. */
function intendedOnly(root: string): Set<string> {
  const added = (flag: string): Set<string> =>
    new Set(gitRecords(askGit(root, "diff", "--cached", "--name-only", "--no-renames", "--diff-filter=A", "-z", flag)));
  return added("--ita-visible-in-index").difference(added("--ita-invisible-in-index"));
}

/** Copies the files of a commit, with today's installed packages. */
export function copyCommit(root: string, commit: string, into: OwnFolder): ProjectCopy {
  const copy = new ProjectCopy(into.folder("files"));
  // An index of its own leaves the repository's alone. `git archive` would leave out what is marked export-ignore.
  const env = { ...process.env, GIT_INDEX_FILE: join(into.path, "index") };
  writeWithGit(root, ["-c", "core.sparseCheckout=false", "-c", "core.splitIndex=false", "read-tree", commit], env);
  checkOutIndex(copy, root, env);
  return copy;
}

/** Copies another version of a package, such as an old checkout, to the place that today's version has. */
export function copyInPlaceOf(other: string, today: string, into: OwnFolder): ProjectCopy {
  const copy = new ProjectCopy(into);
  const [otherRoot, todayRoot] = [projectRoot(other), projectRoot(today)];
  // A version that has the same place in a project of its own brings that project along.
  const isWhole = relative(otherRoot, other) === relative(todayRoot, today);
  const [source, at] = isWhole ? [otherRoot, todayRoot] : [other, today];
  copy.addFolder(source, at);
  if (!isWhole && today !== todayRoot) addWorkTree(copy, todayRoot);
  copy.addInstalled(at);
  return copy;
}

function checkOutIndex(copy: ProjectCopy, root: string, env: Environment): void {
  const [major = 0, minor = 0] = askGit(root, "version")!.match(/\d+/g)!.map(Number);
  // Since 2.36, git passes over what a sparse checkout leaves out unless it is told not to.
  const sparse = major > 2 || minor >= 36 ? ["--ignore-skip-worktree-bits"] : [];
  copy.reserve(root);
  writeWithGit(root, ["checkout-index", "--all", ...sparse, `--prefix=${copy.pathOf(root)}/`], env);
  copy.redirectLinks(root);
  copy.addInstalled(root);
  copy.addSettingsAbove(root);
}

function writeWithGit(root: string, args: string[], env: Environment): void {
  const { output, error } = runGit(root, args, env);
  if (output !== undefined) return;
  throw new ManagerError(
    `git cannot write the project's files to a temporary folder: ${error.split("\n", 1)[0]}`,
    "See that the temporary folder has room, or name another with TMPDIR. In a partial clone, run `git fetch`.",
  );
}
