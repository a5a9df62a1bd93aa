import { parseLineComments } from "../markup/tomdoc.ts";
import type { Reflected, Spec } from "../model/spec.ts";
import { DECLARATION_FILE } from "../syntax/parse.ts";
import { declarationBeside } from "../syntax/specifier.ts";
import { readText } from "../base/text.ts";
import { gatherAlternatives } from "./program/alternatives.ts";
import type { Entity } from "./program/entity.ts";
import { adoptHiddenMembers } from "./program/inheritance.ts";
import { Listed } from "./program/listing.ts";
import { addLoaded } from "./program/loaded.ts";
import { Program } from "./program/program.ts";
import type { Resolver, SourceFile } from "./program/resolver.ts";

/** Reads the code that a spec lists, and its scratch code. `onRead` is told of the files and folders, also if one is refused. */
export function analyze(
  { listings, specFiles, blocks }: Spec,
  resolver: Resolver,
  onRead?: (files: string[]) => void,
): Program {
  const listing = new Listed(listings);
  onRead?.([...listing.paths, ...listing.read]);
  for (const { file, runtime } of listing.points) if (runtime) resolver.runtimes.getOrInsert(file, runtime);
  try {
    // JavaScript with declarations is listed by those, and its code joins them.
    const paths = [...listing.paths]
      .filter((path) => !specFiles.includes(path))
      .map((path) => {
        const declarations = declarationBeside(path);
        if (declarations) resolver.runtimes.getOrInsert(declarations, path);
        return declarations ?? path;
      });
    const files = [...new Set(paths)].map((path) => resolver.file(path)).filter(({ facts }) => !facts.isSpec);
    for (const path of specFiles) {
      const text = readText(path);
      const scratch = text.includes("__END__") ? resolver.file(path, text) : undefined;
      if (scratch && scratch.facts.counted.length + scratch.facts.locals.length > 0) files.push(scratch);
    }
    const program = new Program(resolver, files, listing);
    program.linkAliases();
    gatherAlternatives(
      program,
      new Set(blocks.flatMap(({ label }) => (label.form === "feature" && label.sign !== "::" ? label.name : []))),
    );
    adoptHiddenMembers(program);
    return program;
  } finally {
    onRead?.(resolver.paths);
  }
}

/** Adds what exists only at run time in the files that are listed with `load`. `reflect` imports them. */
export async function addRunTime(program: Program, reflect: (files: string[]) => Promise<Reflected[]>): Promise<void> {
  const { resolver, listing } = program;
  const runtimeOf = (file: SourceFile): string => (resolver.codeOf(file) ?? file).path;
  const files = program.entryFiles.filter(
    (file) =>
      (listing.loaded.has(file.path) || listing.loaded.has(runtimeOf(file))) && !DECLARATION_FILE.test(runtimeOf(file)),
  );
  if (files.length === 0) return;
  (await reflect(files.map(runtimeOf))).forEach((whole, at) => addLoaded(program, files[at]!, whole));
}

/** For `--line-comments`: plain comments document what has no doc comment. */
export function adoptLineComments(entities: Entity[]): void {
  for (const entity of entities) {
    const { comments } = entity.declaration ?? {};
    if (comments) entity.doc ??= parseLineComments(comments.lines, comments.line);
    if (!entity.aliasOf) adoptLineComments(entity.members);
  }
}
