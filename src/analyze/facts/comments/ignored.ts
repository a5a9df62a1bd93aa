import { type Source, walk } from "../../../syntax/parse.ts";

const HINT =
  /^\s*(istanbul|c8|v8|node:coverage) (?:ignore (next|start|stop|file|if|else)|(disable|enable))\b(?: +(\d+))?/;

/** A comment of istanbul, c8 or v8 that takes code out of coverage. */
interface Hint {
  tool: string;
  /** `next`, `start`, `stop`, `file`, `if`, `else`, `disable` or `enable`. */
  action: string;
  /** The number of lines after `next`. */
  count: string | undefined;
  start: number;
  end: number;
  /** Whether code stands before the comment on its line. */
  isTrailing: boolean;
}

type Range = [from: number, to: number];

/**
 * Returns a function that says whether a comment takes the code at an offset out of coverage. With `arm`, it is about
 * the first or the second way of an `if` at that offset.
 */
export function ignoredIn(source: Source): (offset: number, arm?: number) => boolean {
  const { lineAt } = source;
  const hints = hintsIn(source);
  if (hints.some(({ action }) => action === "file")) return () => true;
  const actions = actionsByOffset(source, hints);
  const offsets = [...stoppedRanges(hints), ...ignoredNodes(source, actions)];
  const lines = ignoredLines(source, hints);
  return (offset, arm) =>
    (arm !== undefined && actions.get(offset) === (arm === 0 ? "if" : "else")) ||
    offsets.some(([from, to]) => from <= offset && offset < to) ||
    lines.some(([first, last]) => first <= lineAt(offset) && lineAt(offset) <= last);
}

function hintsIn({ comments, text }: Source): Hint[] {
  return comments.flatMap(({ value, start, end }) => {
    const [, tool, ignored, toggle, count] = HINT.exec(value) ?? [];
    if (!tool) return [];
    const isTrailing = /\S/.test(text.slice(text.lastIndexOf("\n", start) + 1, start));
    return { tool, action: (ignored ?? toggle)!, count, start, end, isTrailing };
  });
}

/** The offsets from each `start` to its `stop`. */
function stoppedRanges(hints: Hint[]): Range[] {
  const ranges: Range[] = [];
  for (const { action, start, end } of hints) {
    const latest = ranges.at(-1);
    if (action === "start" || action === "disable") ranges.push([start, Infinity]);
    else if ((action === "stop" || action === "enable") && latest) latest[1] = end;
  }
  return ranges;
}

/** For c8 and v8, `next` means lines. */
function ignoredLines({ lineAt }: Source, hints: Hint[]): Range[] {
  return hints
    .filter(({ tool, action }) => action === "next" && tool !== "istanbul")
    .map(({ start, count = 1, isTrailing }) => {
      const line = lineAt(start);
      return isTrailing ? [line, line] : [line + 1, line + Number(count)];
    });
}

/** The `next`, `if` and `else` comments, by the offset of the code that follows each. */
function actionsByOffset({ comments, text }: Source, hints: Hint[]): Map<number, string> {
  const afterSpace = (offset: number): number => offset + text.slice(offset).search(/\S|$/);
  const actions = new Map<number, string>();
  for (const { tool, action, count, end, isTrailing } of hints) {
    if (!["next", "if", "else"].includes(action) || count || (isTrailing && tool !== "istanbul")) continue;
    let code = afterSpace(end);
    for (const later of comments) if (later.start === code) code = afterSpace(later.end);
    actions.set(code, action);
  }
  return actions;
}

/** The offsets of the node after each `next`, and of the branch that an `if` or an `else` names. */
function ignoredNodes({ program }: Source, actions: Map<number, string>): Range[] {
  const ranges: Range[] = [];
  if (actions.size === 0) return ranges;
  walk(program, (node, parent) => {
    const action = parent && actions.get(node.start);
    if (action === "next") ranges.push([node.start, node.end]);
    else if (action && node.type === "IfStatement") {
      const branch = action === "if" ? node.consequent : node.alternate;
      if (branch) ranges.push([branch.start, branch.end]);
    }
  });
  return ranges;
}
