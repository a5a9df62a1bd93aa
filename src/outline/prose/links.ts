import { dirname, resolve } from "node:path";
import { LIMITS } from "../../base/limits.ts";
import { fieldsOf, publishes } from "../../analyze/packages/manifest.ts";
import type { SourceFile } from "../../analyze/program/resolver.ts";
import { PlatformTypes } from "../../analyze/types/platform-types.ts";
import { plural, readText } from "../../base/text.ts";
import { decoded, hasScheme } from "../../markup/url.ts";
import { eachBlock, eachInline, eachText, type Link, type Picture } from "../../model/content.ts";
import type { Location, Unchecked } from "../../model/report.ts";
import { entryType, findUp, packageOf, realPath, relativePath } from "../../base/paths.ts";
import { nearest } from "../../base/suggest.ts";
import type { Fault } from "../../model/rules.ts";
import { slugOf } from "../anchors.ts";
import { inlineImage } from "./images.ts";
import { expandIncludes } from "./includes.ts";
import type { Names } from "./names.ts";
import type { Entry, Outline, OutlineFinding, SectionEntry } from "../outline.ts";

/** TypeScript's keywords for types, and the namespaces of runtimes. */
const OTHER_NAMES = new Set(
  "string number boolean bigint symbol object null void never unknown any true false this Deno NodeJS".split(" "),
);

/** Resolves every link and image in place, and reports those that lead nowhere. */
export class Linker {
  readonly #outline: Outline;
  readonly #names: Names;
  readonly #addressOf: (file: string) => string;
  readonly #sources: Map<string, SourceFile>;
  readonly #headings = new Map<string, SectionEntry>();
  readonly #platform: PlatformTypes;
  #suggested = 0;
  /** How many links and images lead to places that Manager cannot see. */
  #unchecked = 0;

  /** `addressOf` gives the address under which readers find a file of the project. */
  constructor(outline: Outline, names: Names, addressOf: (file: string) => string, platform: PlatformTypes) {
    this.#platform = platform;
    this.#outline = outline;
    this.#names = names;
    this.#addressOf = addressOf;
    this.#sources = new Map([...outline.program.listed].map((file) => [file.path, file]));
    for (const entry of outline.sections.toReversed())
      if (entry.page) this.#headings.set(`${entry.page}#${slugOf(entry.topic.title!)}`, entry);
  }

