/** A feature, a module or a section as the search knows it. */
export interface Searchable {
  name: string;
  /** The name, its last part and the text, in lower case. */
  path: string;
  last: string;
  text: string;
}

function isSubsequence(query: string, name: string): boolean {
  let at = 0;
  for (const char of name) if (char === query[at]) at++;
  return at === query.length;
}

/** Whether one letter changed, left out, added or swapped with the next makes the query a start of the name. */
function isSlip(query: string, name: string): boolean {
  let at = 0;
  while (at < query.length && query[at] === name[at]) at++;
  const swapped =
    query[at] === name[at + 1] && query[at + 1] === name[at] && name.startsWith(query.slice(at + 2), at + 2);
  return (
    swapped ||
    name.startsWith(query.slice(at + 1), at + 1) ||
    name.startsWith(query.slice(at + 1), at) ||
    name.startsWith(query.slice(at), at + 1)
  );
}

/** Exact names, prefixes, substrings, then text that has every word, then near misses. Shorter names come first. */
export function rank<T extends Searchable>(entries: T[], typed: string): T[] {
  const query = typed.trim().toLowerCase();
  const words = query.split(/\s+/);
  const rankOf = ({ name, path, last, text }: T): number => {
    if (path === query || last === query) return name === typed.trim() ? 0 : 1;
    if (path.startsWith(query) || last.startsWith(query)) return 2;
    if (words.every((word) => path.includes(word))) return 3;
    if (words.every((word) => text.includes(word))) return text.includes(query) ? 4 : 5;
    if (query.length >= 4 && (isSlip(query, last) || isSlip(query, path))) return 6;
    return query.length >= 3 && isSubsequence(query, path) ? 7 : -1;
  };
  const ranked = query
    ? entries.map((entry) => ({ entry, order: rankOf(entry) })).filter(({ order }) => order >= 0)
    : [];
  return ranked
    .toSorted((a, b) => a.order - b.order || a.entry.name.length - b.entry.name.length)
    .map(({ entry }) => entry);
}
