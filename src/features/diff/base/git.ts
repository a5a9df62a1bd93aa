import { ManagerError } from "../../../base/error.ts";
import { askGit } from "../../../base/git.ts";
import { realPath } from "../../../base/paths.ts";

const FETCH = "Run `git fetch --tags --unshallow`, or give actions/checkout `fetch-depth: 0`.";
const OTHER_BASES = "a git ref, a folder, a tarball or npm:VERSION";

function isShallow(folder: string): boolean {
  return askGit(folder, "rev-parse", "--is-shallow-repository") === "true";
}

/** The latest tag that HEAD contains. Where tags name packages, as in a workspace, one of this package comes first. */
export function latestTag(folder: string, name: string): string {
  if (!askGit(folder, "rev-parse", "--show-toplevel"))
    throw new ManagerError(
      "This is no git repository, so there is no tag to compare with.",
      `Give a base: ${OTHER_BASES}.`,
    );
  const describe = (...more: string[]): string | undefined =>
    askGit(folder, "describe", "--tags", "--abbrev=0", ...more, "HEAD");
  const tag = describe(`--match=${name}@*`) ?? describe();
  if (tag) return tag;
  if (isShallow(folder)) throw new ManagerError("This clone is shallow, and HEAD contains no tag in it.", FETCH);
  throw new ManagerError(
    "HEAD contains no tag to compare with.",
    `Run \`git fetch --tags\`, or give a base: ${OTHER_BASES}.`,
  );
}

/** The commit that a ref names, and the top of the work tree that holds `folder`. */
export function findCommit(ref: string, folder: string): { root: string; commit: string } {
  const top = askGit(folder, "rev-parse", "--show-toplevel");
  const commit = top && askGit(top, "rev-parse", "--verify", "--quiet", "--end-of-options", `${ref}^{commit}`);
  if (top && commit) return { root: realPath(top), commit };
  const fix =
    top && isShallow(folder)
      ? `This clone is shallow. ${FETCH}`
      : `Give ${OTHER_BASES}. If it is a tag, run \`git fetch --tags\`.`;
  throw new ManagerError(`${ref} is no file, no folder and no git ref here.`, fix);
}
