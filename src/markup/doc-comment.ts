import type { Block, Definition, Item } from "../model/content.ts";
import { dedent } from "../base/text.ts";
import { docLink, parseMarkdown } from "./markdown.ts";

/** A JSDoc or TSDoc comment. */
export interface Doc {
  items: Item[];
  line: number;
  /** Whether it says anything of what the feature is. */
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
  /** The type that `@typedef` or `@callback` declares. */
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
const TYPED = new Set([...NAMED, "returns", "yields", "throws", "type", "typedef"]);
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
  /`[^`]*`|(?<=\s)@(?=(?:internal|hidden|ignore|deprecated|param|returns?|throws|since|category|alpha|beta|experimental)(?:\s|$))/g;

/** `comment` is what stands between the comment's delimiters. */
export function parseDocComment(comment: string, line: number): Doc {
  const doc: Doc = { items: [], line };
  const groups = new Map<string, Definition[]>();
  const notices: Item[] = [];
  let owner = "";
  let overrides = false;
  const add = (name: string, definition: Definition): void => {
    if (!groups.get(name)?.push(definition)) groups.set(name, [definition]);
  };

  for (const tag of splitTags(comment, line)) {
    const name = SYNONYMS.get(tag.name) ?? tag.name;
    let [type, text] = TYPED.has(name) ? takeType(tag.text) : ["", tag.text];
    text = text.replace(
      /\{@inheritDoc\b([^{}]{0,200})\}/gi,
      (_, target: string) => ((doc.inherit = target.trim()), ""),
    );
    const prose = (markdown = text): Block[] => parseMarkdown(markdown, tag.line);
    const describe = (markdown = text): void => {
      for (const block of prose(markdown)) doc.describes = doc.items.push(block) > 0;
    };
    const [word = ""] = /^\s*\S*/.exec(text)!;
    if (type && !NAMED.has(name)) (doc.types ??= []).push([`@${name}`, type]);

    overrides ||= name === "override";
    if (name === "memberof" || name === "memberOf") owner = word.trim();
    if (name === "function" && word.trim()) doc.declares = word.trim();
    else if (name === "internal") doc.hidden = true;
    else if (name === "private" || name === "protected") doc.access = name;
    else if (name === "file" || name === "module") doc.module = true;
    else if (name === "typedef") doc.defines = { name: word.trim(), type: type || "Function" };
    else if (name === "inheritDoc") doc.inherit = word.trim();
    else if (STAGES.includes(name)) doc.stage = name;
    else if (name === "hideconstructor") doc.hidesConstructor = true;
    else if (name === "category") doc.category = text.trim().split("\n")[0];

    if (name === "function" || name === "module" || name === "typedef" || name === "inheritDoc")
      describe(text.slice(word.length));
    else if (name === "category") describe(text.trim().slice(doc.category!.length));
    else if (name === "privateRemarks") for (const block of prose()) doc.items.push({ ...block, dev: true });
    else if (
      ["", "remarks", "file", "type", "internal", "private", "protected", "hideconstructor", ...STAGES].includes(name)
    )
      describe();
    else if (name === "categoryDescription") {
      const [title = ""] = text.split("\n", 1);
      add(name, { name: title.trim(), note: "", blocks: prose(text.slice(title.length)) });
    } else if (name === "deprecated") {
      doc.deprecated = true;
      notices.push({
        type: "tag",
        tag: name,
        title: "Deprecated",
        definitions: [{ name: "", note: "", blocks: prose() }],
      });
    } else if (NAMED.has(name)) {
      const [parameter, rest] = takeName(text);
      if (!type) [type, text] = takeType(rest);
      else text = rest;
      if (type && name === "param") (doc.types ??= []).push([parameter, type]);
      add(name, { name: parameter, note: type, blocks: prose(text.replace(/^\s*[-–]\s/, "")) });
    } else if (name === "example") add(name, { name: "", note: "", blocks: exampleBlocks(tag) });
    else if (name === "see" && /^[\w$#.]+$/.test(text.trim()))
      add(name, { name: "", note: "", blocks: [{ type: "paragraph", content: [docLink(text.trim())] }] });
    else if (text.trim() || !MODIFIERS.has(name))
      add(name, { name: "", note: type, blocks: prose(text.replace(/^\s*-\s/, "")) });
  }

  if (doc.declares && owner) doc.declares = owner + (/[#.]$/.test(owner) ? "" : ".") + doc.declares;
  doc.describes ||=
    doc.deprecated || ["param", "returns"].some((name) => groups.get(name)?.some(({ blocks }) => blocks.length > 0));
  if (overrides && !doc.describes) doc.inherit ??= "";
  const order = [...TITLES.keys()].filter((name) => groups.has(name));
  const tags = [...new Set([...order, ...groups.keys()])].map((name): Item => ({
    type: "tag",
    tag: name,
    title: TITLES.get(name) ?? `@${name}`,
    definitions: groups.get(name)!,
  }));
  doc.items = [...notices, ...doc.items, ...tags];
  return doc;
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
  return optional ? [`[${optional[0]}]`, optional[1]] : [trimmed.slice(0, end), trimmed.slice(end)];
}

/** With a fence an example is Markdown; without one, all of it is code. */
function exampleBlocks({ text, line: first }: Tag): Block[] {
  const [lead = "", title] = /^\s*<caption>([^]*?)<\/caption>/.exec(text) ?? [];
  const caption = title === undefined ? [] : parseMarkdown(title, first);
  const body = text.slice(lead.length);
  const line = first + lead.split("\n").length - 1;
  if (/^[ \t]*(?:```|~~~|\{@include)/m.test(body)) {
    const blocks = parseMarkdown(body, line);
    for (const block of blocks) if (block.type === "code" && block.fence) block.language ||= "ts";
    return [...caption, ...blocks];
  }
  const blank = body.slice(0, body.search(/\S|$/)).split("\n").length - 1;
  return body.trim()
    ? [...caption, { type: "code", text: dedent(body), language: "ts", fence: { flags: [], line: line + blank } }]
    : caption;
}

/** The names that a comment's `@param` tags give, as they are written. */
export function parameterNames({ items }: Doc): string[] {
  return items.flatMap((item) =>
    item.type === "tag" && item.tag === "param" ? item.definitions.map(({ name }) => name) : [],
  );
}
