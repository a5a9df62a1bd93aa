import type { SourceFile } from "../../analyze/program/resolver.ts";
import type { Note } from "../../analyze/facts/facts.ts";
import { type Annotation, plainText } from "../../model/content.ts";
import type { Entry, FeatureEntry, Outline, OutlineFinding } from "../outline.ts";
import { addSection } from "../sections.ts";

/** The lines of a feature's code. */
interface Span {
  from: number;
  to: number;
  entry: FeatureEntry;
}

/** Annotations with one tag are joined within a feature, a file (by its path), or the spec's main context. */
type Scope = Entry | string;
const MAIN_SCOPE = "spec";

/** Joins the annotations of spec and code by tag and scope. It returns the agenda, and the gaps in the list of features. */
export function addAnnotations(outline: Outline): OutlineFinding[] {
  const annotations = new Annotations(outline);
  for (const entry of outline.entries) annotations.joinDescribed(entry);
  const spans = spansByFile(outline);
  const agenda = [...outline.program.listed].flatMap((file) =>
    file.facts.notes.flatMap((note) => annotations.addNote(file.path, note, enclosing(spans.get(file) ?? [], note))),
  );
  const gaps = outline.program.problems.map((problem) =>
    outline.finding(annotations.generalSection(problem.location.file), { ...problem, gap: true }),
  );
  return [...agenda, ...gaps];
}

class Annotations {
  readonly #outline: Outline;
  readonly #byScope = new Map<Scope, Map<string, Annotation>>();
  #general: Entry | undefined;

  constructor(outline: Outline) {
    this.#outline = outline;
  }

  joinDescribed(entry: Entry): void {
    const scope = entry.entity || entry.context.module.kind !== "main" ? entry : MAIN_SCOPE;
    entry.topic.items = entry.topic.items.filter(
      (item) => item.type !== "annotation" || this.#isFirst(scope, item.tag, item),
    );
  }

  /** Adds an annotation from the code of `feature`, and returns a finding if it is on the agenda. */
  addNote(file: string, note: Note, feature: FeatureEntry | undefined): OutlineFinding[] {
    const location = { file, line: note.line };
    const owner = note.wide ? undefined : feature;
    const tag = note.marking ?? note.tag;
    const annotation: Annotation = {
      type: "annotation",
      kind: note.tag ? "log" : "agenda",
      tag,
      content: note.content,
      places: [{ ...this.#outline.place(location), quoted: note.content.length > 0 }],
    };
    const wideScope = note.tag && this.#byScope.get(MAIN_SCOPE)?.has(note.tag) ? MAIN_SCOPE : file;
    // The space keeps a marking such as TODO apart from a tag of that name.
    if (this.#isFirst(owner ?? wideScope, note.marking ? ` ${tag}` : tag, annotation))
      (owner ?? this.generalSection(file)).topic.items.push(Object.assign(annotation, { dev: true }));
    if (note.tag) return [];

    const withoutText = note.marking ? `${note.marking} is left in the code.` : "An annotation without text.";
    return [
      this.#outline.finding(owner ?? this.generalSection(file), {
        rule: "open-annotation",
        message: plainText(note.content) || withoutText,
        location,
        feature: feature?.entity.path ?? null,
      }),
    ];
  }

  /** The hidden section for what belongs to no feature. It is made when it is first needed. */
  generalSection(file: string): Entry {
    const outline = this.#outline;
    this.#general ??= Object.assign(
      addSection(outline, outline.contexts[0]!, { title: "Notes in the code", depth: 1 }, { file, line: 1 }, file),
      { mark: "hidden" },
    );
    return this.#general;
  }

  /** Whether an annotation is the first with its key in a scope. A later one is joined to the first. */
  #isFirst(scope: Scope, key: string | null, annotation: Annotation): boolean {
    if (key === null) return true;
    const first = this.#byScope.getOrInsertComputed(scope, () => new Map()).getOrInsert(key, annotation);
    if (first !== annotation) join(first, annotation);
    return first === annotation;
  }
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
      spans.getOrInsert(file, []).push({ from: declaration.line, to: declaration.endLine, entry });
    }
  }
  return spans;
}

function enclosing(spans: Span[], { line }: Note): FeatureEntry | undefined {
  let best: Span | undefined;
  for (const span of spans)
    if (span.from <= line && line <= span.to && (!best || span.to - span.from <= best.to - best.from)) best = span;
  return best?.entry;
}
