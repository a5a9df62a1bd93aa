import { resolve } from "node:path";
import { type Environment, withoutRepository } from "../source/environment.ts";
import { ManagerError } from "../source/error.ts";
import { realPath } from "../source/paths.ts";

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
}

function git(args: string[], cwd: string, env: Environment): string {
  const { success, stdout, stderr } = Bun.spawnSync(["git", ...args], { cwd, env });
  if (success) return stdout.toString().replace(/\n$/, "");
  throw new ManagerError(
    `git ${args[0]} failed: ${stderr.toString().trim()}`,
    "Run this in the work tree of a git repository.",
  );
}
