import type { Doc } from "../../markup/doc-comment.ts";
import type { Definition, Inline } from "../../model/content.ts";
import type { Kind, Side } from "../../model/report.ts";

/** A value named in a file: in the module `from` if that is given, or else starting at a name of the file's own. */
export interface Ref {
  from?: string;
  path: string[];
}

/** Shown around the feature's name, which is not known until exports are resolved. */
export interface SignatureFact {
  before: string;
  after: string;
  /** Whether it states what is returned. */
  returns?: boolean;
  /** A call or index signature, which has no name. */
  nameless?: boolean;
  /** The type that the compiler has to infer: that of the function's result, or that of the value. */
  lacks?: "result" | "type" | undefined;
  /** Set when the compiler has added the type. */
  inferred?: boolean;
  /** The names of the parameters. Undefined if a comment may rightly use other names, as for a pattern. */
  parameters?: string[] | undefined;
  /** The commented fields of the parameters whose types are written out. */
  fields?: Definition[] | undefined;
  /** How many arguments a call needs. Undefined in JavaScript. */
  required?: number | undefined;
  /** An overload's own comment. */
  doc?: Doc;
}

export interface Declaration {
  /** The plain `//` comments above it, if it has no doc comment. */
  comments?: { lines: string[]; line: number } | undefined;
  name: string;
  kind: Kind;
  side: Side;
  access: "public" | "protected" | "private";
  line: number;
  endLine: number;
  /** Where the body is, if overload signatures come first. */
  bodyLine?: number;
  doc?: Doc;
  signatures: SignatureFact[];
  /** For a type without parameters: the ways to call a value that has it. */
  calls?: SignatureFact[] | undefined;
  members: Declaration[];
  /** The value, if the value is only another name. */
  ref?: Ref;
  /** Set if the value is computed, as by a call, and so may be a function. */
  made?: boolean;
  abstract?: boolean;
  /** Whether a variable's type is written, by an annotation or a cast. */
  stated?: boolean;
  /** Whether its name is only that of its file. */
  anonymous?: boolean;
  /** The offsets of its name, and of the end of what it is set to. */
  at?: [name: number, valueEnd?: number];
  /** Set if the members are computed: by a call, a mapped type or a utility type. */
  derived?: boolean;
  /** For a component: the offsets of the parameter or type argument that has the type of its props. */
  props?: [start: number, end: number];
  /** The expression of a computed key. */
  key?: string[];
  /** The way to it at run time, where that is not its name. */
  reach?: string[];
  /** In lookup order. */
  heritage?: { role: "class" | "mixin" | "interface"; text: string; path: string[] | undefined; isStatic?: true }[];
}

export interface ExportFact {
  name: string;
  ref: Ref;
  line: number;
  doc?: Doc;
}

/** An annotation or an editorial marking. */
export interface Note {
  /** Set for an editorial marking. */
  marking?: string;
  /** Whether its scope is the file rather than a function's body. */
  wide: boolean;
  tag: string | null;
  content: Inline[];
  line: number;
}

/** Why an arm counts as missed. */
export type Miss = "never ran" | "never true" | "never false" | "always nullish" | "never nullish";

/** The line of its decision or `NO_LINE`, the number of that in the file, and the line and columns of the code to mark. */
export type ArmFact = [line: number, decision: number, miss: Miss, markedLine: number, from: number, to: number];

/** All that one file says by itself. It is plain data, cached by the file's content. */
export interface Facts {
  /** Top-level declarations by the name that refs use. */
  locals: [string, Declaration][];
  imports: [string, Ref][];
  exports: ExportFact[];
  stars: { from: string; line: number }[];
  /** `module.exports = …` or `export = …`. */
  whole?: ExportFact;
  /** Members that the file adds to something that it does not declare. */
  patches: { target: string[]; member: Declaration }[];
  doc?: Doc;
  notes: Note[];
  /** For each counter: its line or `NO_LINE`, and the name and line of the function whose calls it counts. */
  counted: [line: number, name?: string, declared?: number][];
  /** For each further counter: the arm of a decision that it counts. */
  arms: ArmFact[];
  /** Every module that it imports or re-exports. */
  specifiers: string[];
  /** A hash of the parts of this file that can affect an inferred type. */
  surface: string;
  /** The places where the file sets exports, or members of a top-level name, under computed keys. */
  unread: { owner?: string | undefined; line: number }[];
  /** Whether it has an `export` statement. */
  isModule: boolean;
  /** Whether it imports "manager". */
  isSpec: boolean;
}

/** The line of a counter that is no part of line coverage: a function's entry, or code that a comment excludes. */
export const NO_LINE = 0;

export const CALLABLE_KINDS: ReadonlySet<Kind> = new Set(["function", "method", "constructor"]);

export function isCode({ kind }: Declaration): boolean {
  return CALLABLE_KINDS.has(kind) || kind === "class";
}

/** A declaration of which only the name is known. */
export function placeholder(name: string, kind: Declaration["kind"], line: number): Declaration {
  return { name, kind, side: "static", access: "public", line, endLine: line, signatures: [], members: [] };
}
