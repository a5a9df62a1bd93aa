import { type Feature, isFeature, KIND_GROUPS, type Module, type Section } from "../../model/report.ts";
import { TYPE_KINDS, type View } from "./view.ts";

export const REFERENCED = "Referenced types";

export function groupOf({ category, kind, visibility, referenced, signatures }: Feature): string {
  if (referenced && TYPE_KINDS.has(kind)) return REFERENCED;
  if (visibility === "private" && !referenced) return "Private";
  const isCallable = kind === "constant" && signatures[1]?.startsWith("function ");
  return category ?? KIND_GROUPS[isCallable ? "function" : kind];
}

/**
 * A module's entries in the order of the page, which its summary and the sidebar have too. What is a module itself, such
 * as a class, has a part of the page after those of the `plain` entries.
 */
export function inPageOrder(view: View, module: Module): { plain: (Feature | Section)[]; modules: Feature[] } {
  const entries = view.entriesOf(module);
  const modules = entries.filter((topic) => view.isModule(topic)).filter(isFeature);
  return {
    plain: entries.filter((topic) => !view.isModule(topic)),
    modules: modules.toSorted((a, b) => view.placeOf(a) - view.placeOf(b)),
  };
}
