import { LIMITS } from "../../../base/limits.ts";
import type { Stated } from "../../../model/example.ts";
import { parseSnippet } from "../../../syntax/parse.ts";

const MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*";
const TIME = String.raw`\d\d?:\d\d(?::\d\d(?:\.\d+)?)?`;
const DATE = new RegExp(
  String.raw`(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*,? )?(?:${MONTH} \d\d?,?|\d\d? ${MONTH}) \d{4}(?:,? ${TIME})?(?: (?:GMT|UTC)(?:[+-]\d{4})?(?: \([A-Z][\w ]+\))?)?|\d{4}-\d\d-\d\d(?:[T ]${TIME}(?:Z|[+-]\d\d:?\d\d)?)?(?![\d-])`,
  "y",
);
const NUMBER = /[-+]?(?:Infinity|NaN|0[xob][\da-f_]+|(?:\d[\d_]*(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?)(?![\w$])/iy;
const STRING = /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|`(?:[^`\\$]|\\[^]|\$(?!\{))*`/y;
const WORD =
  /(?:true|false|null|undefined|Invalid Date|-?\d+n)(?![\w$])|Symbol\((?!['"`])[^()\n]*\)|\/(?![*/\s])(?:[^\\/\n]|\\.)+\/[dgimsuvy]*(?![\w/])/y;
