import type { Outline } from "../../outline/outline.ts";
import type { Texts } from "./code/candidates.ts";

/** The files to mutate: those that are listed and, in a package that is listed as a whole, the helpers that they import. */
export function textsToMutate({ program: { listed, listing, resolver } }: Outline): Texts {
  const files = new Set(listed);
  for (const file of listing.points.length > 0 ? files : []) {
    const reached = [...resolver.importsOf(file).files, resolver.codeOf(file) ?? file];
    for (const other of reached) if (!other.facts.isSpec && !listing.excludes(other.path)) files.add(other);
  }
  return new Map([...files].map(({ path, text }) => [path, text]));
}
