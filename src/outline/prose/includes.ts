import { dirname, extname, isAbsolute, relative, resolve } from "node:path";
import { LIMITS } from "../../base/limits.ts";
import { parseMarkdown } from "../../markup/markdown.ts";
import type { Block, Inline, ContentItem, Link } from "../../model/content.ts";
import type { Location } from "../../model/report.ts";
import { ManagerError } from "../../base/error.ts";
import { entryType, findUp, realPath } from "../../base/paths.ts";
import { dedent, readText } from "../../base/text.ts";
import type { Entry, Outline, OutlineFinding } from "../outline.ts";

const REGION = /^\s*(?:\/\/|\/\*|<!--|#)?\s*#?(end)?region\b[ \t]*([^\s*>]*?)\s*(?:\*\/|-->)?\s*$/;

const isInclude = (inline: Inline): inline is Link =>
  typeof inline !== "string" && inline.type === "link" && inline.syntax.startsWith("include");

/** Why an include is left out. The message completes a sentence that starts with the include. */
class Refusal extends Error {}

/** Replaces each `{@include}` and `{@includeCode}` in an entry with what it names. */
export function expandIncludes(outline: Outline, entry: Entry): OutlineFinding[] {
  const includes = new Includes(outline, entry);
  includes.expand(entry.topic.items, entry.location!, []);
  return includes.findings;
}

class Includes {
  readonly findings: OutlineFinding[] = [];
  readonly #outline: Outline;
  readonly #entry: Entry;

  constructor(outline: Outline, entry: Entry) {
    this.#outline = outline;
    this.#entry = entry;
  }

  /** `chain` has the files that are being included, outermost first. */
  expand(items: ContentItem[], from: Location, chain: string[]): void {
    const { origins } = this.#outline;
    for (let at = items.length - 1; at >= 0; at--) {
      const item = items[at]!;
      const origin = origins.get(item) ?? from;
      for (const { blocks } of nestedIn(item)) this.expand(blocks, origin, chain);
      if (item.type !== "paragraph" || !item.content.some(isInclude)) continue;
      const parts = this.#split(item.content, origin, chain);
      for (const part of parts) {
        if (item.dev) part.dev = true;
        if (!origins.has(part)) origins.set(part, origin);
      }
      items.splice(at, 1, ...parts);
    }
  }

  /** A paragraph as the included blocks, and the paragraphs between them. */
  #split(content: Inline[], origin: Location, chain: string[]): ContentItem[] {
    const parts: ContentItem[] = [];
    let run: Inline[] | undefined;
    for (const inline of content) {
      if (isInclude(inline)) {
        parts.push(...this.#include(inline, { file: origin.file, line: inline.line ?? origin.line }, chain));
        run = undefined;
      } else if (run) run.push(inline);
      else if (inline !== " ") {
        run = [inline];
        parts.push({ type: "paragraph", content: run });
      }
    }
    return parts;
  }

  #include({ syntax, target }: Link, location: Location, chain: string[]): Block[] {
    const outline = this.#outline;
    const [path = "", regions] = target.split("#", 2);
    const file = realPath(resolve(dirname(location.file), path));
    try {
      const blocks = blocksOf(file, this.#read(file, chain), regions, syntax);
      if (syntax === "include" && !outline.pages.has(file)) outline.pages.set(file, this.#entry);
      for (const block of blocks) outline.origins.set(block, { file, line: 1 });
      this.expand(blocks, { file, line: 1 }, [...chain, file]);
      return blocks;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const message = `{@${syntax} ${target}} ${error.message}`;
      this.findings.push(outline.finding(this.#entry, { rule: "bad-include", about: target, message, location }));
      return [];
    }
  }

  #read(file: string, chain: string[]): string[] {
    const { spec, project, base, inputs } = this.#outline;
    const home = dirname(spec.specFiles[0] ?? project.manifest ?? `${base}/spec`);
    const marker = findUp(home, ".git") ?? project.manifest;
    const inside = relative(marker ? dirname(marker) : home, file);
    if (isAbsolute(inside) || /^\.\.(?:[\\/]|$)|(?:^|[\\/])\.(?:git|env)(?:[\\/.]|$)/.test(inside))
      throw new Refusal("is not read: only the repository's own files are, and no .env.");
    inputs.add(file);
    if (entryType(file) !== "file")
      throw new Refusal("names no file. Its path is relative to the file that it is written in.");
    if (chain.includes(file) || chain.length >= LIMITS.includeDepth)
      throw new Refusal("includes itself, or is nested too deeply.");
    try {
      return readText(file).split("\n");
    } catch (error) {
      throw error instanceof ManagerError ? new Refusal(`is not read. ${error.message}`) : error;
    }
  }
}

function nestedIn(item: ContentItem): { blocks: ContentItem[] }[] {
  if (item.type === "tag") return item.definitions;
  if (item.type === "list") return item.entries;
  return item.type === "quote" ? [item] : [];
}

/** A line that starts or ends a region. */
interface RegionMark {
  name: string;
  ends: boolean;
}

function markOf(line: string): RegionMark | undefined {
  const match = /#|^\s*\/\//.test(line) ? REGION.exec(line) : null;
  return match ? { name: match[2]!, ends: !!match[1] } : undefined;
}

/** The blocks of a whole file, or of the regions that a list with commas names. */
function blocksOf(file: string, lines: string[], regions: string | undefined, syntax: Link["syntax"]): Block[] {
  const marks = lines.map(markOf);
  const ranges = regions?.split(",").map((name) => rangeOf(marks, name)) ?? [{ from: 0, to: lines.length }];
  return ranges.flatMap(({ from, to }): Block[] => {
    const own = lines.slice(from, to);
    if (syntax === "include")
      return parseMarkdown(own.map((line, at) => (marks[from + at] ? "" : line)).join("\n"), from + 1, { page: true });
    const text = dedent(own.filter((_, at) => !marks[from + at]).join("\n"));
    return [{ type: "code", text, language: extname(file).slice(1).toLowerCase() }];
  });
}

/** The indexes of the lines between a region's marks. */
function rangeOf(marks: (RegionMark | undefined)[], name: string): { from: number; to: number } {
  const start = marks.findIndex((mark) => mark && !mark.ends && mark.name === name.trim());
  if (start < 0) throw new Refusal(`names no region. Mark it with #region ${name} and #endregion.`);
  let depth = 1;
  for (let at = start + 1; at < marks.length; at++) {
    if (!marks[at]) continue;
    depth += marks[at]!.ends ? -1 : 1;
    if (depth === 0) return { from: start + 1, to: at };
  }
  throw new Refusal("names a region that has no #endregion.");
}
