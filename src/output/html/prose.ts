import {
  type Block,
  type Definition,
  type Inline,
  isRemoteImage,
  type ContentItem,
  type Link,
  type Picture,
  plainText,
} from "../../model/content.ts";
import type { ExampleStatus, Topic } from "../../model/report.ts";
import { h, type Html, joined, type Part } from "./html.ts";
import type { View } from "./view.ts";

const SUMMARY_CHARACTERS = 160;

/** What a piece of text is inside of. A link cannot hold another link. */
type Inside = "text" | "link";
export function inlines(view: View, content: Inline[], inside: Inside = "text"): Part {
  return content.map((inline): Part => {
    if (typeof inline === "string") return inline;
    switch (inline.type) {
      case "code":
        return h`<code>${inline.text}</code>`;
      case "strong":
        return h`<strong>${inlines(view, inline.content, inside)}</strong>`;
      case "emphasis":
        return h`<em>${inlines(view, inline.content, inside)}</em>`;
      case "deleted":
        return h`<del>${inlines(view, inline.content, inside)}</del>`;
      case "target":
        return undefined;
      case "footnote":
        return inside === "link" ? undefined : h`<sup><a href="#${inline.id}">${inline.text}</a></sup>`;
      case "break":
        return h`<br>`;
      case "typo":
        return view.dev
          ? h`<span class="typo" title="${inline.suggestions.join(", ") || "Not in the dictionary"}">${inline.text}</span>`
          : inline.text;
      case "image":
        return picture(view, inline, inside);
      case "link":
        return link(view, inline, inside);
    }
  });
}

function link(view: View, { content, anchor, href, problem, target }: Link, inside: Inside): Part {
  const address = view.has(anchor) ? `#${anchor}` : href;
  if (address && inside === "text")
    return h`<a href="${address}">${plainText(content).trim() ? inlines(view, content, "link") : target}</a>`;
  return problem
    ? h`<span class="bad-link" title="${view.dev ? problem : "This link leads nowhere."}">${inlines(view, content, "link")}</span>`
    : inlines(view, content, inside);
}

/** A page makes no request, so a remote image is a link to it. */
function picture(view: View, { source, caption, style, scheme }: Picture, inside: Inside): Part {
  if (source.startsWith("data:"))
    return h`<img src="${source}" alt="${caption}"${scheme && h` class="only-${scheme}"`}${style && h` style="${style}"`}>`;
  if (!source && !view.dev) return caption;
  if (!source) return h`<span class="bad-link" title="This image is missing.">${caption || "image"}</span>`;
  return inside === "link" ? caption || "image" : h`<a class="remote-image" href="${source}">${caption || "image"}</a>`;
}

const MARKS: Record<ExampleStatus, [look: string, mark: string]> = {
  verified: ["verified", "✓ Verified"],
  ran: ["unverified", "Ran, with no result compared"],
  "not-run": ["unverified", "Not run"],
  failed: ["failing", "✗ Not verified: this example does not pass"],
};

/** Code that was to be checked says how that went. One that failed is never left to look true. */
export function example(code: Part, status: ExampleStatus, reason?: string | null): Html {
  const [look, mark] = MARKS[status];
  return h`<div class="example ${look}"><pre tabindex="0"><code>${code}</code></pre><p class="verdict">${status === "ran" && reason ? "Ran, but not verified" : mark}${reason && `. ${reason}`}</p></div>`;
}

export function blocks(view: View, items: ContentItem[], topic: Topic): Part {
  return items.map((item) => (view.dev || !item.dev) && block(view, item, topic));
}

/** The items that users may see too. */
export function block(view: View, item: ContentItem, topic: Topic): Part {
  switch (item.type) {
    case "paragraph": {
      if (areBadges(item.content)) return badges(view, item.content);
      const content = h`${inlines(view, item.content)}`;
      return content.markup && h`<p>${content}</p>`;
    }
    case "heading":
      return (
        plainText(item.content).trim() &&
        view.subheading(`heading depth-${Math.min(item.depth, 3)}`, inlines(view, item.content))
      );
    case "quote":
      if (item.alert)
        return h`<div class="notice alert-${item.alert.toLowerCase()}"><p class="label">${item.alert}</p>${blocks(view, item.blocks, topic)}</div>`;
      return h`<blockquote>${blocks(view, item.blocks, topic)}</blockquote>`;
    case "rule":
      return h`<hr>`;
    case "figure":
      return h`<figure>${figure(view, item.picture)}</figure>`;
    case "list":
      return list(view, item, topic);
    case "table":
      return table(view, item);
    case "code":
      return codeBlock(view, item);
    case "signature":
      return h`<pre class="signature"><code>${view.typed(item.text, topic)}</code></pre>`;
    case "tag":
      if (item.tag === "categoryDescription") return undefined;
      return h`<div class="${item.tag === "deprecated" ? "tag-block notice" : "tag-block"}">${view.subheading("label", item.title)}${definitions(view, item.definitions, topic)}</div>`;
    default:
      return undefined;
  }
}

