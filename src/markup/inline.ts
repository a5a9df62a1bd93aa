import type { Inline, Link } from "../model/content.ts";
import { docLink, urlLink } from "./markdown.ts";
import { outward } from "./url.ts";

/** In order of priority, after code. None of them can match past the next of its own signs, so all are linear. */
const MARKS = [
  /\*\*([^*]+)\*\*/g,
  /\*([^*]+)\*/g,
  /\{([^{}]+)\}|\[([^[\]]+)\]\(((?:https?:|mailto:|#|\.\.?\/)[^()[\]\s]*)\)/g,
];

/** Parses the spec's own markup: code, bold, italics and links. */
export function parseInline(source: string): Inline[] {
  const text = source.trim();
  const spans = codeSpans(text);
  // Signs inside code, and escaped braces, are blanked out in a copy of the same length.
  let mask = "";
  for (const [start, { end }] of spans) mask += text.slice(mask.length, start) + "x".repeat(end - start);
  mask = (mask + text.slice(mask.length)).replace(/\\[{}]/g, "xx");

  function plain(from: number, to: number, content: Inline[]): void {
    const flush = (end: number): void => {
      if (end > from)
        content.push(
          text
            .slice(from, end)
            .replace(/\\([{}])/g, "$1")
            .replace(/[ \t\r\n]+/g, " "),
        );
    };
    for (let at = from; at < to; at++) {
      const span = text[at] === "`" ? spans.get(at) : undefined;
      if (!span) continue;
      flush(at);
      content.push({ type: "code", text: span.text });
      from = span.end;
      at = from - 1;
    }
    flush(to);
  }

  function marked(from: number, to: number, level: number, content: Inline[]): Inline[] {
    if (level === MARKS.length) {
      plain(from, to, content);
      return content;
    }
    let done = from;
    for (const match of mask.slice(from, to).matchAll(MARKS[level]!)) {
      const start = from + match.index;
      const sign = level === 0 ? 2 : 1;
      marked(done, start, level + 1, content);
      done = start + match[0].length;
      if (level === 2 && match[2]) {
        const labelEnd = start + 1 + match[2].length;
        content.push(urlLink(text.slice(labelEnd + 2, done - 1), marked(start + 1, labelEnd, 3, [])));
      } else if (level === 2) content.push(parseLink(text.slice(start + 1, done - 1)));
      else
        content.push({ type: level === 0 ? "strong" : "emphasis", content: marked(start + sign, done - sign, 2, []) });
    }
    return marked(done, to, level + 1, content);
  }

  return marked(0, text.length, 0, []);
}

/** Each run of backticks is closed by the next run of the same length. */
function codeSpans(text: string): Map<number, { end: number; text: string }> {
  const runs = [...text.matchAll(/`+/g)];
  const closers = new Map<number, number>();
  const latest = new Map<number, number>();
  runs.forEach(([{ length }], index) => {
    if (latest.has(length)) closers.set(latest.get(length)!, index);
    latest.set(length, index);
  });
  const spans = new Map<number, { end: number; text: string }>();
  for (let index = 0; index < runs.length; index++) {
    const closer = closers.get(index);
    if (closer === undefined) continue;
    const [open, close] = [runs[index]!, runs[closer]!];
    const inner = text.slice(open.index + open[0].length, close.index);
    spans.set(open.index, { end: close.index + close[0].length, text: inner.trim() || inner });
    index = closer;
  }
  return spans;
}

function parseLink(inner: string): Link {
  const target = inner.trim().replace(/\s+/g, " ");
  const [, documented] = /^@link(?:code|plain)? (.+)/.exec(target) ?? [];
  if (documented) return docLink(documented);
  const scheme = target.search(/:\/\/|(?<=(?:^|[ ,])mailto):/i);
  if (scheme < 0 || target.slice(0, scheme).includes("="))
    return { type: "link", syntax: "spec", target, content: [target] };
  const comma = target.lastIndexOf(",", scheme);
  const url = target.slice(comma + 1).trim();
  const name = target.slice(0, Math.max(comma, 0)).trim();
  return { type: "link", syntax: "url", target: url, content: name ? parseInline(name) : [url], ...outward(url) };
}
