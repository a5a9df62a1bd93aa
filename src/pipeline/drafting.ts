import { dirname } from "node:path";
import type { Program } from "../analyze/program.ts";
import { Draft } from "../reconcile/draft.ts";
import { Outline } from "../reconcile/outline.ts";
import { type Project, readProject } from "../reconcile/project.ts";
import { checkLanguages, checkSpelling, ownWords } from "../reconcile/proofread.ts";
import { reconcile } from "../reconcile/reconcile.ts";
import { ManagerError } from "../source/error.ts";
import type { Spec } from "../spec/model.ts";
import type { Settings } from "./settings.ts";

export interface Drafting {
  /** It has what the spec describes, which is enough to plan the spec's tests. */
  draft: Draft;
  project: Project;
  /** Adds all else that can be told without running a test. */
  complete(): Promise<void>;
}

export function startDraft(spec: Spec, program: Program, settings: Settings): Drafting {
  const { specFile, spellCheck, caseSensitive, caseInsensitive, bdir, odir, title, sourceUrl } = settings;
  if (spec.blocks.length === 0 && program.listed.size === 0) {
    const mend = 'Import from "manager" and call spec(…) or manage("./src"). `manager init` writes a first spec.';
    throw new ManagerError("This describes nothing and lists no code.", mend, { file: specFile, line: 1 });
  }
  const project = readProject(spec, specFile, bdir, sourceUrl);
  const draft = new Draft(spec, program, bdir);
  const outline = new Outline(draft, title);
  outline.addDescribed();

  async function complete(): Promise<void> {
    outline.addUndescribed();
    reconcile(draft, project, odir);
    await checkLanguages(draft);
    if (!spellCheck) return;
    const { Speller } = await import("../markup/spelling.ts");
    checkSpelling(
      draft,
      await Speller.load(spellCheck, dirname(specFile), [...caseSensitive, ...ownWords(draft)], caseInsensitive),
    );
  }
  return { draft, project, complete };
}
