import {
  type Feature,
  isFeature,
  type Module,
  type Report,
  type Section,
  topicsOf,
  wordsOf,
} from "../../model/report.ts";
import { importLines, inUse, optionsOf } from "../usage.ts";
import { digest } from "../../base/cache.ts";
import { oneLine } from "../../base/text.ts";
import { type Heading, type Written, writtenHeadings } from "./headings.ts";
import { address, type Addresses, block, blocks, escaped, fenced, hanging, NOT_VERIFIED, span } from "./text.ts";

type Shown = Feature | Section;

/** The last line of each text file, by which a later run knows its own. It is a link definition, as MDX has no HTML comments. */
export const MARK = '[//]: # "Written by Manager (format 1). Changes here are lost."\n';

interface Page {
  title: string;
  anchor?: string;
  topics: [topic: Shown, level: number][];
}

/** The manual as files, by their paths: one for each entry point and page, an index, llms.txt, and the images. */
export function markdownFiles(report: Report, folderName: string): Map<string, string | Uint8Array> {
  const topics = topicsOf(report);
  const modules = new Map(report.modules.filter(({ inManual }) => inManual).map((module) => [module.anchor, module]));
  const pages = pagesOf(report, topics, modules);
  const homes = new Map<string, string>();
  for (const [file, { anchor = "", topics: own }] of pages)
    for (const one of [anchor, ...own.map(([topic]) => topic.anchor)]) homes.set(one, file);

  const files = new Map<string, string | Uint8Array>();
  const others = [...pages].slice(1).map(([file, { title }]) => `- [${escaped(title)}](./${file})`);
  const about = report.package?.description;
  for (const [file, { title, anchor, topics: own }] of pages) {
    const to: Addresses = {
      ofAnchor: (wanted) =>
        homes.has(wanted)
          ? `${homes.get(wanted) === file ? "" : `./${homes.get(wanted)}`}#${encodeURIComponent(wanted)}`
          : undefined,
      ofImage(data): string {
        const [, type = "png", encoding, body = ""] = /^data:image\/(\w+)[^,]*?(;base64)?,(.*)/s.exec(data) ?? [];
        const path = `images/${digest(data)}.${type === "x" ? "ico" : type}`;
        files.set(path, Buffer.from(body, encoding ? "base64" : "utf8"));
        return `./${path}`;
      },
    };
    // A page's first section has the page's own heading.
    const first = own[0]?.[1] === 1 ? own[0][0].anchor : undefined;
    const [top, ...headings] = writtenHeadings([
      { anchor: anchor ?? first ?? "", title, kind: anchor ? "module" : "guide" },
      ...own.map(([topic, level]) => headingOf(topic, level)),
    ]);
    const headed = (level: number, wanted: string | undefined, { title: text, needsTarget }: Written): string =>
      (wanted && needsTarget ? target(wanted) : "") +
      (text === null ? "" : `${"#".repeat(Math.min(level, 6))} ${escaped(text)}`);
    const parts = [
      frontMatter(file, folderName),
      headed(1, anchor ?? first, top!),
      file === "index.md" && others.join("\n"),
      contents(
        own.flatMap(([topic, level]) => (level === 2 && isFeature(topic) ? topic : [])),
        to,
      ),
      ...own.flatMap(([topic, level], at) => [
        level > 1 && headed(level, topic.anchor, headings[at]!).trim(),
        topicText(topic, to, topics, modules),
      ]),
      MARK,
    ];
    files.set(file, parts.filter(Boolean).join("\n\n"));
  }
  const lead = about ? `> ${escaped(oneLine(about))}\n\n` : "";
  const listed = [`- [${escaped(report.title)}](./index.md)`, ...others].join("\n");
  return files.set("llms.txt", `# ${escaped(report.title)}\n\n${lead}## Docs\n\n${listed}\n\n${MARK}`);
}

/** Docusaurus would give a file named like this the address of the index, and drop one of the two. */
function frontMatter(file: string, folderName: string): string {
  const stem = file.slice(0, -".md".length);
  const isTakenForIndex = stem !== "index" && ["readme", folderName.toLowerCase()].includes(stem);
  return isTakenForIndex ? `---\nslug: ${JSON.stringify(stem)}\n---` : "";
}

