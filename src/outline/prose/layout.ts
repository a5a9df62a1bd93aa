import jsTokens from "js-tokens";
import { LIMITS } from "../../base/limits.ts";

/** Text, or what stands in a pair of brackets: its items, each with the separator after it. */
type Piece = string | Group;
interface Group {
  open: string;
  close: string;
  items: Piece[][];
}

const WIDTH = 80;
const CLOSERS = new Map(Object.entries({ "(": ")", "[": "]", "{": "}", "<": ">" }));
/** After one of these, or before one of those, a line's end does not end a member. */
const GOES_ON = /^(?:[|&:?=.]|=>|extends|keyof|typeof|readonly|new|in|as|is)$/;
const CARRIES_ON = /^(?:[|&:?=.,;]|=>|extends)$/;

/** Whether a signature fits on a line, or is too long for anyone to read. */
export function isLaidOut(signature: string): boolean {
  return (signature.length <= WIDTH && !signature.includes("\n")) || signature.length > LIMITS.laidOutCharacters;
}

/** Lays a signature out by its width alone, whatever line breaks its source had. */
export function layOut(signature: string): string {
  if (isLaidOut(signature)) return signature;
  const pieces = read(signature);
  return pieces ? broken(pieces, "", "") : signature;
}

/** Splits a signature at its brackets. It returns undefined if they do not pair up, as with `a > b` in a default value. */
function read(text: string): Piece[] | undefined {
  const open: Group[] = [{ open: "", close: "", items: [[]] }];
  let space = "";
  for (const token of jsTokens(text)) {
    if (token.type === "WhiteSpace" || token.type === "LineTerminatorSequence") {
      space += token.value;
      continue;
    }
    // `>>` closes two lists of type arguments.
    for (const value of /^>>+$/.test(token.value) ? token.value : [token.value]) {
      const group = open.at(-1)!;
      if (space.includes("\n") && startsMember(group, value)) endItem(group, ";");
      if (value === group.close) dropTrailingSeparator(open.pop()!);
      else if (/^[)\]}>]$/.test(value) || open.length > LIMITS.laidOutDepth) return undefined;
      else addToken(open, value, space);
      space = "";
    }
  }
  return open.length === 1 ? open[0]!.items[0] : undefined;
}

/** Whether a token at the start of a line starts a new member, though no separator came before it. */
function startsMember(group: Group, value: string): boolean {
  const last = group.items.at(-1)!.at(-1);
  if (group.open !== "{" || !last || value === "}") return false;
  return !(typeof last === "string" && GOES_ON.test(last)) && !CARRIES_ON.test(value);
}

function endItem({ items }: Group, separator: string): void {
  items.at(-1)!.push(separator);
  items.push([]);
}

function dropTrailingSeparator({ items }: Group): void {
  if (items.at(-1)!.length === 0 && items.length > 1) items.pop();
  if (/^[,;]$/.test(String(items.at(-1)!.at(-1)))) items.at(-1)!.pop();
}

function addToken(open: Group[], value: string, spaceBefore: string): void {
  const group = open.at(-1)!;
  const item = group.items.at(-1)!;
  if (/^[,;]$/.test(value) && open.length > 1) return endItem(group, value);
  const isLeadingBar = value === "|" && (item.length === 0 || item.at(-1) === "=" || item.at(-1) === ":");
  if (isLeadingBar) return;
  if (spaceBefore && item.length > 0) item.push(" ");
  const close = CLOSERS.get(value);
  if (close) open.push({ open: value, close, items: [[]] });
  item.push(close ? open.at(-1)! : value);
}

function flat(pieces: Piece[]): string {
  return pieces
    .map((piece) => {
      if (typeof piece === "string") return piece;
      const inner = piece.items.map(flat).join(" ");
      return piece.open === "{" && inner ? `{ ${inner} }` : piece.open + inner + piece.close;
    })
    .join("");
}

/** `line` is what stands before the pieces on their first line, and is part of the result. */
function broken(pieces: Piece[], indent: string, line: string): string {
  const whole = line + flat(pieces);
  if (whole.length <= WIDTH) return whole;
  const inner = `${indent}  `;
  const widths = pieces.map((piece) => (typeof piece === "string" ? 0 : flat([piece]).length));
  const widest = Math.max(...widths);
  const bar = pieces.indexOf("|");
  const start = bar < 0 ? -1 : pieces.findLastIndex((piece, at) => at < bar && (piece === "=" || piece === ":"));
  // A bar before the first member would change what a function type or a condition means.
  if (
    start >= 0 &&
    widest < whole.length / 2 &&
    !["?", "=>", "is"].some((sign) => pieces.includes(sign, start)) &&
    !widths.slice(0, start).some((width) => width > 40)
  ) {
    const members: Piece[][] = [[]];
    for (const piece of pieces.slice(start + 1))
      if (piece === "|") members.push([]);
      else members.at(-1)!.push(piece);
    const lines = members.map((member) => broken(member, `${inner}  `, `${inner}|`).trimEnd());
    return [line + flat(pieces.slice(0, start + 1)), ...lines].join("\n");
  }
  if (widest < 16) return whole;
  // Parameters are broken before anything else, unless what comes before them is too long by itself.
  // A short list is left whole only inside another type.
  const isOwnList = (at: number): boolean => indent === "" && widths[at]! > 2 && at > 0 && pieces[at - 1] !== " ";
  const call = pieces.findIndex(
    (piece, at) => typeof piece !== "string" && piece.open === "(" && (widths[at]! >= 24 || isOwnList(at)),
  );
  const at = call >= 0 && (line + flat(pieces.slice(0, call))).length < WIDTH ? call : widths.indexOf(widest);
  const { open, close, items } = pieces[at] as Group;
  return [
    line + flat(pieces.slice(0, at)) + open,
    ...items.map((item) => broken(item, inner, inner)),
    broken(pieces.slice(at + 1), indent, indent + close),
  ].join("\n");
}
