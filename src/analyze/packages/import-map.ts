// Deno's import maps: the `imports` of deno.json, or the file that its `importMap` names.
import { dirname, join, resolve } from "node:path";
import { entryType } from "../../base/paths.ts";
import { readJsonc } from "./sources.ts";

export function denoConfigIn(folder: string): Record<string, any> {
  const file = ["deno.json", "deno.jsonc"].map((name) => join(folder, name)).find(entryType);
  return file ? readJsonc(file) : {};
}

/** The import map of one folder, with absolute paths in place of relative ones. */
export function importMapIn(folder: string): [key: string, target: string][] {
  const config = denoConfigIn(folder);
  const file = typeof config.importMap === "string" ? resolve(folder, config.importMap) : undefined;
  const { imports } = file ? readJsonc(file) : config;
  const base = file ? dirname(file) : folder;
  return Object.entries(Object(imports)).flatMap(([key, target]): [string, string][] =>
    typeof target === "string" ? [[key, target.startsWith(".") ? join(base, target) : target]] : [],
  );
}

/** The longest key wins. A key that names a package also maps the subpaths of that package. */
export function applyImportMap(map: ReadonlyMap<string, string>, specifier: string): string {
  if (map.has(specifier)) return map.get(specifier)!;
  const covers = ([key, target]: [string, string]): boolean =>
    key.endsWith("/") ? specifier.startsWith(key) : /^(?:npm|jsr):/.test(target) && specifier.startsWith(`${key}/`);
  const [found] = [...map].filter(covers).toSorted(([a], [b]) => b.length - a.length);
  return found ? found[1] + specifier.slice(found[0].length) : specifier;
}
