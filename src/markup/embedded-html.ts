import type { StateBlock, StateInline } from "markdown-it";

const TAG = /<(\/?)([a-z][a-z\d]{0,9})((?:\s{1,20}[a-z]{1,9}="[^"<>]{0,2000}"){0,8})\s{0,20}\/?>/y;
/** The tags that READMEs lay themselves out with, and the attributes that they may have. */
const LAYOUT = /^(?:p|div|center|h[1-6]|picture|details|summary|span|sub|sup|br|img|a)$/;
/** The tags that Markdown has a mark for. */
const MARKS = new Map(
  Object.entries({ b: "strong", strong: "strong", i: "em", em: "em", del: "s", s: "s", code: "code", kbd: "code" }),
);
const HARMLESS = new Set([
  "align",
  "width",
  "height",
  "title",
  "alt",
  "src",
  "href",
  "target",
  "rel",
  "name",
  "id",
  "class",
]);

/** What the rule keeps while one text is parsed. */
export interface HtmlEnvironment {
  /** Whether the text is a page, and not a doc comment. */
  page: boolean;
  open: Map<string, number>;
  /** The offset of the last `-->`, once a comment has been seen. */
  lastCommentEnd?: number;
}

/**
 * Drops a comment that starts a line, with all the Markdown inside it, as GitHub does. Text after the comment's end
 * becomes a paragraph. A comment that is never closed stays text.
 */
export function htmlComment(state: StateBlock, firstLine: number, endLine: number, silent: boolean): boolean {
  const start = state.bMarks[firstLine]! + state.tShift[firstLine]!;
  const isIndentedCode = state.sCount[firstLine]! - state.blkIndent >= 4;
  if (isIndentedCode || !state.src.startsWith("<!--", start)) return false;
  const environment = state.env as unknown as HtmlEnvironment;
  environment.lastCommentEnd ??= state.src.lastIndexOf("-->");
  if (environment.lastCommentEnd < start) return false;
  const end = state.src.indexOf("-->", start) + "-->".length;
  if (end > state.eMarks[endLine - 1]!) return false;
  if (silent) return true;

  let lastLine = firstLine;
  while (state.eMarks[lastLine]! < end) lastLine++;
  state.line = lastLine + 1;
  const rest = state.src
    .slice(end, state.eMarks[lastLine])
    .replace(/<!--(?:(?!<!--).)*?-->/g, "")
    .trim();
  if (rest) {
    const map: [number, number] = [lastLine, lastLine + 1];
    state.push("paragraph_open", "p", 1).map = map;
    Object.assign(state.push("inline", "", 0), { content: rest, map, children: [] });
    state.push("paragraph_close", "p", -1);
  }
  return true;
}

/**
 * HTML in Markdown is never passed on. A `<span class>` says nothing without its site's CSS and is dropped; in a page,
 * so are the tags that only lay out, and images, links and breaks become Markdown's own. So do `<b>`, `<code>` and their
 * like, anywhere. All else stays text.
 */
export function embeddedHtml(state: StateInline, silent: boolean): boolean {
  TAG.lastIndex = state.pos;
  const [whole, closing, name = "", written = ""] = (state.src[state.pos] === "<" && TAG.exec(state.src)) || [];
  if (!whole || silent || state.pos + whole.length > state.posMax) return false;
  const { page, open } = state.env as unknown as HtmlEnvironment;
  const attributes = new Map(
    [...written.matchAll(/([a-z]+)="([^"]*)"/g)].map(([, key, value]) => [key!, state.md.utils.unescapeAll(value!)]),
  );
  const tag = { name, attributes, isClosing: !!closing };
  const mark = MARKS.get(name);
  const end = mark && !written ? closingTagAt(state, name) : -1;
  if (mark === "code" && !closing && end > 0) {
    const code = state.src.slice(state.pos + whole.length, state.pos + end);
    state.push("code_inline", "code", 0).content = state.md.utils.unescapeAll(code);
    state.pos += end + `</${name}>`.length;
    return true;
  }

  const isKnown = mark ? end > 0 : isStyledSpan(tag) || (page && isLayout(tag));
  if (closing ? !open.get(name) : !isKnown) return false;
  open.set(name, open.getOrInsert(name, 0) + (closing ? -1 : 1));
  pushToken(state, tag);
  state.pos += whole.length;
  return true;
}

interface Tag {
  name: string;
  attributes: Map<string, string>;
  isClosing: boolean;
}

/** The distance from the current position to a closing tag nearby, or -1. */
function closingTagAt(state: StateInline, name: string): number {
  return state.src.slice(state.pos, Math.min(state.posMax, state.pos + 2000)).indexOf(`</${name}>`);
}

function isStyledSpan({ name, attributes }: Tag): boolean {
  return name === "span" && attributes.size === 1 && attributes.has("class");
}

function isLayout({ name, attributes }: Tag): boolean {
  return LAYOUT.test(name) && attributes.keys().every((key) => HARMLESS.has(key));
}

function pushToken(state: StateInline, { name, attributes, isClosing }: Tag): void {
  const type = isClosing ? "html_close" : "html_open";
  const attribute = (key: string): string => attributes.get(key) ?? "";
  const mark = MARKS.get(name);
  if (name !== "a" && attributes.has("id")) state.push("html_target", "", 0).attrSet("name", attribute("id"));
  if (name === "br") state.push("hardbreak", "br", 0).markup = "<br>";
  else if (/^h\d$/.test(name)) {
    // Inside a paragraph, a heading is a bold line.
    if (isClosing) state.push(type, "strong", 0);
    state.push("hardbreak", "br", 0).markup = "<br>";
    if (!isClosing) state.push(type, "strong", 0);
  } else if (mark) state.push(type, mark, 0);
  else if (name === "a") {
    const token = state.push(type, "a", 0);
    token.attrSet("href", attribute("href").trim());
    token.attrSet("name", attributes.get("name") ?? attribute("id"));
  } else if (name === "img" && !isClosing) {
    const image = Object.assign(state.push("html_image", "img", 0), { content: attribute("alt") });
    image.attrSet("src", attribute("src"));
    for (const key of ["width", "height"])
      if (/^\d+(?:px)?$/.test(attribute(key))) image.attrSet("style", `${key}:${parseInt(attribute(key))}px`);
  }
}
