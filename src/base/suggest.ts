import { distance } from "fastest-levenshtein";

/** The candidates that `word` could be a slip for, nearest first. */
export function nearest(word: string, candidates: Iterable<string>): string[] {
  const lower = word.toLowerCase();
  const reach = Math.min(3, Math.max(1, Math.floor((word.length + 2) / 3)));
  const near: [number, string][] = [];
  for (const candidate of new Set(candidates)) {
    const other = candidate.toLowerCase();
    const extended = Math.min(lower.length, other.length) >= 4 && (other.startsWith(lower) || lower.startsWith(other));
    const gap = Math.abs(other.length - lower.length) > reach ? Infinity : distance(lower, other);
    const swapped = gap === 2 && [...lower].toSorted().join("") === [...other].toSorted().join("");
    if (gap <= reach || extended || swapped) near.push([Math.min(gap, reach + 1), candidate]);
  }
  return near.toSorted((a, b) => a[0] - b[0]).map(([, candidate]) => candidate);
}

export function didYouMean(word: string, candidates: Iterable<string>, otherwise: string): string {
  const [best] = nearest(word, candidates);
  return best === undefined ? otherwise : `Did you mean ${best}?`;
}
