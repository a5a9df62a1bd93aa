import { type Source, walk } from "../../../syntax/parse.ts";

const OWN = /^\s*manager ignore next\b:?(.*)/;
const STRYKER = /^\s*Stryker (disable|restore)( next-line)? ([a-zA-Z, ]+)(?::(.*))?/;
const NO_REASON = "A comment says so.";

/** A comment that turns mutants off, or on again, for those that start between two offsets. */
interface Directive {
  from: number;
  to: number;
  /** In lower case. */
  mutators: string[];
  /** It is undefined for `restore`. */
  reason: string | undefined;
}

/** Returns a function that gives the reason why a mutant is ignored, if it is. The latest comment about it decides. */
export function reasonsIn(source: Source): (offset: number, mutator: string) => string | undefined {
  const directives = source.comments.flatMap(({ value, end }) => directiveOf(source, value, end) ?? []);
  return (offset, mutator) =>
    directives.findLast(
      ({ from, to, mutators }) =>
        from <= offset && offset < to && (mutators.includes("all") || mutators.includes(mutator.toLowerCase())),
    )?.reason;
}

function directiveOf(source: Source, comment: string, end: number): Directive | undefined {
  const own = OWN.exec(comment);
  const stryker = STRYKER.exec(comment);
  if (!own && !stryker) return undefined;
  const from = codeAfter(source, end);
  const lineEnd = from + source.text.slice(from).search(/\n|$/);
  if (own) {
    const to = Math.max(lineEnd, endOfNodeAt(source, from));
    return { from, to, mutators: ["all"], reason: own[1]!.trim() || NO_REASON };
  }
  const [, action, nextLine, names = "", reason] = stryker!;
  return {
    from,
    to: nextLine ? lineEnd : Infinity,
    mutators: names.split(",").map((name) => name.trim().toLowerCase()),
    reason: action === "disable" ? reason?.trim() || NO_REASON : undefined,
  };
}

function codeAfter({ text, comments }: Source, offset: number): number {
  const afterSpace = (at: number): number => at + text.slice(at).search(/\S|$/);
  let code = afterSpace(offset);
  for (const { start, end } of comments) if (start === code) code = afterSpace(end);
  return code;
}

/** The end of the largest node that starts at an offset, such as a whole statement. */
function endOfNodeAt({ program }: Source, offset: number): number {
  let end = offset;
  walk(program, (node, parent) => {
    if (parent && node.start === offset) end = Math.max(end, node.end);
    return !parent || (node.start < offset && offset < node.end);
  });
  return end;
}
