import { dirname, resolve } from "node:path";
import { entryType, findUp, packageOf } from "../../base/paths.ts";
import type { Fault } from "../../model/rules.ts";
import { isRelative } from "../../syntax/specifier.ts";
import { readJsonc } from "../packages/sources.ts";
import type { Problem } from "./listing.ts";
import type { Program } from "./program.ts";
import type { SourceFile } from "./resolver.ts";

const LOAD = "To list what exists at run time, give manage the option { load: true }.";

/** Where the list of features may lack something, with the fix. */
export function findGaps(program: Program): Problem[] {
  const { listed, listing, resolver } = program;
  // A file that is loaded shows all that it has, and all that it passes on.
  const loading = listing.loaded.size > 0;
  const gaps = [...listed].flatMap((file) => [
    ...brokenExports(program, file, loading),
    ...(loading ? [] : unreadExports(program, file)),
  ]);
  const homes = new Set(program.top.flatMap(({ visibility, home }) => (visibility === "public" ? [home] : [])));
  for (const file of program.entryFiles) {
    const typed = listing.entries.get(resolver.codeOf(file)?.path ?? "");
    const call = listing.entries.get(file.path) ?? typed;
    const empty = program.exportsOf(file).length + file.facts.patches.length === 0 && !homes.has(file.path);
    // A subpath may exist only for its side effects, or for a command.
    const isSideEntry = program.importPaths.has(file.path) && homes.size > 0 && hasOnlyEffects(file);
    if (!call || !empty || isSideEntry || gaps.some(({ location }) => location.file === file.path)) continue;
    const fix = call.load || file.facts.isModule ? "Export something, or leave the file out with { exclude }." : LOAD;
    const about = program.importPaths.get(file.path) ?? call.path!;
    gaps.push({
      rule: "no-exports",
      about,
      message: `No export was found in ${about}. ${fix}`,
      location: { file: file.path, line: 1 },
    });
  }
  return gaps;
}

function brokenExports({ resolver }: Program, file: SourceFile, loading: boolean): Problem[] {
  const passedOn = file.facts.exports.map(({ ref, line }) => {
    const { from, path } =
      (ref.from === undefined && !file.locals.has(ref.path[0]!) && file.imports.get(ref.path[0]!)) || ref;
    return { from, name: path[0], line, star: false };
  });
  const stars = file.facts.stars.map(({ from, line }) => ({ from, name: undefined, line, star: true }));
  const said = new Set<string>();
  return [...stars, ...passedOn].flatMap(({ from, name, line, star }) => {
    if (from === undefined) return [];
    const module = resolver.module(from, file, { reexported: true });
    let fault: Fault | undefined;
    if (module === "missing") {
      const install = "it cannot be found. Install the package, or correct tsconfig's paths or package.json's imports.";
      const message = `${from} is re-exported, but ${isRelative(from) ? "there is no such file." : install}`;
      fault = { rule: "broken-reexport", about: from, message };
    } else if (module === "foreign") {
      const message = `All of ${from} is re-exported, and its exports cannot be read. ${LOAD}`;
      if (star && !loading) fault = { rule: "unreadable-exports", about: from, message };
    } else if (name !== undefined && resolver.lacks(module, name))
      fault = {
        rule: "broken-reexport",
        about: name,
        message: `${name} is re-exported, but ${from} does not export it.`,
      };
    if (!fault || said.has(fault.message)) return [];
    said.add(fault.message);
    return [{ ...fault, location: { file: file.path, line } }];
  });
}

function unreadExports(program: Program, file: SourceFile): Problem[] {
  if (file.declared) return [];
  return file.facts.unread.flatMap(({ owner, line }) => {
    const target = owner === undefined ? undefined : program.resolver.resolve(file, { path: [owner] });
    if (owner !== undefined && !(target && program.known(target)?.visibility === "public") && !isWhole(file, owner))
      return [];
    const message = `${owner === undefined ? "Exports" : `Members of ${owner}`} are made here in a way that cannot be read. ${LOAD}`;
    return [{ rule: "unreadable-exports" as const, about: owner, message, location: { file: file.path, line } }];
  });
}

/** Whether a file runs some code, and has no way to export but by `export` statements. */
function hasOnlyEffects({ path, facts, text }: SourceFile): boolean {
  const isModule = facts.isModule || /\.(?:[cm]?tsx?|mjs)$/.test(path) || !/\b(?:exports|module)\b/.test(text);
  return isModule && facts.counted.length + facts.specifiers.length > 0;
}

function isWhole({ facts }: SourceFile, name: string): boolean {
  return facts.whole?.ref.path[0] === name;
}

/** A note for each tsconfig.json beside the listed code that cannot be read. */
export function brokenTsconfigs({ entryFiles, resolver }: Program, show: (file: string) => string): string[] {
  const folders = new Set(entryFiles.flatMap(({ path }) => (packageOf(path) ? [] : dirname(path))));
  const configs = new Set([...folders].flatMap((folder) => findUp(folder, "tsconfig.json") ?? []));
  const isThere = (base: string, file: string): boolean =>
    isRelative(base)
      ? ["", ".json"].some((end) => entryType(resolve(dirname(file), base + end)))
      : !!findUp(dirname(file), `node_modules/${base.split("/", base.startsWith("@") ? 2 : 1).join("/")}`);
  const lacksBase = (file: string): boolean =>
    [readJsonc(file).extends ?? []].flat().some((base) => !isThere(String(base), file));
  return [...configs]
    .filter((file) => resolver.specifiers.brokenTsconfig(file) || lacksBase(file))
    .map(
      (file) =>
        `${show(file)} cannot be read in full, so types may be wrong. Check that it is JSON in UTF-8, and that what it extends is there.`,
    );
}
