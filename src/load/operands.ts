import type MagicString from "magic-string";
import type { Node } from "oxc-parser";
import { walk } from "../source/parse.ts";
import { type Callable, isFunction, uncast } from "../source/syntax.ts";
import { isNameOnly, type TestReading } from "./test-source.ts";

const CAPTURED = /^(?:Identifier|TemplateLiteral|(?:Member|Call|Await|Binary|Chain|New)Expression)$/;
const EQUALS = new Set(["===", "=="]);

/**
 * Wraps each operand of a test in `see(id, operand)`, which gives the operand back. Nothing that is a reference
 * rather than a value is wrapped, so `this`, `typeof`, assignment and optional chains keep their meaning.
 * `texts` gains the text of each id; it is empty for an operand that is kept only for a diff.
 */
export function captureOperands(
  test: Callable,
  reading: TestReading,
  edit: MagicString,
  see: string,
  texts: string[],
): void {
  const references = new Set<Node>();
  const partners = new Map<Node, Node>();
  const ids = new Map<Node, number>();
  const guard = (node: Node): void => void references.add(node).add(uncast(node));

  walk(test.body!, (node, parent) => {
    if (parent && (isNameOnly(node, parent) || isBinding(node, parent))) return false;
    if (node.type.endsWith("Pattern") || node.type.startsWith("Class") || node.type.startsWith("JSX")) return false;
    // A callback may run very often, so only one that holds the exercise is looked into.
    if (isFunction(node)) return reading.mentions.some((at) => at >= node.start && at < node.end);
    referencesOf(node, references.has(node) || parent?.type === "ChainExpression").forEach(guard);

    if (node.type === "BinaryExpression" && EQUALS.has(node.operator) && [node.left, node.right].every(mayBeText)) {
      partners.set(node.left, node.left).set(node.right, node.left);
    }
    const left = partners.get(node);
    const shown = isOperand(node, parent, reading);
    if (references.has(node) || !(shown || left)) return true;
    const id = texts.push(shown ? reading.show(node) : "") - 1;
    ids.set(node, id);
    const against = left && left !== node ? ids.get(left) : undefined;
    edit
      .appendRight(node.start, ` ${see}(${id},(`)
      .prependLeft(node.end, against === undefined ? "))" : `),${against})`);
    return true;
  });
}

function mayBeText(node: Node): boolean {
  return node.type === "Literal" ? typeof node.value === "string" : !isFunction(uncast(node));
}

function isBinding(node: Node, parent: Node): boolean {
  if (parent.type === "VariableDeclarator") return parent.id === node;
  if (parent.type === "CatchClause") return parent.param === node;
  if (parent.type === "Property") return parent.shorthand;
  if (isFunction(parent)) return parent.body !== node;
  return parent.type === "MetaProperty" || ("label" in parent && parent.label === node);
}

/** The children that have to stay as they are. */
function referencesOf(node: Node, isReference: boolean): Node[] {
  switch (node.type) {
    case "CallExpression":
      return [node.callee];
    case "NewExpression":
      return chainFrom(node.callee, () => true);
    case "TaggedTemplateExpression":
      return [node.tag, node.quasi];
    case "ChainExpression":
      return chainFrom(node.expression, (link) => "optional" in link);
    case "AssignmentExpression":
    case "ForInStatement":
    case "ForOfStatement":
      return [node.left];
    case "UpdateExpression":
      return [node.argument];
    case "UnaryExpression":
      return node.operator === "delete" || (node.operator === "typeof" && uncast(node.argument).type === "Identifier")
        ? [node.argument]
        : [];
    case "AwaitExpression":
      return [node.argument];
    case "MemberExpression":
      // `Math` in `Math.max(…)` explains nothing.
      return isReference && node.object.type === "Identifier" && /^[A-Z][a-z]|^JSON$|^console$/.test(node.object.name)
        ? [node.object]
        : [];
    default:
      return [];
  }
}

/** The links of `a.b().c`, from the last one inwards. */
function chainFrom(last: Node, belongs: (link: Node) => boolean): Node[] {
  const links: Node[] = [];
  for (let link: Node | undefined = uncast(last); link && belongs(link);) {
    links.push(link);
    const inner: Node | undefined =
      link.type === "MemberExpression" ? link.object : link.type === "CallExpression" ? link.callee : undefined;
    link = inner && uncast(inner);
  }
  return links;
}

function isOperand(node: Node, parent: Node | undefined, reading: TestReading): boolean {
  if (!CAPTURED.test(node.type) || parent?.type === "ExpressionStatement") return false;
  switch (node.type) {
    case "Identifier":
      return (
        !/^(?:undefined|NaN|Infinity)$/.test(node.name) &&
        !(parent && parent.type === "MemberExpression" && reading.placeholderOf(parent))
      );
    case "TemplateLiteral":
      return node.expressions.length > 0;
    case "BinaryExpression":
      return !/^(?:[=!]==?|[<>]=?|in|instanceof)$/.test(node.operator);
    case "CallExpression":
      return (
        reading.placeholderOf(uncast(node.callee)) !== "on" &&
        !(node.callee.type === "Identifier" && /^(?:eq|raises|throws|succeeds)$/.test(node.callee.name))
      );
    case "NewExpression":
      return reading.placeholderOf(uncast(node.callee)) === "UT";
    default:
      return true;
  }
}
