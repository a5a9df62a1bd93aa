import { readdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { FirstSpec } from "../../model/spec.ts";
import { ManagerError } from "../../base/error.ts";
import { SOURCE_FILE } from "../../syntax/parse.ts";
import { entryType, findUp, readManifest, realPath } from "../../base/paths.ts";
import { didYouMean } from "../../base/suggest.ts";

/** The name of the default spec in a project where Jest would take spec.ts for a test. */
export const SPEC_BESIDE_JEST = "spec.manager.ts";

/** The spec that a folder stands for: the one that its package.json names, its own, or else its package's. */
export function defaultSpec(folder: string): string {
  const manifest = findUp(folder, "package.json");
  const named = manifest && readManifest(manifest).manager;
  const firstIn = (home: string, names: string[]): string | undefined =>
    names.map((name) => join(home, name)).find((file) => entryType(file) === "file");
  const own = firstIn(folder, [SPEC_BESIDE_JEST, "spec.ts", "spec.js"]);
  if (typeof named === "string" && (!own || dirname(manifest!) === folder)) return resolve(dirname(manifest!), named);
  const above = manifest && firstIn(dirname(manifest), [SPEC_BESIDE_JEST, "spec.ts"]);
  return own ?? above ?? join(folder, "spec.ts");
}

/** Like `findSpec`. With none given and none to be found, it gives where the first would be, if there is code to list. */
export function specOrFirst(given: string | undefined, words: string[] = []): string {
  const first = join(realPath(process.cwd()), "spec.ts");
  if (given !== undefined || entryType(defaultSpec(process.cwd())) || defaultSpec(dirname(first)) !== first)
    return findSpec(given, words);
  return impliedSpec(first)?.listed ? first : findSpec(given, words);
}

/** The real path of the spec to run. `words` are what else a mistyped name may have been meant as. */
export function findSpec(given: string | undefined, words: string[] = []): string {
  const path = resolve(given ?? ".");
  const file = entryType(path) === "folder" ? defaultSpec(path) : path;
  if (entryType(file) === "file") {
    if (SOURCE_FILE.test(file)) return realPath(file);
    throw new ManagerError(`${given ?? file} is not TypeScript or JavaScript.`, "Give the path of a spec file.");
  }
  const neighbours =
    entryType(dirname(file)) === "folder" ? readdirSync(dirname(file)).filter((name) => SOURCE_FILE.test(name)) : [];
  const otherwise = "Give the path of a spec, or write a first one with `manager init`.";
  throw new ManagerError(
    `There is no spec ${file === path ? given : file}.`,
    file === path ? didYouMean(basename(file), [...words, ...neighbours], otherwise) : otherwise,
  );
}

/** What stands for a spec file that is not there. */
export function impliedSpec(specFile: string): FirstSpec | undefined {
  if (entryType(specFile)) return undefined;
  // Loaded on demand: most runs have a spec.
  const { firstSpecOf } = require("./first-spec.ts") as typeof import("./first-spec.ts");
  return firstSpecOf(dirname(specFile));
}
