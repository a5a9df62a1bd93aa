import { dirname, resolve } from "node:path";
import type { SourceFile } from "../../analyze/program/resolver.ts";
import { decoded, hasScheme } from "../../markup/url.ts";
import { eachBlock, eachInline, eachText, type Link } from "../../model/content.ts";
import type { Location } from "../../model/report.ts";
import { entryType, realPath } from "../../base/paths.ts";
import { nearest } from "../../base/suggest.ts";
import type { Fault } from "../../model/rules.ts";
import { slugOf } from "../anchors.ts";
import { inlineImage } from "./images.ts";
import { expandIncludes } from "./includes.ts";
import type { Names } from "./names.ts";
import type { Entry, Outline, OutlineFinding, SectionEntry } from "../outline.ts";

/** Suggestions take a pass over every name, so only this many dead links get one. */
const SUGGESTED_LINKS = 50;

/** Resolves every link and image in place, and reports those that lead nowhere. */
export class Linker {
  readonly #outline: Outline;
  readonly #names: Names;
  readonly #addressOf: (file: string) => string;
  readonly #sources: Map<string, SourceFile>;
  readonly #headings = new Map<string, SectionEntry>();
  #suggested = 0;

  /** `addressOf` gives the address under which readers find a file of the project. */
  constructor(outline: Outline, names: Names, addressOf: (file: string) => string) {
    this.#outline = outline;
    this.#names = names;
    this.#addressOf = addressOf;
    this.#sources = new Map([...outline.program.listed].map((file) => [file.path, file]));
    for (const entry of outline.sections.toReversed())
      if (entry.page) this.#headings.set(`${entry.page}#${slugOf(entry.topic.title!)}`, entry);
  }

  resolve(entry: Entry): OutlineFinding[] {
    const outline = this.#outline;
    const findings = expandIncludes(outline, entry);
    for (const item of entry.topic.items) {
      if (item.type === "test" || item.type === "signature") continue;
      const origin = outline.origins.get(item) ?? entry.location!;
      // An annotation in code is free text, where braces are often no link.
      const isFreeText = item.type === "annotation" && !outline.origins.has(item);
      const report = (fault: Fault | undefined, line = origin.line): void => {
        if (fault && !isFreeText)
          findings.push(outline.finding(entry, { ...fault, location: { file: origin.file, line } }));
      };
      eachBlock([item], (block) => block.type === "figure" && report(inlineImage(outline, block.picture, origin)));
      eachText([item], (content) =>
        eachInline(content, (inline) => {
          if (inline.type === "image") report(inlineImage(outline, inline, origin), inline.line);
          if (inline.type === "link") report(this.#resolveLink(inline, entry, origin), inline.line);
        }),
      );
    }
    return findings;
  }

  #resolveLink(link: Link, from: Entry, origin: Location): Fault | undefined {
    const { syntax, target } = link;
    const namesSection = syntax === "spec" && target.includes("=") && this.#names.feature(target, from) === "dead";
    if (syntax.startsWith("include")) link.problem = "An include stands in a paragraph.";
    else if (namesSection) this.#toSection(link, from);
    else if (syntax !== "url") this.#toFeature(link, from, origin);
    else if (!hasScheme(target)) this.#toFile(link, from, origin);
    if (!link.problem) return undefined;
    return { rule: "bad-link", about: target, message: `Bad link to ${target}: ${link.problem}` };
  }

  #toSection(link: Link, from: Entry): void {
    const found = this.#names.section(link.target, from);
    if (found === "ambiguous") link.problem = "More than one section has this name. Put its parent's title before it.";
    else if (found === "dead")
      link.problem = "There is no such section. One of the main context is written {::=Title}.";
    else {
      const { context, topic } = found;
      const isNear = context === from.context || (!!from.entity && context.entity === from.entity);
      const module = context.module.kind === "main" ? "main" : context.module.name;
      link.anchor = topic.anchor;
      link.content = [`${topic.number} ${topic.title}${isNear ? "" : ` (${module})`}`.trimStart()];
    }
  }

  #toFeature(link: Link, from: Entry, origin: Location): void {
    const { target, syntax } = link;
    const source = syntax === "doc" ? (this.#sources.get(origin.file) ?? from.entity?.file) : undefined;
    const found = this.#names.feature(target, from, source);
    if (found === "ambiguous") link.problem = "More than one feature has this name. Put its module before it.";
    else if (found !== "dead") {
      link.anchor = found.topic.anchor;
      if (syntax === "spec") link.content = [{ type: "code", text: target }];
    } else {
      link.anchor = this.#names.module(target, from)?.module.anchor;
      if (link.anchor || (source && isForeignName(target, source))) return;
      if (syntax === "doc")
        link.anchor = this.#outline.sections.find(({ topic }) => topic.title === target)?.topic.anchor;
      if (link.anchor || (syntax === "doc" && isParameter(target, from))) return;
      link.problem = `There is no such feature. ${this.#advice(link, from)}`;
    }
  }

  #advice({ target, syntax }: Link, from: Entry): string {
    const path = /^[#.]/.test(target) ? (from.context.entity?.path ?? "") + target : target;
    const maySuggest = !target.includes("/") && this.#suggested++ < SUGGESTED_LINKS;
    const [near] = maySuggest ? nearest(path.replace(/^\./, ""), this.#names.paths) : [];
    if (near) return `Did you mean ${near}?`;
    return syntax === "spec" ? String.raw`A literal brace is written \{.` : "Correct the name.";
  }

  #toFile(link: Link, from: Entry, origin: Location): void {
    const [, path = "", fragment = ""] = /^([^#?]*)[^#]*(?:#(.*))?$/s.exec(decoded(link.target))!;
    const file = path ? realPath(resolve(dirname(origin.file), path)) : origin.file;
    const feature = path || !fragment ? undefined : this.#names.feature(fragment, from);
    const page = this.#outline.pages.get(file);
    const topic = fragment
      ? (this.#headings.get(`${file}#${fragment.toLowerCase()}`) ??
        this.#outline.targets.get(`${file}#${fragment}`) ??
        (typeof feature === "object" ? feature : undefined))
      : page;
    if (topic) link.anchor = topic.topic.anchor;
    else if (page || !path) link.problem = "There is no such heading.";
    // What starts with a slash is relative to a site that is not known here.
    else if (path.startsWith("/")) return;
    else if (entryType(file)) link.href = this.#addressOf(file);
    else link.problem = "There is no such file.";
  }
}

function rootOf(target: string): string {
  return target.split(/[#.(]/, 1)[0]!;
}

/** A comment may name something that the platform or another package has. */
function isForeignName(target: string, source: SourceFile): boolean {
  return source.imports.has(rootOf(target)) || rootOf(target) in globalThis;
}

function isParameter(target: string, { entity }: Entry): boolean {
  return !!entity?.declaration?.signatures.some(({ parameters }) => parameters?.includes(rootOf(target)));
}
