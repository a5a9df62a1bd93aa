import { dirname } from "node:path";
import { findUp, packageOf, relativePath } from "../../base/paths.ts";
import type { EntryPoint } from "../packages/entry-points.ts";
import type { Program } from "./program.ts";
import type { SourceFile } from "./resolver.ts";

/** Tells each entity every way to import it. A file that no package publishes goes by its path from `base`. */
export function addExports(program: Program, base: string): void {
  const { resolver, listing, entryFiles, listed } = program;
  const files = new Map([...listed].map((file) => [file.path, file]));
  const manifests = entryFiles.flatMap(({ path, facts }) =>
    facts.isSpec || program.importPaths.has(path) ? [] : (findUp(dirname(path), "package.json") ?? []),
  );
  const published = [...new Set(manifests)].flatMap((manifest) => resolver.workspace.packageAt(manifest).points);
  const points = [...listing.points, ...published].filter(({ file }) => files.has(file));
  const named = new Set(points.map(({ file }) => file));
  const others = entryFiles.flatMap(({ path, facts }): EntryPoint[] => {
    if (named.has(path) || facts.isSpec) return [];
    const written = (listing.entries.get(path) ?? listing.entries.get(resolver.codeOf(files.get(path)!)?.path ?? ""))
      ?.path;
    const from =
      packageOf(path) && written && !written.startsWith(".")
        ? written
        : relativePath(base, path).replace(/^(?!\.\.\/)/, "./");
    return [{ from, file: path }];
  });
  for (const { from, file } of [...points, ...others]) {
    const source = files.get(file)!;
    for (const one of [source, resolver.codeOf(source)]) if (one) addWays(program, one, from);
  }
}

function addWays(program: Program, file: SourceFile, from: string): void {
  for (const { name, ref, file: exporter } of program.exportsOf(file)) {
    const target = program.resolver.resolve(exporter, ref, new Set());
    const unread = exporter.locals.get(`*foreign ${name}`);
    const entity = program.known(target ?? { file: exporter, declaration: unread, reach: [] });
    if (entity && !entity.exports.some((way) => way.from === from && way.name === name))
      entity.exports.push({ from, name });
  }
  for (const entity of program.top)
    if (
      entity.home === file.path &&
      entity.exports.length === 0 &&
      entity.visibility === "public" &&
      entity.reach?.[0] === "*"
    )
      entity.exports.push({ from, name: entity.reach[1] ?? "default" });
}
