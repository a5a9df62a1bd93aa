import { dirname, join, resolve } from "node:path";
import { entryType, findUp, packageOf, realPath, scanFolder } from "../../base/paths.ts";
import { readText } from "../../base/text.ts";
import { type EntryPoint, fieldsOf, MANIFESTS, type Package, readPackage } from "./entry-points.ts";
import { readJsonc } from "./sources.ts";

export function manifestIn(folder: string): string | undefined {
  return MANIFESTS.map((name) => join(folder, name)).find((file) => entryType(file) === "file");
}

/** The manifests of a workspace's members, as npm, Yarn, Bun, pnpm and Deno name them. */
function membersOf(folder: string): string[] {
  const { workspaces } = readJsonc(join(folder, "package.json"));
  const { workspace } = { ...readJsonc(join(folder, "deno.jsonc")), ...readJsonc(join(folder, "deno.json")) };
  const pnpm = join(folder, "pnpm-workspace.yaml");
  const listed: unknown =
    workspaces?.packages ??
    workspaces ??
    workspace ??
    (entryType(pnpm) && (Bun.YAML.parse(readText(pnpm)) as any)?.packages);
  const globs = (Array.isArray(listed) ? listed : []).map((glob) =>
    String(glob)
      .replace(/^(!?)\.\//, "$1")
      .replace(/\/$/, ""),
  );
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

/** A manifest's package; at the root of a workspace, every one that is not private. */
export function publicPackages(manifest: string): Package[] {
  const members = membersOf(dirname(manifest));
  const own = readPackage(manifest);
  const published = members.filter((member) => !fieldsOf(member).private).map(readPackage);
  // Some keep their one package private at the root, and publish a copy.
  const hasOwn =
    members.length === 0 || (own.points.length > 0 && (!fieldsOf(manifest).private || published.length === 0));
  return [...(hasOwn ? [own] : []), ...published];
}

/** Leads an import of the importer's own package, or of another in its workspace, to the source. */
export class Workspace {
  readonly #named = new Map<string, Map<string, string>>();
  readonly #packages = new Map<string, Package>();

  pointFor(specifier: string, importer: string): EntryPoint | undefined {
    const name = specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
    const manifest = packageOf(importer) ? undefined : this.#manifestsAbove(dirname(importer)).get(name);
    return manifest ? this.packageAt(manifest).points.find(({ from }) => from === specifier) : undefined;
  }

  packageAt(manifest: string): Package {
    if (!this.#packages.has(manifest)) this.#packages.set(manifest, readPackage(manifest));
    return this.#packages.get(manifest)!;
  }

  #manifestsAbove(folder: string): Map<string, string> {
    let named = this.#named.get(folder);
    if (named) return named;
    const above =
      folder === dirname(folder) || !findUp(dirname(folder), "package.json")
        ? new Map<string, string>()
        : this.#manifestsAbove(dirname(folder));
    const own = manifestIn(folder);
    const manifests = own ? [...membersOf(folder), own] : [];
    named = own
      ? new Map([...above, ...manifests.map((file): [string, string] => [readJsonc(file).name, file])])
      : above;
    this.#named.set(folder, named);
    return named;
  }
}
