import type { Dirent } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Ignore } from "ignore";
import type { Location } from "../../api.d.ts";
import { ManagerError, messageOf } from "../../base/error.ts";
import { DECLARATION_FILE, SOURCE_FILE } from "../../syntax/parse.ts";
import { entriesIn, entryType, findUp, namesIn, realPath, relativePath } from "../../base/paths.ts";
import { Specifiers } from "../../syntax/specifier.ts";
import { didYouMean } from "../../base/suggest.ts";
import { readText } from "../../base/text.ts";

const SKIPPED_FOLDER = /^(?:\..*|node_modules|tests?|__(?:tests|mocks|fixtures|snapshots)__)$/;
const SKIPPED_FILE = /^\.|(?:^|[._])(?:test|spec)\.\w+$|\.test-d\.ts$/;
/** Logs, and the files in which editors keep their state. */
export const LOG_OR_BACKUP = /\.(?:log|sw[a-p]|tmp)$|~$/;

interface Rules {
  folder: string;
  rules: Ignore;
}

/** Which folders a walk enters, by their names, and which files it takes, by their paths. */
interface Choice {
  folder(name: string): boolean;
  file(path: string): boolean;
}

const SOURCES: Choice = {
  folder: (name) => !SKIPPED_FOLDER.test(name),
  file: (path) => SOURCE_FILE.test(path) && !SKIPPED_FILE.test(basename(path)),
};

/** Every file of a project that git does not ignore, apart from installed packages, dot folders and logs. */
export function projectFiles(folder: string): string[] {
  const everything: Choice = {
    folder: (name) => !name.startsWith(".") && name !== "node_modules",
    file: (path) => !LOG_OR_BACKUP.test(path),
  };
  return walkFolder(folder, { file: join(folder, "package.json"), line: 1 }, everything);
}

/** The source files that one call of `manage` names, by their real paths and in a fixed order. */
export function listFiles(path: string, location: Location): string[] {
  const target = resolve(dirname(location.file), path);
  const type = entryType(target);
  if (type === "folder") return withoutTwins(walkFolder(target, location, SOURCES));
  if (type === "file" && SOURCE_FILE.test(target)) return [realPath(target)];
  if (type === "file")
    throw new ManagerError(
      `${path} is not TypeScript or JavaScript.`,
      "List source files. A Markdown file goes in page().",
      location,
    );

  const wild = path.search(/[*?[{]/);
  if (wild >= 0) {
    const fixed = path.slice(0, path.lastIndexOf("/", wild) + 1);
    const root = resolve(dirname(location.file), fixed);
    const glob = new Bun.Glob(path.slice(fixed.length));
    const matching = { ...SOURCES, file: (file: string) => SOURCES.file(file) && glob.match(relativePath(root, file)) };
    const files = entryType(root) === "folder" ? walkFolder(root, location, matching) : [];
    if (files.length > 0) return withoutTwins(files);
    throw new ManagerError(
      `${path} matches no source file.`,
      "Correct the pattern. Tests, specs and git-ignored files are left out.",
      location,
    );
  }
  const module = new Specifiers().resolve(path, location.file);
  if (module && SOURCE_FILE.test(module)) return [module];
  const neighbours = entryType(dirname(target)) === "folder" ? namesIn(dirname(target)) : [];
  throw new ManagerError(
    `There is no ${path} to list.`,
    didYouMean(basename(target), neighbours, "Correct the path: it is relative to this file."),
    location,
  );
}

/** A declaration file beside its implementation declares the same things again. */
function withoutTwins(files: string[]): string[] {
  const stem = (file: string): string => file.replace(/(?:\.d)?\.\w+$/, "");
  const implemented = new Set(files.filter((file) => !DECLARATION_FILE.test(file)).map(stem));
  return files.filter((file) => !DECLARATION_FILE.test(file) || !implemented.has(stem(file)));
}

function rulesIn(folder: string): Rules[] {
  const file = join(folder, ".gitignore");
  // Loaded on demand: only a folder needs it.
  return entryType(file) === "file"
    ? [{ folder, rules: (require("ignore") as typeof import("ignore"))({ ignorecase: false }).add(readText(file)) }]
    : [];
}

function isIgnored(path: string, type: "file" | "folder", inForce: Rules[]): boolean {
  let ignored = false;
  for (const { folder, rules } of inForce) {
    const verdict = rules.test(relativePath(folder, path) + (type === "folder" ? "/" : ""));
    if (verdict.ignored || verdict.unignored) ignored = verdict.ignored;
  }
  return ignored;
}

function walkFolder(root: string, location: Location, choice: Choice): string[] {
  const top = dirname(findUp(root, ".git") ?? findUp(root, "package.json") ?? location.file);
  const above: Rules[] = [];
  for (let at = root; at !== top && at.startsWith(top); at = dirname(at)) above.unshift(...rulesIn(dirname(at)));

  const files = new Set<string>();
  const seen = new Set<string>();
  const visit = (folder: string, inherited: Rules[]): void => {
    const real = realPath(folder);
    if (seen.has(real)) return;
    seen.add(real);
    const inForce = [...inherited, ...rulesIn(folder)];
    for (const entry of entriesOf(folder, location)) {
      const path = join(folder, entry.name);
      const type = typeOf(entry, path);
      if (type === "folder") {
        const upward = entry.isSymbolicLink() && `${real}/`.startsWith(`${realPath(path)}/`);
        if (!upward && choice.folder(entry.name) && !isIgnored(path, type, inForce)) visit(path, inForce);
      } else if (type === "file" && choice.file(path) && !isIgnored(path, type, inForce)) {
        files.add(entry.isSymbolicLink() ? realPath(path) : join(real, entry.name));
      }
    }
  };
  // A folder that is named is wanted, even if git ignores it as a whole.
  visit(root, above.length > 0 && isIgnored(root, "folder", above) ? [] : above);
  return [...files];
}

function typeOf(entry: Dirent, path: string): "file" | "folder" | undefined {
  if (entry.isSymbolicLink()) return entryType(path);
  if (entry.isDirectory()) return "folder";
  return entry.isFile() ? "file" : undefined;
}

function entriesOf(folder: string, location: Location): Dirent[] {
  try {
    return entriesIn(folder).toSorted((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    if (!entryType(folder)) return [];
    throw new ManagerError(`Cannot read the folder ${folder}: ${messageOf(error)}`, "Check its permissions.", location);
  }
}
