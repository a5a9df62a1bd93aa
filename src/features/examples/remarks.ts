import type { Claim } from "../../model/example.ts";
import { readStated } from "./stated.ts";

const ARROW = /^(?:=+>|-+>|[→⇒⟶])[ \t]*/;
const RETURNS =
  /^(?:(?:this|it|which) )?(?:(?:will|should) )?(?:returns?|results? in|evaluates to|resolves (?:to|with)|(?:the |expected )?(?:result|return value)(?: is| will be| would be| should be)?|expected)(?::[ \t]*|[ \t]+|$)/i;
const PRINTS =
  /^(?:(?:this|it) )?(?:will )?(?:(?:the |expected |console )?outputs?(?: is| will be| would be)?|logs?|prints?)(?::[ \t]*|[ \t]+|$)/i;
/** `sorted is [1, 2]`, or `` `a.b` will be 3 ``. */
const VARIABLE =
  /^(?:now,? )?`?([\p{ID_Start}$_][\w$.]*)`?(?: (?:is(?: now| still)?|(?:will|would|should) (?:now )?be|equals|becomes|===?|=>?):?|:)(?:[ \t]+|$)/iu;
const THROWS =
  /^(?:(?:this|it|that|the following)(?: call| line| one)? )?(?:(?:will|would|should|also) )*(?:throws?|raises?|rejects?(?: with)?)\b:?(.*)/i;
const ERROR = /^(?:uncaught )?\[?(\w*(?:Error|Exception))\b\]?(?::\s*(.*?)\]?|!|\.| in strict mode\.?)?$/i;
/** After these, a value is one of several, or holds on a condition. */
const HEDGE = /^[\s,(]*(?:if|when|whenever|unless|or|otherwise|to|for example|e\.g\.|\|)(?![\w])/i;
/** What may follow a value that has no marker before it. */
const REMARK = /^(?:[.;]?\s*$|\s*(?:\(|\/\/|[-–—:] )|[,;]\s*[a-z]{2}|\s+(?:because|since|as|due to)\b)/i;

export interface Remark extends Pick<Claim, "text" | "written" | "value" | "force" | "printed" | "throws"> {
  /** What comes before the result. An arrow always speaks of the code before it. */
  marker: "arrow" | "word" | "none";
  /** The expressions in its value. */
  code: string[];
  /** The variable that it is about, where it names one. */
  variable?: string;
  /** Whether it says that it is about the code after it. */
  ahead?: boolean;
}

/**
 * What the first of these comment lines says of the code, or undefined for prose. A value may go on in the later lines.
 * `isVariable` tells the names that the block declares.
 */
export function readRemark(lines: string[], isVariable: (name: string) => boolean): Remark | undefined {
  const first = lines[0]!.trim();
  const arrow = ARROW.exec(first)?.[0] ?? "";
  const said = first.slice(arrow.length);
  const thrown = readThrow(said, !!arrow);
  if (thrown) return { ...thrown, marker: arrow ? "arrow" : "word", text: said, printed: false, code: [] };

  const named = VARIABLE.exec(said);
  const variable = named && isVariable(named[1]!.split(".", 1)[0]!) ? named : undefined;
  const prints = variable ? undefined : PRINTS.exec(said)?.[0];
  const word = variable?.[0] ?? prints ?? RETURNS.exec(said)?.[0] ?? "";
  const marker = arrow ? "arrow" : word ? "word" : "none";
  const start = said.slice(word.length);
  const text = [start, ...lines.slice(1)].join("\n").trim();
  const firm = !!arrow || word.trimEnd().endsWith(":");
  const base = {
    marker,
    printed: !!prints && (/output/i.test(prints) ? "perhaps" : "surely"),
    variable: variable?.[1],
    code: [],
  } as const;
  // A backquoted value is Markdown's habit, and no template.
  const ticked =
    !arrow && /^`[^`\n]+`/.test(text) && readStated(text.slice(1))?.value.form !== "code" && readStated(text.slice(1));
  const reading = ticked || readStated(text);
  const written = reading && text.slice(ticked ? 1 : 0).slice(0, reading.length);
  const rest = reading ? text.slice(reading.length + (ticked ? 2 : 0)).split("\n", 1)[0]! : "";
  const literal = reading && reading.value.form !== "code" && reading.value.form !== "more";
  const made = reading?.value.form === "code" && /^new [A-Z]/.test(written!);
  const isValue =
    reading &&
    !HEDGE.test(rest) &&
    !/^,\s*[-\d'"[{]/.test(rest) &&
    (marker === "none"
      ? (literal || made) && REMARK.test(rest)
      : literal
        ? REMARK.test(rest) || (firm && /^[\s,.]/.test(rest))
        : (firm || made) && REMARK.test(rest));
  if (isValue)
    return {
      ...base,
      text,
      written,
      printed: /^ (?:is|will be|gets) (?:logged|printed)\b/.test(rest) ? "surely" : base.printed,
      value: reading.value,
      code: reading.code,
      force: marker === "none" ? "loose" : "firm",
    };
  // "…, so an error is thrown" allows one, though it is too vague to demand it.
  if (!prints && /\b(?:throw[sn]?|throwing)\b/i.test(first) && !/\b(?:not|never|no|without)\b|n't/i.test(first))
    return {
      ...base,
      marker: "word",
      code: [],
      text: first,
      force: "loose",
      throws: { type: undefined, message: undefined },
      variable: undefined,
      ahead: true,
    };
  // Text that is no value may still be what the code prints.
  if (variable || (marker === "word" && !prints && !firm)) return undefined;
  return { ...base, code: [], text: start ? (prints && firm ? text : start) : text, force: firm ? "firm" : "loose" };
}

function readThrow(said: string, arrow: boolean): Pick<Remark, "throws" | "force" | "ahead"> | undefined {
  const [, type, message] = ERROR.exec(said) ?? [];
  // Without an arrow, `// Error: …` is as often the compiler's.
  if (type && /^[A-Z]/.test(type))
    return { throws: { type, message: message?.replace(/^(['"`])(.*)\1$/, "$2") }, force: arrow ? "firm" : "loose" };
  const rest = THROWS.exec(said)?.[1];
  if (rest === undefined) return undefined;
  const named = /\b(?:[A-Z]\w*)?(?:Error|Exception)\b/.exec(rest);
  const quoted = /(?:Error[:( ]+|message:? |error:? |^\s*)(['"`])(.+)\1/.exec(rest)?.[2];
  const after = named && /^:\s*(.+)/.exec(rest.slice(named.index + named[0].length))?.[1];
  return {
    throws: { type: named?.[0], message: quoted ?? after ?? undefined },
    force:
      /\b(?:if|when|unless|after|compile|type error|typescript)\b/i.test(rest) && !after && !quoted ? "loose" : "firm",
    ahead: /^(?:this|the following)\b|:$/i.test(said),
  };
}
