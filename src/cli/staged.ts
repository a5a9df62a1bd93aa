import { lstatSync, mkdirSync, mkdtempSync, rmdirSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import type { Options } from "../api.d.ts";
import { defaultSpec } from "../pipeline/spec-file.ts";
import { ManagerError } from "../source/error.ts";
import { entryType, findUp, realPath, relativePath } from "../source/paths.ts";
import { reportError } from "./errors.ts";
import { git } from "./git.ts";
import { attended, printResults } from "./run.ts";
import { Exit, stderr } from "./streams.ts";

/** `manager hook run`: `manager check` on a copy of what is staged. The work tree and the index are only read. */
export async function checkStaged(root: string, given: string | undefined, options: Options): Promise<Exit> {
  const temporary = realPath(mkdtempSync(join(tmpdir(), "manager-staged-")));
  const copy = join(temporary, basename(root));
  const here = join(copy, relativePath(root, realPath(process.cwd())));
  process.on("exit", () => {
    process.chdir(root);
    rmSync(temporary, { recursive: true, force: true });
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit(Exit.interrupted));

  process.chdir(root);
  mkdirSync(here, { recursive: true });
  git("checkout-index", "--all", `--prefix=${copy}/`);
  linkUntracked(root, copy);
  // Tests that run git themselves must not find this commit's index.
  for (const name of git("rev-parse", "--local-env-vars").split("\n")) delete process.env[name];
  process.chdir(here);

  try {
    const specFile = given ? join(copy, relativePath(root, given)) : defaultSpec(here);
    const spec = relativePath(copy, specFile);
    if (entryType(specFile) !== "file")
      throw new ManagerError(
        `The spec ${spec} is not in this commit.`,
        "Stage it with git add, or run `manager hook uninstall`.",
      );
    const conducted = await attended(specFile, options, "check", join(root, spec));
    printResults(conducted, [], false);
    if (!conducted.report.failed) return Exit.passed;
    stderr.write("This is about what is staged. Stage the mend with git add, and commit again.\n");
    return Exit.failed;
  } catch (error) {
    return reportError(error, !!options.debug);
  }
}

/** What no commit holds is taken from the work tree: installed packages, submodules and ignored files. */
function linkUntracked(root: string, copy: string): void {
  const staged = git("ls-files", "--stage", "-z")
    .split("\0")
    .filter(Boolean)
    .map((line) => ({ submodule: line.startsWith("160000"), path: line.slice(line.indexOf("\t") + 1) }));
  const ignored = git("ls-files", "--others", "--ignored", "--exclude-standard", "--directory", "-z")
    .split("\0")
    .filter(Boolean);
  const packages = staged
    .filter(({ path }) => basename(path) === "package.json")
    .map(({ path }) => join(dirname(path), "node_modules"));
  const link = (target: string | undefined, path: string): void => {
    if (!target || !entryType(target) || lstatSync(path, { throwIfNoEntry: false })) return;
    mkdirSync(dirname(path), { recursive: true });
    symlinkSync(target, path, entryType(target) === "folder" ? "junction" : "file");
  };
  const submodules = staged.filter(({ submodule }) => submodule).map(({ path }) => path);
  for (const path of submodules) if (entryType(join(copy, path))) rmdirSync(join(copy, path));
  for (const path of ["node_modules", ...packages, ...submodules, ...ignored])
    link(join(root, path), join(copy, path.replace(/\/$/, "")));
  link(findUp(dirname(root), "node_modules"), join(dirname(copy), "node_modules"));
}
