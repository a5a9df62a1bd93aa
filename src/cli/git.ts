import { ManagerError } from "../source/error.ts";

/** What a git command prints, without the last line end. */
export function git(...args: string[]): string {
  if (!Bun.which("git")) throw new ManagerError("git is not installed.", "Install it, or put it on the PATH.");
  const { success, stdout, stderr } = Bun.spawnSync(["git", ...args], { env: process.env });
  if (success) return stdout.toString().replace(/\n$/, "");
  throw new ManagerError(
    `git ${args[0]} failed: ${stderr.toString().trim()}`,
    "Run this in the work tree of a git repository.",
  );
}
