// Reads what a manifest says of its entry points, as Node, TypeScript, pnpm and Deno do.
import { basename, posix } from "node:path";
import { readManifest } from "../../base/paths.ts";
import { DECLARATION_FILE } from "../../syntax/parse.ts";
import { readJsonc } from "./sources.ts";

export const MANIFESTS = ["package.json", "jsr.json", "jsr.jsonc", "deno.json", "deno.jsonc"];

const CONDITIONS = new Set(["types", "bun", "node", "import", "module-sync", "require", "default"]);
/** The version that `typesVersions` and conditions such as `types@>=5.0` are compared with. */
const TYPESCRIPT_VERSION = "7.1.0";

type Fields = Record<string, any>;

export function fieldsOf(manifest: string): Fields {
  return basename(manifest) === "package.json" ? readManifest(manifest) : readJsonc(manifest);
}

export function namesEntries(fields: Fields): boolean {
  const { exports, main, types, typings, module } = { ...fields, ...fields.publishConfig };
  return (exports ?? main ?? types ?? typings ?? module) !== undefined;
}

export function hasExports(fields: Fields): boolean {
  return (fields.publishConfig?.exports ?? fields.exports ?? null) !== null;
}

/** The subpaths that users can import, each with the files that may be meant. Exact subpaths come before patterns. */
export function subpathsOf(fields: Fields): Map<string, string[]> {
  const own = writtenSubpaths(fields);
  // `publishConfig` replaces these fields when the package is published. The others often lead to its source.
  const published = writtenSubpaths({ ...fields, ...fields.publishConfig });
  return new Map(
    [...published].map(([subpath, value]) => {
      const targets = [...targetsOf(own.get(subpath)), ...targetsOf(value)];
      const declared = hasExports(fields) ? [] : targets.flatMap((target) => versionedTypes(fields, target));
      return [subpath, value === null ? [] : [...new Set([...declared, ...targets])]];
    }),
  );
}

function writtenSubpaths(fields: Fields): Map<string, unknown> {
  const { exports } = fields;
  if (exports === undefined || exports === null) {
    const named = [fields.source, fields.types, fields.typings, fields.main, fields.module].filter(
      (path) => typeof path === "string",
    );
    return new Map([[".", [...named, ...(fields.main ? [] : ["index.js"])]]]);
  }
  const keyed = typeof exports === "object" && Object.keys(exports).some((key) => key.startsWith("."));
  const rank = (key: string): number => Number(key !== ".") + Number(key.includes("*"));
  return new Map(keyed ? Object.entries(exports).toSorted(([a], [b]) => rank(a) - rank(b)) : [[".", exports]]);
}

function fitsTypeScript(range: string): boolean {
  return Bun.semver.satisfies(TYPESCRIPT_VERSION, range);
}

/** The declaration files that `typesVersions` puts in place of one. */
function versionedTypes({ typesVersions }: Fields, target: string): string[] {
  const [, paths] = Object.entries(Object(typesVersions)).find(([range]) => fitsTypeScript(range)) ?? [];
  const replacements = new Map(Object.entries<unknown>(Object(paths)));
  const declared = DECLARATION_FILE.test(target) ? target : target.replace(/(?:\.js)?$/, ".d.ts");
  const key = keyFor(replacements, declared);
  if (key === undefined) return [];
  const [head = "", tail = ""] = key.split("*");
  const star = declared.slice(head.length, declared.length - tail.length);
  return [replacements.get(key)].flat().map((path) => posix.normalize(String(path).replace("*", () => star)));
}

/** The key that Node takes for a subpath: the exact one, or the pattern with the longest start. */
export function keyFor(subpaths: Map<string, unknown>, subpath: string): string | undefined {
  if (subpaths.has(subpath)) return subpath;
  const fitting = [...subpaths.keys()].filter((key) => {
    const [head, tail] = key.split("*");
    return tail !== undefined && subpath.startsWith(head!) && subpath.endsWith(tail);
  });
  return fitting.toSorted((a, b) => b.indexOf("*") - a.indexOf("*") || b.length - a.length)[0];
}

/** Whether a package's `exports` keep users from importing a subpath. */
export function hidesSubpath(manifest: string, subpath: string): boolean {
  const fields = fieldsOf(manifest);
  const subpaths = subpathsOf(fields);
  return hasExports(fields) && !subpaths.get(keyFor(subpaths, subpath) ?? "")?.length;
}

function leavesOf(node: unknown, wanted: (condition: string) => boolean): string[] {
  if (typeof node === "string") return [posix.normalize(node)];
  if (typeof node !== "object" || !node) return [];
  return Object.entries(node).flatMap(([key, inner]) => {
    const [condition = "", range] = key.startsWith("types@") ? key.split("@") : [key];
    const applies = Array.isArray(node) || (wanted(condition) && (!range || fitsTypeScript(range)));
    return applies ? leavesOf(inner, wanted) : [];
  });
}

/** The files under the conditions that Bun and TypeScript have, and any source under another condition; or else all. */
function targetsOf(value: unknown): string[] {
  const all = leavesOf(value, (condition) => condition !== "browser" && condition !== "deno");
  // One feature must not come twice, as a module and as CommonJS.
  const usual = [
    ...leavesOf(value, (condition) => CONDITIONS.has(condition) && condition !== "require"),
    ...leavesOf(value, (condition) => CONDITIONS.has(condition)),
  ];
  const written = all.filter((path) => /tsx?$/.test(path) && !DECLARATION_FILE.test(path));
  return usual.length + written.length > 0 ? [...new Set([...written, ...usual])] : leavesOf(value, () => true);
}

/** Whether a manifest's `files` let a file into the published package. */
export function publishes({ files }: Fields, path: string): boolean {
  if (!Array.isArray(files)) return true;
  const fits = (entry: string): boolean => {
    const glob = posix.normalize(entry).replace(/^\/|\/$/g, "");
    return [glob, `${glob}/**`].some((one) => new Bun.Glob(one).match(path));
  };
  const last = files.map(String).findLast((entry) => fits(entry.replace(/^!/, "")));
  return last !== undefined && !last.startsWith("!");
}

/** The file that `require` loads for a subpath, if the manifest names one of its own for that. */
export function requiredTarget(fields: Fields, subpath: string): string | undefined {
  if (!hasExports(fields))
    return subpath === "." && fields.module && typeof fields.main === "string" ? fields.main : undefined;
  const value = writtenSubpaths(fields).get(subpath);
  const first = (kind: string): string | undefined =>
    leavesOf(value, (one) => [kind, "node", "default"].includes(one))[0];
  return first("require") === first("import") ? undefined : first("require");
}
