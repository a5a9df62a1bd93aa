import { resolve, sep } from "node:path";
import { type Environment, withoutRepository } from "../../base/environment.ts";
import { ManagerError } from "../../base/error.ts";
import { askGit, runGit } from "../../base/git.ts";
import { realPath } from "../../base/paths.ts";

/** The key in a repository's own git configuration by which a shared hook knows that repository. */
export const ID_KEY = "manager.repository";

/** The repository of the working directory, or the one that git runs a hook for. */
export class Repository {
  /** The top of its work tree. */
  readonly root: string;

  constructor() {
    if (!Bun.which("git")) throw new ManagerError("git is not installed.", "Install it, or put it on the PATH.");
    // With GIT_DIR alone, as in a linked worktree's hook, git takes any working directory for the top.
    const environment = process.env.GIT_WORK_TREE ? process.env : withoutRepository(process.env);
    this.root = realPath(git(["rev-parse", "--show-toplevel"], process.cwd(), environment));
  }

  /** What a git command prints at the top of the work tree, without the last line end. */
  git(...args: string[]): string {
    return git(args, this.root, process.env);
  }

  get hookFile(): string {
    return resolve(this.root, this.git("rev-parse", "--git-path", "hooks"), "pre-commit");
  }

  /** Whether the hook is outside this repository, as with a global `core.hooksPath`, so that others may run it too. */
  get sharesHook(): boolean {
    const hook = realPath(this.hookFile);
    const gitFolder = realPath(resolve(this.root, this.git("rev-parse", "--git-common-dir")));
    return ![this.root, gitFolder].some((folder) => hook.startsWith(folder + sep));
  }

  /** Whether the hook is in an ignored folder of the work tree, such as the one that husky writes on each install. */
  get isHookGenerated(): boolean {
    return askGit(this.root, "check-ignore", "--", this.hookFile) !== undefined;
  }

  /** The name that a shared hook knows this repository by, if it has been given one. */
  get id(): string | undefined {
    return this.git("config", "--local", "--default", "", "--get", ID_KEY) || undefined;
  }

  /** Gives the repository such a name. It lasts when the folder is moved, and holds for every worktree. */
  newId(): string {
    const id = crypto.randomUUID();
    this.git("config", "--local", ID_KEY, id);
    return id;
  }

  forgetId(): void {
    this.git("config", "--local", "--unset", ID_KEY);
  }

  /** The text of a file as it is staged, or else as it was last committed. */
  stagedOrCommitted(path: string): string | undefined {
    return askGit(this.root, "cat-file", "blob", `:${path}`) ?? askGit(this.root, "cat-file", "blob", `HEAD:${path}`);
  }
}

function git(args: string[], cwd: string, env: Environment): string {
  const { output, error } = runGit(cwd, args, env);
  if (output !== undefined) return output;
  throw new ManagerError(`git ${args[0]} failed: ${error}`, "Run this in the work tree of a git repository.");
}
