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

interface Level {
  closer: string;
  floor: number;
  statement: number;
  angles: number;
  head: boolean;
}

/** The offset at which the source goes past the limits on nesting and chains, or -1. Takes linear time. */
export function tooDeepAt(text: string): number {
  if (text.length <= LIMITS.nesting) return -1;
  const outer: Level[] = [];
  let level: Level = { closer: "", floor: 0, statement: 0, angles: 0, head: false };
  let depth = 0;
  let afterOperand = false;
  let mayEnd = false;
  let word = "";
  let unclosedUntil = 0;
  const open = (closer: string): void => {
    outer.push(level);
    level = { closer, floor: depth + BRACKET, statement: depth + BRACKET, angles: 0, head: HEADS.has(word) };
    depth += BRACKET;
  };
  const endStatement = (): void => {
    depth = level.statement = level.floor;
    level.angles = 0;
  };

  for (let at = 0; at < text.length; at++) {
    if (depth > LIMITS.chain + BRACKET) return at;
    const char = text[at]!;
    if (char <= " ") {
      if (char === "\n") mayEnd = true;
      continue;
    }
    const next = text[at + 1];
    if (char === "/" && (next === "/" || next === "*")) {
      const end = next === "/" ? text.indexOf("\n", at) - 1 : text.indexOf("*/", at + 2) + 1;
      if (end <= at) break;
      at = end;
      continue;
    }
    WORD.lastIndex = at;
    if (WORD.test(text)) {
      word = text.slice(at, WORD.lastIndex);
      if (afterOperand && mayEnd && !INFIXES.has(word)) endStatement();
      const prefix = PREFIXES.has(word) && text[at - 1] !== ".";
      if (word === "case") endStatement();
      else if (word === "else") depth = level.statement += NESTED;
      else if (prefix) depth += NESTED;
      else if (INFIXES.has(word)) depth++;
      afterOperand = !prefix && !BEFORE_OPERAND.has(word);
      mayEnd = false;
      at = WORD.lastIndex - 1;
      continue;
    }
    const wasOperand: boolean = afterOperand;
    afterOperand = mayEnd = false;
    if (char === "`" || (char === "}" && level.closer === "`")) {
      if (char === "`") depth++;
      else [depth, level] = [level.floor - BRACKET, outer.pop()!];
      for (at++; at < text.length && text[at] !== "`" && !text.startsWith("${", at); at++) if (text[at] === "\\") at++;
      afterOperand = text[at] === "`";
      if (!afterOperand) {
        open("`");
        at++;
      }
    } else if (char === '"' || char === "'") {
      let end = at < unclosedUntil ? unclosedUntil : at + 1;
      for (; end < text.length && text[end] !== char && text[end] !== "\n"; end++) if (text[end] === "\\") end++;
      // A quote that is not closed on its line is JSX text.
      if (text[end] === char) at = end;
      else unclosedUntil = end;
      afterOperand = true;
    } else if (char === "(" || char === "[" || char === "{") {
      open(char === "(" ? ")" : char === "[" ? "]" : "}");
    } else if (char === ")" || char === "]" || char === "}") {
      afterOperand = !level.head;
      mayEnd = char === "}";
      if (outer.length > 0) [depth, level] = [level.floor - BRACKET + (char === "}" ? 0 : 1), outer.pop()!];
    } else if (char === ";") {
      ELSE.lastIndex = at + 1;
      if (!ELSE.test(text)) endStatement();
    } else if (char === ",") {
      depth = level.statement + level.angles * BRACKET;
    } else if (char === "<" && next !== "/" && next !== "=") {
      level.angles++;
      depth += BRACKET;
    } else if (char === "/" && (next === ">" || text[at - 1] === "<") && level.angles > 0) {
      depth = level.statement + --level.angles * BRACKET; // A JSX element ends.
      at = next === ">" ? at + 1 : Math.max(at, text.indexOf(">", at));
      afterOperand = true;
    } else if (char === ">" && level.angles > 0 && /[\s,>()[\];=]/.test(next ?? "") && !isTag(text, at)) {
      level.angles--;
      depth -= BRACKET;
      afterOperand = true;
    } else if (char === "/" && !wasOperand && ((REGEX.lastIndex = at), REGEX.test(text))) {
      at = REGEX.lastIndex - 1;
      afterOperand = true;
    } else {
      const doubled = next === char && "&|?*".includes(char);
      const flat = wasOperand && (doubled ? char !== "*" : "+-*/%&|^.>".includes(char) && next !== "=");
      depth += flat ? 1 : NESTED;
      if (doubled || (char === "=" && next === ">")) at++;
      else while (text[at + 1] === "=" && "=!".includes(char)) at++;
    }
    word = "";
  }
  return -1;
}

/** Whether the `>` at `at` ends an opening JSX tag, which is followed by another tag, rather than type arguments. */
function isTag(text: string, at: number): boolean {
  return /^\s*</.test(text.slice(at + 1, at + 200));
}
