import type { Node, Program } from "oxc-parser";
import { type Callable, dottedPath, isFunction } from "./nodes.ts";

/** The function that holds all of a script: the one that is called at once, or the factory of a UMD wrapper. */
export function wrapperOf({
  body,
}: Program): { body: Node[]; start: number; factory: Callable | undefined } | undefined {
  const [only, other] = body.filter(
    (node) => node.type !== "EmptyStatement" && !("directive" in node && node.directive),
  );
  if (other || only?.type !== "ExpressionStatement") return undefined;
  const call = only.expression.type === "UnaryExpression" ? only.expression.argument : only.expression;
  if (call.type !== "CallExpression") return undefined;
  const { callee } = call;
  const bound =
    callee.type === "MemberExpression" && ["call", "apply"].includes(dottedPath(callee.property)?.[0] ?? "");
  const called = bound ? callee.object : callee;
  if (!isFunction(called)) return undefined;
  const factory = call.arguments.findLast(isFunction);
  const block = (factory ?? called).body;
  return block?.type === "BlockStatement" ? { body: block.body, start: block.start + 1, factory } : undefined;
}
