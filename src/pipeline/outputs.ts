import { closeSync, mkdirSync, openSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { ManagerError, messageOf } from "../source/error.ts";
import { entryType, realPath } from "../source/paths.ts";

export interface Output {
  /** The option that names it. */
  option: string;
  path: string;
  chunks: () => Iterable<string | Uint8Array>;
}

const BUFFER_CHARACTERS = 256 * 1024;

/** Refuses an output that would replace an input, a folder or another output. */
export function checkOutputs(outputs: Omit<Output, "chunks">[], inputs: ReadonlySet<string>): void {
  const taken = new Map<string, string>();
  for (const { option, path } of outputs) {
    const real = realPath(path);
    const clash =
      entryType(real) === "folder"
        ? "a folder"
        : inputs.has(real)
          ? "one of the inputs"
          : taken.has(real) && `also what --${taken.get(real)} names`;
    if (clash) throw new ManagerError(`The output ${path} is ${clash}.`, `Give --${option} another file name.`);
    taken.set(real, option);
  }
}

/** Streams every output to a file beside it, and replaces the old files only when all the new ones are complete. */
export function writeOutputs(outputs: Output[]): void {
  const staged: { temporary: string; target: string }[] = [];
  let current = "";
  try {
    for (const { path, chunks } of outputs) {
      current = path;
      const stats = statSync(path, { throwIfNoEntry: false });
      // A device or a pipe, such as /dev/stdout, is written to and never replaced.
      if ((stats && !stats.isFile()) || path.startsWith("/dev/std")) {
        stream(openSync(path, "a"), chunks());
        continue;
      }
      const target = realPath(path);
      const temporary = join(
        dirname(target),
        `.${basename(target).slice(0, 60)}.${crypto.randomUUID().slice(0, 8)}.tmp`,
      );
      mkdirSync(dirname(target), { recursive: true });
      const descriptor = openSync(temporary, "wx", stats?.mode);
      staged.push({ temporary, target });
      stream(descriptor, chunks());
    }
    for (const { temporary, target } of staged) renameSync(temporary, (current = target));
  } catch (error) {
    for (const { temporary } of staged) rmSync(temporary, { force: true });
    if (!(error instanceof Error && "errno" in error)) throw error;
    throw new ManagerError(
      `Cannot write ${current}: ${messageOf(error).split(",", 1)[0]}.`,
      "Free some space, check the folder's permissions, or choose another place.",
    );
  }
}

function stream(descriptor: number, chunks: Iterable<string | Uint8Array>): void {
  try {
    let pending = "";
    for (const chunk of chunks) {
      if (typeof chunk === "string" && (pending += chunk).length < BUFFER_CHARACTERS) continue;
      writeFileSync(descriptor, pending);
      if (typeof chunk !== "string") writeFileSync(descriptor, chunk);
      pending = "";
    }
    writeFileSync(descriptor, pending);
  } finally {
    closeSync(descriptor);
  }
}
