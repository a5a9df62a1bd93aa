import type { Node } from "oxc-parser";
import { calleeName, dottedPath, literalKey, uncast } from "../../../syntax/nodes.ts";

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

/** The children in whose place a promise would be a mistake, and one that raises no error. */
export function valueUses(node: Node): ValueUse[] {
  const alone = (...nodes: (Node | null | undefined)[]): ValueUse[] =>
    nodes.flatMap((one) => (one ? sourcesOf(one).map((source) => ({ node: source })) : []));
  const pair = (a: Node, b: Node): ValueUse[] => [
    ...sourcesOf(a).map((source) => ({ node: source, partner: uncast(b) })),
    ...sourcesOf(b).map((source) => ({ node: source, partner: uncast(a) })),
  ];
  switch (node.type) {
    case "BinaryExpression":
      if (EQUALITY.test(node.operator)) return pair(node.left, node.right);
      if (node.operator === "in") return [{ node: uncast(node.right), key: literalKey(node.left, true) }];
      if (node.operator !== "instanceof") return alone(node.left, node.right);
      return /Promise|^Object$/.test(dottedPath(node.right)?.at(-1) ?? "Promise") ? [] : alone(node.left);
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
    case "CallExpression": {
      const [a, b] = node.arguments;
      const name = calleeName(node);
      if (name === "eq" && a && b) return pair(a, b);
      return CONVERTING.test(dottedPath(node.callee)?.join(".") ?? "") || name === "test" ? alone(a) : [];
    }
    default:
      return [];
  }
}

/** The expressions that a value may come from. */
function sourcesOf(written: Node): Node[] {
  const node = uncast(written);
  if (node.type === "LogicalExpression") return [node.left, node.right].flatMap(sourcesOf);
  return node.type === "ConditionalExpression" ? [node.consequent, node.alternate].flatMap(sourcesOf) : [node];
}
