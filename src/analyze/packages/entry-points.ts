import { basename, dirname, join, posix } from "node:path";
import { DECLARATION_FILE, SOURCE_FILE } from "../../syntax/parse.ts";
import { entryType, readManifest, realPath, scanFolder } from "../../base/paths.ts";
import { declarationBeside } from "../../syntax/specifier.ts";
import { readJsonc, Sources, stemOf } from "./sources.ts";

/** One way to import a package. */
export interface EntryPoint {
  /** What users write in an import. */
  from: string;
  /** Its source, or else what is published. */
  file: string;
  /** The file that runs, if `file` is a declaration file. */
  runtime?: string | undefined;
}

export interface Package {
  manifest: string;
  name: string;
  points: EntryPoint[];
  /** The import paths whose files are not there, with what the manifest says. */
  lost: { from: string; target: string }[];
}

export const MANIFESTS = ["package.json", "jsr.json", "jsr.jsonc", "deno.json", "deno.jsonc"];

const CONDITIONS = new Set(["types", "bun", "node", "import", "module-sync", "require", "default"]);
const NO_ENTRY = /(?:^|\/)(?:node_modules|\.[^/]*|tests?|__\w+__)\/|(?:^|[/._])(?:test|spec|stories|test-d)\.\w+$/;

export function fieldsOf(manifest: string): Record<string, any> {
  return basename(manifest) === "package.json" ? readManifest(manifest) : readJsonc(manifest);
}

/** The entry points that a manifest names, the main one first. */
export function readPackage(manifest: string): Package {
  const folder = dirname(manifest);
  const own = fieldsOf(manifest);
  const others = (): Record<string, any>[] => MANIFESTS.slice(1).map((name) => readJsonc(join(folder, name)));
  const fields = namesEntries(own) ? own : (others().find(namesEntries) ?? own);
  const name: string = [own.name, fields.name].find((one) => typeof one === "string" && one) ?? basename(folder);
  const subpaths = subpathsOf(fields);
  const sources = new Sources(folder);
  const found: Package = { manifest, name, points: [], lost: [] };
  const exactFiles = new Set<string>();

  for (const [subpath, value] of subpaths) {
    const targets = targetsOf(value).filter((target) => SOURCE_FILE.test(target) || !/\.\w+$/.test(target));
    // `"./*": "./*"` opens every file, and names no API.
    if (targets.length === 0 || targets[0] === "*") continue;
    const likelyNames = subpath === "." ? ["index", "main", basename(name)] : [stemOf(subpath.slice(2))];
    const places = targets.flatMap((target) => sources.candidates(target, likelyNames));
    const from = name + subpath.slice(1);

    if (!subpath.includes("*")) {
      const point = pointOf(folder, places, targets);
      if (point) {
        found.points.push({ from, ...point });
        exactFiles.add(point.file);
      } else if (namesEntries(fields)) found.lost.push({ from, target: targets[0]! });
      continue;
    }

    const stars = starsOf(folder, places, targets);
    if (stars.length === 0) found.lost.push({ from, target: targets[0]! });
    for (const star of stars) {
      const fill = (path: string): string => path.replaceAll("*", () => star);
      const point = keyFor(subpaths, fill(subpath)) === subpath && pointOf(folder, places.map(fill), targets.map(fill));
      if (!point) continue;
      const repeats = basename(star) === "index" && (exactFiles.has(point.file) || stars.includes(dirname(star)));
      if (!repeats) found.points.push({ from: name + fill(subpath).slice(1), ...point });
    }
  }
  return found;
}

function namesEntries({ exports, main, types, typings, module }: Record<string, unknown>): boolean {
  return (exports ?? main ?? types ?? typings ?? module) !== undefined;
}

