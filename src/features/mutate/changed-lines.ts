import { dirname, resolve } from "node:path";
import { ManagerError } from "../../base/error.ts";
import { askGit } from "../../base/git.ts";
import { realPath } from "../../base/paths.ts";

const HUNK = /^@@ -\S+ \+(\d+)(?:,(\d+))? @@/gm;

/** Whether any of some lines of a file has changed. */
export type HasChanged = (file: string, first: number, last: number) => boolean;

/** Compares the work tree with the commit where HEAD parted from a ref. A file that git does not track is all new. */
export function changesSince(ref: string, specFile: string, files: string[]): HasChanged {
  if (!Bun.which("git")) throw new ManagerError("--since needs git, which is not installed.", "Install it.");
  const git = (cwd: string, ...args: string[]): string | undefined => askGit(cwd, "--literal-pathspecs", ...args);
  const top = git(dirname(specFile), "rev-parse", "--show-toplevel");
  if (!top) throw new ManagerError("--since needs a git repository, and this is none.", "Leave --since out.");
  const base = git(top, "merge-base", "--end-of-options", ref, "HEAD");
  if (!base)
    throw new ManagerError(
      `git knows no commit ${ref} that has a past in common with HEAD.`,
      "Give a branch, a tag or a commit. In a shallow clone, run `git fetch --unshallow` first.",
    );
  const paths = (...args: string[]): Set<string> =>
    new Set((git(top, ...args) ?? "").split("\0").map((path) => resolve(realPath(top), path)));
  const tracked = paths("ls-files", "-z");
  const changed = paths("diff", "--name-only", "--no-renames", "-z", base);
  const hunks = new Map<string, [first: number, last: number][]>();
  for (const file of files.filter((one) => changed.has(one))) {
    const diff =
      git(top, "diff", "--unified=0", "--no-color", "--no-ext-diff", "--no-textconv", base, "--", file) ?? "";
    const added = [...diff.matchAll(HUNK)].filter(([, , count]) => count !== "0");
    hunks.set(
      file,
      added.map(([, first, count = 1]) => [Number(first), Number(first) + Number(count) - 1]),
    );
  }
  return (file, first, last) =>
    !tracked.has(file) || !!hunks.get(file)?.some(([from, to]) => from <= last && first <= to);
}
