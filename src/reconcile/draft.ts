import type { Entity } from "../analyze/entity.ts";
import type { Program } from "../analyze/program.ts";
import type { Item } from "../report/content.ts";
import type { Feature, Finding, FindingCode, Location, Module, Section, TestResult } from "../report/report.ts";
import { relativePath } from "../source/paths.ts";
import type { Spec, SpecBlock, SpecTest } from "../spec/model.ts";

/** A module while the report is drafted: the main context, a file, or an entity with members. */
export interface Context {
  module: Module;
  entries: Entry[];
  entity?: Entity;
  file?: string;
}

/** A test of the spec, with the place in the report that its result goes to. */
export interface PlannedTest {
  test: SpecTest & { location: Location };
  result: TestResult;
}

interface Drafted {
  context: Context;
  /** The calls of `spec` that describe it. */
  blocks: SpecBlock[];
  tests: PlannedTest[];
  /** Where its findings point, unless they know better. */
  location: Location | null;
  /** Its own mark, or the one that it inherits. */
  mark: "hidden" | "moved" | undefined;
}

export interface FeatureEntry extends Drafted {
  topic: Feature;
  entity: Entity;
  /** Why it is not where the spec describes it. */
  misplaced?: string | undefined;
  /** Whether a doc comment describes it. */
  commented?: boolean;
}

export interface SectionEntry extends Drafted {
  topic: Section;
  entity?: undefined;
  parent: SectionEntry | undefined;
  /** The Markdown file that it is a heading of. */
  page?: string;
}

export type Entry = FeatureEntry | SectionEntry;

/** The report in the making. Places are absolute here, and relative once they are in a topic or a finding. */
export class Draft {
  readonly spec: Spec;
  readonly program: Program;
  readonly base: string;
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
  /** Where each item is written. Its paths and names are resolved from there. */
  readonly origins = new Map<Item, Location>();
  documentation = { described: 0, total: 0 };
  /** The entries that a filter has left. */
  chosen: Set<Entry> | undefined;
  readonly findings: (Omit<Finding, "anchor" | "fails"> & { entry: Entry })[] = [];

  constructor(spec: Spec, program: Program, base: string) {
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

  find(code: FindingCode, entry: Entry, message: string, location = entry.location, more?: Partial<Finding>): void {
    this.findings.push({
      code,
      feature: entry.entity?.path ?? null,
      message,
      location: location && this.place(location),
      ...more,
      entry,
    });
  }
}

export function declaredAt({ file, declaration }: Entity): Location | null {
  return file && declaration ? { file: file.path, line: declaration.line } : null;
}

/** What is private and not described is the author's own business. */
export function isPrivateMatter({ entity, blocks }: Entry): boolean {
  if (!entity || blocks.length > 0) return false;
  return entity.visibility === "private" || entity.visibility === "unimplemented";
}
