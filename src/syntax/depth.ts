import { LIMITS } from "../base/limits.ts";

// The parser recurses on the native stack and an overflow kills the process, so the depth of the tree is estimated
// first. A link of a flat chain (`a + b`, `a.b`, `a()`) costs 1; what nests to the right (`!`, `=>`, `else if`)
// costs more, and a bracket most.
const BRACKET = LIMITS.chain / LIMITS.nesting;
const NESTED = BRACKET / 2;
const PREFIXES = new Set(
  "if else for while do with new await yield typeof void delete keyof readonly infer extends".split(" "),
);
const INFIXES = new Set("else in instanceof as satisfies extends".split(" "));
const HEADS = new Set(["if", "for", "while", "with"]);
const BEFORE_OPERAND = new Set(["return", "case", "throw", "in", "of", "instanceof", "as", "satisfies"]);
const WORD = /[\w$\u00a1-\uffff]+/y;
const REGEX = /\/(?:[^\\/[\n]|\\.|\[(?:[^\\\]\n]|\\.){0,500}\]){1,2000}\//y;
const ELSE = /\s*else\b/y;

/** The state inside one pair of brackets. */
interface Level {
  /** Whether the level is a `${…}` of a template. */
  inTemplate: boolean;
  /** The depth at which the level starts. */
  floor: number;
  /** The depth at which the current statement starts. */
  statement: number;
  /** How many `<` are open. */
  angles: number;
  /** Whether the brackets follow `if`, `for`, `while` or `with`. */
  head: boolean;
}

/** The offset at which the source goes past the limits on nesting and chains, or -1. Takes linear time. */
export function tooDeepAt(text: string): number {
  return text.length <= LIMITS.nesting ? -1 : new DepthScanner(text).scan();
}

/** Each method reads one token, and leaves `#at` on the token's last character. */
class DepthScanner {
  readonly #text: string;
  readonly #outer: Level[] = [];
  #level: Level = { inTemplate: false, floor: 0, statement: 0, angles: 0, head: false };
  #at = 0;
  #depth = 0;
  #afterOperand = false;
  /** Whether a line end or a `}` may have ended the statement. */
  #mayEnd = false;
  /** The last token, if it was a word. */
  #word = "";
  /** The end of the line in which a quote was found to be unclosed. */
  #unclosedUntil = 0;

  constructor(text: string) {
    this.#text = text;
  }