/** Whether a paragraph holds only images from elsewhere, which the page does not load. */
function areBadges(content: Inline[]): boolean {
  const parts = content
    .flatMap((inline) => (typeof inline !== "string" && inline.type === "link" ? inline.content : [inline]))
    .filter((inline) =>
      typeof inline === "string" ? /[^\s|·•]/.test(inline) : inline.type !== "break" && inline.type !== "target",
    );
  return parts.length > 0 && parts.every(isRemoteImage);
}

/** Each is shown as a small label. One without words has nothing to show. */
function badges(view: View, content: Inline[]): Part {
  const named = content.filter((inline) => typeof inline !== "string" && plainText([inline]).trim());
  return (
    named.length > 0 && h`<p class="badges">${named.map((badge) => h`<span>${inlines(view, [badge])}</span> `)}</p>`
  );
}

function figure(view: View, image: Picture): Part {
  if (!image.source.startsWith("data:")) return picture(view, image, "text");
  return [picture(view, { ...image, caption: "" }, "text"), h`<figcaption>${image.caption}</figcaption>`];
}

function list(view: View, item: ContentItem & { type: "list" }, topic: Topic): Html {
  const mixed = view.dev && !item.dev && item.entries.some(({ dev }) => dev);
  const entries = item.entries.map(
    ({ dev, id, blocks: inner }) =>
      (view.dev || !dev) &&
      h`<li${id && !view.footnotes.has(id) && view.footnotes.add(id) && h` id="${id}"`}${mixed && h` class="${dev ? "dev" : "user-items"}"`}>${blocks(view, inner, topic)}</li>`,
  );
  return item.ordered ? h`<ol${item.start !== 1 && h` start="${item.start}"`}>${entries}</ol>` : h`<ul>${entries}</ul>`;
}

function codeBlock(view: View, item: Block & { type: "code" }): Html {
  const code = view.highlighted(item) ?? item.text;
  // Why Manager has not run an example is the author's concern.
  if (!item.checked || (item.checked.status === "not-run" && !view.dev))
    return h`<div class="code"><pre tabindex="0"><code>${code}</code></pre></div>`;
  const { status, reason } = item.checked;
  return example(code, status, view.dev ? reason : null);
}

function table(view: View, { head, rows }: Block & { type: "table" }): Html {
  const body = rows.map((row, index) => {
    const cells = row.map(({ align, content }) => {
      const aligned = align !== "left" && h` class="${align}"`;
      return head && index === 0 && plainText(content).trim()
        ? h`<th${aligned}>${inlines(view, content)}</th>`
        : h`<td${aligned}>${inlines(view, content)}</td>`;
    });
    return h`<tr>${cells}</tr>`;
  });
  return h`<div class="table" tabindex="0"><table>${body}</table></div>`;
}

function definitions(view: View, all: Definition[], topic: Topic): Part {
  const type = (note: string): Part => note && h`<code class="type">${view.typed(note, topic)}</code>`;
  const links = all.flatMap(({ blocks: [first, more] }) =>
    first?.type === "paragraph" &&
    !more &&
    first.content.length === 1 &&
    typeof first.content[0] === "object" &&
    first.content[0].type === "link"
      ? first.content
      : [],
  );
  if (all.every(({ name, note }) => !name && !note) && links.length === all.length)
    return h`<div class="definition"><p>${joined(
      links.map((one) => inlines(view, [one])),
      ", ",
    )}</p></div>`;
  if (all.every(({ name }) => !name))
    return all.map(
      ({ note, blocks: inner }) => h`<div class="definition">${type(note)}${blocks(view, inner, topic)}</div>`,
    );
  return h`<dl>${all.map(({ name, note, blocks: inner }) => h`<div><dt><code>${name}</code>${type(note)}</dt><dd>${blocks(view, inner, topic)}</dd></div>`)}</dl>`;
}

/** The first sentence of the first paragraph, or else of the deprecation, without its links. */
export function firstSentence(view: View, { items }: Topic): Part {
  const notice = items.flatMap((item) =>
    item.type === "tag" && item.tag === "deprecated" ? item.definitions[0]!.blocks : [],
  );
  const paragraph = [...items, ...(notice as ContentItem[])].find(
    (item): item is Block & { type: "paragraph" } => item.type === "paragraph" && !item.dev,
  );
  const sentence: Inline[] = notice.includes(paragraph!) ? ["Deprecated: "] : [];
  let room = SUMMARY_CHARACTERS;
  for (const inline of paragraph?.content ?? []) {
    if (typeof inline !== "string") {
      if (inline.type !== "image") sentence.push(inline.type === "break" ? " " : inline);
      room -= plainText([inline]).length;
      continue;
    }
    const end = inline.slice(0, Math.max(room, 0)).search(/(?<=(?<!\b(?:e\.g|i\.e|vs|etc))[.!?])\s/);
    const long = end < 0 && inline.length > room;
    if (long) sentence.push(`${inline.slice(0, Math.max(inline.lastIndexOf(" ", room), 0))}…`);
    else sentence.push(end >= 0 ? inline.slice(0, end) : inline);
    room -= inline.length;
    if (end >= 0 || long) break;
  }
  return inlines(view, sentence, "link");
}
