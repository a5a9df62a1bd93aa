import { isWorkspaceRoot } from "../../analyze/packages/workspace.ts";
import { askGit } from "../../base/git.ts";
import { folderAndParents, realPath } from "../../base/paths.ts";

/** All that a package's scripts may need: the repository that tracks it, or else its workspace, or else the package. */
export function projectRoot(folder: string): string {
  const workspace = folderAndParents(folder).find(isWorkspaceRoot) ?? folder;
  const isTracked = !!askGit(workspace, "ls-files", "--", "package.json", "deno.json", "jsr.json");
  return isTracked ? realPath(askGit(workspace, "rev-parse", "--show-toplevel") ?? workspace) : workspace;
}
