import jsTokens from "js-tokens";
import { LIMITS } from "../../../base/limits.ts";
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

const [SPAN_START, SPAN_END] = ['<span class="f">'.length, "</span>".length];
/** What follows the first name of `core.Options`, in markup. */
const MEMBERS = /^(?:\.(?:<span class="\w">[\p{ID_Continue}$]+<\/span>|[\p{ID_Continue}$]+))+/u;
const OPERATOR = /^(?:[-+*/%&|^!~?:=]|[<>].|\.\.\.)/;
/** What follows the name of a function that is called with type arguments, or that is a property. */
const OF_FUNCTION = /<[\w$<>[\], |]{1,80}>\(|: (?:async )?(?:function\b|(?:[\w$]+|\([^()]{0,80}\)) =>)/y;

/** Colours TypeScript and JavaScript, of which there is far too much for shiki. No span crosses a line's end. */
export function colour(code: string): Html {
  return new Html(paint(code, "plain").join(""));
}

/** A code block has more colour, as in an editor: its operators, constants and receivers have some too. */
export function colourBlock(code: string): Html {
  return new Html(paint(code, "rich").join(""));
}

/** Coloured markup in pieces. Every second one is a name that may be a type's. */
export function colourType(code: string): string[] {
  return paint(code, "plain");
}

/** Joins such pieces. `anchorOf` gives the target of a name that is to be a link. */
export function withLinks(pieces: string[], anchorOf: (name: string) => string | undefined): Html {
  let markup = "";
  const linkTo = (name: string): string | undefined => {
    const anchor = anchorOf(name);
    return anchor && `<a class="f" href="#${Bun.escapeHTML(anchor)}">${name}</a>`;
  };
  for (let at = 1; at < pieces.length; at += 2) {
    const [piece, after = ""] = [pieces[at]!, pieces[at + 1]];
    const name = withoutSpan(piece);
    const [members = ""] = MEMBERS.exec(after) ?? [];
    const qualified = members && linkTo(name + members.replace(/<[^>]*>/g, ""));
    markup += qualified ? qualified + after.slice(members.length) : (linkTo(name) || piece) + after;
  }
  return new Html((pieces[0] ?? "") + markup);
}

function withoutSpan(piece: string): string {
  return piece[0] === "<" ? piece.slice(SPAN_START, -SPAN_END) : piece;
}

function paint(code: string, palette: "plain" | "rich"): string[] {
  const rich = palette === "rich";
  if (code.length > LIMITS.tokenizedCharacters) return [Bun.escapeHTML(code)];
  const pieces: string[] = [];
  let markup = "";
  let end = 0;
  for (const { type, value } of jsTokens(code)) {
    const start = end;
    end += value.length;
    if (type === "WhiteSpace" || type === "LineTerminatorSequence") markup += value;
    else if (type === "IdentifierName") {
      const role = roleOfName(code, start, end);
      const look = lookOfName(code, value, end, role) || (rich ? richLook(code, start, end) : "");
      const shown = look ? `<span class="${look}">${value}</span>` : value;
      if (role !== "free" || look === "k" || look === "n") markup += shown;
      else {
        pieces.push(markup, shown);
        markup = "";
      }
    } else if (rich && /^Template[HMT]/.test(type)) {
      markup += templatePart(value);
    } else {
      markup += span(rich && type === "Punctuator" && isOperator(code, start, end) ? "k" : lookOfType(type), value);
    }
  }
  pieces.push(markup);
  return pieces;
}

/** A piece of a template, with the `}` before it and the `${` after it in the colour of keywords. */
function templatePart(value: string): string {
  const [, close = "", text = "", open = ""] = /^(\}?)([^]*?)(\$\{)?$/.exec(value)!;
  return span("k", close) + span("s", text) + span("k", open);
}

/** `<` and `>` are operators only between spaces. Otherwise they hold type arguments. */
function isOperator(code: string, start: number, end: number): boolean {
  const sign = code.slice(start, end);
  const isSpaced = code[start - 1] === " " && code[end] === " ";
  return sign !== "?." && (OPERATOR.test(sign) || (isSpaced && "<>".includes(sign)));
}

/** A key has a colon after it, and a member has a dot before it. */
type NameRole = "key" | "member" | "free";

function roleOfName(code: string, start: number, end: number): NameRole {
  if (code[end] === ":" || code.startsWith("?:", end)) return "key";
  return code[start - 1] === "." && code[start - 2] !== "." ? "member" : "free";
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

function lookOfName(code: string, name: string, end: number, role: NameRole): string {
  const next = code[end];
  if (role === "free") {
    if (KEYWORDS.has(name) || (LEADING.has(name) && next === " " && /[\w$[#]/.test(code[end + 1] ?? ""))) return "k";
    if (CONSTANTS.has(name)) return "n";
  }
  return next === "(" || (role !== "key" && name[0]! >= "A" && name[0]! <= "Z") ? "f" : "";
}

function richLook(code: string, start: number, end: number): string {
  const name = code.slice(start, end);
  if ((name === "from" && /^ ["']/.test(code.slice(end, end + 2))) || (name === "type" && code.startsWith(" {", end)))
    return "k";
  OF_FUNCTION.lastIndex = end;
  if (OF_FUNCTION.test(code)) return "f";
  return code[end] === "." || code.startsWith("const ", start - 6) ? "n" : "";
}
