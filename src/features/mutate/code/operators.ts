import type { Node } from "oxc-parser";

type Operation = Node & { type: "BinaryExpression" | "LogicalExpression" | "AssignmentExpression" };

const ARITHMETIC: Record<string, string[]> = { "+": ["-"], "-": ["+"], "*": ["/"], "/": ["*"], "%": ["*"] };
const EQUALITY: Record<string, string[]> = {
  "<": ["<=", ">="],
  "<=": ["<", ">"],
  ">": [">=", "<="],
  ">=": [">", "<"],
  "==": ["!="],
  "!=": ["=="],
  "===": ["!=="],
  "!==": ["==="],
};
const LOGICAL: Record<string, string[]> = { "&&": ["||"], "||": ["&&"], "??": ["&&"] };
const ASSIGNMENT: Record<string, string[]> = {
  "+=": ["-="],
  "-=": ["+="],
  "*=": ["/="],
  "/=": ["*="],
  "%=": ["*="],
  "<<=": [">>="],
  ">>=": ["<<="],
  "&=": ["|="],
  "|=": ["&="],
};
const LOGICAL_ASSIGNMENT: Record<string, string[]> = { "&&=": ["||="], "||=": ["&&="], "??=": ["&&="] };

/** Finds the first token after any white space, closing brackets and comments. */
const BEFORE_OPERATOR = /^(?:[\s)]|\/\*[^]*?\*\/|\/\/.*)*/;

/** Where the operator is that follows an operand. */
export function operatorAfter(operand: Node, parent: Node, text: string): number {
  return operand.end + BEFORE_OPERATOR.exec(text.slice(operand.end, parent.end))![0].length;
}

export function isComparison(node: Node): boolean {
  return node.type === "BinaryExpression" && node.operator in EQUALITY;
}

/** The name of the mutator for an operation, and the operation with each of its other operators. */
export function swappedOperators(node: Operation, text: string): [mutator: string, replacements: string[]] {
  const [mutator, table] = tableFor(node);
  return [mutator, (table[node.operator] ?? []).map((operator) => withOperator(node, operator, text))];
}

function tableFor(node: Operation): [mutator: string, table: Record<string, string[]>] {
  if (node.type === "LogicalExpression") return ["LogicalOperator", LOGICAL];
  if (node.type === "AssignmentExpression")
    return ["AssignmentOperator", isText(node.right) ? LOGICAL_ASSIGNMENT : { ...ASSIGNMENT, ...LOGICAL_ASSIGNMENT }];
  if (isComparison(node)) return ["EqualityOperator", EQUALITY];
  const nearest = node.left.type === "BinaryExpression" ? node.left.right : node.left;
  return ["ArithmeticOperator", isText(nearest) || isText(node.right) ? {} : ARITHMETIC];
}

function isText(node: Node): boolean {
  return node.type === "TemplateLiteral" || (node.type === "Literal" && typeof node.value === "string");
}

function withOperator(node: Operation, operator: string, text: string): string {
  const { left, right } = node;
  const at = operatorAfter(left, node, text);
  let before = text.slice(node.start, at);
  let after = text.slice(at + node.operator.length, node.end);
  // The new operator may bind more tightly than those in its operands.
  if (left.type === "LogicalExpression" && left.start === node.start)
    before = `(${text.slice(left.start, left.end)})${text.slice(left.end, at)}`;
  if (node.type === "LogicalExpression" && right.type === "LogicalExpression" && right.end === node.end)
    after = ` (${text.slice(right.start, right.end)})`;
  return before + operator + (/^[-+/]/.test(after) ? " " : "") + after;
}
