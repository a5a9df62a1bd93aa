import { type Block, type Definition, eachBlock, type ContentItem } from "../model/content.ts";
import { dedent } from "../base/text.ts";
import { asTypeScript } from "./jsdoc-type.ts";
import { docLink, parseMarkdown } from "./markdown.ts";

/** A JSDoc or TSDoc comment. */
export interface Doc {
  items: ContentItem[];
  line: number;
  /** Whether the comment has a description, and not only tags that say nothing about the feature. */
  describes?: boolean;
  hidden?: boolean;
  deprecated?: boolean;
  /** `alpha`, `beta` or `experimental`. */
  stage?: string;
  hidesConstructor?: boolean;
  category?: string;
  access?: "private" | "protected";
  /** The target of `{@inheritDoc}`, empty for the overridden member. */
  inherit?: string;
  /** Whether it is about its file. */
  module?: boolean;
  /** Set by `@function` and by `@enum`, which say what a variable holds. */
  isFunction?: boolean;
  isEnum?: boolean;
  /** The target of `@memberof`. */
  owner?: string;
  /** The type that `@typedef` or `@callback` declares. For a callback, `type` is empty. */
  defines?: { name: string; type: string };
  /** The path that `@function` gives, with that of `@memberof` before it. */
  declares?: string;
  /** Types in braces: by parameter, and under `@returns` and `@type`. */
  types?: [name: string, type: string][];
}

interface Tag {
  name: string;
  text: string;
  line: number;
}

