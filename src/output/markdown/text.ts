import type { Inline, ContentItem, Picture } from "../../model/content.ts";

export interface Addresses {
  /** Where an anchor is, seen from the file that is being written. */
  ofAnchor(anchor: string): string | undefined;
  /** The file that an inlined image is written to. */
  ofImage(data: string): string;
}

/** Text that neither Markdown nor VitePress's Vue takes for anything else. */
export function escaped(text: string): string {
  return text
    .replace(/[\\`*_[\]|#~{}$]|:(?=[\w:/])|!$/g, "\\$&")
    .replace(/[&<>]/g, (sign) => Bun.escapeHTML(sign))
    .replace(/\\\{(?=\\\{)/g, "\\{<wbr />")
    .replace(/\s+/g, " ");
}

export function span(text: string): string {
  if (/\{\{|\||<!--/.test(text)) return `<code>${escaped(text)}</code>`;
  const ticks = "`".repeat(longestRun(text) + 1);
  const padding = /^`|`$/.test(text) ? " " : "";
  return text.trim() && ticks + padding + text.replace(/\s+/g, " ") + padding + ticks;
}

export function fenced(text: string, language: string): string {
  const fence = "`".repeat(Math.max(3, longestRun(text) + 1));
  // VitePress acts on these two even in a block.
  const inert = text.replace(/<!--(?=\s*@include)/g, "<!--\u200B").replace(/\[!(?=code\b)/g, "[!\u200B");
  return `${fence}${/^[\w+#]+$/.test(language) ? language : ""}\n${inert}\n${fence}`;
}

function longestRun(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length), 0);
}

export function address(url: string): string {
  return url.replace(/[\s()<>\\|{}]/g, (sign) =>
    /[()]/.test(sign) ? `%${sign.charCodeAt(0).toString(16)}` : encodeURIComponent(sign),
  );
}

export function inlines(content: Inline[], to: Addresses): string {
  const one = (inline: Inline): string => {
    if (typeof inline === "string") return escaped(inline);
    if (inline.type === "break") return "<br />";
    if (inline.type === "image") return picture(inline, to);
    if (!("content" in inline)) return inline.type === "code" ? span(inline.text) : escaped(inline.text);
    const inner = inlines(inline.content, to);
    if (inline.type !== "link") {
      const mark = { strong: "**", emphasis: "*", deleted: "~~" }[inline.type];
      return inner.replace(/^(\s*)(\S(?:.*\S)?)/, (_, space, text) => space + mark + text + mark);
    }
    // A path in the project, or on the author's machine, leads nowhere from a published site.
    const outside = /^(?:https?|ftp|mailto):(?!\/\/localhost\b)/i.test(inline.href ?? "") ? inline.href : undefined;
    const target = (inline.anchor && to.ofAnchor(inline.anchor)) || outside;
    return target ? `[${inner}](${address(target)})` : inner;
  };
  return content.map(one).join("");
}

function picture({ source, caption, scheme }: Picture, to: Addresses): string {
  if (scheme === "dark") return "";
  return source
    ? `![${escaped(caption)}](${address(source.startsWith("data:") ? to.ofImage(source) : source)})`
    : escaped(caption);
}

export function blocks(items: ContentItem[], to: Addresses): string {
  return items
    .map((item) => !item.dev && block(item, to))
    .filter(Boolean)
    .join("\n\n");
}

export function hanging(marker: string, text: string): string {
  return (marker + text.replace(/\n(?=.)/g, `\n${" ".repeat(marker.length)}`)).trimEnd();
}

export function block(item: ContentItem, to: Addresses): string {
  switch (item.type) {
    case "paragraph":
      return (
        inlines(item.content, to)
          .trim()
          // MDX would take such a paragraph for code.
          .replace(/^(?:i(?=mport\b)|e(?=xport\b))/, (letter) => `&#${letter.codePointAt(0)};`)
          .replace(/^[-+=]/, "\\$&")
          .replace(/^(\d+)([.)])/, "$1\\$2")
      );
    case "heading":
      return inlines([{ type: "strong", content: item.content }], to).trim();
    case "quote":
      return ((item.alert ? `[!${item.alert.toUpperCase()}]\n` : "") + blocks(item.blocks, to)).replace(/^/gm, "> ");
    case "rule":
      return "***";
    case "figure":
      return picture(item.picture, to);
    case "list":
      return item.entries
        .filter(({ dev }) => !dev)
        .map((entry, at) => hanging(item.ordered ? `${item.start + at}. ` : "- ", blocks(entry.blocks, to)))
        .join("\n");
    case "table": {
      const width = Math.max(...item.rows.map(({ length }) => length));
      const row = (cell: (at: number) => string): string =>
        `| ${Array.from({ length: width }, (_, at) => cell(at)).join(" | ")} |`;
      const rows = item.rows.map((cells) => row((at) => inlines(cells[at]?.content ?? [], to)));
      const rule = row((at) => ({ left: "---", center: ":-:", right: "--:" })[item.rows[0]![at]?.align ?? "left"]);
      return [item.head ? rows.shift() : row(() => ""), rule, ...rows].join("\n");
    }
    case "code":
      return fenced(item.text, item.language) + (item.checked?.status === "failed" ? `\n\n${NOT_VERIFIED}` : "");
    case "signature":
      return fenced(item.text, "ts");
    case "tag": {
      const definitions = item.definitions.map(({ name, note, blocks: inner }) => {
        const lead = [span(name), span(note)].filter(Boolean).join(" ");
        const text = [lead, blocks(inner, to)].filter(Boolean).join(inner[0]?.type === "paragraph" ? ": " : "\n\n");
        return name ? hanging("- ", text) : text;
      });
      const title = item.tag === "categoryDescription" ? "Categories" : escaped(item.title);
      return `**${title}**\n\n${definitions.join(item.definitions.every(({ name }) => name) ? "\n" : "\n\n")}`;
    }
    default:
      return "";
  }
}

export const NOT_VERIFIED = "✗ Not verified: this example does not pass.";
