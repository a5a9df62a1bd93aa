import type {
  ExampleStatus,
  FindingCode as PlainCode,
  Location,
  Outcome,
  Status,
  ThresholdCode,
  Visibility,
} from "../api.d.ts";
import { type Inline, type ContentItem, plainText } from "./content.ts";
import type { Coverage } from "./coverage.ts";
import type { Mutant } from "./mutation.ts";
import { IDENTITY, type FindingIdentity } from "./rules.ts";
import type { Shard } from "./shard.ts";
import type { ScriptResult, SuiteCase } from "./suite.ts";

export type { ExampleStatus, Location, Outcome, Status, Visibility };
export type FindingCode = PlainCode | ThresholdCode;

/** Checks that a run was asked to make, and could not. `reason` is a whole sentence. */
export interface Unchecked {
  reason: string;
  count: number;
}

/** The key of the tests of each suite in a report. As a symbol, it stays out of the JSON. */
export const SUITE_CASES: unique symbol = Symbol("suite cases");

/** Everything that a run found, as plain data. Each output is a function of it. */
export interface Report {
  format: 1;
  title: string;
  failed: boolean;
  package: PackageInfo | null;
  modules: Module[];
  sections: Section[];
  features: Feature[];
  findings: Finding[];
  examples: Example[];
  suites: SuiteFigures[];
  files: FileEntry[];
  /** Set if coverage was wanted, but all tests are in a suite that did not report any. */
  unmeasured?: true | undefined;
  /** It is `incomplete` if there may be public features that were not found. */
  documentation: { described: number; total: number; incomplete?: true | undefined };
  /** Remarks on the run. What it could not check is in `unchecked`. */
  notes: string[];
  unchecked: Unchecked[];
  /** Set if the user has ended the run early. It says how far the run had come. */
  interruption?: string | undefined;
  /** Set if a suite has run without coverage, so that the figures are only of the spec's tests and the examples. */
  coverageWithoutSuite?: true | undefined;
  [SUITE_CASES]?: SuiteCase[][];
  /** Only `manager mutate` makes them. */
  mutants?: Mutant[] | undefined;
  shard?: Shard;
}

export interface SuiteFigures {
  name: string;
  passed: number;
  failed: number;
  skipped: number;
  /** Set if it is absent, crashed or ran no test. */
  broken?: true | undefined;
  script?: ScriptResult | undefined;
}

export type Kind =
  | "class"
  | "interface"
  | "type"
  | "enum"
  | "namespace"
  | "object"
  | "function"
  | "constructor"
  | "method"
  | "accessor"
  | "property"
  | "constant"
  | "variable";

export type Side = "static" | "instance";

/** A name that links to its feature when that is on the page. */
export interface Mention {
  name: string;
  anchor: string | null;
}

export interface Ancestor extends Mention {
  role: "class" | "mixin" | "interface";
}

export interface Module {
  /** A module that is a feature too has that feature's anchor. */
  anchor: string;
  name: string;
  kind: Kind | "main" | "file";
  inManual: boolean;
  /** The anchors of its sections and features, in order. */
  entries: string[];
  /** Lookup order of the instance side and of the static side. */
  diagram: Record<Side, Ancestor[]> | null;
  inherited: { from: Mention; members: Mention[] }[];
}

/** What sections and features have in common. */
export interface Topic {
  anchor: string;
  inManual: boolean;
  items: ContentItem[];
  tests: TestResult[];
  benchmarks: BenchmarkResult[];
}

export interface Section extends Topic {
  title: string | null;
  /** The Markdown file that it is a heading of. */
  page?: string | undefined;
  /** The title with its markup. */
  heading?: Inline[];
  number: string;
  depth: number;
}

export interface Feature extends Topic {
  path: string;
  name: string;
  kind: Kind;
  side: Side;
  visibility: Visibility;
  status: Status | null;
  /** A module's `hide` or `move` holds for its features, which are not tagged again. */
  statusInherited: boolean;
  location: Location | null;
  endLine: number | null;
  sourceUrl: string | null;
  category: string | null;
  deprecated: boolean;
  stage?: string | undefined;
  /** Whether users meet it in signatures, though they cannot import it. */
  referenced: boolean;
  exports: { from: string; name: string }[];
  signatures: string[];
  /** The anchors of the types that its signatures name. */
  types: Record<string, string>;
  aliases: string[];
  aliasOf: Mention | null;
  /** Whether it is an alias that nothing describes, which the pages show with its original. */
  onlyAlias?: true;
  inheritedFrom: string | null;
  implementations: { name: string; visibility: Visibility; location: Location | null; endLine: number | null }[];
}

export interface StackFrame extends Location {
  name: string;
}

/** Why one implementation did not pass. */
export interface Failure {
  implementation: string;
  message: string;
  /** The test, or in one of several steps the step that failed, which has a `line`. */
  expression: string;
  line?: number | undefined;
  /** With a step: the whole test, and the first and the last of its lines that the step is on, counted from 0. */
  whole?: { text: string; first: number; last: number } | undefined;
  operands: { text: string; value: string }[];
  /** Lines that start with `-` (expected), `+` (actual), a space, or `@` where lines are left out. */
  diff: string[];
  output: string;
  backtrace: StackFrame[];
}