/** The values of the `*` in a subpath pattern, from the first of the places and targets that matches a file. */
function starsOf(folder: string, places: string[], targets: string[]): string[] {
  const codeFirst = targets.toSorted((a, b) => Number(DECLARATION_FILE.test(a)) - Number(DECLARATION_FILE.test(b)));
  const pattern = [...places, ...codeFirst].find((one) => matchesOf(folder, one).length > 0);
  if (!pattern) return [];
  // A folder's index can be imported by the folder's name too.
  const folders = places.includes(pattern) ? matchesOf(folder, pattern.replace("*.", "*/index.")) : [];
  return [...new Set([...matchesOf(folder, pattern), ...folders])].toSorted();
}

/** Exact subpaths come before patterns, and the main one comes first. */
function subpathsOf(fields: Record<string, any>): Map<string, unknown> {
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

/** The key that Node takes for a subpath: the exact one, or the pattern with the longest start. */
function keyFor(subpaths: Map<string, unknown>, subpath: string): string | undefined {
  if (subpaths.has(subpath)) return subpath;
  const fitting = [...subpaths.keys()].filter((key) => {
    const [head, tail] = key.split("*");
    return tail !== undefined && subpath.startsWith(head!) && subpath.endsWith(tail);
  });
  return fitting.toSorted((a, b) => b.indexOf("*") - a.indexOf("*") || b.length - a.length)[0];
}

/** The files under the conditions that Bun and TypeScript have, and any source under another; or else all. */
function targetsOf(value: unknown): string[] {
  const leaves = (node: unknown, wanted: (condition: string) => boolean): string[] => {
    if (typeof node === "string") return [posix.normalize(node)];
    if (typeof node !== "object" || !node) return [];
    return Object.entries(node).flatMap(([key, inner]) =>
      Array.isArray(node) || wanted(key) ? leaves(inner, wanted) : [],
    );
  };
  const all = leaves(value, (condition) => condition !== "browser" && condition !== "deno");
  // One feature must not come twice, as a module and as CommonJS.
  const usual = [
    ...leaves(value, (condition) => CONDITIONS.has(condition) && condition !== "require"),
    ...leaves(value, (condition) => CONDITIONS.has(condition)),
  ];
  const written = all.filter((path) => /tsx?$/.test(path) && !DECLARATION_FILE.test(path));
  return usual.length + written.length > 0 ? [...new Set([...written, ...usual])] : leaves(value, () => true);
}

function pointOf(folder: string, places: string[], targets: string[]): Omit<EntryPoint, "from"> | undefined {
  const first = (paths: string[]): string | undefined => {
    const path = paths.find((one) => SOURCE_FILE.test(one) && entryType(join(folder, one)) === "file");
    return path && realPath(join(folder, path));
  };
  const source = first(places);
  const code =
    source ??
    first(
      targets.flatMap((target) =>
        DECLARATION_FILE.test(target) ? [] : [target, `${target}.js`, `${target}/index.js`],
      ),
    );
  const declared = first(targets.filter((target) => DECLARATION_FILE.test(target)));
  const typed = code && /tsx?$/.test(code);
  const types = typed
    ? undefined
    : ((source && declarationBeside(source)) ?? declared ?? (code && declarationBeside(code)));
  const file = types ?? code;
  return file ? { file, runtime: types && code } : undefined;
}

/** What the `*` stands for in each file that fits a pattern. */
function matchesOf(folder: string, pattern: string): string[] {
  const [head = "", tail = ""] = pattern.split("*");
  const base = head.slice(0, head.lastIndexOf("/") + 1);
  if (entryType(join(folder, base)) !== "folder") return [];
  return scanFolder(join(folder, base), `**/*${tail.slice(tail.lastIndexOf("/") + 1)}`, { onlyFiles: true })
    .map((path) => base + path.replaceAll("\\", "/"))
    .filter((path) => SOURCE_FILE.test(path) && !NO_ENTRY.test(path) && path.startsWith(head) && path.endsWith(tail))
    .filter((path) => DECLARATION_FILE.test(path) === DECLARATION_FILE.test(pattern) && stemOf(path) !== "manager")
    .map((path) => path.slice(head.length, path.length - tail.length))
    .filter(Boolean);
}