  get unchecked(): Unchecked[] {
    const count = this.#unchecked;
    const what = "to files that are not published with the package, or to the project's own site";
    return count > 0 ? [{ reason: `${plural(count, "link")} cannot be checked here: ${what}.`, count }] : [];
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
          if (inline.type === "image") report(this.#resolveImage(inline, origin), inline.line);
          if (inline.type === "link") report(this.#resolveLink(inline, entry, origin), inline.line);
        }),
      );
    }
    return findings;
  }

  #resolveImage(picture: Picture, origin: Location): Fault | undefined {
    const { source } = picture;
    const fault = inlineImage(this.#outline, picture, origin);
    const isAbsent = fault?.rule === "bad-image" && !entryType(resolve(dirname(origin.file), source));
    if (!isAbsent || !isOutOfSight(source, origin.file)) return fault;
    this.#unchecked++;
    return undefined;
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
    const found = this.#names.feature(source ? withoutTypeSyntax(target) : target, from, source);
    if (found === "ambiguous") link.problem = "More than one feature has this name. Put its module before it.";
    else if (found !== "dead") {
      link.anchor = found.topic.anchor;
      if (syntax === "spec") link.content = [{ type: "code", text: target }];
    } else {
      link.anchor = this.#names.module(target, from)?.module.anchor;
      if (!link.anchor && syntax === "doc") link.anchor = this.#nearestTopic(withoutTypeSyntax(target), from, source);
      if (link.anchor || (syntax === "doc" && this.#isNoFeature(withoutTypeSyntax(target), from, source))) return;
      const isAddress = syntax === "doc" && /\/|^module:|^external:/.test(target);
      if (isAddress) this.#unchecked++;
      else link.problem = `There is no such feature. ${this.#advice(link, from)}`;
    }
  }

  /** For a comment's name that is no feature of its own: the section of that title, or the feature that holds it. */
  #nearestTopic(target: string, from: Entry, source: SourceFile | undefined): string | undefined {
    const section = this.#outline.sections.find(({ topic }) => topic.title === target);
    return (section ?? this.#names.holderOf(target, from, source))?.topic.anchor;
  }

  /** A comment may name a parameter, or something that its file, the platform or another package has. */
  #isNoFeature(target: string, { entity }: Entry, source: SourceFile | undefined): boolean {
    const root = target.split(/[#.(]/, 1)[0]!;
    const signatures = [entity, entity?.parent].flatMap((one) => one?.declaration?.signatures ?? []);
    const declaresType = new RegExp(`^<(?:[^(]*, )?${RegExp.escape(root)}\\b`);
    if (root && signatures.some(({ parameters, after }) => parameters?.includes(root) || declaresType.test(after)))
      return true;
    return (
      !!source && (source.imports.has(root) || root in globalThis || OTHER_NAMES.has(root) || this.#platform.has(root))
    );
  }

  #advice({ target, syntax }: Link, from: Entry): string {
    const path = /^[#.]/.test(target) ? (from.context.entity?.path ?? "") + target : target;
    const maySuggest = !target.includes("/") && this.#suggested++ < LIMITS.suggestedLinks;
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
      ? (this.#placeIn(file, fragment) ?? (typeof feature === "object" ? feature : undefined))
      : page;
    if (topic) link.anchor = topic.topic.anchor;
    else if (page) link.problem = "There is no such heading.";
    // What starts with a slash is relative to a site that is not known here.
    else if (path.startsWith("/")) return;
    else if (path && entryType(file)) link.href = this.#addressOf(file);
    else if (this.#isForOwnSite(path, origin) || (path && isOutOfSight(path, origin.file))) this.#unchecked++;
    else link.problem = path ? "There is no such file." : "There is no such heading.";
  }

  /** The entry that holds an anchor of a page: one that GitHub makes, one that Manager makes, or an `id` in its HTML. */
  #placeIn(file: string, fragment: string): Entry | undefined {
    const { targets, pages } = this.#outline;
    const [exact, lower] = [`${file}#${fragment}`, `${file}#${fragment.toLowerCase()}`];
    const found = targets.get(exact) ?? targets.get(lower) ?? this.#headings.get(lower);
    if (found || !pages.has(file)) return found;
    const attribute = new RegExp(`\\s(?:id|name)=["']?${RegExp.escape(fragment)}["'\\s>]`);
    return /^(?:top|readme)$/.test(fragment) || attribute.test(readText(file)) ? pages.get(file) : undefined;
  }

  /** In a comment, `#name` and `page.html` are addresses in the site that the project's own generator makes. */
  #isForOwnSite(path: string, origin: Location): boolean {
    return !this.#outline.pages.has(origin.file) && /^$|\.html$|(?:^|\/)[^.]*$/.test(path);
  }
}

/** `Store['id']` is `Store.id`. `List<T>` and `List[]` are `List`, and so are TypeDoc's `"lists".List` and `lists!List:class`. */
function withoutTypeSyntax(target: string): string {
  return target
    .replace(/^"[^"]*"\.|^[\w@/-]*!|(?<=\w):\w+$/g, "")
    .replace(/\[['"]([\w$]+)['"]\]/g, ".$1")
    .replace(/(?<=\w)(?:<.*|\[\]|\(.*)$/, "");
}

/**
 * Whether a path may exist though it is not here. A published package lacks much of its repository, and a path that
 * leaves the repository, such as `../../issues`, is a page of GitHub.
 */
function isOutOfSight(path: string, from: string): boolean {
  const repository = findUp(dirname(from), ".git");
  const manifest = findUp(dirname(from), "package.json");
  const file = resolve(dirname(from), path);
  if (packageOf(from) || /^(?:\.\.\/)+(?:issues|pulls?|wiki|releases|graphs|discussions|actions)\b/.test(path))
    return true;
  if (repository || !manifest) return false;
  return !publishes(fieldsOf(manifest), relativePath(dirname(manifest), file));
}
