import jsTokens from "js-tokens";
import { Html } from "../html.ts";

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

const [SPAN_START, SPAN_END] = ['<span class="f">'.length, "</span>".length];
const OPERATOR = /^(?:[-+*/%&|^!~?:=]|[<>].|\.\.\.)/;
/** What follows the name of a function that is called with type arguments, or that is a property. */
const OF_FUNCTION = /<[\w$<>[\], |]{1,80}>\(|: (?:async )?(?:function\b|(?:[\w$]+|\([^()]{0,80}\)) =>)/y;

/** Colours TypeScript and JavaScript, of which there is far too much for shiki. No span crosses a line's end. */
export function colour(code: string): Html {
  return new Html(paint(code, false).join(""));
}

/** A code block has more colour, as in an editor: its operators, constants and receivers have some too. */
export function colourBlock(code: string): Html {
  return new Html(paint(code, true).join(""));
}

/** Coloured markup in pieces. Every second one is a name that may be a type's. */
export function colourType(code: string): string[] {
  return paint(code, false);
}

/** Joins such pieces. `anchorOf` gives the target of a name that is to be a link. */
export function withLinks(pieces: string[], anchorOf: (name: string) => string | undefined): Html {
  let markup = "";
  for (let at = 0; at < pieces.length; at++) {
    const piece = pieces[at]!;
    const name = at % 2 === 0 ? undefined : piece[0] === "<" ? piece.slice(SPAN_START, -SPAN_END) : piece;
    const anchor = name && anchorOf(name);
    markup += anchor ? `<a class="f" href="#${Bun.escapeHTML(anchor)}">${name}</a>` : piece;
  }
  return new Html(markup);
}

function paint(code: string, rich: boolean): string[] {
  if (code.length > MOST_CHARACTERS) return [Bun.escapeHTML(code)];
  const pieces: string[] = [];
  let markup = "";
  let end = 0;
  for (const { type, value } of jsTokens(code)) {
    const start = end;
    end += value.length;
    if (type === "WhiteSpace" || type === "LineTerminatorSequence") markup += value;
    else if (type === "IdentifierName") {
      const member = code[start - 1] === "." && code[start - 2] !== ".";
      const key = code[end] === ":" || (code[end] === "?" && code[end + 1] === ":");
      const look = lookOfName(code, value, end, key, member) || (rich ? richLook(code, start, end) : "");
      const shown = look ? `<span class="${look}">${value}</span>` : value;
      if (key || member || look === "k" || look === "n") markup += shown;
      else {
        pieces.push(markup, shown);
        markup = "";
      }
    } else if (rich && /^Template[HMT]/.test(type)) {
      const [, close = "", text = "", open = ""] = /^(\}?)([^]*?)(\$\{)?$/.exec(value)!;
      markup += span("k", close) + span("s", text) + span("k", open);
    } else {
      const spaced = code[start - 1] === " " && code[end] === " ";
      const operator = rich && type === "Punctuator" && (OPERATOR.test(value) || (spaced && "<>".includes(value)));
      markup += span(operator && value !== "?." ? "k" : lookOfType(type), value);
    }
  }
  pieces.push(markup);
  return pieces;
}

function span(look: string, value: string): string {
  const text = Bun.escapeHTML(value);
  return look && text
    ? `<span class="${look}">${text.replaceAll("\n", `</span>\n<span class="${look}">`)}</span>`
    : text;
}

function lookOfType(type: string): string {
  if (type === "Punctuator") return "";
  if (type === "NumericLiteral") return "n";
  if (type.endsWith("Comment")) return "c";
  return type.endsWith("Literal") || type.includes("Template") ? "s" : "";
}

/** `key` says that a colon follows it, and `member` that it follows a dot. */
function lookOfName(code: string, name: string, end: number, key: boolean, member: boolean): string {
  const next = code[end];
  if (!member && !key) {
    if (KEYWORDS.has(name) || (LEADING.has(name) && next === " " && /[\w$[#]/.test(code[end + 1] ?? ""))) return "k";
    if (CONSTANTS.has(name)) return "n";
  }
  return next === "(" || (!key && name[0]! >= "A" && name[0]! <= "Z") ? "f" : "";
}

function richLook(code: string, start: number, end: number): string {
  const name = code.slice(start, end);
  if ((name === "from" && /^ ["']/.test(code.slice(end, end + 2))) || (name === "type" && code.startsWith(" {", end)))
    return "k";
  OF_FUNCTION.lastIndex = end;
  if (OF_FUNCTION.test(code)) return "f";
  return code[end] === "." || code.startsWith("const ", start - 6) ? "n" : "";
}
