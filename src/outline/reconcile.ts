import { dirname } from "node:path";
import { adoptLineComments } from "../analyze/analyze.ts";
import { findGaps } from "../analyze/program/gaps.ts";
import type { Program } from "../analyze/program/program.ts";
import { Speller } from "../markup/spelling.ts";
import type { Spec } from "../model/spec.ts";
import { isUnattended } from "../base/environment.ts";
import { ManagerError } from "../base/error.ts";
import { relativePath } from "../base/paths.ts";
import { assignAnchors, qualifyPaths } from "./anchors.ts";
import { addAnnotations } from "./prose/annotations.ts";
import { Arranger } from "./arrange.ts";
import { addDeclared, checkParameters } from "./prose/doc-comments.ts";
import { findDrift, markHidden } from "./drift.ts";
import { applyFilter, applyOnly } from "./filter.ts";
import { Linker } from "./prose/links.ts";
import { Names } from "./prose/names.ts";
import { declaredAt, Outline } from "./outline.ts";
import { readProject } from "./project.ts";
import { checkLanguages, checkSpelling, ownWords } from "./prose/proofread.ts";
import { addRelations } from "./relations.ts";
import { numberSections } from "./sections.ts";

export interface ReconcileSettings {
  specFile: string;
  title: string;
  bdir: string;
  odir: string;
  sourceUrl?: string | undefined;
  filter?: string | undefined;
  lineComments?: boolean | undefined;
  doctests: boolean;
  typecheck: boolean;
  spellCheck: string | null;
  caseSensitive: readonly string[];
  caseInsensitive: readonly string[];
}

/**
 * Sets the spec against the program, as far as planning needs. The rest is left to `finishOutline`, which can then work
 * while the tests run. `typed` waits until the program has its inferred types.
 */
export async function reconcile(
  spec: Spec,
  program: Program,
  settings: ReconcileSettings,
  typed: () => Promise<void>,
): Promise<Outline> {
  const { specFile, bdir, title, sourceUrl } = settings;
  if (spec.blocks.length + spec.suites.length === 0 && program.listed.size + program.problems.length === 0) {
    const fix = 'Import from "manager" and call spec(…) or manage("./src"). `manager init` writes a first spec.';
    throw new ManagerError("This describes nothing and lists no code.", fix, { file: specFile, line: 1 });
  }
  if (settings.lineComments) adoptLineComments(program.top);
  const outline = new Outline(spec, program, bdir, readProject(spec, specFile, bdir, sourceUrl));
  new Arranger(outline, title).addDescribed();
  outline.described = outline.entries;
  // These decide which tests there are.
  const narrowed = settings.filter || outline.described.some(({ tests }) => tests.some(({ test }) => test.only));
  if (narrowed || settings.doctests) await finishOutline(outline, settings, typed);
  return outline;
}

/** Adds all else that can be told without running a test. A second call does nothing. */
export async function finishOutline(
  outline: Outline,
  settings: ReconcileSettings,
  typed: () => Promise<void>,
): Promise<void> {
  const { specFile, spellCheck, caseSensitive, caseInsensitive } = settings;
  if (outline.finished) return;
  outline.finished = true;
  await typed();
  outline.program.problems.push(...findGaps(outline.program));
  new Arranger(outline, settings.title).addUndescribed();
  addProse(outline, settings.odir);
  await checkLanguages(outline);
  if (spellCheck)
    checkSpelling(
      outline,
      await Speller.load(spellCheck, dirname(specFile), [...caseSensitive, ...ownWords(outline)], caseInsensitive),
    );
  if (settings.filter) applyFilter(outline, settings.filter);
  applyOnly(outline, !isUnattended());
  // Lazy: it needs the parser and the editor, which a run from the cache never loads.
  if (settings.doctests || settings.typecheck)
    (await import("../features/examples/prepare.ts")).prepareExamples(outline);
}

/** `odir` is where the pages go. */
function addProse(outline: Outline, odir: string): void {
  const { project } = outline;
  addAnnotations(outline);
  markHidden(outline);
  numberSections(outline);
  assignAnchors(outline);
  qualifyPaths(outline);
  addRelations(outline);

  const names = new Names(outline);
  for (const entry of outline.features.values()) {
    const declared = declaredAt(entry.entity);
    if (declared) entry.topic.sourceUrl = project.sourceUrl(declared.file, declared.line);
    addDeclared(outline, entry, names);
    checkParameters(outline, entry);
  }
  const linker = new Linker(
    outline,
    names,
    (file) => project.sourceUrl(file) ?? `./${relativePath(odir, file).split("/").map(encodeURIComponent).join("/")}`,
  );
  for (const entry of outline.entries) linker.resolve(entry);
  outline.documentation = findDrift(outline);
}
