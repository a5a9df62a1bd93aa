import { type FileEntry, type Finding, FINDING_CODES, type FindingCode, type Report } from "../report/report.ts";
import { relativePath } from "../source/paths.ts";
import { assignAnchors } from "./anchors.ts";
import { addAnnotations } from "./annotations.ts";
import { addDeclared } from "./doc-comments.ts";
import { declaredAt, type Draft, isPrivateMatter } from "./draft.ts";
import { findDrift, markHidden } from "./drift.ts";
import { Linker } from "./links.ts";
import { Names } from "./names.ts";
import type { Project } from "./project.ts";
import { addRelations } from "./relations.ts";
import { numberSections } from "./sections.ts";

/** Completes an outline, which then lacks only what running the tests tells. `odir` is where the pages go. */
export function reconcile(draft: Draft, project: Project, odir: string): void {
  addAnnotations(draft);
  markHidden(draft);
  numberSections(draft);
  assignAnchors(draft);
  addRelations(draft);

  const names = new Names(draft);
  for (const entry of draft.features.values()) {
    const declared = declaredAt(entry.entity);
    if (declared) entry.topic.sourceUrl = project.sourceUrl(declared.file, declared.line);
    addDeclared(draft, entry, names);
  }
  const linker = new Linker(
    draft,
    names,
    (file) => project.sourceUrl(file) ?? `./${relativePath(odir, file).split("/").map(encodeURIComponent).join("/")}`,
  );
  for (const entry of draft.entries) linker.resolve(entry);
  draft.documentation = findDrift(draft);
}

export function reportOf(
  draft: Draft,
  project: Project,
  files: FileEntry[],
  failing: ReadonlySet<FindingCode>,
): Report {
  const { entries, contexts, documentation } = draft;
  const order = new Map(entries.map((entry, index) => [entry, index]));
  const findings = draft.findings
    .toSorted(
      (a, b) =>
        FINDING_CODES.indexOf(a.code) - FINDING_CODES.indexOf(b.code) || order.get(a.entry)! - order.get(b.entry)!,
    )
    .map(({ entry, ...finding }): Finding =>
      Object.assign(finding, {
        anchor: entry.topic.anchor,
        fails: failing.has(finding.code) && !isPrivateMatter(entry),
      }),
    );
  return {
    format: 1,
    title: contexts[0]!.module.name,
    failed: findings.some(({ fails }) => fails),
    package: project.info,
    modules: contexts.map(({ module }) => module),
    sections: entries.flatMap((entry) => (entry.entity ? [] : [entry.topic])),
    features: entries.flatMap((entry) => (entry.entity ? [entry.topic] : [])),
    findings,
    files,
    documentation,
  };
}
