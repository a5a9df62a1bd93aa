import type { MarkdownIt, StateInline, Token } from "markdown-it";
import { digest } from "../base/cache.ts";
import { type Alignment, type Block, type Inline, type Link, type List, plainText } from "../model/content.ts";
import { LIMITS } from "../base/limits.ts";
import { embeddedHtml, htmlComment, type HtmlEnvironment } from "./embedded-html.ts";
import { hasScheme, outward } from "./url.ts";

/** One paragraph in which Markdown would find nothing. */
const PLAIN = /^[\p{L}][\p{L}\d ,.;:'"()?!/%-]*$/u;
const DOC_LINK =
  /(?:\[([^[\]\n]{1,200})\](?=\{@link))?\{@(link|linkcode|linkplain|code|include|includeCode)\s([^{}]{1,1000})\}/y;
const ALERT = /^\[!(NOTE|TIP|IMPORTANT|WARNING|CAUTION)\][ \t]*(?:\n|$)/i;
const WWW = /(?<![^\s(*_~])(www\.[\w-]+(?:\.[\w-]+)+(?:[/?#](?:[^\s<>]*[^\s<>?!.,:;*_~'")])?)?)/;

const EMPHASES: Record<string, "strong" | "emphasis"> = { strong: "strong", em: "emphasis" };

let parser: MarkdownIt | undefined;

function createParser(): MarkdownIt {
  // Loaded on demand: plain text does not need it.
  const loaded = require("markdown-it");
  const markdown: MarkdownIt = (loaded.default ?? loaded)({
    html: false,
    linkify: true,
    maxNesting: LIMITS.markdownDepth,
  });
  markdown.linkify.set({ fuzzyLink: false, fuzzyEmail: false });
  // A link with a wrong scheme has to become a link, so that it is reported.
  markdown.validateLink = (): boolean => true;
  markdown.inline.ruler.before("link", "doc_link", (state: StateInline, silent: boolean) => {
    DOC_LINK.lastIndex = state.pos;
    const match = "{[".includes(state.src[state.pos]!) && DOC_LINK.exec(state.src);
    if (!match || state.pos + match[0].length > state.posMax) return false;
    const [, label, tag, inner = ""] = match;
    const content = label ? `${inner.trim().split(/[\s|]/, 1)[0]} ${label}` : inner.trim();
    if (!silent) Object.assign(state.push(tag === "code" ? "code_inline" : "doc_link", "", 0), { content, info: tag });
    state.pos += match[0].length;
    return true;
  });
  markdown.inline.ruler.after("autolink", "embedded_html", embeddedHtml);
  markdown.block.ruler.before("fence", "html_comment", htmlComment, { alt: ["paragraph", "blockquote"] });
  const footnotes = require("markdown-it-footnote");
  return markdown.use(footnotes.default ?? footnotes).disable("footnote_inline");
}

/** Parses Markdown as GitHub does, with `{@link}`. `firstLine` is where the text starts in its file. */
export function parseMarkdown(text: string, firstLine = 1, { page = false } = {}): Block[] {
  const trimmed = text.trim();
  if (!trimmed) return [];
  if (PLAIN.test(trimmed) && !/\/\/|www\./.test(trimmed) && !text.startsWith("    "))
    return [{ type: "paragraph", content: [trimmed] }];
  parser ??= createParser();
  const tokens = parser.parse(text, { page, open: new Map() } satisfies HtmlEnvironment);
  if (tokens.some(({ level }) => level >= LIMITS.markdownDepth - 2)) return [{ type: "paragraph", content: [trimmed] }];

  if (text.includes("[^")) nameFootnotes(tokens, `note:${digest(text).slice(0, 8)}`);
  return new BlockBuilder(tokens, firstLine).build();
}

/** Gives each footnote and its marks one id, which no other text of the page has. */
function nameFootnotes(tokens: Token[], prefix: string): void {
  for (const token of tokens) {
    if (token.type === "footnote_ref" || token.type === "footnote_open")
      token.attrSet("id", `${prefix}-${Number(token.meta!.id) + 1}`);
    nameFootnotes(token.children ?? [], prefix);
  }
}

const BLOCK_ENDS = new Set(["blockquote_close", "footnote_close", "list_item_close"]);
const LIST_ENDS = new Set(["bullet_list_close", "ordered_list_close"]);

/** Turns markdown-it's flat list of tokens into nested blocks. */
class BlockBuilder {
  readonly #tokens: Token[];
  readonly #firstLine: number;
  /** The lists of blocks that are being filled, the innermost last. */
  readonly #open: Block[][] = [[]];
  readonly #lists: List[] = [];
  #rows: (Block & { type: "table" })["rows"] = [];
  #line: number;

  constructor(tokens: Token[], firstLine: number) {
    this.#tokens = tokens;
    this.#firstLine = firstLine;
    this.#line = firstLine;
  }

  build(): Block[] {
    this.#tokens.forEach((token, index) => {
      if (token.map) this.#line = this.#firstLine + token.map[0];
      if (BLOCK_ENDS.has(token.type)) this.#open.pop();
      else if (LIST_ENDS.has(token.type)) this.#lists.pop();
      else this.#read(token, index);
    });
    return this.#open[0]!;
  }

  #read(token: Token, index: number): void {
    const blocks = this.#open.at(-1)!;
    switch (token.type) {
      case "paragraph_open":
        blocks.push(...this.#paragraph(index));
        break;
      case "heading_open":
        blocks.push({ type: "heading", depth: Number(token.tag[1]), content: this.#contentAfter(index) });
        break;
      case "fence":
      case "code_block":
        blocks.push(this.#code(token));
        break;
      case "hr":
        blocks.push({ type: "rule" });
        break;
      case "blockquote_open":
        blocks.push(this.#openQuote(index));
        break;
      case "footnote_block_open":
        blocks.push({ type: "rule" }, this.#openList({ ordered: true, start: 1 }));
        break;
      case "bullet_list_open":
      case "ordered_list_open":
        blocks.push(this.#openList({ ordered: token.tag === "ol", start: Number(token.attrGet("start") ?? 1) }));
        break;
      case "footnote_open":
      case "list_item_open":
        this.#lists.at(-1)!.entries.push({ id: token.attrGet("id")?.toString(), blocks: this.#openBlocks() });
        break;
      case "table_open":
        this.#rows = [];
        blocks.push({ type: "table", head: true, rows: this.#rows });
        break;
      case "tr_open":
        this.#rows.push([]);
        break;
      case "th_open":
      case "td_open":
        this.#rows.at(-1)!.push({ align: alignmentOf(token), content: this.#contentAfter(index) });
    }
  }

  #contentAfter(index: number): Inline[] {
    return inlineOf(this.#tokens[index + 1]!.children ?? [], this.#line);
  }

  /** An empty paragraph is left out. */
  #paragraph(index: number): Block[] {
    const written = this.#tokens[index + 1]!.content;
    const before = this.#tokens[index - 1]?.type;
    const content = this.#contentAfter(index);
    const [first] = content;
    if (typeof first === "string" && before === "blockquote_open" && ALERT.test(written))
      content[0] = first.replace(/^\[!\w+\] */, "");
    else if (typeof first === "string" && before === "list_item_open" && /^\[[ xX]\] /.test(written))
      content[0] = first.replace(/^\[(.)\]/, (_, mark) => (mark === " " ? "☐" : "☑"));
    const isBlank = (inline: Inline): boolean =>
      typeof inline === "string" ? !inline.trim() : inline.type === "break";
    const start = content.findIndex((inline) => !isBlank(inline));
    const end = content.findLastIndex((inline) => !isBlank(inline)) + 1;
    return start < 0 ? [] : [{ type: "paragraph", content: content.slice(start, end) }];
  }

  #code(token: Token): Block {
    // Site generators add to the language: `js{1,3}`, `ts:line-numbers`, `js[index.js]`.
    const [language = "", ...flags] = token.info.trim().split(/[\s,:]+|(?<=\w)(?=[{[])/);
    const fence = token.type === "fence" ? { flags, line: this.#line + 1 } : undefined;
    return { type: "code", text: token.content.replace(/\n$/, ""), language: language.toLowerCase(), fence };
  }

  #openQuote(index: number): Block {
    const [next, inline] = this.#tokens.slice(index + 1, index + 3);
    const [, kind] = (next?.type === "paragraph_open" && ALERT.exec(inline!.content)) || [];
    const alert = kind && kind[0]!.toUpperCase() + kind.slice(1).toLowerCase();
    return { type: "quote", blocks: this.#openBlocks(), ...(alert && { alert }) };
  }

  #openList({ ordered, start }: Pick<List, "ordered" | "start">): List {
    const list: List = { type: "list", ordered, start, entries: [] };
    this.#lists.push(list);
    return list;
  }

  #openBlocks(): Block[] {
    const blocks: Block[] = [];
    this.#open.push(blocks);
    return blocks;
  }
}

function alignmentOf(cell: Token): Alignment {
  return (String(cell.attrGet("style") ?? "").split(":")[1] ?? "left") as Alignment;
}

function inlineOf(tokens: Token[], firstLine: number, { inCaption = false } = {}): Inline[] {
  const open: Inline[][] = [[]];
  let line = firstLine;
  let openLinks = 0;
  for (const token of tokens) {
    const content = open.at(-1)!;
    const isLineEnd = token.type === "softbreak" || (token.type === "hardbreak" && token.markup !== "<br>");
    if (isLineEnd) line++;
    if (token.tag === "a") {
      openLinks += token.type.endsWith("_open") ? 1 : -1;
      const name = token.attrGet("name");
      if (name) content.push({ type: "target", name: String(name), text: "" });
    }
    if (token.nesting === -1 || token.type === "html_close") open.length = Math.max(1, open.length - 1);
    else if (token.nesting === 1 || token.type === "html_open") open.push(openMark(token, open, line));
    else if (token.tag === "img") content.push(imageOf(token, line, { inCaption }));
    else if (token.type === "text" && openLinks <= 0 && WWW.test(token.content))
      content.push(...withLinks(token.content));
    else append(content, leafOf(token, line));
  }
  return open[0]!;
}

/** Starts a link or an emphasis, and returns the list for its content. */
function openMark(token: Token, open: Inline[][], line: number): Inline[] {
  const content = open.at(-1)!;
  // Past the limit, the text is kept and its marks are not.
  if (open.length > LIMITS.markupDepth || token.attrGet("href") === "") return content;
  const inner: Inline[] = [];
  if (token.tag === "a") content.push({ ...urlLink(String(token.attrGet("href")), inner), line });
  else content.push({ type: EMPHASES[token.tag] ?? "deleted", content: inner });
  return inner;
}

function leafOf(token: Token, line: number): Inline {
  const { type, info, content } = token;
  if (type === "code_inline") return { type: "code", text: content };
  if (type === "html_target") return { type: "target", name: String(token.attrGet("name")), text: "" };
  if (info === "include" || info === "includeCode")
    return { type: "link", syntax: info, target: content, content: [content], line };
  if (type === "doc_link") return { ...docLink(content), line };
  if (type === "footnote_ref")
    return { type: "footnote", id: token.attrGet("id") as string, text: `[${Number(token.meta!.id) + 1}]` };
  if (type === "hardbreak") return { type: "break" };
  return type === "softbreak" ? " " : content;
}

/** Text joins the text before it. */
function append(content: Inline[], inline: Inline): void {
  const last = content.at(-1);
  if (typeof inline === "string" && typeof last === "string") content[content.length - 1] = last + inline;
  else if (inline) content.push(inline);
}

function withLinks(text: string): Inline[] {
  return text.split(WWW).map((part, at) => (at % 2 === 1 ? urlLink(`http://${part}`, [part]) : part));
}

function imageOf(token: Token, line: number, { inCaption }: { inCaption: boolean }): Inline {
  const { children } = token;
  return {
    type: "image",
    caption: inCaption || !children ? token.content : plainText(inlineOf(children, line, { inCaption: true })),
    source: String(token.attrGet("src")),
    style: token.attrGet("style")?.toString(),
    line,
  };
}

export function urlLink(target: string, content: Inline[]): Link {
  return { type: "link", syntax: "url", target, content, ...(hasScheme(target) && outward(target)) };
}

/** `{@link target}`, `{@link target text}` or `{@link target | text}`. */
export function docLink(inner: string): Link {
  const end = inner.search(/[\s|]|$/);
  const target = inner.slice(0, end);
  const label = inner
    .slice(end)
    .replace(/^[\s|]+/, "")
    .replace(/\s+/g, " ");
  if (hasScheme(target) && !/^module:|^\w+::/.test(target)) return urlLink(target, [label || target]);
  return { type: "link", syntax: "doc", target, content: [label || { type: "code", text: target }] };
}
