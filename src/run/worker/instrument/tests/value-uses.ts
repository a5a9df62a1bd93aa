import type { Node } from "oxc-parser";
import { calleeName, dottedPath, literalKey, uncast } from "../../../../syntax/nodes.ts";

const EQUALITY = /^[=!]==?$/;
/** Built-in functions that make nothing useful of a promise. */
const CONVERTING =
  /^(?:Boolean|String|Number|isNaN|isFinite|parse(?:Int|Float)|(?:Number|Math|JSON)\.\w+|Array\.(?:isArray|from)|Object\.(?:keys|values|entries|hasOwn))$/;

/** The array methods that take their callback's result for an answer. */
export const ASKING: ReadonlySet<string> = new Set(
  "every some filter find findIndex findLast findLastIndex".split(" "),
);

/** A child whose value a node uses: for the property `key`, or to compare it with `partner`. */
export interface ValueUse {
  node: Node;
  key?: string | undefined;
  partner?: Node;
}

/** The children in whose place a promise would be a silent mistake. */
export function valueUses(node: Node): ValueUse[] {
  switch (node.type) {
    case "BinaryExpression":
      return usesOfBinary(node);
    case "UnaryExpression":
      return node.operator === "void" ? [] : alone(node.argument);
    case "LogicalExpression":
      return node.operator === "??" ? [] : alone(node.left);
    case "ConditionalExpression":
    case "IfStatement":
    case "WhileStatement":
      return alone(node.test);
    case "TemplateLiteral":
      return alone(...node.expressions);
    case "SpreadElement":
      return alone(node.argument);
    case "VariableDeclarator":
      return node.id.type === "ObjectPattern" ? alone(node.init) : [];
    case "MemberExpression":
      return [{ node: uncast(node.object), key: literalKey(node.property, node.computed) }];
    case "CallExpression":
      return usesOfCall(node);
    default:
      return [];
  }
}

function usesOfBinary({ operator, left, right }: Node & { type: "BinaryExpression" }): ValueUse[] {
  if (EQUALITY.test(operator)) return pair(left, right);
  if (operator === "in") return [{ node: uncast(right), key: literalKey(left, true) }];
  if (operator !== "instanceof") return alone(left, right);
  return /Promise|^Object$/.test(dottedPath(right)?.at(-1) ?? "Promise") ? [] : alone(left);
}

function usesOfCall(node: Node & { type: "CallExpression" }): ValueUse[] {
  const [a, b] = node.arguments;
  const name = calleeName(node);
  if (name === "eq" && a && b) return pair(a, b);
  return CONVERTING.test(dottedPath(node.callee)?.join(".") ?? "") || name === "test" ? alone(a) : [];
}

function alone(...nodes: (Node | null | undefined)[]): ValueUse[] {
  return nodes.flatMap((one) => (one ? sourcesOf(one).map((source) => ({ node: source })) : []));
}

function pair(a: Node, b: Node): ValueUse[] {
  return [
    ...sourcesOf(a).map((source) => ({ node: source, partner: uncast(b) })),
    ...sourcesOf(b).map((source) => ({ node: source, partner: uncast(a) })),
  ];
}

/** The expressions that a value may come from. */
function sourcesOf(written: Node): Node[] {
  const node = uncast(written);
  if (node.type === "LogicalExpression") return [node.left, node.right].flatMap(sourcesOf);
  return node.type === "ConditionalExpression" ? [node.consequent, node.alternate].flatMap(sourcesOf) : [node];
}
