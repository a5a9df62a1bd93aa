import {
  chmodSync,
  chownSync,
  closeSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { ManagerError, messageOf } from "./error.ts";
import { realPath } from "./paths.ts";
import { expectedKind } from "./earlier-output.ts";

export interface Output {
  /** The option that names it. */
  option: string;
  path: string;
  chunks: () => Iterable<string | Uint8Array>;
}

const BUFFER_CHARACTERS = 256 * 1024;

const PERMISSION_BITS = 0o7777;

/** Refuses an output that would replace an input, a folder, another output, or any file that is not of its kind. */
export function checkOutputs(outputs: Omit<Output, "chunks">[], inputs: ReadonlySet<string>): void {
  const taken = new Map<string, string>();
  for (const { option, path } of outputs) {
    const flag = `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    const real = realPath(path);
    const refuse = (clash: string, fix = `Give ${flag} another file name.`): never => {
      throw new ManagerError(`The output ${path} is ${clash}.`, fix);
    };
    const stats = statsOf(real);
    if (stats?.isDirectory()) refuse("a folder");
    if (inputs.has(real)) refuse("one of the inputs");
    if (taken.has(real)) refuse(`also what ${taken.get(real)} names`);
    const expected = stats && !isDevice(path, stats) && expectedKind(option, real);
    if (expected)
      refuse(
        `an existing file that is not ${expected}`,
        `${flag} takes the name of the file to write. Give it another name, or delete that file first.`,
      );
    taken.set(real, flag);
  }
}

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined; // If the path cannot be written either, the write reports that.
  }
}

/** A device or a pipe, such as /dev/stdout, is written to and never replaced. */
function isDevice(path: string, stats: Stats | undefined): boolean {
  return (!!stats && !stats.isFile()) || path.startsWith("/dev/std");
}

/** Streams every output to a file beside it, and replaces the old files only when all the new ones are complete. */
export function writeOutputs(outputs: Output[]): void {
  const staged: { temporary: string; target: string }[] = [];
  let current = "";
  try {
    for (const { path, chunks } of outputs) {
      current = path;
      const stats = statSync(path, { throwIfNoEntry: false });
      if (isDevice(path, stats)) {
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
    for (const { temporary, target } of staged) {
      current = target;
      replace(target, temporary);
    }
  } catch (error) {
    for (const { temporary } of staged) rmSync(temporary, { force: true });
    if (!(error instanceof Error && "errno" in error)) throw error;
    throw new ManagerError(
      `Cannot write ${current}: ${messageOf(error).split(",", 1)[0]}.`,
      "Free some space, check the folder's permissions, or choose another place.",
    );
  }
}

/** Gives `target` the content of `temporary`. An existing file keeps its mode, its owner and its hard links. */
function replace(target: string, temporary: string): void {
  const old = statsOf(target);
  if (!old || (old.nlink === 1 && copyRights(old, temporary))) {
    renameSync(temporary, target);
    return;
  }
  // A rename would lose a link or the owner, so the file itself is rewritten.
  const content = readFileSync(temporary);
  rmSync(temporary);
  const descriptor = openSync(target, "r+");
  try {
    writeFileSync(descriptor, content);
    ftruncateSync(descriptor, content.length);
  } finally {
    closeSync(descriptor);
  }
}

/** Returns false if this user may not give a file that owner. */
function copyRights({ uid, gid, mode }: Stats, file: string): boolean {
  try {
    const own = statSync(file);
    if (own.uid !== uid || own.gid !== gid) chownSync(file, uid, gid);
    chmodSync(file, mode & PERMISSION_BITS);
    return true;
  } catch {
    return false;
  }
}

function stream(descriptor: number, chunks: Iterable<string | Uint8Array>): void {
  try {
    let pending = "";
    for (const chunk of chunks) {
      if (typeof chunk === "string") {
        pending += chunk;
        if (pending.length < BUFFER_CHARACTERS) continue;
      }
      writeFileSync(descriptor, pending);
      if (typeof chunk !== "string") writeFileSync(descriptor, chunk);
      pending = "";
    }
    writeFileSync(descriptor, pending);
  } finally {
    closeSync(descriptor);
  }
}