export interface TestResult {
  outcome: Outcome;
  /** The test's body, with the feature's name in place of the placeholder. */
  expression: string;
  row: string | null;
  headers: string[];
  location: Location;
  example: boolean;
  /** Set for a code block of a comment or a page. */
  status?: ExampleStatus;
  message: string | null;
  failures: Failure[];
  output: string;
  /** Set if it fails only for alternatives, and so holds for the code that users get. */
  holdsForMain?: true | undefined;
  /** For an example: the source of the spec's helpers that it uses. */
  helpers?: string[] | undefined;
  /** With `--verbose`: its time, for all implementations together. */
  milliseconds?: number | undefined;
}

export interface Timing {
  name: string;
  nsPerCall: number;
  /** The range of the rounds' medians. */
  low: number;
  high: number;
  /** What a call takes of the heap, where that could be told. */
  bytesPerCall?: number | undefined;
  /** The time of an empty call, if this one is near that. */
  emptyNs?: number | undefined;
}

export interface BenchmarkResult extends TestResult {
  fastest: string | null;
  results: Timing[];
}

export interface Finding {
  [IDENTITY]: FindingIdentity;
  code: FindingCode;
  feature: string | null;
  /** The feature or section that it is shown with. */
  anchor: string;
  message: string;
  location: Location | null;
  fails: boolean;
  /** The test or benchmark that it is about. */
  result?: { type: "test" | "benchmark"; index: number };
  /** Set if it fails whatever the options say, and cannot be accepted. */
  binding?: boolean;
  /** The other runner that it comes from. */
  suite?: string;
  /** Set if the baseline has it. */
  accepted?: boolean;
  /** Set if it means that features may be missing from the list. */
  gap?: boolean;
  /** If it stands for several findings with one cause: how many. */
  count?: number;
  /** The places of the others. */
  others?: Location[] | undefined;
  /** A `spec` call to start from. */
  skeleton?: string;
}

export interface Example {
  feature: string | null;
  location: Location;
  status: ExampleStatus;
  /** Why it was not run, or why a result was not compared. */
  reason: string | null;
}

export interface FileEntry {
  file: string;
  category: "depended" | "specification" | "program";
  version: string | null;
  modified: string | null;
  coverage: Coverage | null;
}

export interface PackageInfo {
  name: string | null;
  version: string | null;
  description: string | null;
  license: string | null;
  homepage: string | null;
  repository: string | null;
  author?: string | null;
  keywords?: string | null;
  engines?: string | null;
}

/** The heading of each kind's group, in the order of the groups. */
export const KIND_GROUPS: Record<Kind, string> = {
  namespace: "Namespaces",
  class: "Classes",
  constructor: "Constructors",
  function: "Functions",
  property: "Properties",
  accessor: "Accessors",
  method: "Methods",
  object: "Objects",
  constant: "Constants",
  variable: "Variables",
  enum: "Enums",
  interface: "Interfaces",
  type: "Types",
};

export const FINDING_NAMES: Record<FindingCode, string> = {
  bug: "Bug",
  "bad-test": "Bad test",
  untestable: "Untestable",
  "below-minimum": "Below minimum",
  unimplemented: "Unimplemented",
  undocumented: "Undocumented",
  misplaced: "Misplaced",
  "missing-doc": "Missing doc",
  "missing-test": "Missing test",
  "weak-test": "Weak test",
  "bad-doc": "Bad doc",
  agenda: "Agenda",
};

/** In order of urgency. */
export const FINDING_CODES = Object.keys(FINDING_NAMES) as FindingCode[];

export function hasFailed(outcome: Outcome): outcome is Outcome & FindingCode {
  return outcome !== "success" && outcome !== "skipped";
}

export function topicsOf(report: Report): Map<string, Feature | Section> {
  const topics = new Map<string, Feature | Section>();
  for (const topic of [...report.sections, ...report.features]) topics.set(topic.anchor, topic);
  return topics;
}

export function topicName(topic: Feature | Section): string {
  return isFeature(topic) ? topic.path : (topic.title ?? "Description");
}

/** What a finding is about. */
export function subjectOf(finding: Finding, topics: Map<string, Feature | Section>): string {
  const { code, suite, feature, anchor } = finding;
  if (code === "below-minimum") return finding[IDENTITY].about!;
  return suite ?? feature ?? topicName(topics.get(anchor)!);
}

export function resultOf(topic: Topic, { type, index }: NonNullable<Finding["result"]>): TestResult {
  return (type === "test" ? topic.tests : topic.benchmarks)[index]!;
}

/** The reverse of `resultOf`. */
export function pointerTo({ tests, benchmarks }: Topic, result: TestResult): NonNullable<Finding["result"]> {
  const index = benchmarks.indexOf(result as BenchmarkResult);
  return index < 0 ? { type: "test", index: tests.indexOf(result) } : { type: "benchmark", index };
}

export function placeText({ file, line }: Location): string {
  return `${file}:${line}`;
}

export function isFeature(topic: Topic): topic is Feature {
  return "path" in topic;
}

/** Whether a failure has to say which implementation it is about. */
export function hasAlternatives(topic: Topic): boolean {
  return isFeature(topic) && topic.implementations.length > 1;
}

/** A test's result before it has run. It stays a success unless a trial says otherwise. */
export function newResult(expression: string, location: Location): TestResult {
  return {
    outcome: "success",
    expression,
    row: null,
    headers: [],
    location,
    example: false,
    message: null,
    failures: [],
    output: "",
  };
}

/** A section's title as readers see it: without its marks, and without the badges in a page's heading. */
export function wordsOf({ heading, title, page }: Section): string {
  return page && heading ? plainText(heading).trim() : (title ?? "");
}
