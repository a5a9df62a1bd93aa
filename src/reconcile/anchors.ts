import { basename } from "node:path";
import type { Outline } from "./outline.ts";

/** A heading's anchor, as GitHub makes it. */
export function slugOf(title: string): string {
  return title
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}_ -]/gu, "")
    .trim()
    .replaceAll(" ", "-");
}

function readable(name: string): string {
  return name.replace(/[^\p{L}\p{M}\p{N}_$.]+/gu, "-");
}

/** Gives out ids. What the manual shows chooses first, so its links do not depend on what is private. */
export function assignAnchors(outline: Outline): void {
  const taken = new Map(["main", "user", "dev", "top"].map((id) => [id, 1]));
  const claim = (wanted: string, second = wanted): string => {
    let anchor = (taken.has(wanted) ? second : wanted).replace(/^ui-|^$/, "_$&");
    for (const stem = anchor; taken.has(anchor);) anchor = `${stem}-${taken.set(stem, taken.get(stem)! + 1).get(stem)}`;
    taken.set(anchor, 1);
    return anchor;
  };
  for (const inManual of [true, false]) {
    for (const { topic, entity } of outline.features.values()) {
      if (topic.inManual !== inManual) continue;
      const owner = entity.parent
        ? `${entity.parent.path.replace(/(?<=[^#.])#/g, ".prototype.")}${entity.side === "instance" ? ".prototype." : "."}`
        : "";
      const anchor = readable(owner + entity.name);
      topic.anchor = claim(anchor, entity.file && `${anchor}-${readable(basename(entity.file.path))}`);
    }
    for (const { module, entity } of outline.contexts) {
      if (module.inManual === inManual)
        module.anchor = entity
          ? outline.features.get(entity)!.topic.anchor
          : module.kind === "main"
            ? "top"
            : claim(readable(module.name));
    }
    for (const { topic, context, parent } of outline.sections) {
      if (topic.inManual !== inManual) continue;
      const prefix = context.module.kind === "main" ? "" : `${context.module.anchor}--`;
      const slug = slugOf(topic.title ?? "about") || "section";
      topic.anchor = claim(prefix + slug, parent && `${parent.topic.anchor}--${slug}`);
    }
  }
  for (const { module, entries } of outline.contexts) module.entries = entries.map(({ topic }) => topic.anchor);
}
