import type MagicString from "magic-string";
import type { Node, Program } from "oxc-parser";
import { PREDICATES } from "../../model/spec.ts";
import { type Source, walk } from "../../source/parse.ts";
import { type Callable, calleeName, isFunction, literalKey, uncast } from "../../source/syntax.ts";

const LIBRARY = /^(?:bun:test|vitest|chai|(?:node:)?assert(?:\/strict)?)$/;
/** Chai's assertions that are properties. */
const GETTER = /^(?:true|false|null|undefined|NaN|ok|exist|empty|finite|extensible|sealed|frozen|arguments)$/;

/** What a statement that starts with a name does: `own` is `verify` or a predicate. */
export type Verifiers = Map<string, "own" | "expect" | "assert" | "types">;

export function verifiersIn({ body }: Program): Verifiers {
  const names: Verifiers = new Map([
    ["expectTypeOf", "types"],
    ["assertType", "types"],
  ]);
  for (const node of body) {
    if (node.type !== "ImportDeclaration") continue;
    const from = node.source.value;
    for (const part of node.specifiers) {
      const name = part.type === "ImportSpecifier" ? literalKey(part.imported, false)! : "";
      if (from === "manager" && (name === "verify" || PREDICATES.has(name))) names.set(part.local.name, "own");
      else if (!LIBRARY.test(from)) continue;
      else if (name === "expect") names.set(part.local.name, "expect");
      else if (name === "assert" || from.includes("assert")) names.set(part.local.name, "assert");
    }
  }
  return names;
}

/** The links of `await a(b).c()`, from `a` on. */
function linksOf(written: Node): Node[] {
  const node = uncast(written);
  if (node.type === "AwaitExpression") return linksOf(node.argument);
  const inner =
    node.type === "CallExpression" ? node.callee : node.type === "MemberExpression" ? node.object : undefined;
  return inner ? [...linksOf(inner), node] : [node];
}

function verifierOf(node: Node, names: Verifiers): ReturnType<Verifiers["get"]> {
  const [root, next] = linksOf(node);
  const kind = root!.type === "Identifier" && next ? names.get(root!.name) : undefined;
  // `expect.extend(…)` checks nothing.
  return kind === "expect" && next!.type !== "CallExpression" ? undefined : kind;
}

/** Wraps each assertion of another library in `$m_checked(whole, …)`. One that is not whole names no matcher, or calls none. */
export function markAssertions({ program }: Source, end: number, edit: MagicString): void {
  const names = verifiersIn(program);
  if (![...names.values()].some((kind) => kind === "expect" || kind === "assert")) return;
  walk(program, (node, parent) => {
    if (parent && node.start >= end) return false;
    const stands =
      parent?.type === "ExpressionStatement" || (parent?.type === "ArrowFunctionExpression" && parent.body === node);
    const kind = stands && verifierOf(node, names);
    if (kind !== "expect" && kind !== "assert") return true;
    const links = linksOf(node);
    const last = links.at(-1)!;
    const whole =
      last.type === "MemberExpression"
        ? kind === "expect" && links.length > 3 && GETTER.test(literalKey(last.property, last.computed) ?? "")
        : kind === "assert" || links.length > 2;
    edit.appendRight(node.start, ` $m_checked(${whole},(`).prependLeft(node.end, "))");
    return true;
  });
}

/** The places at which a test can fail by itself: its verification statements, and each part of what it answers. */
export function stepsOf({ body }: Callable, names: Verifiers): Map<Node, "statement" | "answer"> {
  const steps = new Map<Node, "statement" | "answer">();
  const answer = (written: Node): void => {
    const node = uncast(written);
    if (node.type === "LogicalExpression" && node.operator === "&&") [node.left, node.right].forEach(answer);
    else if (verifierOf(node, names) || (node.type === "CallExpression" && calleeName(node) === "forEach"))
      steps.set(node, "statement");
    else if (node.type !== "Identifier" && node.type !== "Literal") steps.set(node, "answer");
  };
  if (body!.type !== "BlockStatement") answer(body!);
  else
    walk(body!, (node) => {
      if (node.type === "ReturnStatement" && node.argument) answer(node.argument);
      if (node.type === "ExpressionStatement" && (verifierOf(node.expression, names) ?? "types") !== "types")
        steps.set(node.expression, "statement");
      return !isFunction(node);
    });
  return steps;
}

/** Whether a test has checks that only the compiler makes, and whether it has no others. */
export function typeChecksOf(test: Callable, text: string, names: Verifiers): "some" | "only" | undefined {
  const body = test.body!;
  if (!/\b(?:expectTypeOf|assertType)\b|@ts-expect-error/.test(text.slice(test.start, test.end))) return undefined;
  if (body.type !== "BlockStatement") return verifierOf(body, names) === "types" ? "only" : "some";
  let runs = false;
  walk(body, (node) => {
    runs ||=
      node.type === "ThrowStatement" || (node.type === "Identifier" && (names.get(node.name) ?? "types") !== "types");
  });
  const answers = body.body.some((node) => node.type === "ReturnStatement" && node.argument);
  return runs || answers || stepsOf(test, names).size > 0 ? "some" : "only";
}

/** Tells each call of `snapshot` its line, which a tail call would keep out of a stack trace. Make this edit last. */
export function placeSnapshots({ program, text, lineAt }: Source, end: number, edit: MagicString): void {
  if (!text.includes("snapshot") || verifiersIn(program).get("snapshot") !== "own") return;
  walk(program, (node, parent) => {
    if (node.type === "CallExpression" && node.callee.type === "Identifier" && node.callee.name === "snapshot")
      edit.appendRight(node.start, ` $m_here(${lineAt(node.start)},`).prependLeft(node.callee.end, ")");
    return !parent || node.start < end;
  });
}
