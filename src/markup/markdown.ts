import type { MarkdownIt, StateInline, Token } from "markdown-it";
import { type Alignment, type Block, type Inline, type Link, type List, plainText } from "../model/content.ts";
import { LIMITS } from "../base/limits.ts";
import { embeddedHtml, htmlComment, type HtmlEnvironment } from "./embedded-html.ts";
import { hasScheme, outward } from "./url.ts";

const NESTING = 100;
/** One paragraph in which Markdown would find nothing. */
const PLAIN = /^[\p{L}][\p{L}\d ,.;:'"()?!/%-]*$/u;
const DOC_LINK =
  /(?:\[([^[\]\n]{1,200})\](?=\{@link))?\{@(link|linkcode|linkplain|code|include|includeCode)\s([^{}]{1,1000})\}/y;
const ALERT = /^\[!(NOTE|TIP|IMPORTANT|WARNING|CAUTION)\][ \t]*(?:\n|$)/i;
const WWW = /(?<![^\s(*_~])(www\.[\w-]+(?:\.[\w-]+)+(?:[/?#](?:[^\s<>]*[^\s<>?!.,:;*_~'")])?)?)/;

let parser: MarkdownIt | undefined;

function createParser(): MarkdownIt {
  // Lazy: 2.5 ms, and plain text does not need it.
  const loaded = require("markdown-it");
  const markdown: MarkdownIt = (loaded.default ?? loaded)({ html: false, linkify: true, maxNesting: NESTING });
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
export function parseMarkdown(text: string, firstLine = 1, page = false): Block[] {
  const trimmed = text.trim();
  if (!trimmed) return [];
  if (PLAIN.test(trimmed) && !/\/\/|www\./.test(trimmed) && !text.startsWith("    "))
    return [{ type: "paragraph", content: [trimmed] }];
  const tokens = (parser ??= createParser()).parse(text, { page, open: new Map() } satisfies HtmlEnvironment);
  if (tokens.some(({ level }) => level >= NESTING - 2)) return [{ type: "paragraph", content: [trimmed] }];

  const root: Block[] = [];
  const open: Block[][] = [root];
  const lists: List[] = [];
  let table: (Block & { type: "table" }) | undefined;
  let line = firstLine;
  tokens.forEach((token, index) => {
    const blocks = open.at(-1)!;
    if (token.map) line = firstLine + token.map[0];
    const content = (): Inline[] => inlineOf(tokens[index + 1]!.children ?? [], line);
    switch (token.type) {
      case "paragraph_open": {
        const written = tokens[index + 1]!.content;
        const inner = content();
        const [before, [first]] = [tokens[index - 1]?.type, inner];
        if (typeof first === "string" && before === "blockquote_open" && ALERT.test(written))
          inner[0] = first.replace(/^\[!\w+\] */, "");
        else if (typeof first === "string" && before === "list_item_open" && /^\[[ xX]\] /.test(written))
          inner[0] = first.replace(/^\[(.)\]/, (_, mark) => (mark === " " ? "☐" : "☑"));
        if (inner.some((inline) => typeof inline !== "string" || inline.trim()))
          blocks.push({ type: "paragraph", content: inner });
        break;
      }
      case "heading_open":
        blocks.push({ type: "heading", depth: Number(token.tag[1]), content: content() });
        break;
      case "fence":
      case "code_block": {
        const [language = "", ...flags] = token.info.trim().split(/[\s,]+/);
        const fence = token.type === "fence" ? { flags, line: firstLine + token.map![0] + 1 } : undefined;
        blocks.push({ type: "code", text: token.content.replace(/\n$/, ""), language: language.toLowerCase(), fence });
        break;
      }
      case "hr":
        blocks.push({ type: "rule" });
        break;
      case "blockquote_open": {
        const [, kind] = (tokens[index + 1]?.type === "paragraph_open" && ALERT.exec(tokens[index + 2]!.content)) || [];
        open.push([]);
        blocks.push({
          type: "quote",
          blocks: open.at(-1)!,
          ...(kind && { alert: kind[0]!.toUpperCase() + kind.slice(1).toLowerCase() }),
        });
        break;
      }
      case "footnote_block_open":
        lists.push({ type: "list", ordered: true, start: 1, entries: [] });
        blocks.push({ type: "rule" }, lists.at(-1)!);
        break;
      case "bullet_list_open":
      case "ordered_list_open":
        lists.push({
          type: "list",
          ordered: token.tag === "ol",
          start: Number(token.attrGet("start") ?? 1),
          entries: [],
        });
        blocks.push(lists.at(-1)!);
        break;
      case "footnote_open":
      case "list_item_open":
        open.push([]);
        lists.at(-1)!.entries.push({ blocks: open.at(-1)! });
        break;
      case "bullet_list_close":
      case "ordered_list_close":
        lists.pop();
        break;
      case "blockquote_close":
      case "footnote_close":
      case "list_item_close":
        open.pop();
        break;
      case "table_open":
        blocks.push((table = { type: "table", head: true, rows: [] }));
        break;
      case "tr_open":
        table!.rows.push([]);
        break;
      case "th_open":
      case "td_open":
        table!.rows.at(-1)!.push({
          align: (String(token.attrGet("style") ?? "").split(":")[1] ?? "left") as Alignment,
          content: content(),
        });
    }
  });
  return root;
}

function inlineOf(tokens: Token[], line: number, depth = 0): Inline[] {
  const open: Inline[][] = [[]];
  let linked = 0;
  for (const token of tokens) {
    const content = open.at(-1)!;
    if (token.type === "softbreak" || token.type === "hardbreak") line += Number(token.markup !== "<br>");
    if (token.tag === "a") linked += token.type.endsWith("_open") ? 1 : -1;
    const name = token.tag === "a" && token.attrGet("name");
    if (name) content.push({ type: "target", name: String(name), text: "" });
    if (token.nesting === -1 || token.type === "html_close") open.length = Math.max(1, open.length - 1);
    else if (token.nesting === 1 || token.type === "html_open") {
      // Past the limit, the text is kept and its marks are not.
      const inner: Inline[] = open.length > LIMITS.markupDepth || token.attrGet("href") === "" ? content : [];
      open.push(inner);
      if (inner === content) continue;
      if (token.tag === "a") content.push({ ...urlLink(String(token.attrGet("href")), inner), line });
      else
        content.push({
          type: token.tag === "strong" ? "strong" : token.tag === "em" ? "emphasis" : "deleted",
          content: inner,
        });
    } else if (token.type === "code_inline") content.push({ type: "code", text: token.content });
    else if (token.info === "include" || token.info === "includeCode")
      content.push({ type: "link", syntax: token.info, target: token.content, content: [token.content], line });
    else if (token.type === "doc_link") content.push({ ...docLink(token.content), line });
    else if (token.type === "footnote_ref") content.push(`[${Number(token.meta!.id) + 1}]`);
    else if (token.type === "text" && linked <= 0 && WWW.test(token.content))
      content.push(
        ...token.content.split(WWW).map((part, at) => (at % 2 === 1 ? urlLink(`http://${part}`, [part]) : part)),
      );
    else if (token.type === "hardbreak") content.push({ type: "break" });
    else if (token.tag === "img") {
      const caption = depth > 0 || !token.children ? token.content : plainText(inlineOf(token.children, line, 1));
      content.push({
        type: "image",
        caption,
        source: String(token.attrGet("src")),
        style: token.attrGet("style")?.toString(),
        line,
      });
    } else {
      const text = token.type === "softbreak" ? " " : token.content;
      if (typeof content.at(-1) === "string") content[content.length - 1] += text;
      else if (text) content.push(text);
    }
  }
  return open[0]!;
}

function urlLink(target: string, content: Inline[]): Link {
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
