import { basename, dirname, join } from "node:path";
import { isInOtherPackage } from "../../base/paths.ts";
import { identifierOf } from "../../base/text.ts";
import { readJsonc } from "../packages/sources.ts";
import type { SourceFile, Target } from "./resolver.ts";

/** Whether a file is of an installed package that another one passes on. */
export function isBorrowed(file: SourceFile, by: SourceFile): boolean {
  return isInOtherPackage(file.path, by.path);
}

/** A default export goes by its declaration's name. Where that has none, a package's main one goes by the package's. */
export function defaultName({ declaration, file }: Target, importPath: string | undefined): string | undefined {
  if (!declaration?.anonymous || !basename(file.path).startsWith("index.")) return declaration?.name;
  const named: unknown = importPath ?? readJsonc(join(dirname(file.path), "package.json")).name;
  return typeof named === "string" && named ? identifierOf(basename(named)) : declaration.name;
}
