/** Markup. Only the `h` template makes it from parts, so any string that reaches a page is escaped. */
export class Html {
  readonly markup: string;

  constructor(markup: string) {
    this.markup = markup;
  }
}

export type Part = Html | string | number | false | null | undefined | readonly Part[];

function markupOf(part: Part): string {
  if (typeof part === "string") return Bun.escapeHTML(part);
  if (part instanceof Html) return part.markup;
  if (typeof part === "number") return String(part);
  let markup = "";
  if (part) for (const inner of part) markup += markupOf(inner);
  return markup;
}

/** Parts go between tags or inside quoted attributes, never into a tag's or an attribute's name. */
export function h(strings: TemplateStringsArray, ...parts: Part[]): Html {
  let markup = strings[0]!;
  for (let at = 0; at < parts.length; at++) markup += markupOf(parts[at]) + strings[at + 1]!;
  return new Html(markup);
}

export function joined(parts: Part[], separator: Part): Part[] {
  return parts.flatMap((part, index) => (index === 0 ? [part] : [separator, part]));
}
