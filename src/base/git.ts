import type { Environment } from "./environment.ts";

export interface GitResult {
  /** What the command printed, without the last line end. It is undefined if the command failed. */
  output: string | undefined;
  /** Why it failed. */
  error: string;
}

/** Runs git without the optional locks, by which even a reading command would rewrite the index. */
export function runGit(cwd: string, args: string[], env: Environment = process.env): GitResult {
  if (!Bun.which("git")) return { output: undefined, error: "git is not installed" };
  const { success, stdout, stderr } = Bun.spawnSync(["git", "--no-optional-locks", ...args], { cwd, env });
  return { output: success ? stdout.toString().replace(/\n$/, "") : undefined, error: stderr.toString().trim() };
}

/** What a git command prints, or undefined if it fails. */
export function askGit(cwd: string, ...args: string[]): string | undefined {
  return runGit(cwd, args).output;
}

/** The records in the output of a command that was given `-z`. */
export function gitRecords(output: string | undefined): string[] {
  return (output ?? "").split("\0").filter(Boolean);
}
