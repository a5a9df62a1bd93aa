/**
 * Something that a run has asked of the file system. A result is up to date for as long as every look that it depends on
 * would get the same answer.
 */
export type FileLookup =
  /** What is at a path, if anything; the content of a file; the names in a folder. */
  | { kind: "entry" | "content" | "names"; path: string }
  /** The content of a file that a suite may read, and that people seldom edit: an ignored, installed or outside one. */
  | { kind: "indirect"; path: string }
  /** The file that an import in `path` leads to; the declarations that it leads to. */
  | { kind: "import" | "declarations"; path: string; specifier: string }
  /** The tsconfig files that hold for a source file. */
  | { kind: "tsconfig"; path: string };

/** `answer` is given for the looks of the resolver, which would be slow to repeat. */
export type LookListener = (look: FileLookup, answer?: string) => void;

let listener: LookListener | undefined;

/** Tells `next` of every look of this thread from now on. Only a watching run listens. */
export function listenToLooks(next: LookListener | undefined): void {
  listener = next;
}

export function areLooksWanted(): boolean {
  return !!listener;
}

/** Call this before reading, so that a change in between is not missed. */
export function noteLook(look: FileLookup, answer?: string): void {
  listener?.(look, answer);
}

/** A look, and the answer that it got. */
export interface SeenLook {
  look: FileLookup;
  state: string;
}
