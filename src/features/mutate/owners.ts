import type { Feature } from "../../model/report.ts";
import type { Outline } from "../../outline/outline.ts";

/** Returns a function that gives the innermost feature whose code holds a line. The file is an absolute path. */
export function featuresByLine(outline: Outline): (file: string, line: number) => Feature | undefined {
  const features = outline.entries.flatMap((entry) => (entry.entity ? [entry.topic] : []));
  const spans = features.flatMap((feature) =>
    feature.implementations.flatMap(({ location, endLine }) =>
      location && endLine !== null ? [{ feature, ...location, endLine }] : [],
    ),
  );
  type Span = (typeof spans)[number];
  // A later span paints over an earlier one, so the best owner of a line comes last.
  const rank = ({ feature: { aliasOf, inheritedFrom, visibility } }: Span): number =>
    (aliasOf || inheritedFrom ? 0 : 2) + Number(visibility !== "private");
  const size = ({ line, endLine }: Span): number => endLine - line;
  const owners = new Map<string, Feature[]>();
  for (const { feature, file, line, endLine } of spans.toSorted((a, b) => size(b) - size(a) || rank(a) - rank(b))) {
    const lines = owners.getOrInsert(file, []);
    for (let at = line; at <= endLine; at++) lines[at] = feature;
  }
  return (file, line) => owners.get(outline.relative(file))?.[line];
}
