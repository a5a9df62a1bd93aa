import { dirname, isAbsolute, join, resolve } from "node:path";
import { ManagerError, messageOf } from "../../base/error.ts";
import { entryType, findUp, packageOf, realPath, scanFolder } from "../../base/paths.ts";
import { readText } from "../../base/text.ts";
import { isBuiltin } from "node:module";
import { isRelative } from "../../syntax/specifier.ts";
import { deepPoint, type EntryPoint, type Package, readPackage } from "./entry-points.ts";
import { applyImportMap, denoConfigIn, importMapIn } from "./import-map.ts";
import { fieldsOf, MANIFESTS } from "./manifest.ts";
import { readJsonc } from "./sources.ts";

export function manifestIn(folder: string): string | undefined {
  return MANIFESTS.map((name) => join(folder, name)).find((file) => entryType(file) === "file");
}

export function isWorkspaceRoot(folder: string): boolean {
  return membersOf(folder).length > 0;
}

/** The manifests of a workspace's members, as npm, Yarn, Bun, pnpm and Deno name them. */
function membersOf(folder: string): string[] {
  const { workspaces } = readJsonc(join(folder, "package.json"));
  const { workspace } = denoConfigIn(folder);
  // pnpm reads only its own file, and Deno reads both of the others.
  const listed = pnpmPackages(folder) ?? [workspaces?.packages ?? workspaces, workspace?.members ?? workspace].flat();
  const globs = listed
    .filter((glob) => typeof glob === "string")
    .map((glob) => glob.replace(/^(!?)\.\//, "$1").replace(/\/$/, ""));
  const unwanted = globs.filter((glob) => glob.startsWith("!")).map((glob) => new Bun.Glob(glob.slice(1)));
  const folders = globs
    .filter((glob) => !glob.startsWith("!"))
    .flatMap((glob) => (/[*{]/.test(glob) ? scanFolder(folder, glob, { onlyFiles: false }).toSorted() : [glob]))
    .filter(
      (path) => !path.includes("node_modules") && !unwanted.some((glob) => glob.match(path) || glob.match(`${path}/`)),
    );
  return [...new Set(folders.map((path) => realPath(resolve(folder, path))))].flatMap((member) =>
    member === folder ? [] : (manifestIn(member) ?? []),
  );
}

function pnpmPackages(folder: string): unknown[] | undefined {
  const file = join(folder, "pnpm-workspace.yaml");
  if (!entryType(file)) return undefined;
  const text = readText(file);
  try {
    const { packages } = Object(Bun.YAML.parse(text));
    return Array.isArray(packages) ? packages : undefined;
  } catch (error) {
    const location = { file, line: 1 };
    throw new ManagerError(
      `This file is not valid YAML: ${messageOf(error)}`,
      "Correct it, as pnpm cannot read it either.",
      location,
    );
  }
}

/** A manifest's package; at the root of a workspace, every one that is not private. `enough` is as in `readPackage`. */
export function publicPackages(manifest: string, enough = Infinity): Package[] {
  const members = membersOf(dirname(manifest));
  const own = readPackage(manifest, enough);
  const published = members.filter((member) => !fieldsOf(member).private).map((member) => readPackage(member, enough));
  // Some keep their one package private at the root, and publish a copy.
  const hasOwn =
    members.length === 0 || (own.points.length > 0 && (!fieldsOf(manifest).private || published.length === 0));
  return [...(hasOwn ? [own] : []), ...published];
}

/** Leads an import of the importer's own package, or of another in its workspace, to the source. */
export class Workspace {
  readonly #named = new Map<string, Map<string, string>>();
  readonly #packages = new Map<string, Package>();
  readonly #importMaps = new Map<string, Map<string, string>>();

  /** What a specifier stands for under Deno's import maps. `npm:` is dropped, and so is `jsr:` for a workspace member. */
  mapped(written: string, importer: string): string {
    if (isRelative(written) || isBuiltin(written)) return written;
    const specifier = applyImportMap(this.#importMapAbove(dirname(importer)), written);
    const [, registry, name, subpath = ""] =
      /^(npm|jsr):\/?(@?[^@/]+(?:(?<=@[^@/]+)\/[^@/]+)?)(?:@[^/]*)?(\/.*)?$/.exec(specifier) ?? [];
    const isLocal = registry === "npm" || (name && this.#manifestsAbove(dirname(importer)).has(name));
    return isLocal ? name + subpath : specifier;
  }

  pointFor(specifier: string, importer: string): EntryPoint | undefined {
    if (isRelative(specifier) || isAbsolute(specifier)) return undefined;
    const name = specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
    const manifest = packageOf(importer) ? undefined : this.#manifestsAbove(dirname(importer)).get(name);
    if (!manifest) return undefined;
    const named = this.packageAt(manifest).points.find(({ from }) => from === specifier);
    const deep = named || specifier === name ? undefined : deepPoint(manifest, specifier.slice(name.length + 1));
    return named ?? (deep && { ...deep, from: specifier });
  }

  #importMapAbove(folder: string): Map<string, string> {
    return this.#importMaps.getOrInsertComputed(folder, () => {
      if (folder === dirname(folder) || packageOf(folder)) return new Map();
      return new Map([...this.#importMapAbove(dirname(folder)), ...importMapIn(folder)]);
    });
  }

  packageAt(manifest: string): Package {
    if (!this.#packages.has(manifest)) this.#packages.set(manifest, readPackage(manifest));
    return this.#packages.get(manifest)!;
  }

  #manifestsAbove(folder: string): Map<string, string> {
    let named = this.#named.get(folder);
    if (named) return named;
    const above = folder === dirname(folder) ? new Map<string, string>() : this.#manifestsAbove(dirname(folder));
    const own = manifestIn(folder);
    const manifests = own ? [...membersOf(folder), own] : [];
    named = own
      ? new Map([...above, ...manifests.map((file): [string, string] => [readJsonc(file).name, file])])
      : above;
    this.#named.set(folder, named);
    return named;
  }
}

/** The major version of the project's own TypeScript: the installed one, or else the one that it asks for. */
export function ownVersion(folder: string): number | undefined {
  const installed = findUp(folder, "node_modules/typescript/package.json");
  const manifest = findUp(folder, "package.json");
  const { devDependencies, dependencies } = manifest ? readJsonc(manifest) : ({} as Record<string, any>);
  const version = installed ? readJsonc(installed).version : (devDependencies?.typescript ?? dependencies?.typescript);
  return Number(/\d+/.exec(String(version))?.[0]) || undefined;
}
