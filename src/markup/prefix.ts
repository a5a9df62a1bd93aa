import type { Alignment, Inline, ContentItem, List } from "../model/content.ts";
import { LIMITS } from "../base/limits.ts";
import { parseInline } from "./inline.ts";

/** What a string in a spec is, by the way it starts. */
export type Prefixed =
  | { type: "paragraph" | "citation" | "rule"; dev: boolean; content: Inline[] }
  | { type: "entry"; markers: string; dev: boolean; content: Inline[] }
  | { type: "test-header"; depth: number; content: Inline[] }
  | { type: "annotation"; wide: boolean; tag: string; content: Inline[] };

/** The tag of an annotation, with what follows it. The colon of a URL makes none. */
export function splitTag(text: string): [tag: string | null, rest: string] {
  const match = /^ ?([^\s:]+):(?!\/\/)/.exec(text);
  return match ? [match[1]!, text.slice(match[0].length)] : [null, text];
}

export function parsePrefixed(text: string): Prefixed {
  const [prefix = "", signs = "", bang] = /^(\?+|>|[*#]+(?=!?\s)|-+(?=!?$)|!!|)(!?)/.exec(text)!;
  const rest = text.slice(prefix.length);
  const dev = bang === "!" || signs === "!!";
  if (signs.startsWith("?"))
    return {
      type: "test-header",
      depth: Math.min(signs.length, LIMITS.markupDepth),
      content: parseInline(text.slice(signs.length)),
    };
  if (signs === ">") return { type: "citation", dev, content: parseInline(rest) };
  if (signs.startsWith("-")) return { type: "rule", dev, content: [] };
  if (/^[*#]/.test(signs))
    return { type: "entry", markers: signs.slice(0, LIMITS.markupDepth), dev, content: parseInline(rest) };
  const [tag, note] = dev ? splitTag(rest) : [null, rest];
  return tag === null
    ? { type: "paragraph", dev, content: parseInline(rest) }
    : { type: "annotation", wide: signs === "!!", tag, content: parseInline(note) };
}

/** Adds an entry to the list that ends `items`, or starts one. A list with an entry for users is shown to users. */
export function addEntry(items: ContentItem[], { markers, dev, content }: Prefixed & { type: "entry" }): void {
  let siblings = items;
  [...markers].forEach((marker, level) => {
    let list = siblings.at(-1) as (List & { dev?: boolean }) | undefined;
    if (list?.type !== "list" || list.ordered !== (marker === "#")) {
      list = { type: "list", ordered: marker === "#", start: 1, entries: [], dev };
      siblings.push(list);
    }
    if (level === markers.length - 1 || list.entries.length === 0) list.entries.push({ dev, blocks: [] });
    const entry = list.entries.at(-1)!;
    if (!dev) {
      list.dev = false;
      entry.dev = false;
    }
    siblings = entry.blocks;
  });
  siblings.push({ type: "paragraph", content, dev });
}

export function parseTable(rows: string[][]): ContentItem {
  const cells = rows.map((row) => row.map((cell) => ({ align: alignmentOf(cell), content: parseInline(cell) })));
  return { type: "table", head: false, rows: cells };
}

/** The spaces around a cell's text push it to the right or to the centre. */
function alignmentOf(cell: string): Alignment {
  if (!cell.startsWith(" ")) return "left";
  return cell.endsWith(" ") ? "center" : "right";
}
