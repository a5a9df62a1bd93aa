import type { Location } from "../model/report.ts";
import { ManagerError } from "../base/error.ts";
import type { Context, Outline, SectionEntry } from "./outline.ts";

/** Adds a section under the nearest one before it that is less deep. `page` is the file of a Markdown heading. */
export function addSection(
  outline: Outline,
  context: Context,
  { title, depth }: { title: string | null; depth: number },
  location: Location,
  page?: string,
): SectionEntry {
  let parent = context.entries.findLast((entry): entry is SectionEntry => !entry.entity && entry.topic.title !== null);
  if (title === null) parent = undefined;
  while (parent && parent.topic.depth >= depth) parent = parent.parent;
  const twin =
    title !== null &&
    !page &&
    context.entries.find(
      (entry) => !entry.entity && !entry.page && entry.parent === parent && entry.topic.title === title,
    );
  if (twin) {
    throw new ManagerError(
      `The section "${title}" has the same title as its sibling on line ${twin.location!.line}.`,
      "Rename one of them, or join their items.",
      location,
    );
  }
  const topic = {
    anchor: "",
    inManual: true,
    title,
    page: page && outline.relative(page),
    number: "",
    depth,
    items: [],
    tests: [],
    benchmarks: [],
  };
  const entry: SectionEntry = { topic, context, parent, blocks: [], tests: [], location, mark: undefined, page };
  context.entries.push(entry);
  outline.sections.push(entry);
  return entry;
}

/** Numbers the spec's sections. A page's headings have no number, and neither has a hidden section, which would leave a gap. */
export function numberSections({ sections }: Outline): void {
  const counts = new Map<Context, number[]>();
  const levels = new Map<SectionEntry | undefined, number>();
  for (const entry of sections) {
    const { topic, context } = entry;
    if (topic.title === null || !topic.inManual || topic.page) continue;
    let { parent } = entry;
    while (parent?.topic.page) parent = parent.parent;
    // A level that is left out between a section and its parent counts as one with no header.
    const level = parent ? levels.get(parent)! + topic.depth - parent.topic.depth : 1;
    const before = counts.get(context) ?? [];
    const own = Array.from({ length: level }, (_, at) => (at < level - 1 ? (before[at] ?? 1) : (before[at] ?? 0) + 1));
    levels.set(entry, level);
    counts.set(context, own);
    topic.number = `${own.join(".")}.`;
  }
}
