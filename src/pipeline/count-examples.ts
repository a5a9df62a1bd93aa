import { join } from "node:path";
import { analyze } from "../analyze/analyze.ts";
import { Resolver } from "../analyze/program/resolver.ts";
import { type FirstSpec, specOfListing } from "../model/spec.ts";
import { Arranger } from "../outline/arrange.ts";
import { addDeclared } from "../outline/prose/doc-comments.ts";
import { collectExamples } from "../features/examples/collect.ts";
import { Names } from "../outline/prose/names.ts";
import { Outline } from "../outline/outline.ts";
import { readProject } from "../outline/project.ts";
import { Cache } from "../base/cache.ts";
import { ManagerError } from "../base/error.ts";

/** Reads the code as a run would, and runs none of it. */
export function countExamples(folder: string, { listed, readme, title }: FirstSpec): number {
  const specFile = join(folder, "spec.ts");
  const spec = specOfListing(specFile, listed, readme);
  try {
    const outline = new Outline(
      spec,
      analyze(spec, new Resolver(new Cache("analyze", undefined))),
      folder,
      readProject(spec, specFile, folder, undefined),
    );
    const arranger = new Arranger(outline, title);
    arranger.addDescribed();
    arranger.addUndescribed();
    const names = new Names(outline);
    for (const entry of outline.features.values()) addDeclared(outline, entry, names);
    return collectExamples(outline).length;
  } catch (error) {
    if (error instanceof ManagerError) return 0; // The first run says what is wrong.
    throw error;
  }
}
