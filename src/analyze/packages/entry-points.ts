import { basename, dirname, join } from "node:path";
import { DECLARATION_FILE, SOURCE_FILE } from "../../syntax/parse.ts";
import { entryType, realPath, scanFolder } from "../../base/paths.ts";
import { declarationBeside } from "../../syntax/specifier.ts";
import { fieldsOf, hasExports, keyFor, MANIFESTS, namesEntries, publishes, subpathsOf } from "./manifest.ts";
import { readJsonc, SourceFinder, stemOf } from "./sources.ts";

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

const NO_ENTRY =
  /(?:^|\/)(?:node_modules|\.[^/]*|tests?|__\w+__)\/|(?:^|[/._])(?:test|spec|stories|test-d)\.\w+$|^[^/]+\.config\.\w+$/;
const DATA_FILE = /\.(?:json[c5]?|s?css|less|wasm|node|html|md|txt|svg|png|map|ya?ml|toml|vue|svelte|astro|flow)$/;

/** The entry points that a manifest names, the main one first. It stops looking once it has `enough` of them. */
export function readPackage(manifest: string, enough = Infinity): Package {
  const folder = dirname(manifest);
  const { fields, name } = describedBy(manifest);
  const subpaths = subpathsOf(fields);
  const sources = new SourceFinder(folder);
  const found: Package = { manifest, name, points: [], lost: [] };
  const exactFiles = new Set<string>();

  for (const [subpath, all] of subpaths) {
    if (found.points.length >= enough) break;
    const targets = all.filter((target) => isCode(target, hasExports(fields) ? "exports" : "main"));
    if (targets.length === 0 || opensFolder(subpath, targets[0]!)) continue;
    const likelyNames = subpath === "." ? ["index", "main", basename(name)] : [stemOf(subpath.slice(2))];
    const considered = hasExports(fields) ? upToHandWritten(folder, targets) : targets;
    const places = considered.flatMap((target) => sources.candidates(target, likelyNames));
    const from = name + subpath.slice(1);

    if (!subpath.includes("*")) {
      const point = pointOf(folder, places, targets);
      if (point) {
        found.points.push({ from, ...point });
        exactFiles.add(point.file);
      } else if (namesEntries(fields)) found.lost.push({ from, target: targets[0]! });
      continue;
    }

    // Most of the places fit no file at all, and each would be looked for once for every value of the `*`.
    const possible = places.filter((place) => matchesOf(folder, place).length > 0);
    const stars = starsOf(folder, possible, targets);
    if (stars.length === 0) found.lost.push({ from, target: targets[0]! });
    for (const star of stars) {
      const fill = (path: string): string => path.replaceAll("*", () => star);
      const point =
        keyFor(subpaths, fill(subpath)) === subpath && pointOf(folder, possible.map(fill), targets.map(fill));
      if (!point || !targets.some((target) => publishes(fields, fill(target)))) continue;
      const repeats = basename(star) === "index" && (exactFiles.has(point.file) || stars.includes(dirname(star)));
      if (!repeats) found.points.push({ from: name + fill(subpath).slice(1), ...point });
    }
  }
  return found;
}

/** If a manifest names no entry points, another one beside it may. */
function describedBy(manifest: string): { fields: Record<string, any>; name: string } {
  const folder = dirname(manifest);
  const own = fieldsOf(manifest);
  const others = (): Record<string, any>[] => MANIFESTS.slice(1).map((name) => readJsonc(join(folder, name)));
  const fields = namesEntries(own) ? own : (others().find(namesEntries) ?? own);
  return { fields, name: [own.name, fields.name].find((one) => typeof one === "string" && one) ?? basename(folder) };
}

/** A script at the top of a package is written by hand, so the source of a later target must not replace it. */
function upToHandWritten(folder: string, targets: string[]): string[] {
  const at = targets.findIndex((target) => !DECLARATION_FILE.test(target));
  const isHandWritten = /^[\w-]+\.m?js$/.test(targets[at] ?? "") && entryType(join(folder, targets[at]!));
  return isHandWritten ? targets.slice(0, at + 1) : targets;
}

/** In `main`, an extension may be left out, as in `lib/foo.min`. */
function isCode(target: string, field: "exports" | "main"): boolean {
  return SOURCE_FILE.test(target) || !(field === "main" ? DATA_FILE : /\.\w+$/).test(target);
}

/** `"./*": "./*"` and `"./dist/*": "./dist/*"` let users reach every file, and name no API. */
function opensFolder(subpath: string, target: string): boolean {
  return target === "*" || (subpath === `./${target}` && /^(?:dist|build|out|src|amd|umd|cjs|esm)\/\*$/.test(target));
}

/** In a package without `exports`, users can import any file. `subpath` is such a file, without the leading `./`. */
export function deepPoint(manifest: string, subpath: string): Omit<EntryPoint, "from"> | undefined {
  const folder = dirname(manifest);
  if (basename(manifest) !== "package.json" || hasExports(fieldsOf(manifest))) return undefined;
  const inner = join(folder, subpath, "package.json");
  if (entryType(inner)) return readPackage(inner).points[0];
  // The source comes first, as for an entry point, so that both share one copy of the library.
  return pointOf(folder, new SourceFinder(folder).candidates(`${stemOf(subpath)}.js`, []), [subpath]);
}

/** The values of the `*` in a subpath pattern, from the first of the places, or else the first target that fits a file. */
function starsOf(folder: string, places: string[], targets: string[]): string[] {
  const codeFirst = targets.toSorted((a, b) => Number(DECLARATION_FILE.test(a)) - Number(DECLARATION_FILE.test(b)));
  const pattern = places[0] ?? codeFirst.find((one) => matchesOf(folder, one).length > 0);
  if (!pattern) return [];
  // A folder's index can be imported by the folder's name too.
  const folders = places.includes(pattern) ? matchesOf(folder, pattern.replace("*.", "*/index.")) : [];
  return [...new Set([...matchesOf(folder, pattern), ...folders])].toSorted();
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