function pagesOf(report: Report, topics: Map<string, Shown>, modules: Map<string, Module>): Map<string, Page> {
  const pages = new Map<string, Page>([["index.md", { title: report.title, topics: [] }]]);
  const open = (name: string, page: Page): Page => {
    const stem =
      name
        .toLowerCase()
        .replace(/\.(?:md|markdown|[cm]?[jt]sx?)$/, "")
        .replace(/[^\p{L}\d]+/gu, "-")
        .replace(/^-|-$/g, "")
        .slice(0, 80) || "page";
    let file = `${stem}.md`;
    for (let count = 2; pages.has(file); count++) file = `${stem}-${count}.md`;
    return pages.set(file, page).get(file)!;
  };
  const guides = new Map<string, Page>();
  const add = (page: Page, { entries }: Module, level: number): void => {
    for (const topic of entries.map((anchor) => topics.get(anchor)!).filter(({ inManual }) => inManual)) {
      if (isFeature(topic)) {
        page.topics.push([topic, level]);
        if (modules.has(topic.anchor)) add(page, modules.get(topic.anchor)!, level + 1);
      } else if (!topic.page || level > 2) page.topics.push([topic, level + Math.max(topic.depth - 1, 0)]);
      else if (guides.has(topic.page)) guides.get(topic.page)!.topics.push([topic, Math.max(topic.depth, 2)]);
      else guides.set(topic.page, open(topic.page, { title: wordsOf(topic), topics: [[topic, 1]] }));
    }
  };
  for (const module of modules.values()) {
    if (module.kind === "main") add(pages.get("index.md")!, module, 2);
    else if (module.kind === "file")
      add(open(module.name, { title: module.name, anchor: module.anchor, topics: [] }), module, 2);
  }
  return pages;
}

function target(anchor: string): string {
  return `<a id="${Bun.escapeHTML(anchor)}"></a>\n\n`;
}

function link(name: string, anchor: string | null, to: Addresses): string {
  const found = anchor && to.ofAnchor(anchor);
  return found ? `[${span(name)}](${address(found)})` : "";
}

function contents(features: Feature[], to: Addresses): string {
  return features.length > 2 ? features.map(({ name, anchor }) => link(name, anchor, to)).join(" · ") : "";
}

/** A topic of level 1 has its page's title. */
function headingOf(topic: Shown, level: number): Heading {
  if (isFeature(topic)) return { anchor: topic.anchor, title: topic.path, kind: topic.kind };
  return { anchor: topic.anchor, title: level === 1 ? null : topic.title, kind: "section" };
}

function topicText(topic: Shown, to: Addresses, topics: Map<string, Shown>, modules: Map<string, Module>): string {
  const feature = isFeature(topic) ? topic : undefined;

  const imports = feature ? importLines(feature).slice(0, 3) : [];
  const inherited = (modules.get(topic.anchor)?.inherited ?? []).map(({ from, members }) => {
    const links = members.map(({ name, anchor }) => link(name, anchor, to)).filter(Boolean);
    return (
      links.length > 0 && `Inherited from ${link(from.name, from.anchor, to) || span(from.name)}: ${links.join(", ")}`
    );
  });
  const options = optionsOf(topic, (type) =>
    feature && Object.hasOwn(feature.types, type) ? modules.get(feature.types[type]!) : undefined,
  ).map(([parameter, { name }, anchors]) => {
    const fields = anchors
      .map((anchor) => topics.get(anchor)!)
      .filter((field): field is Feature => field.inManual && isFeature(field));
    const rows = fields.map(({ name: field, anchor, items }) => {
      const first = blocks(items.filter(({ type, dev }) => type === "paragraph" && !dev).slice(0, 1), to);
      return hanging("- ", link(field, anchor, to) + (first && `: ${first}`));
    });
    return rows.length > 0 && `The fields of ${span(`${parameter}: ${name}`)}:\n\n${rows.join("\n")}`;
  });
  const types = Object.entries(feature?.types ?? {})
    .map(([name, anchor]) => anchor !== topic.anchor && link(name, anchor, to))
    .filter(Boolean);
  return [
    feature?.stage && `*${feature.stage}*`,
    imports.length > 0 && fenced(imports.join("\n"), "ts"),
    ...inUse(topic).map((item) =>
      item.type === "usage" ? fenced(item.text, "ts") + (item.holds ? "" : `\n\n${NOT_VERIFIED}`) : block(item, to),
    ),
    ...options,
    ...inherited,
    types.length > 0 && `Types: ${types.join(", ")}`,
  ]
    .map((part) => part && part.trim())
    .filter(Boolean)
    .join("\n\n");
}
