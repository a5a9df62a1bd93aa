import { sep } from "node:path";
import type { Location } from "../api.d.ts";
import { ManagerError } from "../base/error.ts";
import { realPath, relativePath } from "../base/paths.ts";
import { githubCommand } from "../output/terminal/findings.ts";
import { Exit } from "../output/conclusion.ts";
import { stderr, stdout } from "./streams.ts";

/** A path that the reader can open from the working directory. */
export function nearby(file: string): string {
  const path = relativePath(process.cwd(), file);
  return path.length < file.length ? path : file;
}

/** A place as GitHub wants it, if this is a step of GitHub Actions. */
export function githubPlace(): ((location: Location) => Location) | undefined {
  const { GITHUB_ACTIONS, GITHUB_WORKSPACE } = process.env;
  if (GITHUB_ACTIONS !== "true") return undefined;
  const root = realPath(GITHUB_WORKSPACE || process.cwd());
  return ({ file, line }) => ({ file: relativePath(root, file), line });
}

/** The place, the cause and the fix. */
export function errorLines(error: unknown): [cause: string, fix: string] {
  if (!(error instanceof ManagerError))
    return [
      error instanceof Error ? (error.stack ?? error.message) : String(error),
      "This is a fault in Manager. Please report it with the spec that shows it.",
    ];
  const here = process.cwd() + sep;
  const place = error.location ? `${nearby(error.location.file)}:${error.location.line}: ` : "";
  return [place + (here.length > 2 ? error.message.replaceAll(here, "") : error.message), error.fix];
}

export function reportError(error: unknown, debug: boolean): Exit {
  const { paint } = stderr;
  const [cause, fix] = errorLines(error);
  stderr.write(`${paint("Error", "bold", "red")}  ${paint(cause)}\n       ${paint(fix)}\n`);
  if (!(error instanceof ManagerError)) return Exit.couldNotRun;
  if (debug && error.stack) stderr.write(`${paint(error.stack, "faint")}\n`);
  const place = githubPlace();
  if (place && error.location)
    stdout.write(githubCommand("error", "Manager could not run", `${error.message}\n${fix}`, place(error.location)));
  return Exit.couldNotRun;
}
