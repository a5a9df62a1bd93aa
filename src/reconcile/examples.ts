import { eachBlock } from "../model/content.ts";
import { newResult } from "../model/report.ts";
import type { Outline } from "./outline.ts";

const LANGUAGES = new Set(["ts", "typescript", "js", "javascript"]);
const SKIPPING = new Set(["ignore", "skip", "no-test"]);

/** Adds a test for each `@example` block and each fenced block of a page. */
export function addExamples(outline: Outline): void {
  for (const entry of outline.chosen ?? outline.entries) {
    for (const item of entry.topic.items) {
      const origin = outline.origins.get(item);
      const wanted = origin && (outline.pages.has(origin.file) || (item.type === "tag" && item.tag === "example"));
      if (!wanted || entry.entity?.inheritedFrom) continue;
      eachBlock([item], (block) => {
        if (block.type !== "code" || !block.fence || !LANGUAGES.has(block.language)) return;
        if (block.fence.flags.some((flag) => SKIPPING.has(flag))) return;
        const location = { file: origin.file, line: block.fence.line };
        const shown = newResult(block.text, outline.place(location));
        entry.topic.items.push({ type: "test", index: entry.topic.tests.push(shown) - 1, dev: true });
        outline.examples.push({
          entry,
          block,
          test: { test: { type: "test", id: 0, role: "exercise", text: block.text, location }, shown },
        });
      });
    }
  }
}
