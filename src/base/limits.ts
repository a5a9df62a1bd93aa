/** Every limit on input and output. docs/limits.md states them for users. */
export const LIMITS = {
  fileBytes: 16 * 1024 * 1024,
  nesting: 1000,
  chain: 10_000,
  valueCharacters: 4000,
  diffCharacters: 200_000,
  diffLines: 200,
  outputCharacters: 64_000,
  sourceLines: 300,
  markupDepth: 20,
  importMs: 5000,
  compilerMs: 60_000,
  suiteMs: 30 * 60_000,
  /** How long errors are waited for after the last test, if anything is still under way. */
  lateMs: 100,
  jobs: 256,
  cacheBytes: 256 * 1024 * 1024,
} as const;

export const CUT = "… [cut]";

export function cut(text: string, length: number): string {
  return text.length > length ? text.slice(0, length).toWellFormed() + CUT : text;
}
