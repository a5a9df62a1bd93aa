import { dirname } from "node:path";
import { adoptLineComments } from "../analyze/analyze.ts";
import { brokenTsconfigs, findGaps } from "../analyze/program/gaps.ts";
import type { Program } from "../analyze/program/program.ts";
import { PlatformTypes } from "../analyze/types/platform-types.ts";
import { Speller } from "../markup/spelling.ts";
import type { Spec } from "../model/spec.ts";
import { ManagerError } from "../base/error.ts";
import { relativePath } from "../base/paths.ts";
import type { Settings } from "../model/settings.ts";
import { assignAnchors, qualifyPaths } from "./anchors.ts";
import { markHidden } from "./hidden.ts";
import { addAnnotations } from "./prose/annotations.ts";
import { Arranger } from "./arrange.ts";
import { addDeclared, checkParameters } from "./prose/doc-comments.ts";
import { documentationOf, findDrift } from "./drift.ts";
import { applyFilter, applyOnly } from "./filter.ts";
import { skippedTests } from "./items.ts";
import { Linker } from "./prose/links.ts";
import { Names } from "./prose/names.ts";
import { declaredAt, type Found, joinFound, Outline, type OutlineFinding } from "./outline.ts";
import { readProject } from "./project.ts";
import { checkLanguages, checkSpelling, ownWords } from "./prose/proofread.ts";
import { addRelations } from "./relations.ts";
import { addSection, numberSections } from "./sections.ts";

/** Sets the spec against the program, as far as planning the tests needs. `finishOutline` adds the rest. */
export function startOutline(spec: Spec, program: Program, settings: Settings): Outline {
  const { specFile, bdir, title, sourceUrl } = settings;
  if (spec.blocks.length + spec.suites.length === 0 && program.listed.size + program.problems.length === 0) {
    const fix = 'Import from "manager" and call spec(…) or manage("./src"). `manager init` writes a first spec.';
    throw new ManagerError("This describes nothing and lists no code.", fix, { file: specFile, line: 1 });
  }
  if (settings.lineComments) adoptLineComments(program.top);
  const outline = new Outline(spec, program, bdir, readProject(spec, specFile, bdir, sourceUrl));
  new Arranger(outline, title).addDescribed();
  outline.described = outline.entries;
  return outline;
}

/** Adds everything else that can be told without running a test. The program must have its inferred types by now. */
export async function finishOutline(outline: Outline, settings: Settings): Promise<Found> {
  outline.program.problems.push(...findGaps(outline.program));
  new Arranger(outline, settings.title).addUndescribed();
  // A finding about the whole run, such as that of a suite, stands in the first entry.
  if (outline.entries.length === 0)
    addSection(outline, outline.contexts[0]!, { title: null, depth: 0 }, { file: settings.specFile, line: 1 });
  const inProse = addProse(outline, settings);
  const drift = [...emptyManual(outline), ...findDrift(outline)];
  outline.documentation = documentationOf(outline);
  const proofread = [...(await checkLanguages(outline)), ...(await misspelt(outline, settings))];

  if (settings.filter) applyFilter(outline, settings.filter);
  const focus = applyOnly(outline);
  const notes = brokenTsconfigs(outline.program, (file) => outline.relative(file));
  const findings = [...skippedTests(outline), ...inProse.findings, ...drift, ...proofread].filter(
    ({ entry }) => outline.chosen?.has(entry) ?? true,
  );
  return joinFound({ ...inProse, findings, notes }, focus);
}

/** Code is listed, and yet the manual shows none of it. */
function emptyManual(outline: Outline): OutlineFinding[] {
  const { program, features, spec } = outline;
  const [listing] = spec.listings.filter(({ path }) => path !== null);
  const isMeant = [...features.values()].some(({ topic, blocks }) => topic.inManual || blocks.length > 0);
  if (!listing || isMeant || program.problems.length > 0) return [];
  const message =
    "The manual shows no feature: the listed code exports nothing, or its comments hide all that it exports.";
  const { location } = listing;
  return [outline.finding(outline.entries[0]!, { rule: "empty-manual", message, location, feature: null, gap: true })];
}

async function misspelt(outline: Outline, settings: Settings): Promise<OutlineFinding[]> {
  const { specFile, spellCheck, caseSensitive, caseInsensitive } = settings;
  if (!spellCheck) return [];
  const words = [...caseSensitive, ...ownWords(outline)];
  return checkSpelling(outline, await Speller.load(spellCheck, dirname(specFile), words, caseInsensitive));
}

/** Adds annotations, doc comments, anchors and links. `odir` is where the pages go. */
function addProse(outline: Outline, { odir, cache }: Settings): Found {
  const { project } = outline;
  const annotations = addAnnotations(outline);
  const hidden = markHidden(outline);
  numberSections(outline);
  assignAnchors(outline);
  qualifyPaths(outline);
  addRelations(outline);

  const names = new Names(outline);
  const comments = [...outline.features.values()].flatMap((entry) => {
    const declared = declaredAt(entry.entity);
    if (declared) entry.topic.sourceUrl = project.sourceUrl(declared.file, declared.line);
    return [...addDeclared(outline, entry, names), ...checkParameters(outline, entry)];
  });
  const linker = new Linker(
    outline,
    names,
    (file) => project.sourceUrl(file) ?? `./${relativePath(odir, file).split("/").map(encodeURIComponent).join("/")}`,
    new PlatformTypes(outline.program.resolver.cache, { unpackToCache: cache }),
  );
  const links = outline.entries.flatMap((entry) => linker.resolve(entry));
  return { findings: [...annotations, ...hidden, ...comments, ...links], notes: [], unchecked: linker.unchecked };
}
