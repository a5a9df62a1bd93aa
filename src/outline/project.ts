import { dirname, join } from "node:path";
import { decoded, outward } from "../markup/url.ts";
import type { Location, PackageInfo } from "../model/report.ts";
import type { Spec } from "../model/spec.ts";
import { ManagerError } from "../base/error.ts";
import { entryType, findUp, packageOf, readManifest, relativePath } from "../base/paths.ts";

const SOURCE_PATHS = new Map([
  ["gitlab.com", "-/blob/{ref}/{file}#L{line}"],
  ["bitbucket.org", "src/{ref}/{file}#lines-{line}"],
  ["github.com", "blob/{ref}/{file}#L{line}"],
]);

/** The package that a spec is about. */
export interface Project {
  manifest: string | undefined;
  info: PackageInfo | null;
  /** The address of a line of source, or without a line of the file. */
  sourceUrl(file: string, line?: number): string | null;
}

/** `template` is the option `sourceUrl`, whose `{file}` is relative to `base`. */
export function readProject(spec: Spec, specFile: string, base: string, template: string | undefined): Project {
  const named = spec.packageJson;
  const manifest = named ? namedManifest(named.file, named.location) : findUp(dirname(specFile), "package.json");
  const fields = manifest ? readManifest(manifest) : {};
  const text = (value: unknown): string | null => (typeof value === "string" && value ? value : null);
  const { url, directory } = (
    typeof fields.repository === "string" ? { url: fields.repository } : { ...(fields.repository as object) }
  ) as Record<string, unknown>;
  const { repository, ref, folder } = hostedAt(text(url) ?? "");
  const homepage = outward(text(fields.homepage) ?? "").href ?? null;
  const info = {
    name: text(fields.name),
    version: text(fields.version),
    description: text(fields.description),
    license: text(fields.license),
    homepage,
    repository,
    author: text(Object(fields.author).name) ?? text(fields.author)?.replace(/\s*[<(].*/s, ""),
    keywords: text(Array.isArray(fields.keywords) && fields.keywords.join(", ")),
    engines: text(
      Object.entries(Object(fields.engines))
        .map((pair) => pair.join(" "))
        .join(", "),
    ),
  };

  if (template !== undefined && !outward(template.replace(/\{\w+\}/g, "1")).href) {
    throw new ManagerError(
      `The source URL ${template} is no web address.`,
      "Write it like https://example.com/blob/main/{file}#L{line}.",
    );
  }
  const hosted = repository && SOURCE_PATHS.get(new URL(repository).host);
  const pattern =
    template ??
    (hosted
      ? `${repository}/${hosted.replace("{ref}", () => ref.split("/").map(encodeURIComponent).join("/"))}`
      : undefined);
  const root = template === undefined && manifest ? dirname(manifest) : base;
  const sourceUrl = (file: string, line?: number): string | null => {
    if (pattern === undefined) return null;
    const path = relativePath(root, file);
    if (template === undefined && (path.startsWith("..") || packageOf(file)?.folder !== packageOf(manifest!)?.folder))
      return null;
    const steps = [
      ...(template === undefined ? (text(directory) ?? folder).split("/") : []),
      ...path.split("/"),
    ].filter((step) => step && step !== ".");
    const filled = (line === undefined ? pattern.replace(/#.*/, "") : pattern).replaceAll("{line}", String(line ?? 1));
    return filled.replace(/\{(?:file|path)\}/g, () => steps.map(encodeURIComponent).join("/"));
  };
  return { manifest, info: manifest ? info : null, sourceUrl };
}

function namedManifest(path: string, location: Location): string {
  const file = entryType(path) === "folder" ? join(path, "package.json") : path;
  if (entryType(file) === "file") return file;
  throw new ManagerError(`There is no ${file}.`, "Correct the path: it is relative to this file.", location);
}

/** The web page of a repository in any of npm's forms, without credentials; the branch, and the folder that it may name. */
function hostedAt(written: string): { repository: string | null; ref: string; folder: string } {
  if (!written) return { repository: null, ref: "HEAD", folder: "" };
  const [, root = written, branch, folder = ""] = /^(https?:.*?)(?:\/-)?\/tree\/([^/]+)\/?(.*)$/.exec(written) ?? [];
  // Loaded on demand: only a package.json with a repository needs it.
  const hosted = (require("hosted-git-info") as typeof import("hosted-git-info")).fromUrl(root);
  const url = URL.parse(
    hosted?.browse({ noCommittish: true }) ??
      root.replace(/^git\+/, "").replace(/^(?:ssh:\/\/)?git@([^:/]+):(?!\d)/, "ssh://$1/"),
  );
  const repository = url?.hostname ? `https://${url.hostname}${url.pathname.replace(/(?:\.git)?\/?$/, "")}` : null;
  return { repository, ref: branch ?? (hosted?.committish || "HEAD"), folder: decoded(folder) };
}
