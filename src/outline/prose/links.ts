import { dirname, resolve } from "node:path";
import type { SourceFile } from "../../analyze/program/resolver.ts";
import { decoded, hasScheme } from "../../markup/url.ts";
import { eachBlock, eachInline, eachText, type Link } from "../../model/content.ts";
import type { Location } from "../../model/report.ts";
import { entryType, realPath } from "../../base/paths.ts";
import { nearest } from "../../base/suggest.ts";
import { slugOf } from "../anchors.ts";
import { inlineImage } from "./images.ts";
import { expandIncludes } from "./includes.ts";
import type { Names } from "./names.ts";
import type { Entry, Outline, SectionEntry } from "../outline.ts";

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

  resolve(entry: Entry): void {
    const outline = this.#outline;
    expandIncludes(outline, entry, entry.topic.items);
    for (const item of entry.topic.items) {
      if (item.type === "test" || item.type === "signature") continue;
      const origin = outline.origins.get(item) ?? entry.location!;
      const complain = (problem: string | undefined, line = origin.line): void => {
        // An annotation in code is free text, where braces are often no link.
        if (problem && (item.type !== "annotation" || outline.origins.has(item)))
          outline.find("bad-doc", entry, problem, { file: origin.file, line });
      };
      eachBlock([item], (block) => block.type === "figure" && complain(inlineImage(outline, block.picture, origin)));
      eachText([item], (content) =>
        eachInline(content, (inline) => {
          if (inline.type === "image") complain(inlineImage(outline, inline, origin), inline.line);
          if (inline.type !== "link") return;
          if (inline.syntax.startsWith("include")) inline.problem = "An include stands in a paragraph.";
          else if (inline.syntax !== "url") this.#toTopic(inline, entry, origin);
          else if (!hasScheme(inline.target)) this.#toFile(inline, entry, origin);
          complain(inline.problem && `Bad link to ${inline.target}: ${inline.problem}`, inline.line);
        }),
      );
    }
  }

  #toTopic(link: Link, from: Entry, origin: Location): void {
    const { target, syntax } = link;
    const source = syntax === "doc" ? (this.#sources.get(origin.file) ?? from.entity?.file) : undefined;
    const section = syntax === "spec" && target.includes("=") && this.#names.feature(target, from) === "dead";
    const found = section ? this.#names.section(target, from) : this.#names.feature(target, from, source);
    if (typeof found === "object") {
      link.anchor = found.topic.anchor;
      if (found.entity) link.content = syntax === "spec" ? [{ type: "code", text: target }] : link.content;
      else {
        const { kind, name } = found.context.module;
        const elsewhere =
          found.context === from.context || (found.context.entity === from.entity && !!from.entity)
            ? ""
            : ` (${kind === "main" ? "main" : name})`;
        link.content = [`${found.topic.number} ${found.topic.title}${elsewhere}`.trimStart()];
      }
      return;
    }
    if (found === "ambiguous")
      link.problem = `More than one ${section ? "section" : "feature"} has this name. Put its ${section ? "parent's title" : "module"} before it.`;
    else if (section) link.problem = "There is no such section. One of the main context is written {::=Title}.";
    else {
      link.anchor = this.#names.module(target, from)?.module.anchor;
      const [root = ""] = target.split(/[#.(]/, 1);
      // A comment may well name what the platform or another package has.
      if (link.anchor || (source && (source.imports.has(root) || root in globalThis))) return;
      if (syntax === "doc") {
        const parameters = from.entity?.declaration?.signatures.flatMap((one) => one.parameters ?? []) ?? [];
        link.anchor = this.#outline.sections.find(({ topic }) => topic.title === target)?.topic.anchor;
        if (link.anchor || parameters.includes(root)) return;
      }
      const path = /^[#.]/.test(target) ? (from.context.entity?.path ?? "") + target : target;
      const [near] =
        !target.includes("/") && this.#suggested++ < SUGGESTED_LINKS
          ? nearest(path.replace(/^\./, ""), this.#names.paths)
          : [];
      link.problem = `There is no such feature. ${near ? `Did you mean ${near}?` : syntax === "spec" ? String.raw`A literal brace is written \{.` : "Correct the name."}`;
    }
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
