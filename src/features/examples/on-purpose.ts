// Finds where an example goes wrong on purpose.
import type MagicString from "magic-string";
import type { Node } from "oxc-parser";
import { dottedPath } from "../../syntax/nodes.ts";
import { type Source, walk } from "../../syntax/parse.ts";

const DIRECTIVE = /@ts-(?:expect-error|ignore)/;
const WARNING = /[❌✗✘🚫⛔💥]|\b(?:errors?|wrong|bad|incorrect|invalid|fails?|don't|do not|not allowed)\b/iu;

/**
 * Hands each error that the example makes or throws by itself to `$example.own`. An `if` at the top level that throws
 * is left out, as it is the example's own check of a result.
 */
export function markOwnErrors({ program }: Source, edit: MagicString): void {
  walk(program, (node, parent) => {
    if (node.type === "IfStatement" && parent === program) return false;
    const isError = node.type === "NewExpression" && dottedPath(node.callee)?.at(-1)?.endsWith("Error");
    if (isError || parent?.type === "ThrowStatement")
      edit.appendRight(node.start, " ($example.own((").prependLeft(node.end, ")))");
    return true;
  });
}

/** The lines of each statement that has a warning beside it or above it, such as `// ❌` or `@ts-expect-error`. */
export function linesMarkedWrong({ program, comments, lineAt, text }: Source): [from: number, to: number][] {
  const warnings = comments.filter(({ value }) => DIRECTIVE.test(value) || WARNING.test(value));
  const ranges: [number, number][] = [];
  const isMarked = ({ start, end }: Node): boolean =>
    warnings.some((comment) => {
      const standsAlone = /(?:^|\n)[ \t]*$/.test(text.slice(Math.max(0, comment.start - 200), comment.start));
      if (standsAlone && lineAt(comment.end) + 1 === lineAt(start)) return true;
      return lineAt(start) <= lineAt(comment.start) && lineAt(comment.start) <= lineAt(end);
    });
  walk(program, (node) => {
    const isSimple = node.type === "ExpressionStatement" || node.type === "VariableDeclaration";
    if (isSimple && isMarked(node)) ranges.push([lineAt(node.start), lineAt(node.end)]);
  });
  return ranges;
}
