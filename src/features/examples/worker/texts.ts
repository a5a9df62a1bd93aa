// Compares what a comment states with printed text.
import { distance } from "fastest-levenshtein";
import { type Claim, isSentence } from "../../../model/example.ts";

/** `unknown` is for a comment that only describes its result, or that Manager cannot compare. */
export type Match = "yes" | "no" | "unknown";

const GAP = /\.\.\.|…/;
const QUOTED_OR_SPACE = /(["'`])((?:(?!\1)[^\\\n]|\\.)*)\1(\s*:)?|,?\s*([[\]{}])\s*|\s*([,:])\s*|\s+/g;
/** Messages that the JavaScript engine words. They differ between Bun and Node. */
export const ENGINE_WORDING =
  /\(evaluating '|\(In '|\(near '|JSON Parse error|is not a (?:function|constructor)|is not an [Oo]bject|Invalid [Dd]ate|readonly property|Maximum call stack/;

/** Whether a text is the stated one, in which `...` stands for anything. */
export function textMatches(stated: string, actual: string): boolean {
  if (stated === actual || !GAP.test(stated)) return stated === actual;
  const parts = stated.split(GAP);
  let at = parts[0]!.length;
  for (const part of parts.slice(1, -1)) {
    const found = actual.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return actual.startsWith(parts[0]!) && actual.length - parts.at(-1)!.length >= at && actual.endsWith(parts.at(-1)!);
}

/** A printed value without its layout: its spaces, its last commas, and its kind of quotes. Strings stay as they are. */
export function withoutLayout(text: string): string {
  return text
    .trim()
    .replace(QUOTED_OR_SPACE, (...[, quote, content, colon, bracket, sign]) => {
      if (quote) return colon ? `${content}:` : `'${content}'`;
      return bracket ?? sign ?? " ";
    })
    .replaceAll(": ", ":");
}

/** A comment cannot show the spaces at the ends of a line, but it can show those inside. */
function isSameText(stated: string, output: string): boolean {
  if (!/[^\s.…]/.test(stated)) return false;
  const trimmed = (text: string): string => text.trim().replace(/[ \t]*\n[ \t]*/g, "\n");
  if (textMatches(trimmed(stated), trimmed(output))) return true;
  return /[[{]/.test(stated) && textMatches(withoutLayout(stated), withoutLayout(output));
}

/** Whether the claim states this output. A remark may follow it, in brackets or on a line of its own. */
export function printsAs({ text, written, value }: Claim, output: string): boolean {
  if (value?.form === "string" && /[^.…]|^$/.test(value.text) && output && textMatches(value.text, output)) return true;
  // `Logs 'saved' at once` quotes the output, and then says when it comes.
  if (output && /^(['"`])(.*?)\1 (?!then|and)[a-z]/.exec(text)?.[2] === output) return true;
  const lines = text.split("\n");
  const upToProse = lines.flatMap((_, at) =>
    isSentence(lines[at + 1] ?? "") ? lines.slice(0, at + 1).join("\n") : [],
  );
  const forms = [...upToProse, ...upToProse.map(withoutRemark), written ?? ""];
  const inOneLine = output.trim().replaceAll("\n", ", ");
  return forms.some((form) => isSameText(form, output) || isSameText(form, inOneLine) || tellsInTurn(form, output));
}

function withoutRemark(stated: string): string {
  return stated.replace(/ +(?:\(.*\)|[-–—] .*)$|;$/, "").replace(/^`(.*)`$/, "$1");
}

/** `'a', 'b', then 'c'.` for several lines, or `'a' 1` for the arguments of one line. */
function tellsInTurn(stated: string, output: string): boolean {
  // This comparison drops quotes and runs of spaces, so it proves nothing of an output that has them.
  if (/['"`]| {2}|^ | $/m.test(output)) return false;
  const words = (text: string): string =>
    text
      .replace(/,? (?:and )?then |,? and |['"`,]/g, " ")
      .replace(/\s+/g, " ")
      .trim();
  const [told, printed] = [words(stated), words(output)];
  if (!output.trim().includes("\n")) return /['"],? \S|\S ['"]/.test(stated) && told === printed;
  return told.startsWith(printed) && /^(?: ?\.?$| ?\(| [a-z]{2,} )/.test(told.slice(printed.length));
}

/** Whether two texts differ in no more than this share of their characters. */
export function isNear(stated: string, actual: string, share: number): boolean {
  return distance(stated.slice(0, 2000), actual.slice(0, 2000)) <= Math.max(stated.length, actual.length) * share;
}

/** Text that is no value states a result if it is much like the true one, or is said to be output. Otherwise it is prose. */
export function proseMatch({ text, force, printed, value }: Claim, actual: string): Match {
  const stated = text.split("\n", actual.split("\n").length).join("\n");
  if (!stated) return "unknown";
  if (isNear(stated, actual, force === "firm" ? 0.4 : 0.2)) return "no";
  const describes = /^(?:the|an?) |\b(?:after|before|when|once|until|every|each)\b/.test(stated);
  const isResult = value ? value.form !== "code" : printed && !describes;
  return force === "firm" && isResult ? "no" : "unknown";
}
