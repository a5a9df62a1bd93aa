import type { ExampleStatus } from "../api.d.ts";
import type { FileReach } from "./spec.ts";

/** A value as a comment states it: as JavaScript, or as Node or Bun would print it. */
export type Stated =
  /** `cut` is for `3.14...`, and `rough` for `~3.14`. */
  | { form: "number"; text: string; cut?: boolean; rough?: boolean }
  | { form: "string"; text: string }
  /** What is equal if it prints alike: `true`, `null`, `1n`, `/a/g`, `Symbol(a)`. */
  | { form: "word"; text: string }
  | { form: "date"; text: string }
  | { form: "function" }
  | { form: "hole" }
  /** `...` */
  | { form: "more" }
  /** `text` is how the list, or the braces, are written. */
  | { form: "list"; name?: string | undefined; items: Stated[]; text?: string }
  /** An object, a Map or a Set. An entry of a Set, and `...`, have no key. */
  | { form: "braces"; name?: string | undefined; entries: [key: Stated | undefined, value: Stated][]; text?: string }
  /** An expression, by its index among the claim's. */
  | { form: "code"; index: number };

/** What a comment says of the code beside it. */
export interface Claim {
  line: number;
  /** What follows the marker, on one line or several. */
  text: string;
  /** The part of the text that is the value, and what it is read as. Both are absent for what is no value. */
  written?: string | undefined;
  value?: Stated | undefined;
  /** `firm` is surely meant as a result. A `loose` one may be a remark, and fails only where it plainly is none. */
  force: "firm" | "loose";
  /** Whether it says that it is about what is printed: `surely` with "logs", and `perhaps` with "Output". */
  printed: "surely" | "perhaps" | false;
  throws?: { type: string | undefined; message: string | undefined } | undefined;

  /** Whether it follows a type, which has no value. */
  ofType: boolean;
  /** Whether it belongs to an earlier block of the page, which is checked by itself. */
  earlier?: boolean;
  /** Set if several results follow one statement. They state, in turn, the lines that the code prints. */
  turn?: { index: number; count: number };
  /** The code that it is about. It is empty if that is not clear. */
  subject: string;
}

/** A code block as a module, each line where it is in `file`. Its claims are calls of `$example`. */
export interface ExampleModule {
  file: string;
  line: number;
  code: string;
  jsx: boolean;
  claims: Claim[];
  /** The features that it mentions without importing them. */
  scope: [name: string, reach: FileReach][];
  /** The listed files that it imports. */
  imports: string[];
  /** Names from nowhere, unless the spec has made them globals. `fault` says why one is surely a mistake. */
  unknown: { name: string; line: number; fault?: string | undefined }[];
  /** Whether it sets a property of something, which may be a feature. */
  mutates: boolean;
  network: boolean;
  /** Whether it imports anything, or uses a feature. An error of any other example is not the library's. */
  usesCode: boolean;
  /**
   * If Manager has chosen what some of its names mean: the members that it mentions, and that the library has somewhere.
   * A missing one of these shows a wrong choice, or a plugin that is not loaded.
   */
  knownMembers: string[];
  /** Whether it runs after the code of earlier blocks, which Manager has chosen for it. */
  continues: boolean;
  /** The line of an earlier block that may change what this one uses, and that cannot run. */
  lacksBlock?: number | undefined;
  /** The ranges of lines that their author has marked as wrong, as with `@ts-expect-error`. */
  markedWrong: [from: number, to: number][];
  /** Whether it only illustrates a description, so that a name from nowhere is no fault. */
  illustration: boolean;
  /** Why it fails without running. */
  fault?: { message: string; about: string; line: number } | undefined;
}

/** What running an example has shown, beside its outcome. */
export interface ExampleResult {
  status: ExampleStatus;
  /** Why it was not run, or why a result was not compared. */
  reason?: string | undefined;
  /** The line that the reason or the failure is about. */
  line?: number | undefined;
  /** The user's own text in the reason or the failure. A baseline knows the finding by it. */
  about?: string | undefined;
  /** Set if the failure is not this example's alone. Failures with the same message are then reported once. */
  shared?: boolean;
  /** Set if the reason is a fault of the documentation. */
  badDoc?: boolean;
  corrections?: Correction[];
  /** The lines of wrong results that `--update` leaves for their author. */
  leftAlone?: number[];
}

/** What `--update` writes: `now` in place of `was`, which starts in the comment on that line. */
export interface Correction {
  /** Whether it is for a call of `snapshot`, and not for a comment. */
  snapshot?: boolean;
  line: number;
  was: string;
  now: string;
}

/** Whether a line of a comment reads as prose or as commented-out code, and not as a line of output. */
export function isSentence(line: string): boolean {
  return /^\s*(?:[\p{L}(]\S* \S+ \S|\p{L}+ \p{L}+[.:]$|[\w.]+\(.*\);?$|$)/u.test(line);
}
