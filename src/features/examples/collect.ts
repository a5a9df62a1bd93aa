import { eachBlock } from "../../model/content.ts";
import { packageOf } from "../../base/paths.ts";
import type { Outline, OutlineExample } from "../../outline/outline.ts";

export const LANGUAGES = new Set("ts typescript tsx mts cts js javascript jsx mjs cjs node".split(" "));

/** Each block of an `@example`, and each TypeScript or JavaScript block of a comment or a page. A block counts once, even if several features show it. */
export function collectExamples(outline: Outline): OutlineExample[] {
  const found = new Map<string, OutlineExample>();
  const listed = new Set([...outline.program.listed].map(({ path }) => path));
  // The feature that declares a comment comes before those that borrow it.
  const entries = outline.entries.toSorted(
    (a, b) =>
      Number(!!(a.entity?.inheritedFrom ?? a.entity?.aliasOf)) -
      Number(!!(b.entity?.inheritedFrom ?? b.entity?.aliasOf)),
  );
  for (const entry of entries) {
    for (const item of entry.topic.items) {
      const file = outline.origins.get(item)?.file;
      const page = !!file && outline.pages.has(file);
      const isTagged = item.type === "tag" && item.tag === "example";
      if (!file || (item.dev && !page)) continue;
      if (!page && packageOf(file) && !listed.has(file)) continue;
      eachBlock([item], (block) => {
        if (block.type !== "code" || !block.fence || (!isTagged && !LANGUAGES.has(block.language))) return;
        const { line } = block.fence;
        const key = `${file}:${line}`;
        const illustration = !page && !isTagged;
        found.getOrInsert(key, { entry, blocks: [], location: { file, line }, page, illustration }).blocks.push(block);
      });
    }
  }
  return [...found.values()];
}
