import { join } from "node:path";
import type { Options } from "../../api.d.ts";
import { ScratchFolder } from "../../base/scratch.ts";
import { defaultSpec } from "../../features/init/spec-file.ts";
import { ManagerError } from "../../base/error.ts";
import { entryType, relativePath } from "../../base/paths.ts";
import type { Repository } from "../../features/hook/git.ts";
import { copyStaged } from "../../features/copy/sources.ts";
import { check } from "../../commands/check.ts";
import { relaunch } from "../relaunch.ts";
import { printResults, runInTerminal } from "./run.ts";
import { Exit } from "../../output/conclusion.ts";
import { stderr } from "../streams.ts";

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
  using scratch = new ScratchFolder("staged");
  const copy = copyStaged(root, scratch);
  for (const note of copy.notes) stderr.write(stderr.paint(`${note}\n`));
  const here = scratch.folder(copy.pathOf(folder)).path;
  const named = given ? copy.pathOf(given) : here;
  const specFile = entryType(named) === "folder" ? defaultSpec(named) : named;
  const spec = relativePath(copy.pathOf(root), specFile);
  if (entryType(specFile) !== "file")
    throw new ManagerError(
      `The spec ${spec} is not in this commit.`,
      entryType(join(root, spec))
        ? "Stage it with git add, or run `manager hook uninstall`."
        : "The hook needs a spec. Write one with `manager init`, or run `manager hook uninstall`.",
    );
  return await relaunch(
    ["hook", "run", specFile, "--copy-of", join(root, spec), ...flags],
    here,
    copy.environment(process.env),
  );
}

/** The other process's part. `original` is the spec in the work tree, whose cache serves its copy too. */
export async function checkCopy(specFile: string, original: string, options: Options): Promise<Exit> {
  process.env.MANAGER_HOOK = "1";
  const run = await runInTerminal({ specFile, options, original }, check);
  if (run.settings.update) throw updateInHook();
  const status = await printResults(run, []);
  if (status === Exit.failed)
    stderr.write("This is about what is staged. Stage the fix with git add, and commit again.\n");
  return status;
}

export function updateInHook(): ManagerError {
  return new ManagerError(
    "The hook does not update results: it checks what is staged.",
    "Run `manager check --update`, read the changes, and stage them.",
  );
}