const SYNONYMS = new Map(
  Object.entries({
    arg: "param",
    argument: "param",
    return: "returns",
    throw: "throws",
    exception: "throws",
    template: "typeParam",
    prop: "property",
    inheritdoc: "inheritDoc",
    defaultValue: "default",
    desc: "remarks",
    description: "remarks",
    summary: "remarks",
    classdesc: "remarks",
    hidden: "internal",
    ignore: "internal",
    callback: "typedef",
    func: "function",
    method: "function",
    packageDocumentation: "file",
    fileoverview: "file",
    overview: "file",
    group: "category",
    groupDescription: "categoryDescription",
    hideConstructor: "hideconstructor",
  }),
);
/** In the order in which they are shown. Other tags follow under their own names. */
const TITLES = new Map(
  Object.entries({
    typeParam: "Type parameters",
    param: "Parameters",
    property: "Properties",
    returns: "Returns",
    yields: "Yields",
    throws: "Throws",
    default: "Default",
    example: "Examples",
    see: "See also",
    since: "Since",
  }),
);
const STAGES = ["alpha", "beta", "experimental"];
const NAMED = new Set(["param", "typeParam", "property"]);
/** The text of these tags is a part of the description. The empty name stands for the text before the first tag. */
const DESCRIBING = new Set([
  "",
  "remarks",
  "file",
  "type",
  "internal",
  "private",
  "protected",
  "hideconstructor",
  "enum",
  ...STAGES,
]);
const DESCRIBING_AFTER_A_WORD = new Set(["function", "module", "typedef", "inheritDoc"]);
const TYPED = new Set([...NAMED, "returns", "yields", "throws", "type", "typedef", "enum"]);
const MODIFIERS = new Set([
  "public",
  "readonly",
  "override",
  "static",
  "async",
  "constructor",
  "class",
  "function",
  "const",
]);
/** The tags that are recognised in the middle of a line too. Code spans are matched only to be passed over. */
const INNER_TAG =
  /`[^`]*`|(?<=\s)@(?=(?:internal|hidden|ignore|deprecated|sealed|param|returns?|throws|since|default|defaultValue|see|remarks|template|access|private|protected|category|alpha|beta|experimental)(?:\s|$))/g;

/** `comment` is what stands between the comment's delimiters. */
export function parseDocComment(comment: string, line: number): Doc {
  const builder = new DocBuilder(line);
  for (const tag of splitTags(comment, line)) builder.read(withoutAccess(tag));
  return builder.finish();
}

/** What a comment's tags say of whether users may rely on its feature. It reads no Markdown, and so is quick. */
export function promiseIn(comment: string): { unstable: string | undefined; deprecated: boolean; sealed: boolean } {
  const names = splitTags(comment, 1).map((tag) => withoutAccess(tag).name);
  const unstable = names.find((name) => ["internal", "private", ...STAGES].includes(SYNONYMS.get(name) ?? name));
  return {
    unstable: unstable && `@${unstable}`,
    deprecated: names.includes("deprecated"),
    sealed: names.includes("sealed"),
  };
}

/** `@access private` is another way to write `@private`. */
function withoutAccess(tag: Tag): Tag {
  if (tag.name !== "access" || !/^\s*(?:private|protected|public)\b/.test(tag.text)) return tag;
  const level = firstWord(tag.text);
  return { ...tag, name: level.trim(), text: tag.text.slice(level.length) };
}

/** A tag under its usual name, with its type in braces split off. */
interface TypedTag extends Tag {
  type: string;
}

class DocBuilder {
  readonly #doc: Doc;
  /** The definitions of each tag that is shown under a title. */
  readonly #groups = new Map<string, Definition[]>();
  readonly #notices: ContentItem[] = [];

  #overrides = false;

  constructor(line: number) {
    this.#doc = { items: [], line };
  }

  read(written: Tag): void {
    const name = SYNONYMS.get(written.name) ?? written.name;
    const [type, rest] = TYPED.has(name) ? takeType(written.text) : ["", written.text];
    const text = rest.replace(/\{@inheritDoc\b([^{}]{0,200})\}/gi, (_, target: string) => {
      this.#doc.inherit = target.trim();
      return "";
    });
    const tag = { name, type, text, line: written.line };
    if (type && !NAMED.has(name)) this.#addType(`@${name}`, type);
    this.#setFlags(tag);
    if (name === "example") this.#define(name, { blocks: exampleBlocks(written) });
    else if (NAMED.has(name)) this.#readNamed(tag);
    else this.#readText(tag);
  }

  finish(): Doc {
    const doc = this.#doc;
    const groups = this.#groups;
    if (doc.declares && doc.owner) doc.declares = doc.owner.replace(/(?<![#.])$/, ".") + doc.declares;
    doc.describes ||=
      doc.deprecated || ["param", "returns"].some((name) => groups.get(name)?.some(({ blocks }) => blocks.length > 0));
    if (this.#overrides && !doc.describes) doc.inherit ??= "";
    const order = [...TITLES.keys()].filter((name) => groups.has(name));
    const tags = [...new Set([...order, ...groups.keys()])].map((name): ContentItem => ({
      type: "tag",
      tag: name,
      title: TITLES.get(name) ?? `@${name}`,
      definitions: groups.get(name)!,
    }));
    doc.items = [...this.#notices, ...doc.items, ...tags];
    return doc;
  }

  #setFlags({ name, type, text }: TypedTag): void {
    const doc = this.#doc;
    const word = firstWord(text).trim();
    if (name === "override") this.#overrides = true;
    else if (name === "memberof" || name === "memberOf") doc.owner = word;
    else if (name === "function") Object.assign(doc, { isFunction: true, declares: word || undefined });
    else if (name === "enum") doc.isEnum = true;
    else if (name === "internal") doc.hidden = true;
    else if (name === "private" || name === "protected") doc.access = name;
    else if (name === "file" || name === "module") doc.module = true;
    else if (name === "typedef") doc.defines = { name: word, type };
    else if (name === "inheritDoc") doc.inherit = word;
    else if (STAGES.includes(name)) doc.stage = name;
    else if (name === "hideconstructor") doc.hidesConstructor = true;
    else if (name === "category") doc.category = text.trim().split("\n")[0];
    else if (name === "deprecated") doc.deprecated = true;
  }

  #readText({ name, type, text, line }: TypedTag): void {
    const prose = (markdown: string): Block[] => parseMarkdown(markdown, line);
    if (DESCRIBING.has(name)) this.#describe(prose(text));
    else if (DESCRIBING_AFTER_A_WORD.has(name)) this.#describe(prose(text.slice(firstWord(text).length)));
    else if (name === "category") this.#describe(prose(text.trim().slice(this.#doc.category!.length)));
    else if (name === "privateRemarks") for (const block of prose(text)) this.#doc.items.push({ ...block, dev: true });
    else if (name === "categoryDescription") {
      const [title = ""] = text.split("\n", 1);
      this.#define(name, { name: title.trim(), blocks: prose(text.slice(title.length)) });
    } else if (name === "deprecated") {
      const definitions = [{ name: "", note: "", blocks: prose(text) }];
      this.#notices.push({ type: "tag", tag: name, title: "Deprecated", definitions });
    } else if (name === "see" && /^[\w$#.]+$/.test(text.trim()))
      this.#define(name, { blocks: [{ type: "paragraph", content: [docLink(text.trim())] }] });
    else if (text.trim() || !MODIFIERS.has(name))
      this.#define(name, { note: type, blocks: prose(text.replace(/^\s*-\s/, "")) });
  }

  /** Reads a tag such as `@param`, whose type may stand before or after the name. */
  #readNamed(tag: TypedTag): void {
    const [name, rest] = takeName(tag.text);
    const [type, text] = tag.type ? [tag.type, rest] : takeType(rest);
    if (type && tag.name === "param") this.#addType(name, type);
    // `@template K, V` declares two type parameters.
    if (tag.name === "typeParam" && name.endsWith(",") && /^\s*\w/.test(text)) {
      this.#define(tag.name, { name: name.slice(0, -1), note: type });
      return this.#readNamed({ ...tag, type: "", text });
    }
    this.#define(tag.name, { name, note: type, blocks: parseMarkdown(text.replace(/^\s*[-–]\s/, ""), tag.line) });
  }

  #describe(blocks: Block[]): void {
    for (const block of blocks) this.#doc.items.push(block);
    if (blocks.length > 0) this.#doc.describes = true;
  }

  #define(tag: string, { name = "", note = "", blocks = [] }: Partial<Definition>): void {
    this.#groups.getOrInsert(tag, []).push({ name, note, blocks });
  }

  #addType(name: string, type: string): void {
    this.#doc.types ??= [];
    this.#doc.types.push([name, asTypeScript(type)]);
  }
}

/** The first word, with the spaces before it. */
function firstWord(text: string): string {
  return /^\s*\S*/.exec(text)![0];
}

/** The text before the first tag comes first, under the empty name. */
function splitTags(comment: string, firstLine: number): Tag[] {
  const [head = "", ...rest] = comment
    .replace(/^\*/, "")
    .replace(/(?<=\s)\*{1,80}$/, "")
    .split("\n");
  const starred = rest.every((line) => /^\s*(?:\*|$)/.test(line));
  const indent = rest.reduce((least, line) => (line.trim() ? Math.min(least, line.search(/\S/)) : least), Infinity);
  const lines = [
    head.trimStart(),
    ...rest.map((line) => (starred || /^\s*\*(?: |$)/.test(line) ? line.replace(/^\s*\* ?/, "") : line.slice(indent))),
  ];

  const tags: Tag[] = [{ name: "", text: "", line: firstLine }];
  let fence: string | undefined;
  lines.forEach((whole, index) => {
    const marker = /^\s*(`{3,}(?!.*`)|~{3,})/.exec(whole.slice(0, 200))?.[1];
    const literal = fence !== undefined || marker !== undefined;
    if (marker && (!fence || marker.startsWith(fence))) fence = fence ? undefined : marker;
    const inExample = tags.at(-1)!.name === "example";
    const cuts =
      literal || inExample
        ? []
        : [...whole.matchAll(INNER_TAG)].filter(([match]) => match === "@").map((match) => match.index);
    [0, ...cuts].forEach((from, part) => {
      const text = whole.slice(from, cuts[part]);
      // In an example, `@Name(` is a decorator.
      const tag = literal
        ? null
        : (inExample ? /^ ?@([a-z]\w*)(?:\s|$)/ : /^\s*@([a-zA-Z][\w-]*)(?:[ \t]|$|(?=\{))/).exec(text);
      if (tag) tags.push({ name: tag[1]!, text: text.slice(tag[0].length).trimStart(), line: firstLine + index });
      else tags.at(-1)!.text += index === 0 ? text : `\n${text}`;
    });
  });
  return tags;
}

/** Splits off what stands between a bracket at the start and its partner. */
function takeBracketed(text: string, open: string, close: string): [inner: string, rest: string] | undefined {
  if (!text.startsWith(open)) return undefined;
  for (let at = 0, depth = 0; at < text.length; at++) {
    if (text[at] === open) depth++;
    else if (text[at] === close && --depth === 0) return [text.slice(1, at), text.slice(at + 1)];
  }
  return undefined;
}

function takeType(text: string): [type: string, rest: string] {
  const taken = text.trimStart().startsWith("{@") ? undefined : takeBracketed(text.trimStart(), "{", "}");
  return taken ? [taken[0].trim().replace(/\s+/g, " "), taken[1]] : ["", text];
}

function takeName(text: string): [name: string, rest: string] {
  const trimmed = text.trimStart();
  const optional = takeBracketed(trimmed, "[", "]");
  const end = trimmed.search(/\s|$/);
  return optional ? [`[${optional[0]}]`, optional[1]] : [trimmed.slice(0, end).replaceAll("`", ""), trimmed.slice(end)];
}

/** With a fence an example is Markdown; without one, all of it is code. */
function exampleBlocks({ text, line: first }: Tag): Block[] {
  const [lead = "", title] = /^\s*<caption>([^]*?)<\/caption>/.exec(text) ?? [];
  const caption = title === undefined ? [] : parseMarkdown(title, first);
  const body = text.slice(lead.length);
  const line = first + lead.split("\n").length - 1;
  if (/^[ \t>]*(?:```|~~~|\{@include)/m.test(body)) {
    const blocks = parseMarkdown(body, line);
    eachBlock(blocks, (block) => {
      if (block.type === "code" && block.fence) block.language ||= "ts";
    });
    return [...caption, ...blocks];
  }
  const blank = body.slice(0, body.search(/\S|$/)).split("\n").length - 1;
  return body.trim()
    ? [...caption, { type: "code", text: dedent(body), language: "ts", fence: { flags: [], line: line + blank } }]
    : caption;
}

/** What a comment's tags of one name say. */
export function definitionsOf({ items }: Doc, tag: string): Definition[] {
  return items.flatMap((item) => (item.type === "tag" && item.tag === tag ? item.definitions : []));
}

/** The names that a comment's `@param` tags give, as they are written. */
export function parameterNames(doc: Doc): string[] {
  return definitionsOf(doc, "param").map(({ name }) => name);
}
