import type { Entity } from "../analyze/program/entity.ts";
import type { Program } from "../analyze/program/program.ts";
import type { CodeBlock, ContentItem } from "../model/content.ts";
import type { ExampleModule } from "../model/example.ts";
import type { Feature, Finding, Location, Module, Report, Section, TestResult, Unchecked } from "../model/report.ts";
import type { Spec, SpecBlock, SpecTest } from "../model/spec.ts";
import { relativePath } from "../base/paths.ts";
import { type Fault, IDENTITY, RULES } from "../model/rules.ts";
import type { Project } from "./project.ts";

/** A module of the outline: the main context, a file, or an entity with members. */
export interface Context {
  module: Module;
  entries: Entry[];
  entity?: Entity;
  file?: string;
}

/** A test of the spec, and what the report says of it before it has run. */
export interface OutlineTest {
  test: SpecTest & { location: Location };
  shown: TestResult;
  /** Set once the compiler has checked it. */
  typeChecked?: boolean;
}

export interface OutlineExample {
  entry: Entry;
  /** The block, and its copies under other features. */
  blocks: CodeBlock[];
  location: Location;
  /** Whether it is in a Markdown file, and not in a comment. */
  page: boolean;
  /** Whether it is in the prose of a comment, and not under `@example`. */
  illustration: boolean;
  /** One of these two is set: what runs, or why nothing does. */
  module?: ExampleModule | undefined;
  unrun?: string;
  /** Set if its author does not want it run, as its fence says so or names another language. */
  isOptedOut?: boolean;
  /** What the compiler checks, with the code that is said to throw. */
  typed?: { code: string; jsx: boolean; throwing: string[] };
}

interface Outlined {
  context: Context;
  /** The calls of `spec` that describe it. */
  blocks: SpecBlock[];
  /** Those that run. */
  tests: OutlineTest[];
  /** Those that are skipped. */
  unrun?: OutlineTest[];
  /** Where its findings point, unless they know better. */
  location: Location | null;
  /** Its own mark, or the one that it inherits. */
  mark: "hidden" | "moved" | undefined;
}

export interface FeatureEntry extends Outlined {
  topic: Feature;
  entity: Entity;
  /** Why it is not where the spec describes it. */
  misplaced?: string | undefined;
  /** Whether a doc comment describes it. */
  commented?: boolean;
}

export interface SectionEntry extends Outlined {
  topic: Section;
  entity?: undefined;
  parent: SectionEntry | undefined;
  /** The Markdown file that it is a heading of. */
  page?: string;
}

export type OutlineFinding = Omit<Finding, "anchor" | "fails"> & { entry: Entry };

/** What a step has to tell the user. */
export interface Found {
  findings: OutlineFinding[];
  /** Sentences for the summary. */
  notes: string[];
  unchecked?: Unchecked[];
}

export function joinFound(...parts: Found[]): Found {
  return {
    findings: parts.flatMap(({ findings }) => findings),
    notes: parts.flatMap(({ notes }) => notes),
    unchecked: parts.flatMap(({ unchecked = [] }) => unchecked),
  };
}

/** A fault with its place, if that is not the entry's own, and any field of the finding that is not the usual one. */
type PlacedFault = Fault &
  Partial<Pick<Finding, "code" | "feature" | "result" | "binding" | "suite" | "gap" | "skeleton">> & {
    location?: Location | null | undefined;
  };

export type Entry = FeatureEntry | SectionEntry;

/**
 * The spec set against the program: all of the report that is known without running a test. Places are absolute here,
 * and relative once they are in a topic or a finding.
 */
export class Outline {
  readonly spec: Spec;
  readonly program: Program;
  readonly base: string;
  readonly project: Project;
  /** With `--doctests` or `--typecheck`: the code blocks of comments and pages. */
  readonly examples: OutlineExample[] = [];
  /** In the order of the pages, the main context first. */
  readonly contexts: Context[] = [];
  readonly features = new Map<Entity, FeatureEntry>();
  readonly sections: SectionEntry[] = [];
  /** The context of each entity that is a module. */
  readonly modules = new Map<Entity, Context>();
  /** The Markdown files and images that were read. */
  readonly inputs = new Set<string>();
  /** Where each page starts. */
  readonly pages = new Map<string, Entry>();
  /** The entry that holds each `<a name>` of a page, by `file#name`. */
  readonly targets = new Map<string, Entry>();
  /** Where each item is written. Its paths and names are resolved from there. */
  readonly origins = new Map<ContentItem, Location>();
  /** The entries that the spec describes, in the order in which their tests run. */
  described: Entry[] = [];

  /** The context of each file that is a module. */
  readonly files = new Map<string, Context>();
  documentation: Report["documentation"] = { described: 0, total: 0 };
  /** The entries that a filter has left. */
  chosen: Set<Entry> | undefined;

  constructor(spec: Spec, program: Program, base: string, project: Project) {
    this.project = project;
    this.spec = spec;
    this.program = program;
    this.base = base;
  }

  get entries(): Entry[] {
    return this.contexts.flatMap(({ entries }) => entries);
  }

  relative(file: string): string {
    return relativePath(this.base, file);
  }

  place({ file, line }: Location): Location {
    return { file: this.relative(file), line };
  }

  /** Makes a finding. The step that finds it returns it. */
  finding(
    entry: Entry,
    { rule, about, cause, message, location = entry.location, ...more }: PlacedFault,
  ): OutlineFinding {
    return {
      [IDENTITY]: { rule, about, cause },
      code: RULES[rule].code,
      feature: entry.entity?.path ?? null,
      message,
      location: location && this.place(location),
      ...more,
      entry,
    };
  }
}

/** Where an entity's code is. */
export function declaredAt(entity: Entity): Location | null {
  const { file, declaration } = entity.code ?? entity;
  return file && declaration ? { file: file.path, line: declaration.line } : null;
}

/** What is private, or known only to the compiler, fails no run unless it is described. */
export function isPrivateMatter({ entity, blocks }: Entry): boolean {
  if (!entity || blocks.length > 0) return false;
  return entity.visibility === "private" || !!entity.inferred || entity.visibility === "unimplemented";
}

/** A test and its follow-ups are one chain. A benchmark stands alone, and does not interrupt one. */
export function chainsOf(tests: OutlineTest[]): OutlineTest[][] {
  const chains: OutlineTest[][] = [];
  let open: OutlineTest[] | undefined;
  for (const one of tests) {
    const { role } = one.test;
    if (role === "follow-up" && open) open.push(one);
    else chains.push([one]);
    if (role === "exercise") open = chains.at(-1);
  }
  return chains;
}
