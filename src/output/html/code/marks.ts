import type { MissedPart } from "../../../model/coverage.ts";
import type { Mutant } from "../../../model/mutation.ts";
import { mutantChange } from "../../figures.ts";
import { h, type Html } from "../html.ts";

const TAG_OR_TEXT = /<[^>]*>|[^<]+/g;
const CHARACTER = /&[#\w]+;|[^]/g;

/** Marks parts of a line that is already in colour. `shift` is the number of columns that it has lost at its start. */
export function withMarks(markup: string, parts: MissedPart[], shift: number): string {
  if (parts.length === 0) return markup;
  let column = shift;
  return markup.replace(TAG_OR_TEXT, (piece) => {
    if (piece.startsWith("<")) return piece;
    let marked = "";
    let open: MissedPart | undefined;
    for (const [character] of piece.matchAll(CHARACTER)) {
      const at = column++;
      const part = parts.find(({ from, to }) => from <= at && at < to);
      if (open && part !== open) marked += "</mark>";
      if (part && part !== open) marked += h`<mark title="${part.why}">`.markup;
      open = part;
      marked += character;
    }
    return open ? `${marked}</mark>` : marked;
  });
}

export function change(mutant: Mutant): Html {
  const [before, after] = mutantChange(mutant);
  return h`<del>${before}</del> → <ins>${after}</ins>`;
}