  scan(): number {
    const text = this.#text;
    for (; this.#at < text.length; this.#at++) {
      if (this.#depth > LIMITS.chain + BRACKET) return this.#at;
      const char = text[this.#at]!;
      if (char === "\n") this.#mayEnd = true;
      if (char <= " ") continue;
      const next = text[this.#at + 1] ?? "";
      if (char === "/" && (next === "/" || next === "*")) this.#skipComment(next);
      else if (this.#isAt(WORD)) this.#readWord(text.slice(this.#at, WORD.lastIndex));
      else this.#readSign(char, next);
    }
    return -1;
  }

  #isAt(pattern: RegExp, offset = this.#at): boolean {
    pattern.lastIndex = offset;
    return pattern.test(this.#text);
  }

  #skipComment(second: string): void {
    const text = this.#text;
    const end = second === "/" ? text.indexOf("\n", this.#at) - 1 : text.indexOf("*/", this.#at + 2) + 1;
    this.#at = end > this.#at ? end : text.length;
  }

  #readWord(word: string): void {
    if (this.#afterOperand && this.#mayEnd && !INFIXES.has(word)) this.#endStatement();
    const isPrefix = PREFIXES.has(word) && this.#text[this.#at - 1] !== ".";
    if (word === "case") this.#endStatement();
    else if (word === "else") {
      this.#level.statement += NESTED;
      this.#depth = this.#level.statement;
    } else if (isPrefix) this.#depth += NESTED;
    else if (INFIXES.has(word)) this.#depth++;
    this.#word = word;
    this.#afterOperand = !isPrefix && !BEFORE_OPERAND.has(word);
    this.#mayEnd = false;
    this.#at += word.length - 1;
  }

  #readSign(char: string, next: string): void {
    const followsOperand = this.#afterOperand;
    this.#afterOperand = false;
    this.#mayEnd = false;
    if (char === "`" || (char === "}" && this.#level.inTemplate)) this.#readTemplate(char);
    else if (char === '"' || char === "'") this.#readString(char);
    else if (char === "(" || char === "[" || char === "{") this.#open({ inTemplate: false });
    else if (char === ")" || char === "]" || char === "}") this.#readClosing(char);
    else if (char === ";") {
      if (!this.#isAt(ELSE, this.#at + 1)) this.#endStatement();
    } else if (char === ",") this.#startListItem();
    else if (!this.#readAngle(char, next)) this.#readOperator(char, next, { followsOperand });
    this.#word = "";
  }

  #readTemplate(char: string): void {
    const text = this.#text;
    if (char === "`") this.#depth++;
    else this.#close();
    let at = this.#at + 1;
    for (; at < text.length && text[at] !== "`" && !text.startsWith("${", at); at++) if (text[at] === "\\") at++;
    this.#afterOperand = text[at] === "`";
    this.#at = this.#afterOperand ? at : at + 1;
    if (!this.#afterOperand) this.#open({ inTemplate: true });
  }

  #readString(quote: string): void {
    const text = this.#text;
    let end = Math.max(this.#unclosedUntil, this.#at + 1);
    for (; end < text.length && text[end] !== quote && text[end] !== "\n"; end++) if (text[end] === "\\") end++;
    // A quote that is not closed on its line is JSX text.
    if (text[end] === quote) this.#at = end;
    else this.#unclosedUntil = end;
    this.#afterOperand = true;
  }

  #readClosing(char: string): void {
    this.#afterOperand = !this.#level.head;
    this.#mayEnd = char === "}";
    if (this.#outer.length === 0) return;
    this.#close();
    if (char !== "}") this.#depth++;
  }

  /** Reads the start or end of type arguments or of a JSX element. Returns false for any other sign. */
  #readAngle(char: string, next: string): boolean {
    const text = this.#text;
    const level = this.#level;
    if (char === "<" && next !== "/" && next !== "=") {
      level.angles++;
      this.#depth += BRACKET;
      return true;
    }
    if (level.angles === 0) return false;
    const endsElement = char === "/" && (next === ">" || text[this.#at - 1] === "<");
    const endsArguments = char === ">" && /[\s,>()[\];=]/.test(next) && !isTag(text, this.#at);
    if (!endsElement && !endsArguments) return false;
    level.angles--;
    if (endsElement) {
      this.#startListItem();
      this.#at = Math.max(this.#at, text.indexOf(">", this.#at));
    } else this.#depth -= BRACKET;
    this.#afterOperand = true;
    return true;
  }

  #readOperator(char: string, next: string, { followsOperand }: { followsOperand: boolean }): void {
    if (char === "/" && !followsOperand && this.#isAt(REGEX)) {
      this.#at = REGEX.lastIndex - 1;
      this.#afterOperand = true;
      return;
    }
    const isDoubled = next === char && "&|?*".includes(char);
    const isFlat = followsOperand && (isDoubled ? char !== "*" : "+-*/%&|^.>".includes(char) && next !== "=");
    this.#depth += isFlat ? 1 : NESTED;
    if (isDoubled || (char === "=" && next === ">")) this.#at++;
    else while (this.#text[this.#at + 1] === "=" && "=!".includes(char)) this.#at++;
  }

  #open({ inTemplate }: { inTemplate: boolean }): void {
    this.#depth += BRACKET;
    this.#outer.push(this.#level);
    this.#level = { inTemplate, floor: this.#depth, statement: this.#depth, angles: 0, head: HEADS.has(this.#word) };
  }

  #close(): void {
    this.#depth = this.#level.floor - BRACKET;
    this.#level = this.#outer.pop()!;
  }

  #startListItem(): void {
    this.#depth = this.#level.statement + this.#level.angles * BRACKET;
  }

  #endStatement(): void {
    this.#level.statement = this.#level.floor;
    this.#level.angles = 0;
    this.#depth = this.#level.floor;
  }
}

/** Whether the `>` at `at` ends an opening JSX tag, which is followed by another tag, rather than type arguments. */
function isTag(text: string, at: number): boolean {
  return /^\s*</.test(text.slice(at + 1, at + 200));
}
