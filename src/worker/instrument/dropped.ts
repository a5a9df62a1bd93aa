import type MagicString from "magic-string";
import type { CallExpression, Node } from "oxc-parser";
import { PREDICATES } from "../../model/spec.ts";
import { type Source, walk } from "../../source/parse.ts";
import { type Callable, calleeName, dottedPath, isFunction, literalKey, uncast } from "../../source/syntax.ts";
import { COMPARISON } from "./operands.ts";

/** Methods that do nothing but answer. */
const QUESTIONS = new Set(["every", "includes", "startsWith", "endsWith", "isArray"]);
/** What never looks at its callback's result. */
const IGNORING = new Set(
  "succeeds forEach finally on once addListener addEventListener subscribe setTimeout setInterval setImmediate queueMicrotask nextTick".split(
    " ",
  ),
);
/** What only hands the results of its callback on. */
const HANDING_ON = new Set(["map", "flatMap", "then", "catch"]);
const LOOP = /^(?:For|ForIn|ForOf|While|DoWhile)Statement$/;

/**
 * Wraps each place where a spec's functions drop a value that may be an answer: `$m_drop(line, $m_mark(), value)`. It is
 * told at run time whether that is a predicate's `false`. Other code is left alone, as it may be taken elsewhere as text.
 */
export function guardDropped(source: Source, end: number, edit: MagicString): void {
  const { predicates, helpers } = importedNames(source);
  const functions: [name: string, node: Node][] = [];
  const answers: number[] = [];
  const mentions = new Map<string, number[]>();
  const dropped = new Set<Node>();
  const stored: [name: string, value: Node, within: Node, own: number][] = [];
  const overwritten: [name: string, value: Node, by: Node][] = [];
  const named: Node[] = [];
  const inPassing: Node[] = [];
  const refusals: Node[] = [];
  const around: Node[] = [];

  function drop(written: Node): void {
    const node = uncast(written);
    if (node.type === "ConditionalExpression") [node.consequent, node.alternate].forEach(drop);
    else if (node.type === "SequenceExpression") drop(node.expressions.at(-1)!);
    else if (node.type === "ArrayExpression") node.elements.forEach((element) => element && drop(element));
    else if (node.type === "LogicalExpression" && !(node.operator === "&&" && isAnswer(node.right))) drop(node.right);
    else dropped.add(node);
    const call = unawaited(node);
    if (call.type === "CallExpression") dropHandedOn(call);
  }

  function dropHandedOn(call: CallExpression): void {
    const name = calleeName(call)!;
    if (HANDING_ON.has(name)) call.arguments.filter(isFunction).forEach(dropResults);
    const before = call.callee.type === "MemberExpression" ? call.callee.object : undefined;
    const inner = name === "catch" || name === "finally" ? before : name === "all" ? call.arguments[0] : undefined;
    if (inner?.type === "CallExpression") dropHandedOn(inner);
  }

  function dropResults({ body }: Callable): void {
    if (body?.type !== "BlockStatement") return void (body && drop(body));
    walk(body, (node) => {
      if (node.type === "ReturnStatement" && node.argument) drop(node.argument);
      return !isFunction(node);
    });
  }

  function lookThrough(body: Node[]): void {
    const last = body.at(-1);
    const checksNothing =
      last?.type === "ReturnStatement" && last.argument?.type === "Literal" && last.argument.value === true;
    body.forEach((statement, at) => {
      const [name, value] = assignmentOf(statement) ?? [];
      const [next, nextValue] = assignmentOf(body[at + 1]) ?? [];
      if (value && name === next && isAnswer(value)) overwritten.push([name!, value, nextValue!]);
      // The feature may have a use for its callback's answer, but not so that a test could rest on nothing else.
      const call =
        checksNothing && statement.type === "ExpressionStatement" ? unawaited(statement.expression) : undefined;
      if (call?.type === "CallExpression" && calleeName(call) === "UT")
        call.arguments.filter(isFunction).forEach(dropResults);
    });
  }

  function isAnswer(written: Node): boolean {
    const node = unawaited(written);
    if (node.type === "Literal")
      return node.value === false && refusals.some(({ start, end: to }) => start < node.start && node.end <= to);
    if (node.type === "LogicalExpression") return isAnswer(node.right);
    if (node.type === "UnaryExpression") return node.operator === "!" && !isFunction(calleeOf(node.argument));
    if (node.type === "BinaryExpression") return COMPARISON.test(node.operator);
    if (node.type !== "CallExpression") return false;
    return node.callee.type === "Identifier" ? predicates.has(node.callee.name) : QUESTIONS.has(calleeName(node)!);
  }

  walk(source.program, (node, parent) => {
    if (parent && node.start >= end) return false;
    while (around.length > 0 && around.at(-1)!.end <= node.start) around.pop();
    const within = around.at(-1);
    if (isFunction(node)) {
      const id = parent?.type === "VariableDeclarator" ? parent.id : node.id;
      if (id?.type === "Identifier") functions.push([id.name, node]);
      around.push(node);
    }
    if (!within) return true;
    if (LOOP.test(node.type)) around.push(node);
    else if (node.type === "Identifier") {
      if (!mentions.get(node.name)?.push(node.start)) mentions.set(node.name, [node.start]);
    } else if (node.type === "SequenceExpression") inPassing.push(...node.expressions.slice(0, -1));
    else if (node.type === "UnaryExpression" && node.operator === "void") inPassing.push(node.argument);
    else if (node.type === "BlockStatement") lookThrough(node.body);
    else if (node.type === "VariableDeclarator" && node.id.type === "Identifier" && node.init)
      stored.push([node.id.name, node.init, around.findLast(isFunction)!, node.id.start]);
    else if (node.type === "ExpressionStatement") {
      const { expression } = node;
      if (expression.type !== "AssignmentExpression") drop(expression);
      else if (expression.operator === "=" && expression.left.type === "Identifier" && LOOP.test(within.type))
        stored.push([expression.left.name, expression.right, within, expression.start]);
    } else if (node.type === "CallExpression") {
      const name = calleeName(node)!;
      if (predicates.has(name)) answers.push(node.start);
      if (IGNORING.has(name)) node.arguments.filter(isFunction).forEach(dropResults);
      const [first, second] = node.arguments;
      if (first && dottedPath(node.callee)?.join(".") === "console.assert") drop(first);
      if (name === "forEach" && first?.type === "Identifier") named.push(first);
      // Libraries that take the list first do heed a `return false`.
      if (name === "forEach" && isFunction(first) && !second) refusals.push(first);
    }
    return true;
  });

  const inside = (offsets: number[], { start, end: to }: Node, but = -1): boolean =>
    offsets.some((at) => at >= start && at < to && at !== but);
  // Inside an expression, a comparison of other things may be there for its operands' effects.
  for (const node of inPassing)
    if (
      unawaited(node).type === "CallExpression" ||
      ["UT", "RETURN"].some((name) => inside(mentions.get(name) ?? [], node))
    )
      drop(node);
  // A variable that is never read, or that a loop overwrites without reading it, drops its value too.
  for (const [name, value, within, own] of stored)
    if (
      !inside(mentions.get(name) ?? [], within, own) &&
      (isAnswer(value) ? !LOOP.test(within.type) || inside(answers, value) : unawaited(value).type === "CallExpression")
    )
      drop(value);
  for (const [name, value, by] of overwritten) if (!inside(mentions.get(name) ?? [], by)) drop(value);
  // A function that calls a predicate is as good as one, and so is one that calls that.
  for (let pending = functions, count = 0; pending.length !== count;) {
    count = pending.length;
    pending = pending.filter(([name, node]) => {
      if (!inside(answers, node)) return true;
      helpers.add(name);
      answers.push(...(mentions.get(name) ?? []));
      return false;
    });
  }

  const outermostFirst = [...dropped, ...named].toSorted((a, b) => a.start - b.start || b.end - a.end);
  for (const node of outermostFirst) {
    const line = source.lineAt(node.start);
    const call = unawaited(node);
    if (named.includes(node)) {
      if (helpers.has((node as { name: string }).name))
        edit.appendRight(node.start, `$m_dropEach(${line},`).prependLeft(node.end, ")");
      continue;
    }
    const exercise = call.type === "CallExpression" && calleeName(call) === "UT";
    const helped = call.type === "CallExpression" && helpers.has(dottedPath(call.callee)?.[0] ?? "");
    if (exercise || !(isAnswer(node) || helped || (call.type === "CallExpression" && inside(answers, call)))) continue;
    const verifies =
      call.type === "CallExpression" && call.callee.type === "Identifier" && predicates.has(call.callee.name);
    edit
      .appendRight(node.start, ` $m_drop(${line},${verifies ? -2 : isAnswer(node) ? -1 : "$m_mark()"},(`)
      .prependLeft(node.end, "))");
  }
}

