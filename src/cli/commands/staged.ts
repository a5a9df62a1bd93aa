import { mkdirSync, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import type { Options } from "../../api.d.ts";
import { removeScratch } from "../../base/scratch-copy.ts";
import { defaultSpec } from "../../pipeline/spec-file.ts";
import { ManagerError } from "../../base/error.ts";
import { entryType, realPath, relativePath } from "../../base/paths.ts";
import type { Repository } from "../../features/hook/git.ts";
import { copyStaged } from "../../features/hook/staged-copy.ts";
import { relaunch } from "../relaunch.ts";
import { printResults, runInTerminal } from "./run.ts";
import { Exit, stderr } from "../streams.ts";

/**
 * `manager hook run`: `manager check` in `folder` of a copy of what is staged. The work tree and the index are only
 * read, and the check itself runs in another process, which knows nothing of the repository.
 */
export async function checkStaged(
  repository: Repository,
  folder: string,
  given: string | undefined,
  flags: string[],
): Promise<Exit> {
  const { root } = repository;
  const temporary = realPath(mkdtempSync(join(tmpdir(), "manager-staged-")));
  const copy = join(temporary, basename(root));
  const here = join(copy, relativePath(root, folder));
  process.on("exit", () => removeScratch(temporary));
  // Copying is synchronous, so a signal waits for it, and the copy is removed.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => undefined);

  mkdirSync(here, { recursive: true });
  copyStaged(repository, copy);
  const named = given ? join(copy, relativePath(root, given)) : here;
  const specFile = entryType(named) === "folder" ? defaultSpec(named) : named;
  const spec = relativePath(copy, specFile);
  if (entryType(specFile) !== "file")
    throw new ManagerError(
      `The spec ${spec} is not in this commit.`,
      "Stage it with git add, or run `manager hook uninstall`.",
    );
  return relaunch(["hook", "run", specFile, "--copy-of", join(root, spec), ...flags], here);
}

/** The other process's part. `original` is the spec in the work tree, whose cache serves its copy too. */
export async function checkCopy(specFile: string, original: string, options: Options): Promise<Exit> {
  process.env.MANAGER_HOOK = "1";
  const run = await runInTerminal(specFile, options, "check", original);
  if (run.settings.update) throw updateInHook();
  printResults(run, []);
  if (!run.report.failed) return Exit.passed;
  stderr.write("This is about what is staged. Stage the fix with git add, and commit again.\n");
  return Exit.failed;
}

export function updateInHook(): ManagerError {
  return new ManagerError(
    "The hook does not update results: it checks what is staged.",
    "Run `manager check --update`, read the changes, and stage them.",
  );
}
