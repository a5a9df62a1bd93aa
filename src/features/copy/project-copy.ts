import { readlinkSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { basename, delimiter, dirname, isAbsolute, join, parse, relative, resolve, sep } from "node:path";
import type { OwnFolder } from "../../base/disk.ts";
import type { Environment } from "../../base/environment.ts";
import { ManagerError } from "../../base/error.ts";
import { LIMITS } from "../../base/limits.ts";
import { entryType, folderAndParents, isWithin, packageOf, realPath } from "../../base/paths.ts";
import { entriesOf, isReadable, lstatOf, oversized } from "./entries.ts";
import { projectRoot } from "./root.ts";

const PACKAGES = "node_modules";
/** Vite and tsc keep their state in these folders of node_modules, and make them again if they are missing. */
const CACHES = /^\.(?:vite|tmp)/;
/** These variables describe the process that started Manager, and not the project. */
const OWN_VARIABLES = /^(?:MANAGER_|npm_package_json$|TMPDIR$)/;

/** A folder whose files stand in the copy in place of the folder `at`. Mostly the two are the same. */
interface Part {
  source: string;
  at: string;
}

/**
 * A copy of a project in a temporary folder, in which its scripts can build, install and delete as they like.
 *
 * The copy repeats the whole path of each file below that folder, so relative paths keep their meaning. Every symbolic
 * link leads to a place in the copy, and what it points at is copied too. The only links that leave the copy are those
 * to installed packages, each of which has its own link in a real node_modules folder.
 */
export class ProjectCopy {
  /** Every write into the copy goes through this. */
  readonly disk: OwnFolder;
  /** Tells the user what was too large to copy. */
  readonly notes: string[] = [];
  readonly #parts: Part[] = [];
  readonly #leftOut = new Set<string>();
  readonly #packageFolders = new Set<string>();

  constructor(disk: OwnFolder) {
    this.disk = disk;
  }

  /** Where a file of the project is in the copy. */
  pathOf(original: string): string {
    const { root } = parse(original);
    return join(this.disk.path, root.replace(/\W/g, ""), original.slice(root.length));
  }

  /** The file of the project that a path in the copy stands for. Any other path is returned as it is. */
  originalOf(path: string): string {
    const roots = this.#parts.map(({ at }) => parse(at).root);
    const root = roots.find((one) => isWithin(this.pathOf(one), path));
    return root ? join(root, relative(this.pathOf(root), path)) : path;
  }

  /** Whether a path of the project is inside one of the folders that were copied. */
  holds(original: string): boolean {
    return !!this.#partAt(original);
  }

  /** Makes a second copy of the project, with all that scripts have built in this one. */
  clone(disk: OwnFolder): ProjectCopy {
    const clone = new ProjectCopy(disk);
    clone.#parts.push(...this.#parts.map(({ at }) => ({ source: this.pathOf(at), at })));
    for (const { at } of this.#parts) clone.#copy(this.pathOf(at), at);
    return clone;
  }

  /**
   * Moves this process into the copy of a folder, until the result is disposed. The workers that run a spec's tests
   * share the working directory, and start from the environment.
   */
  enter(folder: string): Disposable {
    const [cwd, before] = [process.cwd(), { ...process.env }];
    const inCopy = this.environment(before);
    process.chdir(this.disk.folder(this.pathOf(folder)).path);
    Object.assign(process.env, inCopy, { PWD: process.cwd() });
    return {
      [Symbol.dispose](): void {
        process.chdir(cwd);
        for (const name of [...Object.keys(inCopy), "PWD"]) delete process.env[name];
        Object.assign(process.env, before);
      },
    };
  }

  /** A text in which paths of the copy are relative to one of `folders`, or else are those of the project. */
  withoutPaths(text: string, folders: string[]): string {
    const shortened = folders.reduce((rest, folder) => rest.replaceAll(this.pathOf(folder) + sep, ""), text);
    return shortened.replaceAll(this.disk.path, "");
  }

  /** An error from work in the copy, with the project's own paths. The copy is gone by the time that the user reads it. */
  originalError(error: unknown): unknown {
    if (!(error instanceof ManagerError)) return error;
    const { message, fix, location } = error;
    return new ManagerError(
      this.withoutPaths(message, []),
      fix,
      location && { ...location, file: this.originalOf(location.file) },
    );
  }

  /** Undoes `environment`, as far as it has changed paths. */
  originalEnvironment(given: Environment): Environment {
    return withPaths(given, (path) => this.originalOf(path));
  }

  /** An environment for commands in the copy, in which no variable names a place that has been copied. */
  environment(given: Environment): Environment {
    const isCopied = (path: string): boolean => !!this.#partAt(path) && !!lstatOf(this.pathOf(path));
    return {
      ...withPaths(given, (path) => (isCopied(path) ? this.pathOf(path) : path)),
      // git must not find a repository that happens to hold the temporary folder.
      GIT_CEILING_DIRECTORIES: this.disk.path,
      // pnpm would see that the project has moved, and install its packages again.
      pnpm_config_verify_deps_before_run: "false",
    };
  }

  /** Declares that the folder `at` is filled by the caller, so that nothing else is copied there. */
  reserve(at: string, source = at): void {
    this.#parts.push({ source, at });
    this.disk.folder(this.pathOf(at));
  }

  /** Copies a folder with all that is in it, to its own place or in place of the folder `at`. */
  addFolder(source: string, at = source): void {
    this.reserve(at, source);
    this.#copyEntries(source, at);
  }

  /** Copies a file or folder that the project does not own, such as a build or a linked package, unless it is too large. */
  addExtra(path: string): void {
    if (this.#fits(path)) this.#copy(path, path);
  }

  /** Keeps those of some files and folders out of the copy that are too large. */
  leaveOutIfLarge(paths: string[]): void {
    for (const path of paths) this.#fits(path);
  }

  /** Makes sure that a file or folder is in the copy, wherever it lies. Unless `alone`, it gets what it needs from above. */
  reach(path: string, { alone = false } = {}): void {
    if (this.#partAt(path) || !entryType(path) || !this.#fits(path)) return;
    this.#parts.push({ source: path, at: path });
    this.#copy(path, path);
    if (alone) return;
    this.addPackagesAbove(dirname(path));
    this.addSettingsAbove(path);
  }

  /** Adds the JSON files of the folders above a path, such as a tsconfig that it extends. It stops below the home folder. */
  addSettingsAbove(path: string): void {
    const shared = [homedir(), tmpdir()].map(realPath);
    for (const folder of folderAndParents(dirname(path))) {
      // A folder that holds the base of a comparison must not get today's settings.
      const holdsOther = this.#parts.some(
        ({ source, at }) => source !== at && isWithin(folder, at) && basename(at) !== PACKAGES,
      );
      if (holdsOther || shared.some((one) => isWithin(folder, one))) return;
      for (const entry of entriesOf(folder))
        if (entry.isFile() && /\.jsonc?$/.test(entry.name)) this.reach(join(folder, entry.name), { alone: true });
    }
  }

  /** Adds the installed packages of a folder and of the folders above it. */
  addPackagesAbove(folder: string): void {
    for (const one of folderAndParents(folder)) this.addPackages(join(one, PACKAGES), one);
  }

  /** Gives the folder `owner` a link to each package in `source` that it does not have yet. */
  addPackages(source: string, owner: string): void {
    const at = join(owner, PACKAGES);
    if (this.#packageFolders.has(`${source}\n${at}`) || entryType(source) !== "folder") return;
    this.#packageFolders.add(`${source}\n${at}`);
    if (lstatOf(this.pathOf(at))?.isSymbolicLink()) this.disk.remove(this.pathOf(at));
    const real = realPath(source);
    if (this.#placeOf(real) !== at) this.#parts.push({ source: real, at });
    this.disk.folder(this.pathOf(at));
    this.#linkPackages(real, at);
  }

  /** Gives a folder of the copy the packages that today's project has installed in it, below it and above it. */
  addInstalled(at: string): void {
    const folders = [at];
    for (const folder of folders) {
      for (const entry of entriesOf(this.pathOf(folder)))
        if (entry.isDirectory() && entry.name !== PACKAGES) folders.push(join(folder, entry.name));
      this.addPackages(join(folder, PACKAGES), folder);
    }
    this.addPackagesAbove(at);
  }

  /** Leads into the copy the symbolic links that git or an archive has written in a reserved folder. */
  redirectLinks(at: string): void {
    for (const entry of entriesOf(this.pathOf(at))) {
      const path = join(at, entry.name);
      if (entry.isDirectory()) this.redirectLinks(path);
      else if (entry.isSymbolicLink()) this.#link(resolve(at, readlinkSync(this.pathOf(path))), path);
    }
  }

  #partAt(path: string): Part | undefined {
    return this.#parts.find(({ at }) => isWithin(at, path));
  }

  #copyEntries(source: string, at: string): void {
    for (const { name } of entriesOf(source)) {
      const isReserved = name !== PACKAGES && this.#parts.some((part) => part.at === join(at, name));
      if (!isReserved) this.#copy(join(source, name), join(at, name));
    }
  }

  /** What is in the copy already is kept. Pipes, sockets and files that cannot be read are left out. */
  #copy(source: string, at: string): void {
    const stats = lstatOf(source);
    const name = basename(at);
    if (!stats || name === ".git" || this.#isLeftOut(source)) return;
    const present = lstatOf(this.pathOf(at));
    const isLinkedFromOutside = stats.isSymbolicLink() && !this.#placeOf(realPath(source));
    if (name === PACKAGES && (stats.isDirectory() || isLinkedFromOutside)) this.addPackages(source, dirname(at));
    else if (stats.isDirectory() && (!present || present.isDirectory())) {
      this.disk.folder(this.pathOf(at));
      this.#copyEntries(source, at);
    } else if (present) return;
    else if (stats.isSymbolicLink()) this.#link(resolve(dirname(source), readlinkSync(source)), at);
    else if (stats.isFile() && isReadable(source)) this.disk.copy(source, this.pathOf(at));
  }

  /** The temporary folder that holds this copy may be inside the project. */
  #isLeftOut(source: string): boolean {
    return this.#leftOut.has(source) || (isWithin(source, this.disk.path) && basename(source).startsWith("manager-"));
  }

  #linkPackages(source: string, at: string): void {
    for (const entry of entriesOf(source)) {
      const [from, to] = [join(source, entry.name), join(at, entry.name)];
      if (CACHES.test(entry.name) || (entry.name === ".cache" && oversized(from).length > 0)) continue;
      if (!entry.isDirectory() || entry.name.startsWith(".")) this.#copy(from, to);
      else if (entry.name.startsWith("@")) this.#linkPackages(from, to);
      else if (!lstatOf(this.pathOf(to))) this.disk.link(from, this.pathOf(to));
    }
  }

  /** Makes a link at the place `at` that leads to the copy of `target`. */
  #link(target: string, at: string): void {
    const real = realPath(target);
    const place = this.#placeOf(target) ?? this.#placeOf(real);
    if (!place && isInstalled(real)) return this.disk.link(real, this.pathOf(at));
    this.disk.link(this.pathOf(place ?? real), this.pathOf(at));
    if (place || this.#partAt(real)) return;
    // A linked package may need the rest of its own repository.
    const root = entryType(join(real, "package.json")) ? projectRoot(real) : real;
    const isApart = !this.#parts.some(({ at: other }) => isWithin(root, other));
    this.reach(isApart && !oversized(root).includes(root) ? root : real);
  }

  /** The place that a path is copied to, if it is inside the source of a part. The innermost part counts. */
  #placeOf(path: string): string | undefined {
    const holders = this.#parts.filter(({ source }) => isWithin(source, path));
    const [part] = holders.toSorted((a, b) => b.source.length - a.source.length);
    return part && join(part.at, relative(part.source, path));
  }

  #fits(path: string): boolean {
    if (this.#leftOut.has(path)) return false;
    for (const large of oversized(path).filter((one) => !this.#leftOut.has(one))) {
      this.#leftOut.add(large);
      this.notes.push(
        `${large} is left out of the project's copy, as it has more than ${LIMITS.copiedBytes / 2 ** 20} MB or ${LIMITS.copiedFiles} files.`,
      );
    }
    return !this.#leftOut.has(path);
  }
}

/** Changes each absolute path that a variable holds, alone or in a list such as PATH. */
function withPaths(environment: Environment, change: (path: string) => string): Environment {
  const changed = (value: string): string =>
    value
      .split(delimiter)
      .map((part) => (isAbsolute(part) ? change(part) : part))
      .join(delimiter);
  return Object.fromEntries(
    Object.entries(environment).map(([name, value]) => [
      name,
      !value || OWN_VARIABLES.test(name) ? value : changed(value),
    ]),
  );
}

/** Whether a path is inside a package that a package manager has installed. */
function isInstalled(path: string): boolean {
  const name = packageOf(path)?.name;
  return !!name && !name.startsWith(".");
}