function unawaited(written: Node): Node {
  const node = uncast(written);
  return node.type === "AwaitExpression" ? unawaited(node.argument) : node;
}

/** The variable that a statement sets, and what it is set to. */
function assignmentOf(statement: Node | undefined): [name: string, value: Node] | undefined {
  const node =
    statement?.type === "VariableDeclaration"
      ? statement.declarations[0]
      : statement?.type === "ExpressionStatement"
        ? statement.expression
        : undefined;
  if (node?.type === "VariableDeclarator" && node.id.type === "Identifier" && node.init)
    return [node.id.name, node.init];
  return node?.type === "AssignmentExpression" && node.operator === "=" && node.left.type === "Identifier"
    ? [node.left.name, node.right]
    : undefined;
}

function calleeOf(node: Node): Node | undefined {
  return node.type === "CallExpression" ? node.callee : undefined;
}

/** The local names of the predicates, and of what comes from the project's own files and may call one. */
function importedNames({ program }: Source): { predicates: Set<string>; helpers: Set<string> } {
  const predicates = new Set(PREDICATES);
  const helpers = new Set<string>();
  for (const node of program.body) {
    if (node.type !== "ImportDeclaration") continue;
    for (const part of node.specifiers) {
      if (node.source.value !== "manager") helpers.add(part.local.name);
      else if (part.type === "ImportSpecifier" && PREDICATES.has(literalKey(part.imported, false)!))
        predicates.add(part.local.name);
    }
  }
  return { predicates, helpers };
}
