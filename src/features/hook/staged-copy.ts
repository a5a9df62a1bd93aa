import { copyFileSync, lstatSync, mkdirSync, rmdirSync, symlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { entryType, findUp } from "../../base/paths.ts";
import { Repository } from "./git.ts";

/** Fills the folder `copy` with what is staged, and with links to what the code needs beside that. */
export function copyStaged(repository: Repository, copy: string): void {
  copyIndex(repository, copy);
  linkUntracked(repository, copy);
}

function copyIndex(repository: Repository, copy: string): void {
  const [major = 0, minor = 0] = repository.git("version").match(/\d+/g)!.map(Number);
  // Since 2.36, git passes over what a sparse checkout leaves out unless it is told not to.
  const sparse = major > 2 || minor >= 36 ? ["--ignore-skip-worktree-bits"] : [];
  repository.git("checkout-index", "--all", ...sparse, `--prefix=${copy}/`);
}

/** What no commit holds is taken from the work tree: installed packages, submodules and ignored files. */
function linkUntracked(repository: Repository, copy: string): void {
  const { root } = repository;
  const staged = repository
    .git("ls-files", "--stage", "-z")
    .split("\0")
    .filter(Boolean)
    .map((line) => ({ submodule: line.startsWith("160000"), path: line.slice(line.indexOf("\t") + 1) }));
  const ignored = repository
    .git("ls-files", "--others", "--ignored", "--exclude-standard", "--directory", "-z")
    .split("\0")
    .filter(Boolean);
  const packages = staged
    .filter(({ path }) => basename(path) === "package.json")
    .map(({ path }) => join(dirname(path), "node_modules"));
  const link = (target: string | undefined, path: string): void => {
    if (!target || !entryType(target) || lstatSync(path, { throwIfNoEntry: false })) return;
    mkdirSync(dirname(path), { recursive: true });
    if (entryType(target) === "folder") symlinkSync(target, path, "junction");
    // Windows lets few users link a file.
    else if (process.platform === "win32") copyFileSync(target, path);
    else symlinkSync(target, path);
  };
  const submodules = staged.filter(({ submodule }) => submodule).map(({ path }) => path);
  for (const path of submodules) if (entryType(join(copy, path))) rmdirSync(join(copy, path));
  for (const path of ["node_modules", ...packages, ...submodules, ...ignored])
    link(join(root, path), join(copy, path.replace(/\/$/, "")));
  link(findUp(dirname(root), "node_modules"), join(dirname(copy), "node_modules"));
}
