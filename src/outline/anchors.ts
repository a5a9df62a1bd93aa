import { basename } from "node:path";
import type { Entity } from "../analyze/program/entity.ts";
import type { FeatureEntry, Outline } from "./outline.ts";

/** The anchor of a section in Manager's own pages. Links to these anchors are stored, so this never changes. */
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

/** Assigns the anchors. Topics of the manual come first, so that their links do not depend on private code. */
export function assignAnchors(outline: Outline): void {
  const taken = new Map(["main", "user", "dev", "top"].map((id) => [id, 1]));
  const claim = (wanted: string, second = wanted): string => {
    let anchor = (taken.has(wanted) ? second : wanted).replace(/^ui-|^$/, "_$&");
    const stem = anchor;
    while (taken.has(anchor)) {
      const count = taken.get(stem)! + 1;
      taken.set(stem, count);
      anchor = `${stem}-${count}`;
    }
    taken.set(anchor, 1);
    return anchor;
  };
  // A type that is only referenced is as private as it would be without the signature that names it.
  const isPrime = (shown: { inManual: boolean }, entity: Entity | undefined): boolean =>
    shown.inManual && !((entity?.referenced || entity?.inferred) && outline.features.get(entity)!.blocks.length === 0);
  for (const inManual of [true, false]) {
    for (const { topic, entity } of outline.features.values()) {
      if (isPrime(topic, entity) !== inManual) continue;
      const owner = entity.parent
        ? `${entity.parent.path.replace(/(?<=[^#.])#/g, ".prototype.")}${entity.side === "instance" ? ".prototype." : "."}`
        : "";
      const anchor = readable(owner + entity.name);
      topic.anchor = claim(anchor, entity.file && `${anchor}-${readable(basename(entity.file.path))}`);
    }
    for (const { module, entity } of outline.contexts) {
      if (isPrime(module, entity) !== inManual) continue;
      if (entity) module.anchor = outline.features.get(entity)!.topic.anchor;
      else module.anchor = module.kind === "main" ? "top" : claim(readable(module.name));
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

/** Where features have one path, the first that the manual shows keeps it. The others get their module's name before it. */
export function qualifyPaths(outline: Outline): void {
  const roots = [...outline.features.values()].filter(({ entity }) => !entity.parent);
  const rank = ({ topic, entity }: FeatureEntry): number => (topic.inManual ? Number(!!entity.referenced) : 2);
  const taken = new Set<string>();
  const unique = (wanted: string): string => {
    let path = wanted;
    for (let count = 2; taken.has(path); count++) path = `${wanted}~${count}`;
    taken.add(path);
    return path;
  };
  const rename = ({ topic, entity }: FeatureEntry, path: string): void => {
    topic.path = unique(path);
    const context = outline.modules.get(entity);
    if (context) context.module.name = topic.path;
    for (const member of context?.entries ?? [])
      if (member.entity) rename(member, topic.path + member.entity.path.slice(entity.path.length));
  };
  for (const entry of roots.toSorted((a, b) => rank(a) - rank(b))) {
    const { entity } = entry;
    const file = (entity.code ?? entity).file?.path ?? entity.home;
    const module = entity.exports.find(({ from }) => !from.startsWith("."))?.from ?? (file && outline.relative(file));
    rename(entry, taken.has(entity.path) && module ? `${module}:${entity.path}` : entity.path);
  }
}
