import { basename, dirname, posix, resolve } from "node:path";
import type { Location } from "../../api.d.ts";
import type { Listing } from "../../model/spec.ts";
import { entryType, realPath, relativePath } from "../../base/paths.ts";
import type { Fault } from "../../model/rules.ts";
import type { EntryPoint } from "../packages/entry-points.ts";
import { MANIFESTS } from "../packages/manifest.ts";
import { publicPackages } from "../packages/workspace.ts";
import { listFiles } from "./files.ts";

/** Why the list of features is not whole. */
export interface Problem extends Fault {
  location: Location;
}

/** What the calls of `manage` come to. */
export class Listed {
  /** The source files, by their real paths and in a fixed order. */
  readonly paths = new Set<string>();
  /** The manifests that were read. */
  readonly read = new Set<string>();
  /** The entry points of the packages that are listed as such. */
  readonly points: EntryPoint[] = [];
  /** The files that are named as entries, by the call that names each. */
  readonly entries = new Map<string, Listing>();
  /** The files that are to be imported too. */
  readonly loaded = new Set<string>();
  readonly problems: Problem[] = [];
  readonly #excluding: ((file: string) => boolean)[] = [];

  constructor(listings: Listing[]) {
    for (const listing of listings) if (listing.path !== null) this.#add(listing.path, listing);
  }

  /** What one call leaves out, another may list. */
  excludes(file: string): boolean {
    return !this.paths.has(file) && this.#excluding.some((excludes) => excludes(file));
  }

  #add(path: string, listing: Listing): void {
    const { location, exclude, load } = listing;
    const base = dirname(location.file);
    const target = resolve(base, path);
    const manifest =
      MANIFESTS.includes(basename(target)) && entryType(target) === "file" ? realPath(target) : undefined;
    const globs = exclude.flatMap((glob) => [glob, `${glob}/**`]).map((glob) => new Bun.Glob(posix.normalize(glob)));
    const roots = [base, entryType(target) === "folder" ? target : dirname(target)];
    const excludes = (file: string): boolean =>
      globs.some((glob) => roots.some((root) => glob.match(relativePath(root, file))));
    if (globs.length > 0) this.#excluding.push(excludes);

    const points = manifest
      ? this.#pointsOf(manifest, location).filter(
          ({ file, runtime }) => !excludes(file) && !(runtime && excludes(runtime)),
        )
      : [];
    const files = manifest
      ? points.map(({ file }) => file)
      : listFiles(path, location).filter((file) => !excludes(file));
    const single = manifest || (entryType(target) !== "folder" && !/[*?[{]/.test(path));
    this.points.push(...points);
    for (const file of files) {
      this.paths.add(file);
      if (single) this.entries.set(file, listing);
      if (load) this.loaded.add(file);
    }
  }

  #pointsOf(manifest: string, location: Location): EntryPoint[] {
    const packages = publicPackages(manifest);
    for (const { manifest: own, lost, points, name } of packages) {
      this.read.add(own);
      const fix = 'Build the package, or list its source, as in manage("./src/index.ts").';
      for (const { from, target } of lost)
        this.problems.push({
          rule: "lost-entry-point",
          about: from,
          cause: own,
          message: `The entry point ${from} is ${target}, and neither that nor its source is there. ${fix}`,
          location,
        });
      if (points.length + lost.length === 0 && packages.length === 1)
        this.problems.push({
          rule: "no-entry-point",
          about: name,
          message: `${name} names no entry point. Give it "exports", or list its source, as in manage("./src").`,
          location,
        });
    }
    if (packages.length === 0)
      this.problems.push({
        rule: "private-workspace",
        message: "Every package of this workspace is private. List each one's own package.json.",
        location,
      });
    return packages.flatMap(({ points }) => points);
  }
}
