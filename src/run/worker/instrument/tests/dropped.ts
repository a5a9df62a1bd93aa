import type MagicString from "magic-string";
import type { CallExpression, Node } from "oxc-parser";
import { type Source, walk } from "../../../../syntax/parse.ts";
import { type Callable, calleeName, dottedPath, isFunction, uncast } from "../../../../syntax/nodes.ts";
import { Answers, unawaited } from "./answers.ts";
import { unreadValues } from "./unread.ts";

/** These never look at their callback's result. */
const IGNORING = new Set(
  "succeeds forEach finally on once addListener addEventListener subscribe setTimeout setInterval setImmediate queueMicrotask nextTick".split(
    " ",
  ),
);
/** These only hand the results of their callback on. */
const HANDING_ON = new Set(["map", "flatMap", "then", "catch"]);

/**
 * Wraps each place where a spec's functions drop a value that may be an answer: `$m_drop(line, mark, value)`.
 * The running test decides whether it is one. `mark` is "answer" for a comparison, "given" for the result of a callback
 * of the feature, and otherwise the number of predicates that have answered before the value is computed.
 */
export function guardDropped(source: Source, end: number, edit: MagicString): void {
  const answers = new Answers(source, end);
  const marks = new Map<Node, string>();
  const drop = (value: Node, mark?: string): void => {
    for (const node of droppedParts(value, answers)) {
      if (answers.isComparison(node)) marks.set(node, mark ?? '"answer"');
      else if (answers.mayCallPredicate(node)) marks.set(node, mark ?? "$m_mark()");
    }
  };
  const named: Node[] = [];
  walkFunctions(source, end, (node) => {
    for (const value of droppedBy(node, answers)) drop(value);
    for (const value of givenToFeature(node)) drop(value, '"given"');
    const [first, second] = node.type === "CallExpression" && calleeName(node) === "forEach" ? node.arguments : [];
    if (first?.type === "Identifier" && answers.isHelper(first.name)) named.push(first);
    // Libraries that take the list first do heed a `return false`.
    const refusals = isFunction(first) && !second ? resultsOf(first) : [];
    for (const result of refusals)
      if (result.type === "Literal" && result.value === false) marks.set(result, '"answer"');
  });
  for (const value of unreadValues(source, end, answers)) drop(value);

  for (const node of [...marks.keys(), ...named].toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    const line = source.lineAt(node.start);
    const call = marks.has(node) ? `$m_drop(${line},${marks.get(node)},(` : `$m_dropEach(${line},(`;
    edit.appendRight(node.start, ` ${call}`).prependLeft(node.end, "))");
  }
}

/** Visits the nodes inside the functions that stand before `end`. */
function walkFunctions({ program }: Source, end: number, visit: (node: Node) => void): void {
  walk(program, (node, parent) => {
    if (parent && node.start >= end) return false;
    if (isFunction(node)) walk(node, visit);
    return !isFunction(node);
  });
}

/** The expressions whose values a node throws away. */
function droppedBy(node: Node, answers: Answers): Node[] {
  // Inside an expression, a comparison of other things may be there for its operands' effects.
  const matters = (value: Node): boolean => unawaited(value).type === "CallExpression" || answers.mentionsResult(value);
  if (node.type === "ExpressionStatement") return [node.expression];
  if (node.type === "SequenceExpression") return node.expressions.slice(0, -1).filter(matters);
  if (node.type === "UnaryExpression" && node.operator === "void") return [node.argument].filter(matters);
  if (node.type !== "CallExpression") return [];
  if (dottedPath(node.callee)?.join(".") === "console.assert") return node.arguments.slice(0, 1);
  return IGNORING.has(calleeName(node)!) ? callbackResults(node) : [];
}

/** In a block that ends with `return true`: the results of the callbacks that statements give to the feature. */
function givenToFeature(block: Node): Node[] {
  const statements = block.type === "BlockStatement" ? block.body : [];
  const last = statements.at(-1);
  if (last?.type !== "ReturnStatement" || last.argument?.type !== "Literal" || last.argument.value !== true) return [];
  return statements.flatMap((statement) => {
    const call = statement.type === "ExpressionStatement" ? unawaited(statement.expression) : undefined;
    return call?.type === "CallExpression" && calleeName(call) === "UT" ? callbackResults(call) : [];
  });
}

/** The expressions whose values are lost with a dropped one. */
function droppedParts(written: Node, answers: Answers): Node[] {
  const node = uncast(written);
  const partsOf = (nodes: (Node | null)[]): Node[] => nodes.flatMap((one) => (one ? droppedParts(one, answers) : []));
  if (node.type === "ConditionalExpression") return partsOf([node.consequent, node.alternate]);
  if (node.type === "SequenceExpression") return partsOf(node.expressions.slice(-1));
  if (node.type === "ArrayExpression") return partsOf(node.elements);
  // In `condition && effect()`, the left side is no answer.
  if (node.type === "LogicalExpression" && !(node.operator === "&&" && answers.isAnswer(node.right)))
    return partsOf([node.right]);
  return [node, ...partsOf(handedOn(unawaited(node)))];
}

function handedOn(call: Node | undefined): Node[] {
  if (call?.type !== "CallExpression") return [];
  const name = calleeName(call)!;
  const own = HANDING_ON.has(name) ? callbackResults(call) : [];
  if (name === "all") return handedOn(call.arguments[0]);
  const before = call.callee.type === "MemberExpression" ? call.callee.object : undefined;
  return name === "catch" || name === "finally" ? [...own, ...handedOn(before)] : own;
}

function callbackResults(call: CallExpression): Node[] {
  return call.arguments.filter(isFunction).flatMap(resultsOf);
}

function resultsOf({ body }: Callable): Node[] {
  if (body?.type !== "BlockStatement") return body ? [body] : [];
  const results: Node[] = [];
  walk(body, (node) => {
    if (node.type === "ReturnStatement" && node.argument) results.push(node.argument);
    return !isFunction(node);
  });
  return results;
}
