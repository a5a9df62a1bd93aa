import { dirname, resolve } from "node:path";
import GithubSlugger from "github-slugger";
import type { Entity } from "../analyze/program/entity.ts";
import { parseMarkdown } from "../markup/markdown.ts";
import { addEntry, parsePrefixed, parseTable } from "../markup/prefix.ts";
import { eachInline, eachText, type Inline, type ContentItem, plainText } from "../model/content.ts";
import { type Location, newResult, pointerTo, type TestResult } from "../model/report.ts";
import { type SpecBlock, type SpecItem, type SpecTest, withName } from "../model/spec.ts";
import { ManagerError } from "../base/error.ts";
import { realPath } from "../base/paths.ts";
import { readText } from "../base/text.ts";
import { helpersUsedBy } from "./helpers.ts";
import type { Entry, Outline, OutlineFinding } from "./outline.ts";
import { splitHeading } from "./prose/page-heading.ts";
import { addSection } from "./sections.ts";

/** The name that replaces the placeholder when a test of this implementation is shown. */
export function shownName({ side, kind, name, path, parent }: Entity): string {
  if (side === "instance") return name;
  return kind === "constructor" ? parent!.path : path;
}

/** Like `shownName`, with `new` before a class. */
function calledName(entity: Entity): string {
  return (entity.kind === "constructor" || entity.kind === "class" ? "new " : "") + shownName(entity);
}

/** Adds what one call of `spec` was given. After a page with headings, the items go on in its last section. */
export function addItems(outline: Outline, start: Entry, { items }: SpecBlock): void {
  let entry = start;
  for (const item of items) {
    const added = entry.topic.items;
    const before = added.length;
    if (item.type === "page") entry = addPage(outline, start, entry, item);
    else if (item.type === "test") addTest(outline, entry, item);
    else if (item.type === "text") addText(outline, entry, item);
    else added.push(...convert(item, start.entity));
    for (let at = before; at < added.length; at++) {
      if (item.dev) added[at]!.dev = true;
      if (!outline.origins.has(added[at]!)) outline.origins.set(added[at]!, item.location);
    }
  }
}

function convert(
  item: Exclude<SpecItem, { type: "page" | "test" | "text" }>,
  entity: Entity | undefined,
): ContentItem[] {
  switch (item.type) {
    case "signature":
      return item.usages.map(({ parameters, results }): ContentItem => {
        const name = entity?.kind === "constructor" ? calledName(entity) : (entity?.name ?? "");
        return { type: "signature", text: `${name}${parameters} → ${results.join(" | ")}` };
      });
    case "table":
      return [parseTable(item.rows)];
    case "code":
      return [{ type: "code", text: item.text, language: item.language.toLowerCase() }];
    case "image": {
      const style = item.style.map(
        ([name, value]) =>
          `${name.replace(/[A-Z_]/g, (sign) => `-${sign === "_" ? "" : sign.toLowerCase()}`)}:${cssValue(name, value)}`,
      );
      return [
        {
          type: "figure",
          picture: { type: "image", caption: item.caption, source: item.path, style: style.join(";") || undefined },
        },
      ];
    }
    case "setup":
      return [{ type: "setup", text: item.text, dev: true }];
    case "teardown":
      return [{ type: "teardown", dev: true }];
  }
}

function cssValue(name: string, value: string | number): string {
  return typeof value === "number" && !/opacity|zoom|scale|ratio|index|order$/i.test(name.replace(/^border/, ""))
    ? `${value}px`
    : String(value);
}

function addText(outline: Outline, entry: Entry, { text, location, dev: marked }: SpecItem & { type: "text" }): void {
  const { items } = entry.topic;
  const parsed = parsePrefixed(text);
  if (parsed.type === "entry") addEntry(items, { ...parsed, dev: parsed.dev || !!marked });
  else if (parsed.type === "test-header")
    items.push({ ...parsed, number: headerNumber(items, parsed.depth), dev: true });
  else if (parsed.type === "annotation") {
    if (parsed.wide && (entry.entity || entry.context.module.kind !== "main")) {
      throw new ManagerError(
        "An annotation with !! is about whole files, so it stands in a section of the main context.",
        "Move it to spec(null, …), or write one ! for this feature's own.",
        location,
      );
    }
    items.push({
      type: "annotation",
      kind: "log",
      tag: parsed.tag,
      content: parsed.content,
      places: [{ ...outline.place(location), quoted: parsed.content.length > 0 }],
      dev: true,
    });
  } else {
    const { type, dev, content } = parsed;
    if (type === "paragraph" && content.length === 0) return;
    if (type === "rule") items.push({ type, dev });
    else if (type === "citation") items.push({ type: "quote", blocks: [{ type: "paragraph", content }], dev });
    else items.push({ type, content, dev });
  }
}

function headerNumber(items: ContentItem[], depth: number): string {
  const last = items.findLast((item) => item.type === "test-header");
  const counts = last?.number.split(".", depth).filter(Boolean).map(Number) ?? [];
  while (counts.length < depth) counts.push(counts.length === depth - 1 ? 0 : 1);
  counts[depth - 1]!++;
  return `${counts.join(".")}.`;
}

