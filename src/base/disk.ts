// Every write and removal that Manager makes goes through this file, and the linter holds the others to that.
// The probe uses it inside the project's test runner, so it has to work under Node too.
import * as fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { ManagerError, messageOf } from "./error.ts";
import { isWithin, realPath } from "./paths.ts";

const BUFFER_CHARACTERS = 256 * 1024;
const PERMISSION_BITS = 0o7777;
const NO_ROOM = new Set(["ENOSPC", "EDQUOT", "EFBIG"]);

/**
 * A folder that belongs to Manager, such as a temporary folder or the cache. Each method refuses a path that a symbolic
 * link or `..` takes outside the folder. A relative path starts at the folder.
 */
export class OwnFolder {
  readonly path: string;

  /** Creates the folder if it is missing. */
  constructor(path: string) {
    writing(path, () => fs.mkdirSync(path, { recursive: true, mode: 0o700 }));
    this.path = realPath(path);
  }

  /** Creates a folder whose path is `prefix` and some random letters. */
  static unique(prefix: string): OwnFolder {
    return new OwnFolder(writing(dirname(prefix), () => fs.mkdtempSync(prefix)));
  }

  /** Creates a folder inside this one, if it is missing. */
  folder(path: string): OwnFolder {
    return new OwnFolder(this.#checked(realPath(resolve(this.path, path))));
  }

  /** Writes a new file. A link or a file at that path is replaced, and never written through. */
  write(path: string, content: string | Uint8Array, mode?: number): void {
    this.#create(path, (file) => fs.writeFileSync(file, content, { flag: "wx", mode: mode ?? 0o666 }));
  }

  /** Copies a file with its times, which build tools compare to decide what is up to date. */
  copy(source: string, path: string): void {
    this.#create(path, (file) => {
      fs.copyFileSync(source, file, fs.constants.COPYFILE_FICLONE);
      const { atimeMs, mtimeMs } = fs.statSync(source);
      fs.utimesSync(file, atimeMs / 1000, mtimeMs / 1000);
    });
  }

  link(target: string, path: string): void {
    this.#create(path, (file) => fs.symlinkSync(target, file, "junction"));
  }

  /** Creates an empty file, and returns a descriptor that reads it and appends to it. */
  openLog(path: string): number {
    return this.#create(path, (file) => fs.openSync(file, "ax+"));
  }

  async unpack(tarball: Uint8Array): Promise<void> {
    await new Bun.Archive(tarball).extract(this.path);
  }

  rename(from: string, to: string): void {
    fs.renameSync(this.#checked(from), this.#checked(to));
  }

  /** Removes a file, a link or a folder with its content. No link is followed. */
  remove(path: string): void {
    fs.rmSync(this.#checked(path), { recursive: true, force: true, maxRetries: 3 });
  }

  #create<T>(path: string, create: (file: string) => T): T {
    const file = this.#checked(path);
    return writing(file, () => {
      if (fs.lstatSync(file, { throwIfNoEntry: false })) this.remove(file);
      else fs.mkdirSync(dirname(file), { recursive: true });
      return create(file);
    });
  }

  #checked(path: string): string {
    const absolute = resolve(this.path, path);
    const real = join(realPath(dirname(absolute)), basename(absolute));
    if (isWithin(this.path, real)) return real;
    throw new ManagerError(
      `Manager will not change ${real}, which is outside its own folder ${this.path}.`,
      "Look for a symbolic link that a script has made there. If there is none, please report this.",
    );
  }
}

/** A file that the user has asked Manager to write or change: an output, a hook, or a source file under `--update`. */
export const namedFile = {
  /** It throws if the file exists. */
  create: (file: string, content: string): void => writing(file, () => fs.writeFileSync(file, content, { flag: "wx" })),
  rename: (from: string, to: string): void => writing(to, () => fs.renameSync(from, to)),
  makeExecutable: (file: string): void => writing(file, () => fs.chmodSync(file, 0o755)),
  /** It removes no folder, and follows no link. */
  remove: (file: string): void => writing(file, () => fs.rmSync(file, { force: true })),
};

export interface FileContent {
  path: string;
  chunks: () => Iterable<string | Uint8Array>;
}

/** Streams every output to a file beside it, and replaces the old files only when all the new ones are complete. */
export function writeOutputs(outputs: FileContent[]): void {
  const staged: { temporary: string; target: string }[] = [];
  const stage = ({ path, chunks }: FileContent): void => {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    if (isDevice(path, stats)) return stream(fs.openSync(path, "a"), chunks());
    const target = realPath(path);
    const temporary = join(dirname(target), `.${basename(target).slice(0, 60)}.${crypto.randomUUID().slice(0, 8)}.tmp`);
    fs.mkdirSync(dirname(target), { recursive: true });
    const descriptor = fs.openSync(temporary, "wx", stats?.mode);
    staged.push({ temporary, target });
    stream(descriptor, chunks());
  };
  try {
    for (const output of outputs) writing(output.path, () => stage(output));
    for (const { temporary, target } of staged) writing(target, () => replace(target, temporary));
  } catch (error) {
    for (const { temporary } of staged) fs.rmSync(temporary, { force: true });
    throw error;
  }
}

/** A device or a pipe, such as /dev/stdout, is written to and never replaced. */
export function isDevice(path: string, stats: fs.Stats | undefined): boolean {
  return (!!stats && !stats.isFile()) || path.startsWith("/dev/std");
}

/** Runs a write, and turns the system's error into one that names the path and the cause. */
function writing<T>(path: string, write: () => T): T {
  try {
    return write();
  } catch (error) {
    if (!(error instanceof Error && "errno" in error)) throw error;
    throw new ManagerError(
      `Cannot write ${path}: ${messageOf(error).split(",", 1)[0]}.`,
      NO_ROOM.has(String(Reflect.get(error, "code")))
        ? "Free some space there. For temporary files, TMPDIR can name a folder on another disk."
        : "Check that its folder may be written to, or choose another place.",
    );
  }
}

/** Gives `target` the content of `temporary`. An existing file keeps its mode, its owner and its hard links. */
function replace(target: string, temporary: string): void {
  const old = fs.statSync(target, { throwIfNoEntry: false });
  if (!old || (old.nlink === 1 && copyRights(old, temporary))) {
    fs.renameSync(temporary, target);
    return;
  }
  // A rename would lose a link or the owner, so the file itself is rewritten.
  const content = fs.readFileSync(temporary);
  fs.rmSync(temporary);
  const descriptor = fs.openSync(target, "r+");
  try {
    fs.writeFileSync(descriptor, content);
    fs.ftruncateSync(descriptor, content.length);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Returns false if this user may not give a file that owner. */
function copyRights({ uid, gid, mode }: fs.Stats, file: string): boolean {
  try {
    const own = fs.statSync(file);
    if (own.uid !== uid || own.gid !== gid) fs.chownSync(file, uid, gid);
    fs.chmodSync(file, mode & PERMISSION_BITS);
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
      fs.writeFileSync(descriptor, pending);
      if (typeof chunk !== "string") fs.writeFileSync(descriptor, chunk);
      pending = "";
    }
    fs.writeFileSync(descriptor, pending);
  } finally {
    fs.closeSync(descriptor);
  }
}
