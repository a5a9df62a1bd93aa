import type { Spec } from "../model/spec.ts";
import { readText } from "../source/text.ts";
import { gatherAlternatives } from "./program/alternatives.ts";
import { adoptHiddenMembers } from "./program/inheritance.ts";
import { listFiles } from "./program/listing.ts";
import { Program } from "./program/program.ts";
import type { Resolver } from "./program/resolver.ts";

/** Reads the code that a spec lists, and its scratch code. `onRead` is told of the files and folders, also if one is refused. */
export function analyze(
  { listings, specFiles, blocks }: Spec,
  resolver: Resolver,
  onRead?: (files: string[]) => void,
): Program {
  const folders = new Set<string>();
  const paths = new Set(
    listings.flatMap(({ path, location }) => (path === null ? [] : listFiles(path, location, folders))),
  );
  onRead?.([...paths, ...folders]);
  for (const path of specFiles) paths.delete(path);
  try {
    const files = [...paths].map((path) => resolver.file(path)).filter(({ facts }) => !facts.isSpec);
    for (const path of specFiles) {
      const text = readText(path);
      const scratch = text.includes("__END__") ? resolver.file(path, text) : undefined;
      if (scratch && scratch.facts.counted.length + scratch.facts.locals.length > 0) files.push(scratch);
    }
    const program = new Program(resolver, files);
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