function addTest(outline: Outline, entry: Entry, test: SpecTest & { location: Location }): void {
  const { topic, entity } = entry;
  const skipped = test.skipped ?? (followsSkipped(entry, test) ? "It follows a skipped test." : undefined);
  const runs = skipped === undefined;
  const benchmark = test.role === "benchmark" && runs;
  const nameOf = benchmark ? calledName : shownName;
  const result: TestResult = {
    ...newResult(withName(test.text, entity ? nameOf(entity) : "UT"), outline.place(test.location)),
    row: test.row ?? null,
    headers: headersAbove(entry),
    example: !!test.example && !benchmark && runs && test.types !== "only",
    ...(!runs && { outcome: "skipped", message: skipped || null }),
  };
  if (result.example) result.helpers = helpersUsedBy(outline, test.text, test.location.file);
  const count = benchmark
    ? topic.benchmarks.push(Object.assign(result, { fastest: null, results: [] }))
    : topic.tests.push(result);
  topic.items.push({ type: benchmark ? "benchmark" : "test", index: count - 1, dev: !result.example });
  if (runs) entry.tests.push({ test, shown: result });
  else entry.unrun = [...(entry.unrun ?? []), { test, shown: result }];
}

function followsSkipped({ unrun, topic }: Entry, { role }: SpecTest): boolean {
  const previous = unrun?.at(-1);
  return role === "follow-up" && !!previous && previous.shown === topic.tests.at(-1);
}

/** Each skipped test is on the agenda. */
export function skippedTests(outline: Outline): OutlineFinding[] {
  return outline.described.flatMap((entry) =>
    (entry.unrun ?? []).map(({ test, shown }) => {
      const reason = shown.message ?? "";
      const ending = reason ? `: ${reason}` : ".";
      return outline.finding(entry, {
        rule: "skipped-test",
        message: test.text ? `A test is skipped${ending}` : `To test: ${reason}`,
        location: test.location,
        result: pointerTo(entry.topic, shown),
      });
    }),
  );
}

/** The test headers that the next test stands under, outermost first. */
function headersAbove({ topic: { items, tests, benchmarks } }: Entry): string[] {
  const headers: string[] = [];
  for (let at = items.length - 1, depth = Infinity; at >= 0 && depth > 1; at--) {
    const item = items[at]!;
    if (depth === Infinity && (item.type === "test" || item.type === "benchmark"))
      return (item.type === "test" ? tests : benchmarks)[item.index]!.headers;
    if (item.type !== "test-header" || item.depth >= depth) continue;
    headers.unshift(plainText(item.content));
    depth = item.depth;
  }
  return headers;
}

/** GitHub leaves an image's text out of a heading's anchor. */
function isNoImage(inline: Inline): boolean {
  return typeof inline === "string" || inline.type !== "image";
}

/** In a section, a page's headings become sections under it. In a feature they stay headings. */
function addPage(
  outline: Outline,
  start: Entry,
  current: Entry,
  { path, location, dev }: SpecItem & { type: "page" },
): Entry {
  const file = realPath(resolve(dirname(location.file), path));
  outline.inputs.add(file);
  const blocks = parseMarkdown(
    readText(file, location).replace(/^---\n(?:[\w-]+:.*\n(?:[ \t-].*\n)*)+---\n/, (matter) =>
      matter.replace(/.+/g, ""),
    ),
    1,
    { page: true },
  );
  const levels = [...new Set(blocks.flatMap((block) => (block.type === "heading" ? [block.depth] : [])))].toSorted(
    (a, b) => a - b,
  );
  let entry = current;
  const names: string[] = [];
  const slugger = new GithubSlugger();
  outline.pages.set(file, outline.pages.get(file) ?? current);
  for (const [index, block] of blocks.entries()) {
    const title = block.type === "heading" ? plainText(block.content).trim() : "";
    if (block.type === "heading" && title && !start.entity && !dev) {
      const depth = Math.min(5, start.topic.depth + 1 + levels.indexOf(block.depth));
      entry = Object.assign(addSection(outline, start.context, { title, depth }, { file, line: 1 }, file), {
        mark: start.mark,
      });
      const { heading, badges } = splitHeading(block.content);
      if (heading) entry.topic.heading = heading;
      if (badges) {
        entry.topic.items.push(badges);
        outline.origins.set(badges, { file, line: 1 });
      }
      if (index === 0) outline.pages.set(file, entry);
    } else {
      entry.topic.items.push(block);
      outline.origins.set(block, { file, line: 1 });
    }
    if (block.type === "heading") names.push(slugger.slug(plainText(block.content.filter(isNoImage))));
    eachText([block], (content) =>
      eachInline(content, (inline) => inline.type === "target" && names.push(inline.name)),
    );
    // A name that stands alone is for what follows it.
    const alone = block.type === "paragraph" && !plainText(block.content).trim() && index < blocks.length - 1;
    for (const name of alone ? [] : names.splice(0)) outline.targets.set(`${file}#${name}`, entry);
  }
  return entry;
}
