import type { SourceFile } from "../../analyze/program/resolver.ts";
import type { Outline } from "../../outline/outline.ts";
import type { Texts } from "./code/candidates.ts";

/** The files to mutate: those that are listed and, in a package that is listed as a whole, the helpers that they import. */
export function textsToMutate({ program: { listed, listing, resolver } }: Outline): Texts {
  const follows = ({ facts, path }: SourceFile): boolean => !facts.isSpec && !listing.excludes(path);
  const files = listing.points.length > 0 ? resolver.closureOf(listed, { withCode: true, follows }) : listed;
  return new Map([...files].map(({ path, text }) => [path, text]));
}