const MORE = /(?:\/\/ ?)?(?:\.\.\.|…)(?: ?\d+ more(?: \w+)?)?(?![\w$[])/y;
const FUNCTION = /\[(?:(?:Async|Generator)*Function|class)\b[^\]\n]*\]/y;
const HOLES = /<(\d+) empty items?>|empty(?: [x×] ?(\d+))?|(\d+) x empty items?/y;
const NAME = /(?:\[Object: null prototype\]|([A-Z][\w$]*)(?:\(\d+\))?) ?(?=[{[])/y;
const KEY = /(?:[\p{ID_Continue}$#]+|\[?Symbol\([^()\n]*\)\]?)(?=\s*:)/uy;
const SPACE = /(?:\s|\/\/(?! ?(?:\.\.\.|…),?$).*|\/\*[^]*?\*\/)*/my;
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", b: "\b", f: "\f", v: "\v", 0: "\0" };
const ROUGHLY = /(?:~|≈|(?:approx(?:imately|\.)?|about|around) )\s*(?=[-\d.])/y;
/** What Node prints in place of a part that is too deep. */
const ELIDED = /\[(?:Object|Array|Circular[^\]]*|Getter[^\]]*)\]/y;

export interface Reading {
  value: Stated;
  /** How much of the text it takes. */
  length: number;
  /** The expressions in it. */
  code: string[];
}

/** Reads the value that a text starts with. What follows it is left to the caller. */
export function readStated(text: string): Reading | undefined {
  const code: string[] = [];
  let at = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  };
  const sign = (wanted: string): boolean => {
    take(SPACE);
    if (!text.startsWith(wanted, at)) return false;
    at += wanted.length;
    return true;
  };

  function literal(depth: number): Stated | undefined {
    if (take(MORE)) return { form: "more" };
    const date = take(DATE);
    if (date) return { form: "date", text: date[0] };
    const word = take(WORD);
    if (word) return { form: "word", text: word[0] };
    const rough = !!take(ROUGHLY);
    const number = take(NUMBER);
    if (number) return { form: "number", text: number[0].replaceAll("_", ""), cut: !!take(/\.\.\.|…/y), rough };
    const string = take(STRING);
    if (string) return { form: "string", text: unquoted(string[0]) };
    if (take(FUNCTION)) return { form: "function" };
    if (take(ELIDED)) return { form: "more" };
    const from = at;
    const name = take(NAME)?.[1];
    const bracket = take(/[[{]/y)?.[0];
    const held = bracket && (bracket === "[" ? list : braces)(name, depth);
    return held ? { ...held, text: text.slice(from, at) } : undefined;
  }

  /** Inside brackets, a value goes on to the next comma, so `1 + 2` is an expression. */
  function inner(depth: number): Stated | undefined {
    take(SPACE);
    const [from, known] = [at, code.length];
    const value = depth < LIMITS.statedDepth ? literal(depth + 1) : undefined;
    const end = at;
    take(SPACE);
    if (
      value &&
      (value.form === "more" ||
        /^(?:[,\]}:]|=>|\.\.\.|…)/.test(text.slice(at, at + 3)) ||
        (at > end && /[[{]/.test(text[at] ?? "")) ||
        text.slice(end, at).includes("\n"))
    )
      return value;
    code.length = known;
    return expression(from, expressionEnd(text, from));
  }

  function expression(from: number, to: number): Stated | undefined {
    const source = text.slice(from, to).trim();
    if (!source || !parseSnippet(`(${source}\n)`)) return undefined;
    at = from + text.slice(from, to).trimEnd().length;
    return /^(?:async\b|function\b|\([^()]*\)\s*=>|\w+\s*=>)/.test(source)
      ? { form: "function" }
      : { form: "code", index: code.push(source) - 1 };
  }

  function list(name: string | undefined, depth: number): (Stated & { form: "list" }) | undefined {
    const items: Stated[] = [];
    while (!sign("]")) {
      const holes = take(HOLES);
      const count = holes
        ? Math.min(Number(holes[1] ?? holes[2] ?? holes[3] ?? 1), LIMITS.statedHoles)
        : Number(text[at] === ",");
      const item = count > 0 ? undefined : inner(depth);
      if (count === 0 && !item) return undefined;
      items.push(...(item ? [item] : Array.from({ length: count }, (): Stated => ({ form: "hole" }))));
      sign(",");
    }
    return { form: "list", name, items };
  }

  function braces(name: string | undefined, depth: number): (Stated & { form: "braces" }) | undefined {
    const entries: [Stated | undefined, Stated][] = [];
    while (!sign("}")) {
      const first = keyOrMember(name, depth);
      const keyed = first && (sign(":") || sign("=>"));
      const value = keyed ? inner(depth) : first;
      if (!value) return undefined;
      // `{ a, b }` is JavaScript's shorthand.
      const short =
        !keyed && !name && value.form === "code" ? { form: "string" as const, text: code[value.index]! } : undefined;
      entries.push([keyed ? first : short, value]);
      sign(",");
    }
    return { form: "braces", name, entries };
  }

  /** The start of an entry between braces: a key, or a member of a Set. */
  function keyOrMember(name: string | undefined, depth: number): Stated | undefined {
    const key = take(KEY);
    if (key) return { form: "string", text: key[0] };
    // Node prints the state of a promise as `<pending>`.
    if (take(/<\w+>/y)) return { form: "more" };
    const variable = name === "Map" ? take(/(?!true|false|null|undefined|NaN)[a-z_$][\w$]*(?=\s*=>)/iy) : null;
    return variable ? { form: "code", index: code.push(variable[0]) - 1 } : inner(depth);
  }

  const value = literal(0);
  if (value && !/^\s*[-+*/%]\s*[\d(]|^\.[a-z]/.test(text.slice(at))) return { value, length: at, code };
  code.length = 0;
  const end = expressionEnd(text, 0);
  // A remark in brackets follows a space, and a call's arguments do not.
  const remark = text.slice(0, end).search(/(?<=[\w)\]]) +(?:\(|[-–—] [a-z])|\s\/\//i);
  const whole =
    (remark > 0 && expression(0, remark)) ||
    expression(0, end) ||
    expression(0, text.slice(0, end).replace(/[.;]\s*$/, "").length);
  return whole && { value: whole, length: at, code };
}

/** The end of the expression at `from`: an unmatched closing bracket, or a separator outside any brackets. */
function expressionEnd(text: string, from: number): number {
  let depth = 0;
  for (let at = from; at < text.length; at++) {
    STRING.lastIndex = at;
    if (STRING.test(text)) at = STRING.lastIndex - 1;
    else if ("([{".includes(text[at]!)) depth++;
    else if (depth === 0 && ")]},;\n".includes(text[at]!)) return at;
    else if (")]}".includes(text[at]!)) depth--;
  }
  return text.length;
}

function unquoted(quoted: string): string {
  return quoted
    .slice(1, -1)
    .replace(/\\(?:u\{([\da-f]{1,6})\}|u([\da-f]{4})|x([\da-f]{2})|([^]))/gi, (_, long, short, byte, char) =>
      char === undefined
        ? String.fromCodePoint(Math.min(parseInt(long ?? short ?? byte, 16), 0x10ffff))
        : (ESCAPES[char] ?? char),
    );
}
