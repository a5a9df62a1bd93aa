// Puts the base's tests into the copy of today's code.
import { dirname, join, relative } from "node:path";
import { entryType, relativePath } from "../../../base/paths.ts";
import { entriesOf } from "../../copy/entries.ts";
import type { Sides } from "./behaviour.ts";
import type { Library } from "./library.ts";

const TEST_FILE = /(?:^|\/)(?:tests?|specs?|fixtures?|__\w+__)(?:\/|\.\w+$)|[._-](?:test|spec|test-d)\.\w+$|\.snap$/;
/** These say how the base's tests are run, and so stay the base's. */
const SETTINGS = /(?:^|\/)(?:package\.json|(?:vitest|jest|ava)\.[\w.]+|\.mocharc[\w.]*|bunfig\.toml)$/;

/** `path` is relative to the package. */
export function isTestFile(path: string): boolean {
  return TEST_FILE.test(path);
}

/** The files below a folder, apart from installed packages. */
export function filesIn(folder: string): string[] {
  return entriesOf(folder).flatMap((entry) => {
    if (entry.isDirectory()) return entry.name === "node_modules" ? [] : filesIn(join(folder, entry.name));
    return entry.isFile() ? [join(folder, entry.name)] : [];
  });
}

/**
 * Replaces today's tests and their settings by the base's. `baseFiles` are the files that the base had before any script
 * ran in it, so that nothing of its build comes along.
 */
export function bringOldTests(sides: Sides, library: Library, baseFiles: string[], specFiles: string[]): void {
  const { disk } = sides.today;
  const [base, today] = [sides.base.pathOf(sides.folder), sides.today.pathOf(sides.folder)];
  for (const file of filesIn(today)) {
    if (isTestFile(relativePath(today, file)) && !library.isTodaysCode(file)) disk.remove(file);
  }
  for (const file of baseFiles) {
    const [name, target] = [relativePath(base, file), join(today, relative(base, file))];
    // A file of the library that today's release lacks must not answer for it.
    if (library.isBaseCode(file) || library.isTodaysCode(target) || !entryType(file)) continue;
    const isForTests = isTestFile(name) || SETTINGS.test(name) || specFiles.includes(file);
    const isBlocked = entryType(dirname(target)) === "file";
    if (!isBlocked && (isForTests || !entryType(target))) disk.copy(file, target);
  }
  // The old tests import an entry point where it was.
  for (const { base: file, today: entry } of library.entries) {
    const oldPlace = join(today, relative(base, file.path));
    if (!entry || oldPlace === entry) continue;
    const specifier = JSON.stringify(`./${relativePath(dirname(oldPlace), entry)}`);
    const hasDefault = file.facts.exports.some(({ name }) => name === "default");
    const asModule = `export * from ${specifier}; ${hasDefault ? `export { default } from ${specifier};` : ""}`;
    disk.write(oldPlace, file.facts.isModule ? asModule : `module.exports = require(${specifier});`);
  }
}
