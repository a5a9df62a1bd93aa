import type { ExampleStatus, Location } from "../api.d.ts";

/** Running text. The spec's markup and Markdown both become this, so every output has one form to show. */
export type Inline =
  | string
  | { type: "code"; text: string }
  | { type: "strong" | "emphasis" | "deleted"; content: Inline[] }
  | { type: "break" }
  /** `<a name>`, which a link in its page may lead to. */
  | { type: "target"; name: string; text: "" }
  /** The mark of a footnote. `id` is that of its entry in the list of notes. */
  | { type: "footnote"; id: string; text: string }
  | { type: "typo"; text: string; suggestions: string[] }
  | Picture
  | Link;

export interface Link {
  type: "link";
  /** `spec` is `{…}`, `doc` is `{@link …}`, `url` is Markdown's own. The last two give way to what they name. */
  syntax: "spec" | "doc" | "url" | "include" | "includeCode";
  /** In its Markdown's file. */
  line?: number;
  target: string;
  content: Inline[];
  /** Resolving sets at most one of these three. */
  anchor?: string;
  href?: string;
  problem?: string;
}

export interface Picture {
  type: "image";
  caption: string;
  /** A path as written, until it is inlined as a `data:` URL. */
  source: string;
  style?: string;
  line?: number;
  /** Set if it is for one colour scheme alone. */
  scheme?: string | undefined;
}

export type Alignment = "left" | "center" | "right";

export interface CodeBlock {
  type: "code";
  text: string;
  language: string;
  /** The words after the language on a fence, and the fence's line in its Markdown. */
  fence?: { flags: string[]; line: number };
  /** Set for an example under `--doctests`. */
  checked?: { status: ExampleStatus; reason: string | null };
}

export interface List {
  type: "list";
  ordered: boolean;
  start: number;
  entries: { dev?: boolean; id?: string | undefined; blocks: ContentItem[] }[];
}

export type Block =
  | { type: "paragraph"; content: Inline[] }
  | { type: "heading"; depth: number; content: Inline[] }
  | { type: "quote"; blocks: Block[]; alert?: string }
  | { type: "rule" }
  | { type: "table"; head: boolean; rows: { align: Alignment; content: Inline[] }[][] }
  | { type: "figure"; picture: Picture }
  | List
  | CodeBlock;

export interface Annotation {
  type: "annotation";
  kind: "log" | "agenda";
  tag: string | null;
  content: Inline[];
  /** `quoted` marks the lines that the text comes from. */
  places: (Location & { quoted: boolean })[];
}

export interface Definition {
  name: string;
  /** A type as text. */
  note: string;
  blocks: Block[];
}

export type ContentItem = { dev?: boolean } & (
  | Block
  | Annotation
  | { type: "signature"; text: string }
  /** A doc comment's tag, or all its tags of one kind: parameters, examples, a deprecation. */
  | { type: "tag"; tag: string; title: string; definitions: Definition[] }
  | { type: "test" | "benchmark"; index: number }
  | { type: "test-header"; depth: number; number: string; content: Inline[] }
  | { type: "setup"; text: string }
  | { type: "teardown" }
);

export function plainText(content: Inline[]): string {
  let text = "";
  for (const inline of content) {
    if (typeof inline === "string") text += inline;
    else if ("content" in inline) text += plainText(inline.content);
    else if (inline.type === "break") text += " ";
    else text += inline.type === "image" ? inline.caption : inline.text;
  }
  return text;
}

/** With `forUsers`, the items that only developers see are passed over. */
interface Audience {
  forUsers?: boolean;
}

/** Visits the items and every block nested in them. */
export function eachBlock(items: ContentItem[], visit: (item: ContentItem) => void, audience: Audience = {}): void {
  const isShown = ({ dev }: { dev?: boolean | undefined }): boolean => !audience.forUsers || !dev;
  for (const item of items) {
    if (!isShown(item)) continue;
    visit(item);
    if (item.type === "quote") eachBlock(item.blocks, visit, audience);
    else if (item.type === "tag") for (const { blocks } of item.definitions) eachBlock(blocks, visit, audience);
    else if (item.type === "list") {
      for (const { blocks } of item.entries.filter(isShown)) eachBlock(blocks, visit, audience);
    }
  }
}

/** Visits every run of text in the items. */
export function eachText(items: ContentItem[], visit: (content: Inline[]) => void, audience?: Audience): void {
  eachBlock(
    items,
    (item) => {
      if ("content" in item) visit(item.content);
      else if (item.type === "table") for (const row of item.rows) for (const cell of row) visit(cell.content);
    },
    audience,
  );
}

export function eachInline(content: Inline[], visit: (inline: Exclude<Inline, string>) => void): void {
  for (const inline of content) {
    if (typeof inline === "string") continue;
    if ("content" in inline) eachInline(inline.content, visit);
    visit(inline);
  }
}

/** An image that is loaded from elsewhere, such as a badge. */
export function isRemoteImage(inline: Inline): boolean {
  return typeof inline !== "string" && inline.type === "image" && /^https?:/.test(inline.source);
}
