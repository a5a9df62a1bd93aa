import { dirname, extname, isAbsolute, relative, resolve } from "node:path";
import { parseMarkdown } from "../../markup/markdown.ts";
import type { Block, Inline, Item, Link } from "../../model/content.ts";
import type { Location } from "../../model/report.ts";
import { ManagerError } from "../../base/error.ts";
import { entryType, findUp, realPath } from "../../base/paths.ts";
import { dedent, readText } from "../../base/text.ts";
import type { Entry, Outline } from "../outline.ts";

const DEEPEST = 8;
const REGION = /^\s*(?:\/\/|\/\*|<!--|#)?\s*#?(end)?region\b[ \t]*([^\s*>]*?)\s*(?:\*\/|-->)?\s*$/;

const isInclude = (inline: Inline): inline is Link =>
  typeof inline !== "string" && inline.type === "link" && inline.syntax.startsWith("include");

/** Puts what `{@include}` and `{@includeCode}` name in their place, in the items and all that they hold. */
export function expandIncludes(
  outline: Outline,
  entry: Entry,
  items: Item[],
  from?: Location,
  chain: string[] = [],
): void {
  for (let at = items.length - 1; at >= 0; at--) {
    const item = items[at]!;
    const origin = outline.origins.get(item) ?? from ?? entry.location!;
    const held =
      item.type === "tag"
        ? item.definitions
        : item.type === "list"
          ? item.entries
          : item.type === "quote"
            ? [item]
            : [];
    for (const { blocks } of held) expandIncludes(outline, entry, blocks, origin, chain);
    if (item.type !== "paragraph" || !item.content.some(isInclude)) continue;
    const parts: Item[] = [];
    let run: Inline[] | undefined;
    for (const inline of item.content) {
      if (isInclude(inline)) {
        parts.push(...included(outline, entry, inline, { file: origin.file, line: inline.line ?? origin.line }, chain));
        run = undefined;
      } else if (run) run.push(inline);
      else if (inline !== " ") parts.push({ type: "paragraph", content: (run = [inline]) });
    }
    for (const part of parts) {
      if (item.dev) part.dev = true;
      if (!outline.origins.has(part)) outline.origins.set(part, origin);
    }
    items.splice(at, 1, ...parts);
  }
}

function included(
  outline: Outline,
  entry: Entry,
  { syntax, target }: Link,
  origin: Location,
  chain: string[],
): Block[] {
  const refuse = (cause: string): Block[] => (
    outline.find("bad-doc", entry, `{@${syntax} ${target}} ${cause}`, origin),
    []
  );
  const [path = "", regions] = target.split("#", 2);
  const file = realPath(resolve(dirname(origin.file), path));
  const home = dirname(outline.spec.specFiles[0] ?? outline.project.manifest ?? `${outline.base}/spec`);
  const marker = findUp(home, ".git") ?? outline.project.manifest;
  const inside = relative(marker ? dirname(marker) : home, file);
  if (isAbsolute(inside) || /^\.\.(?:[\\/]|$)|(?:^|[\\/])\.(?:git|env)(?:[\\/.]|$)/.test(inside))
    return refuse("is not read: only the repository's own files are, and no .env.");
  outline.inputs.add(file);
  if (entryType(file) !== "file")
    return refuse("names no file. Its path is relative to the file that it is written in.");
  if (chain.includes(file) || chain.length >= DEEPEST) return refuse("includes itself, or is nested too deeply.");
  let lines: string[];
  try {
    lines = readText(file).split("\n");
  } catch (error) {
    if (error instanceof ManagerError) return refuse(`is not read. ${error.message}`);
    throw error;
  }
  const marks = lines.map((line) => (/#|^\s*\/\//.test(line) ? REGION.exec(line) : null));
  const blocks: Block[] = [];
  for (const name of regions?.split(",") ?? [undefined]) {
    const start = name === undefined ? -1 : marks.findIndex((mark) => mark && !mark[1] && mark[2] === name.trim());
    if (name !== undefined && start < 0) return refuse(`names no region. Mark it with #region ${name} and #endregion.`);
    let depth = 1;
    const end =
      name === undefined
        ? lines.length
        : marks.findIndex((mark, at) => at > start && !!mark && (depth += mark[1] ? -1 : 1) === 0);
    if (end < 0) return refuse("names a region that has no #endregion.");
    const own = lines.slice(start + 1, end);
    const marked = (at: number): boolean => !!marks[start + 1 + at];
    if (syntax === "include")
      blocks.push(...parseMarkdown(own.map((line, at) => (marked(at) ? "" : line)).join("\n"), start + 2, true));
    else
      blocks.push({
        type: "code",
        text: dedent(own.filter((_, at) => !marked(at)).join("\n")),
        language: extname(file).slice(1).toLowerCase(),
      });
  }
  if (syntax === "include" && !outline.pages.has(file)) outline.pages.set(file, entry);
  for (const block of blocks) outline.origins.set(block, { file, line: 1 });
  expandIncludes(outline, entry, blocks, { file, line: 1 }, [...chain, file]);
  return blocks;
}
