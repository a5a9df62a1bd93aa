import type { Node } from "oxc-parser";
import { isFunction, uncast } from "./nodes.ts";

/** A stretch of source, by its offsets. */
export interface Span {
  start: number;
  end: number;
}

/** A place where the code goes one of several ways. Each way, or arm, has a counter. */
export interface Decision {
  /**
   * `condition` is the test of an `if`, and `optional` the value before `?.`. Each has two arms, with one span.
   * `operands` and `cases` have a span for each arm.
   */
  form: "condition" | "optional" | "operands" | "cases";
  start: number;
  arms: Span[];
  /** The name that a default value gives to its function or class. */
  names?: string | undefined;
}

/** The decision that a node makes, as Istanbul counts them. Istanbul leaves out `?.`. */
export function decisionAt(node: Node, parent: Node | undefined): Decision | undefined {
  const { start } = node;
  switch (node.type) {
    case "IfStatement":
      return { form: "condition", start, arms: [node.test, node.test] };
    case "ConditionalExpression":
      return { form: "operands", start, arms: [node.consequent, node.alternate] };
    case "LogicalExpression":
      return parent?.type === "LogicalExpression" ? undefined : { form: "operands", start, arms: operandsOf(node) };
    case "AssignmentPattern":
      return { form: "operands", start, arms: [node.right], names: nameGivenBy(node) };
    case "SwitchStatement":
      return { form: "cases", start, arms: node.cases.map(bodyOf) };
    case "MemberExpression":
      return node.optional ? { form: "optional", start, arms: [node.object, node.object] } : undefined;
    case "CallExpression":
      // A counter around the method of `object.method?.()` would take its receiver away.
      if (!node.optional || uncast(node.callee).type === "MemberExpression") return undefined;
      return { form: "optional", start, arms: [node.callee, node.callee] };
    default:
      return undefined;
  }
}

function operandsOf(chain: Node): Node[] {
  const operands: Node[] = [];
  const pending = [chain];
  while (pending.length > 0) {
    const node = pending.pop()!;
    if (node.type === "LogicalExpression") pending.push(node.right, node.left);
    else operands.push(node);
  }
  return operands;
}

function bodyOf({ consequent, end }: Node & { type: "SwitchCase" }): Span {
  return { start: consequent[0]?.start ?? end, end };
}

function nameGivenBy({ left, right }: Node & { type: "AssignmentPattern" }): string | undefined {
  const value = uncast(right);
  return left.type === "Identifier" && (isFunction(value) || value.type === "ClassExpression") ? left.name : undefined;
}
