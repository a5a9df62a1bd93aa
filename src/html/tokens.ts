import jsTokens from "js-tokens";
import { Html } from "./html.ts";

const KEYWORDS = new Set(
  `abstract accessor as async await break case catch class const continue declare default delete do else enum export extends finally for function
  if implements import in infer instanceof interface keyof let namespace new private protected public readonly return satisfies static super
  switch this throw throws try typeof var void while yield`.split(/\s+/),
);
/** Keywords only where a name follows. */
const LEADING = new Set(["type", "get", "set", "of", "is", "asserts"]);
const CONSTANTS = new Set(
  "true false null undefined NaN Infinity any unknown never number string boolean bigint symbol object".split(" "),
);
/** The tokenizer's regular expressions run out of stack on far longer literals. */
const MOST_CHARACTERS = 100_000;

/**
 * Colours signatures, tests and source, which are far too many for shiki. No span crosses a line's end.
 * `anchorOf` gives the target of a name that is to be a link.
 */
export function colour(code: string, anchorOf?: (name: string) => string | undefined): Html {
  if (code.length > MOST_CHARACTERS) return new Html(Bun.escapeHTML(code));
  let markup = "";
  let end = 0;
  for (const { type, value } of jsTokens(code)) {
    const start = end;
    end += value.length;
    let name = "";
    if (type === "IdentifierName") {
      const member = code[start - 1] === "." && code[start - 2] !== ".";
      const next = code[end];
      const key = next === ":" || (next === "?" && code[end + 1] === ":");
      const anchor = anchorOf && !key && !member && anchorOf(value);
      if (anchor) {
        markup += `<a class="f" href="#${Bun.escapeHTML(anchor)}">${value}</a>`;
        continue;
      }
      if (
        !member &&
        !key &&
        (KEYWORDS.has(value) || (LEADING.has(value) && next === " " && /[\w$[#]/.test(code[end + 1] ?? "")))
      )
        name = "k";
      else if (!member && !key && CONSTANTS.has(value)) name = "n";
      else if (next === "(" || (!key && value[0]! >= "A" && value[0]! <= "Z")) name = "f";
      markup += name ? `<span class="${name}">${value}</span>` : value;
      continue;
    }
    if (type === "NumericLiteral") name = "n";
    else if (type.endsWith("Comment")) name = "c";
    else if (type.endsWith("Literal") || type.includes("Template")) name = "s";
    const text = Bun.escapeHTML(value);
    markup += name ? `<span class="${name}">${text.replaceAll("\n", `</span>\n<span class="${name}">`)}</span>` : text;
  }
  return new Html(markup);
}
