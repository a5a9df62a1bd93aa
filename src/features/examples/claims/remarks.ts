import { type Claim, isSentence, type Stated } from "../../../model/example.ts";
import { readStated } from "./stated.ts";

const ARROW = /^(?:=+>|-+>|[→⇒⟶])[ \t]*/;
const RETURNS =
  /^(?:(?:this|it|which) )?(?:(?:will|should) )?(?:returns?|results? in|evaluates to|resolves (?:to|with)|(?:the |expected )?(?:result|return value)(?: is| will be| would be| should be)?|expected|(?<=(?:will|should) )(?:be|equal))(?::[ \t]*|[ \t]+|$)/i;
const PRINTS =
  /^(?:(?:this|it) )?(?:will )?(?:(?:the |expected |console )?outputs?(?: is| will be| would be)?|logs?|prints?)(?::[ \t]*|[ \t]+|$)/i;
/** `sorted is [1, 2]`, or `` `a.b` will be 3 ``. */
const VARIABLE =
  /^(?:now,? )?`?([\p{ID_Start}$_][\w$.]*)`?(?: (?:is(?: now| still)?|(?:will|would|should) (?:now )?be|equals|becomes|===?|=>?):?|:)(?:[ \t]+|$)/iu;
const THROWS =
  /^(?:(?:this|it|that|the following)(?: call| line| one)? )?(?:(?:will|would|should|also) )*(?:throws?|raises?|rejects?(?: with)?)\b:?(.*)/i;
const ERROR = /^(?:uncaught )?\[?(\w*(?:Error|Exception))\b\]?(?::\s*(.*?)\]?|!|\.| in strict mode\.?)?$/i;
/** A value before these words is one of several, or holds only on a condition. */
const HEDGE = /^[\s,(]*(?:if|when|whenever|unless|or|otherwise|to|then|for example|e\.g\.|\||and [`'"\d])(?![a-z])/i;
/** What may follow a value that has no marker before it. */
const REMARK = /^(?:[.;]?\s*$|\s*(?:\(|\/\/|[-–—:] )|[,;]\s*[a-z]{2}|\s+(?:because|since|as|due to)\b)/i;

const MENTIONS_THROWING = /\b(?:throw[sn]?|throwing)\b/i;
const NEGATION = /\b(?:not|never|no|without)\b|n't/i;

/** What one comment says, before it is known which code it is about. */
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

/** The words before a stated result. */
interface Lead extends Pick<Remark, "marker" | "printed" | "variable"> {
  /** Whether a result surely follows: the lead is an arrow, or ends in a colon. */
  firm: boolean;
  /** The rest of the line. */
  rest: string;
}

/**
 * Reads what the first of these comment lines says of the code. It returns undefined for prose. A value may continue
 * on the later lines. `isVariable` tells whether the block declares a name.
 */
export function readRemark(lines: string[], isVariable: (name: string) => boolean): Remark | undefined {
  const first = lines[0]!.trim();
  const said = first.replace(ARROW, "");
  const hasArrow = said !== first;
  const thrown = readThrow(said, hasArrow);
  if (thrown) return { ...thrown, marker: hasArrow ? "arrow" : "word", text: said, printed: false, code: [] };

  const lead = readLead(said, hasArrow, isVariable);
  const { marker, printed, variable, firm } = lead;
  const nextRemark = lines.findIndex((line, at) => at > 0 && ARROW.test(line.trim()));
  const text = [lead.rest, ...lines.slice(1, nextRemark > 0 && lead.rest ? nextRemark : undefined)].join("\n").trim();
  const stated = readValue(text, lead);
  if (stated && !(printed && listsMoreOutput(text, stated.written!)))
    return { marker, variable, text, force: marker === "none" ? "loose" : "firm", ...stated };

  // "…, so an error is thrown" allows an error, but is too vague to demand one.
  if (!printed && MENTIONS_THROWING.test(first) && !NEGATION.test(first)) {
    const throws = { type: undefined, message: undefined };
    return { marker: "word", printed, code: [], text: first, force: "loose", throws, ahead: true };
  }
  if (variable || (marker === "word" && !printed && !firm)) return undefined;
  // Text that is no value may still be what the code prints.
  const takesAllLines = !lead.rest || (printed && firm);
  return { marker, printed, code: [], text: takesAllLines ? text : lead.rest, force: firm ? "firm" : "loose" };
}

/** Whether the line after a value states more output, and is neither a sentence nor a remark of its own. */
function listsMoreOutput(text: string, value: string): boolean {
  const next = text.split("\n")[value.split("\n").length]?.trim();
  return !!next && !isSentence(next) && ![ARROW, PRINTS, RETURNS, THROWS].some((marker) => marker.test(next));
}

function readLead(said: string, hasArrow: boolean, isVariable: (name: string) => boolean): Lead {
  const named = VARIABLE.exec(said);
  const variable = named && isVariable(named[1]!.split(".", 1)[0]!) ? named : undefined;
  const prints = variable ? undefined : PRINTS.exec(said)?.[0];
  const words = variable?.[0] ?? prints ?? RETURNS.exec(said)?.[0] ?? "";
  const wordMarker = words ? "word" : "none";
  return {
    marker: hasArrow ? "arrow" : wordMarker,
    printed: !!prints && (/output/i.test(prints) ? "perhaps" : "surely"),
    variable: variable?.[1],
    firm: hasArrow || words.trimEnd().endsWith(":"),
    rest: said.slice(words.length),
  };
}

/** Reads the value that a text starts with, unless the words after it show that it is not meant as the result. */
function readValue(text: string, lead: Lead): Pick<Remark, "written" | "value" | "code" | "printed"> | undefined {
  // Without an arrow, backquotes around a literal are Markdown's, and not those of a template.
  const inner = lead.marker !== "arrow" && /^`[^`\n]+`/.test(text) ? readStated(text.slice(1)) : undefined;
  const quote = inner && (inner.value.form !== "code" || /^`[\w.]+\(/.test(text)) ? 1 : 0;
  const reading = quote ? inner : readStated(text);
  if (!reading) return undefined;

  const { value, code, length } = reading;
  const written = text.slice(quote, quote + length);
  const after = text.slice(length + 2 * quote).split("\n", 1)[0]!;
  if (!isResult(value, written, after, lead)) return undefined;
  const printed = /^ (?:is|will be|gets) (?:logged|printed)\b/.test(after) ? "surely" : lead.printed;
  return { written, value, code, printed };
}

function isResult(value: Stated, written: string, after: string, { firm }: Lead): boolean {
  const isFirstOfSeveral = /^,\s*(?:[-\d'"[{]|(?:true|false|null|undefined|NaN)\b)|^\.?\s*\d/.test(after);
  if (HEDGE.test(after) || isFirstOfSeveral) return false;
  if (value.form !== "code" && value.form !== "more") return REMARK.test(after) || (firm && /^[\s,.]/.test(after));
  return (firm || /^new [A-Z]/.test(written)) && REMARK.test(after);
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
  const after = /(?:[Ee]rror|[Ee]xception):\s*(.+)/.exec(rest)?.[1];
  return {
    throws: { type: named?.[0], message: quoted ?? after ?? undefined },
    force:
      /\b(?:if|when|unless|after|compile|type error|typescript)\b/i.test(rest) && !after && !quoted ? "loose" : "firm",
    ahead: /^(?:this|the following)\b|:$/i.test(said),
  };
}
