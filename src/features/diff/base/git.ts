import { mkdirSync, symlinkSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { ManagerError } from "../../../base/error.ts";
import { entryType, findUp, realPath } from "../../../base/paths.ts";

const FETCH = "Run `git fetch --tags --unshallow`, or give actions/checkout `fetch-depth: 0`.";
const OTHER_BASES = "a git ref, a folder, a tarball or npm:VERSION";

/** Runs a git command that only reads the repository. It gives undefined if that fails. */
function git(cwd: string, args: string[], env: Record<string, string> = {}): string | undefined {
  if (!Bun.which("git")) return undefined;
  const { success, stdout } = Bun.spawnSync(["git", "--no-optional-locks", ...args], {
    cwd,
    env: { ...process.env, ...env },
  });
  return success ? stdout.toString().replace(/\n$/, "") : undefined;
}

function isShallow(folder: string): boolean {
  return git(folder, ["rev-parse", "--is-shallow-repository"]) === "true";
}

/** The latest tag that HEAD contains. Where tags name packages, as in a workspace, one of this package comes first. */
export function latestTag(folder: string, name: string): string {
  if (!git(folder, ["rev-parse", "--show-toplevel"]))
    throw new ManagerError(
      "This is no git repository, so there is no tag to compare with.",
      `Give a base: ${OTHER_BASES}.`,
    );
  const describe = (...more: string[]): string | undefined =>
    git(folder, ["describe", "--tags", "--abbrev=0", ...more, "HEAD"]);
  const tag = describe(`--match=${name}@*`) ?? describe();
  if (tag) return tag;
  if (isShallow(folder)) throw new ManagerError("This clone is shallow, and HEAD contains no tag in it.", FETCH);
  throw new ManagerError(
    "HEAD contains no tag to compare with.",
    `Run \`git fetch --tags\`, or give a base: ${OTHER_BASES}.`,
  );
}

/** Writes the files of a commit into `scratch`, with links to today's installed packages. It returns the package's folder there. */
export function checkOut(ref: string, folder: string, scratch: string): string {
  const top = git(folder, ["rev-parse", "--show-toplevel"]);
  const commit = top && git(top, ["rev-parse", "--verify", "--quiet", "--end-of-options", `${ref}^{commit}`]);
  if (!top || !commit) {
    const fix =
      top && isShallow(folder)
        ? `This clone is shallow. ${FETCH}`
        : `Give ${OTHER_BASES}. If it is a tag, run \`git fetch --tags\`.`;
    throw new ManagerError(`${ref} is no file, no folder and no git ref here.`, fix);
  }
  const tree = join(scratch, "base");
  // An index of its own leaves the repository's alone. `git archive` would leave out what is marked export-ignore.
  const env = { GIT_INDEX_FILE: join(scratch, "index") };
  const settings = ["-c", "core.sparseCheckout=false", "-c", "core.splitIndex=false"];
  git(top, [...settings, "read-tree", commit], env);
  if (git(top, [...settings, "checkout-index", "--all", `--prefix=${tree}/`], env) === undefined)
    throw new ManagerError(
      `git cannot write out the files of ${ref}.`,
      "Run `git fetch`, and see that the temporary folder has room.",
    );
  const manifests = git(top, ["ls-files", "-z", "--", "package.json", "*/package.json"], env)?.split("\0") ?? [];
  for (const home of new Set([".", ...manifests.filter(Boolean).map(dirname)]))
    link(join(top, home, "node_modules"), join(tree, home, "node_modules"));
  link(findUp(dirname(top), "node_modules"), join(scratch, "node_modules"));
  return join(tree, relative(realPath(top), folder));
}

export function link(target: string | undefined, path: string): void {
  if (!target || entryType(target) !== "folder" || entryType(path)) return;
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path, "junction");
}
