import type { Stated } from "../../model/example.ts";
import { parseSnippet } from "../../syntax/parse.ts";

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
const MORE = /(?:\.\.\.|…)(?: ?\d+ more(?: \w+)?)?(?![\w$[])/y;
const FUNCTION = /\[(?:(?:Async|Generator)*Function|class)\b[^\]\n]*\]/y;
const HOLES = /<(\d+) empty items?>|empty(?: [x×] ?(\d+))?|(\d+) x empty items?/y;
const NAME = /(?:\[Object: null prototype\]|([A-Z][\w$]*)(?:\(\d+\))?) ?(?=[{[])/y;
const KEY = /(?:[\p{ID_Continue}$#]+|\[?Symbol\([^()\n]*\)\]?)(?=\s*:)/uy;
const SPACE = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/y;
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", b: "\b", f: "\f", v: "\v", 0: "\0" };
const DEPTH = 100;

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
    return text.startsWith(wanted, at) && !!(at += wanted.length);
  };

  function literal(depth: number): Stated | undefined {
    let match: RegExpExecArray | null;
    if (take(MORE)) return { form: "more" };
    if ((match = take(DATE))) return { form: "date", text: match[0] };
    if ((match = take(WORD))) return { form: "word", text: match[0] };
    const rough = !!take(/(?:~|≈|(?:approx(?:imately|\.)?|about|around) )\s*(?=[-\d.])/y);
    if ((match = take(NUMBER)))
      return { form: "number", text: match[0].replaceAll("_", ""), cut: !!take(/\.\.\.|…/y), rough };
    if ((match = take(STRING))) return { form: "string", text: unquoted(match[0]) };
    if (take(FUNCTION)) return { form: "function" };
    if (take(/\[(?:Object|Array|Circular[^\]]*|Getter[^\]]*)\]/y)) return { form: "more" };
    const name = take(NAME)?.[1];
    if (text[at] === "[" && ++at) return list(name, depth);
    return text[at] === "{" && ++at ? braces(name, depth) : undefined;
  }

  /** Inside brackets, a value goes on to the next comma, so `1 + 2` is an expression. */
  function inner(depth: number): Stated | undefined {
    take(SPACE);
    const [from, known] = [at, code.length];
    const value = depth < DEPTH ? literal(depth + 1) : undefined;
    const end = at;
    take(SPACE);
    if (
      value &&
      (value.form === "more" ||
        /^(?:[,\]}:]|=>|\.\.\.|…)/.test(text.slice(at, at + 3)) ||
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

  function list(name: string | undefined, depth: number): Stated | undefined {
    const items: Stated[] = [];
    while (!sign("]")) {
      const holes = take(HOLES);
      const count = holes ? Math.min(Number(holes[1] ?? holes[2] ?? holes[3] ?? 1), 10_000) : Number(text[at] === ",");
      const item = count > 0 ? undefined : inner(depth);
      if (count === 0 && !item) return undefined;
      items.push(...(item ? [item] : Array.from({ length: count }, (): Stated => ({ form: "hole" }))));
      sign(",");
    }
    return { form: "list", name, items };
  }

  function braces(name: string | undefined, depth: number): Stated | undefined {
    const entries: [Stated | undefined, Stated][] = [];
    while (!sign("}")) {
      const plain = take(KEY)?.[0];
      const first: Stated | undefined =
        plain === undefined
          ? take(/<\w+>/y)
            ? { form: "more" }
            : mapKey(name, depth)
          : { form: "string", text: plain };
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

  function mapKey(name: string | undefined, depth: number): Stated | undefined {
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

/** Where the brackets that are open at `from` close, or a comma stands between none. */
function expressionEnd(text: string, from: number): number {
  let depth = 0;
  for (let at = from; at < text.length; at++) {
    STRING.lastIndex = at;
    if (STRING.test(text)) at = STRING.lastIndex - 1;
    else if ("([{".includes(text[at]!)) depth++;
    else if (")]}".includes(text[at]!) ? depth-- === 0 : depth === 0 && ",;\n".includes(text[at]!)) return at;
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
