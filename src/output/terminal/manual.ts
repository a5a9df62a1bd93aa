import type { Inline, ContentItem } from "../../model/content.ts";
import {
  type Feature,
  isFeature,
  placeText,
  type Report,
  type Section,
  topicName,
  topicsOf,
} from "../../model/report.ts";
import { usageOf } from "../usage.ts";
import type { TextStyle, Paint } from "./style.ts";

type Shown = Feature | Section;

const INLINE_LOOKS: Record<string, TextStyle> = { strong: "bold", link: "underline" };

/** The manual's features and sections as text for a terminal. */
export class TextManual {
  readonly #report: Report;
  readonly #topics: Map<string, Shown>;
  readonly #paint: Paint;
  readonly #width: number;

  constructor(report: Report, paint: Paint, width: number) {
    this.#report = report;
    this.#topics = topicsOf(report);
    this.#paint = paint;
    this.#width = width;
  }

  /** In the manual's order. */
  get listed(): Shown[] {
    return this.#report.modules
      .flatMap(({ entries }) => entries.map((anchor) => this.#topics.get(anchor)!))
      .filter((topic) => topic.inManual && (isFeature(topic) || topic.title !== null));
  }

  /** The topics of that name; or else, if there is just one, the topic whose name starts so. */
  find(query: string): { matches: Shown[]; candidates: string[] } {
    const { listed } = this;
    const path = query
      .replace(/^(?:::|[.=]+)/, "")
      .replaceAll("::", ".")
      .replace(".prototype.", "#");
    const names = (topic: Shown): string[] =>
      isFeature(topic)
        ? [
            topic.path,
            topic.path.replace("#", "."),
            topic.name,
            `#${topic.name}`.repeat(Number(topic.side === "instance")),
            ...topic.aliases,
          ]
        : [topic.title!];
    const lower = path.toLowerCase();
    for (const fits of [
      (name: string): boolean => name === path,
      (name: string): boolean => name.toLowerCase() === lower,
    ]) {
      const matches = listed.filter((topic) => names(topic).some(fits));
      if (matches.length > 0) return { matches, candidates: [] };
    }
    const begun = listed.filter((topic) => names(topic).some((name) => name.toLowerCase().startsWith(lower)));
    // A prefix of a module's name is one of its members' paths too.
    const outer = begun.filter(
      (topic) =>
        !isFeature(topic) ||
        !begun.some(
          (other) =>
            isFeature(other) && /^[#.]/.test(topic.path.slice(other.path.length)) && topic.path.startsWith(other.path),
        ),
    );
    return outer.length === 1 ? { matches: outer, candidates: [] } : { matches: [], candidates: outer.map(topicName) };
  }

  /** The features whose path ends in the query, of those the least deep. */
  nearest(query: string): Feature[] {
    const wanted = query.replace(".prototype.", "#");
    const fits = (path: string): boolean => path === wanted || path.endsWith(`.${wanted}`);
    const found = this.listed
      .filter(isFeature)
      .filter(({ path, aliases }) => [path, path.replace("#", "."), ...aliases].some(fits));
    const depthOf = ({ path }: Feature): number => path.split(/[.#]/).length;
    const least = Math.min(...found.map(depthOf));
    return found.filter((feature) => depthOf(feature) === least);
  }

  /** With `all`, a module's features follow it in full; otherwise by name. `called` is shown in place of a feature's path. */
  text(topic: Shown, all: boolean, called?: string): string {
    const nameOf = ({ path }: Feature): string =>
      called && isFeature(topic) && path.startsWith(topic.path) ? called + path.slice(topic.path.length) : path;
    const paint = this.#paint;
    const notes = isFeature(topic)
      ? [
          topic.visibility !== "public" && topic.visibility,
          topic.kind,
          topic.aliasOf && `alias of ${topic.aliasOf.name}`,
          topic.location && placeText(topic.location),
        ]
      : [];
    const title = isFeature(topic) ? nameOf(topic) : `${topic.number} ${topic.title ?? ""}`.trim();
    const parts = [
      `${paint(title, "bold")}  ${paint(notes.filter(Boolean).join(", "), "faint")}`.trimEnd(),
      this.#blocks(topic.items, topic, this.#width - 2).replace(/^(?=.)/gm, "  "),
    ];
    const entries = this.#report.modules.find(({ anchor }) => anchor === topic.anchor)?.entries ?? [];
    const members = entries.map((anchor) => this.#topics.get(anchor)!).filter(({ inManual }) => inManual);
    for (const member of members)
      if (all || !isFeature(member))
        parts.push(this.text(member, all, isFeature(member) ? nameOf(member) : undefined).trimEnd());
    const paths = all
      ? []
      : members.flatMap((member) => (isFeature(member) ? [`  ${paint(nameOf(member), "cyan")}`] : []));
    return `${[...parts, paths.join("\n")].filter((part) => part.trim()).join("\n\n")}\n`;
  }

  #blocks(items: ContentItem[], topic: Shown, width: number, gap = "\n\n"): string {
    return items
      .filter(({ dev }) => !dev)
      .map((item) => this.#block(item, topic, Math.max(width, 20)))
      .filter(Boolean)
      .join(gap);
  }

  #block(item: ContentItem, topic: Shown, width: number): string {
    const paint = this.#paint;
    const code = (text: string, indent = "    "): string =>
      text
        .split("\n")
        .map((line) => indent + paint(line, "cyan"))
        .join("\n");
    const hang = (marker: string, items: ContentItem[]): string => {
      const indent = " ".repeat(Math.min(Bun.stringWidth(marker), 6));
      return marker + this.#blocks(items, topic, width - indent.length, "\n").replace(/\n(?=.)/g, `\n${indent}`);
    };
    switch (item.type) {
      case "paragraph":
      case "heading":
        return Bun.wrapAnsi(this.#inline(item.content, item.type === "heading" ? ["bold"] : []), width);
      case "signature":
        return code(item.text, "");
      case "code":
        return code(item.text);
      case "test":
        return code(usageOf(topic.tests[item.index]!));
      case "quote":
        return (
          (item.alert ? `${paint(item.alert, "bold")}\n` : "") + this.#blocks(item.blocks, topic, width - 2)
        ).replace(/^/gm, "│ ");
      case "rule":
        return "─".repeat(Math.min(width, 40));
      case "figure":
        return paint(`[${item.picture.caption}]`, "italic");
      case "list":
        return item.entries
          .filter(({ dev }) => !dev)
          .map(({ blocks }, index) => hang(item.ordered ? `${item.start + index}. ` : "• ", blocks))
          .join("\n");
      case "table": {
        const rows = item.rows.map((row) => row.map(({ content }) => this.#inline(content, [])));
        const widthOf = (column: number): number => Math.max(...rows.map((row) => Bun.stringWidth(row[column] ?? "")));
        const widths = Array.from({ length: Math.max(...rows.map(({ length }) => length)) }, (_, column) =>
          widthOf(column),
        );
        return rows
          .map((row) =>
            row
              .map((cell, column) => cell + " ".repeat(widths[column]! - Bun.stringWidth(cell)))
              .join("  ")
              .trimEnd(),
          )
          .join("\n");
      }
      case "tag":
        if (item.tag === "categoryDescription") return "";
        return [
          paint(item.title, "bold"),
          ...item.definitions.map(({ name, note, blocks }) =>
            hang(`  ${[name, note].map((part) => part && `${paint(part, "cyan")}  `).join("")}`, blocks),
          ),
        ].join("\n");
      default:
        return "";
    }
  }

  #inline(content: Inline[], looks: TextStyle[]): string {
    const paint = this.#paint;
    return content
      .map((inline): string => {
        if (typeof inline === "string") return paint(inline, ...looks);
        if (inline.type === "break") return "\n";
        if (inline.type === "image") return paint(`[${inline.caption}]`, "italic");
        if (!("content" in inline))
          return paint(inline.text, ...looks, ...(inline.type === "code" ? (["cyan"] as const) : []));
        const text = this.#inline(inline.content, [...looks, INLINE_LOOKS[inline.type] ?? "italic"]);
        return inline.type === "link" && inline.href && inline.content[0] !== inline.href
          ? `${text} ${paint(`<${inline.href}>`, "faint")}`
          : text;
      })
      .join("");
  }
}
