import type { Node } from "oxc-parser";
import { type Source, walk } from "../../../../syntax/parse.ts";
import { isFunction } from "../../../../syntax/nodes.ts";
import type { Answers } from "./answers.ts";

const LOOP = /^(?:For|ForIn|ForOf|While|DoWhile)Statement$/;

interface Assignment {
  name: string;
  /** The offset of the name. */
  at: number;
  value: Node;
}

/** The values in a spec's functions that go into a variable which is never read, or is overwritten before it is. */
export function unreadValues({ program }: Source, end: number, answers: Answers): Node[] {
  const values: Node[] = [];
  const around: Node[] = [];
  walk(program, (node, parent) => {
    if (parent && node.start >= end) return false;
    while (around.length > 0 && around.at(-1)!.end <= node.start) around.pop();
    const within = around.at(-1);
    if (isFunction(node) || (within && LOOP.test(node.type))) around.push(node);
    if (!within) return true;
    if (node.type === "BlockStatement") values.push(...overwrittenIn(node.body, answers));
    const assigned = assignmentOf(node);
    if (!assigned) return true;
    const { name, at, value } = assigned;
    if (node.type === "VariableDeclarator") {
      if (!answers.isMentioned(name, around.findLast(isFunction)!, at)) values.push(value);
    } else if (LOOP.test(within.type) && !answers.isComparison(value) && !answers.isMentioned(name, within, at))
      values.push(value);
    return true;
  });
  return values;
}

/** The answers that the next statement overwrites without reading them. */
function overwrittenIn(statements: Node[], answers: Answers): Node[] {
  const assignments = statements.map((node) =>
    assignmentOf(node.type === "VariableDeclaration" ? node.declarations[0]! : node),
  );
  return assignments.flatMap((first, at) => {
    const next = assignments[at + 1];
    const isLost = first && first.name === next?.name && !answers.isMentioned(first.name, next.value);
    return isLost && answers.isAnswer(first.value) ? [first.value] : [];
  });
}

function assignmentOf(node: Node): Assignment | undefined {
  if (node.type === "VariableDeclarator" && node.id.type === "Identifier" && node.init)
    return { name: node.id.name, at: node.id.start, value: node.init };
  if (node.type !== "ExpressionStatement" || node.expression.type !== "AssignmentExpression") return undefined;
  const { operator, left, right } = node.expression;
  return operator === "=" && left.type === "Identifier" ? { name: left.name, at: left.start, value: right } : undefined;
}
