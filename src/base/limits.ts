/**
 * Every limit on what Manager reads, checks or keeps. docs/limits.md states them for users, with what happens past each.
 * A check that reaches one fails or counts as unchecked. Sizes that only lay out a page or a message stand with their code.
 */
export const LIMITS = {
  // Reading code and documentation.
  fileBytes: 16 * 1024 * 1024,
  nesting: 1000,
  chain: 10_000,
  /** A longer chain of names that stand for each other is taken to be a cycle. */
  aliasChain: 200,
  markupDepth: 20,
  markdownDepth: 100,
  includeDepth: 8,
  compilerMs: 60_000,
  /** An inferred type with more members is taken for a table of data, and its members are not listed. */
  inferredMembers: 300,
  /** How deep `load` lists the objects inside exports. */
  loadedDepth: 3,
  /** How deep inside exports the owner of a feature is searched for. */
  ownerDepth: 3,

  // Running tests.
  importMs: 5000,
  suiteMs: 30 * 60_000,
  /** After this much silence, a script that is known to watch files is taken to wait for a change. */
  watchingSuiteMs: 5000,
  /** How long errors are waited for after the last test, if anything is still under way. */
  lateMs: 100,
  jobs: 256,
  updateRounds: 5,
  /** How many items of an iterator `agree` compares. It may well be endless. */
  iteratedItems: 1000,
  /** How many objects of a test's arguments are put back for the next implementation. */
  restoredObjects: 100_000,
  /** Of a longer typed array only the items are compared, as listing its keys would take far longer. */
  typedArrayKeys: 1000,
  /** How far the `cause` of an error is followed. */
  causeDepth: 10,

  // The results that examples state.
  statedLines: 200,
  statedDepth: 100,
  statedHoles: 10_000,
  /** How many values of one stated result in a loop are kept. Of the later ones, the first that differs is kept too. */
  keptResults: 1000,

  // Comparing releases.
  releaseImportMs: 30_000,
  /** How many `export * as` inside each other are followed. Modules may export each other in many ways. */
  namespaceDepth: 4,
  /** Below this depth, a type is compared as a whole by the compiler. */
  comparedTypeDepth: 12,
  /** How many breaks are proved. A release with more needs no further proof that it is major. */
  proofs: 400,
  proofCharacters: 600,
  /** A type that users cannot import is written out in a proof, up to these sizes. */
  printedTypeDepth: 6,
  printedTypeCharacters: 20_000,

  // Files.
  cacheBytes: 256 * 1024 * 1024,
  /** The size of one ignored or linked folder that goes into the project's copy. */
  copiedBytes: 256 * 1024 * 1024,
  copiedFiles: 50_000,
  /** How many ignored, installed and outside files a watching run follows for a suite. */
  watchedFiles: 20_000,
  /** A file that changes during this many runs in a row is taken to be written by the tests. People save source more often. */
  rerunsForSource: 5,
  rerunsForData: 2,
  /** A file that has cancelled this many runs in a row may be one that the tests write, so the next run goes on. */
  cancelledRuns: 5,

  // What is shown.
  valueCharacters: 4000,
  diffCharacters: 200_000,
  diffLines: 200,
  outputCharacters: 64_000,
  suiteOutputLines: 30,
  sourceLines: 300,
  writtenTypeCharacters: 4000,
  inferredTypeCharacters: 2000,
  /** Longer or deeper code is shown as it is written, and not laid out anew. */
  laidOutCharacters: 20_000,
  laidOutDepth: 30,
  /** Longer code stays plain. These are sizes and not times, so that the output never varies. */
  colouredLineCharacters: 1000,
  colouredBlockCharacters: 200_000,
  /** The tokenizer's regular expressions run out of stack on far longer literals. */
  tokenizedCharacters: 100_000,
  /** Suggestions are slow to find, so only this many findings of each kind get one. */
  suggestedLinks: 50,
  suggestedRenames: 200,
  suggestedWords: 30,
} as const;

export const CUT = "… [cut]";

export function cut(text: string, length: number): string {
  return text.length > length ? text.slice(0, length).toWellFormed() + CUT : text;
}
