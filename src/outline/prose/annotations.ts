import type { SourceFile } from "../../analyze/program/resolver.ts";
import type { Note } from "../../analyze/facts/facts.ts";
import { type Annotation, plainText } from "../../model/content.ts";
import type { Entry, FeatureEntry, Outline } from "../outline.ts";
import { addSection } from "../sections.ts";

type Span = [from: number, to: number, entry: FeatureEntry];

/** Joins the annotations of spec and code by tag and scope, and reports the agenda. */
export function addAnnotations(outline: Outline): void {
  const joined = new Map<Entry | string, Map<string, Annotation>>();
  const scope = (key: Entry | string): Map<string, Annotation> =>
    joined.get(key) ?? joined.set(key, new Map()).get(key)!;
  for (const entry of outline.entries) {
    const known = entry.entity || entry.context.module.kind !== "main" ? entry : "spec";
    entry.topic.items = entry.topic.items.filter((item) => {
      if (item.type !== "annotation") return true;
      const first = scope(known).get(item.tag!);
      if (first) join(first, item);
      else scope(known).set(item.tag!, item);
      return !first;
    });
  }

  const spans = spansByFile(outline);
  let general: Entry | undefined;
  const generalSection = (file: string): Entry =>
    (general ??= Object.assign(
      addSection(outline, outline.contexts[0]!, { title: "Notes in the code", depth: 1 }, { file, line: 1 }, file),
      { mark: "hidden" },
    ));
  for (const file of outline.program.listed) {
    for (const note of file.facts.notes) {
      const location = { file: file.path, line: note.line };
      const feature = enclosing(spans.get(file) ?? [], note);
      const narrow = note.wide ? undefined : feature;
      const tag = note.marking ?? note.tag;
      const annotation: Annotation = {
        type: "annotation",
        kind: note.tag ? "log" : "agenda",
        tag,
        content: note.content,
        places: [{ ...outline.place(location), quoted: note.content.length > 0 }],
      };
      const peers = scope(narrow ?? (note.tag && scope("spec").has(note.tag) ? "spec" : file.path));
      const key = note.marking ? ` ${tag}` : tag;
      const first = key === null ? undefined : peers.get(key);
      if (first) join(first, annotation);
      else {
        (narrow ?? generalSection(file.path)).topic.items.push(Object.assign(annotation, { dev: true }));
        if (key !== null) peers.set(key, annotation);
      }
      const message =
        plainText(note.content) ||
        (note.marking ? `${note.marking} is left in the code.` : "An annotation without text.");
      if (!note.tag)
        outline.find("agenda", narrow ?? generalSection(file.path), message, location, {
          feature: feature?.entity.path ?? null,
        });
    }
  }
  for (const { message, location } of outline.program.problems)
    outline.find("bad-doc", generalSection(location.file), message, location, { gap: true });
}

function join(first: Annotation, next: Annotation): void {
  if (first.content.length > 0 && next.content.length > 0) first.content.push(" ");
  first.content.push(...next.content);
  first.places.push(...next.places);
}

function spansByFile({ features }: Outline): Map<SourceFile, Span[]> {
  const spans = new Map<SourceFile, Span[]>();
  for (const entry of features.values()) {
    for (const one of [entry.entity, ...entry.entity.alternatives]) {
      const { file, declaration, inheritedFrom, aliasOf } = { ...one, ...one.code };
      if (!file?.facts.notes.length || !declaration || inheritedFrom || aliasOf) continue;
      const span: Span = [declaration.line, declaration.endLine, entry];
      if (!spans.get(file)?.push(span)) spans.set(file, [span]);
    }
  }
  return spans;
}

function enclosing(spans: Span[], { line }: Note): FeatureEntry | undefined {
  let best: Span | undefined;
  for (const span of spans)
    if (span[0] <= line && line <= span[1] && (!best || span[1] - span[0] <= best[1] - best[0])) best = span;
  return best?.[2];
}
