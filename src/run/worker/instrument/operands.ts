import type MagicString from "magic-string";
import type { Node } from "oxc-parser";
import { PREDICATES } from "../../../model/spec.ts";
import { walk } from "../../../syntax/parse.ts";
import { type Callable, calleeName, isFunction, uncast } from "../../../syntax/nodes.ts";
import { isNameOnly, type TestReading } from "./test-source.ts";
import { ASKING, type ValueUse, valueUses } from "./value-uses.ts";

const CAPTURED = /^(?:Identifier|TemplateLiteral|(?:Member|Call|Await|Binary|Chain|New)Expression)$/;
export const COMPARISON = /^(?:[=!]==?|[<>]=?|in|instanceof)$/;
const EQUALS = new Set(["===", "=="]);

export interface Operand {
  /** Empty for one that is kept only for a diff. */
  text: string;
  /** For the right side of `===`: the id of the left. */
  against?: number | undefined;
  /** Set where a promise is a mistake. In a variable, only the exercise's own is. */
  use?: "call" | "variable" | undefined;
  /** It is no mistake if the promise has this property. */
  key?: string | undefined;
  /** Nor if it is compared with another promise: this is the id of the left side. */
  partner?: number | undefined;
  /** Set for the left side of such a comparison, which is judged when the right side has been seen. */
  awaitsPartner?: true | undefined;
  /** Whether it is a side of a comparison, or an argument of a predicate. */
  side?: boolean | undefined;
  /** Set for the mark that starts a step. The next id marks its end, and its operands come before the id `to`. */
  step?: { text: string; line: number; to: number; answers: boolean };
  ends?: boolean;
}

export interface Steps {
  nodes: Map<Node, "statement" | "answer">;
  lineAt(offset: number): number;
}

/**
 * Wraps each operand of a test in `$m_see(id, operand)`, which gives the operand back. Nothing that is a reference
 * rather than a value is wrapped, so `this`, `typeof`, assignment and optional chains keep their meaning.
 */
export function captureOperands(
  test: Callable,
  reading: TestReading,
  edit: MagicString,
  operands: Operand[],
  steps?: Steps,
): void {
  const references = new Set<Node>();
  const partners = new Map<Node, Node>();
  const uses = new Map<Node, ValueUse>();
  const ids = new Map<Node, number>();
  const guard = (node: Node): void => void references.add(node).add(uncast(node));

  let open: [Node, NonNullable<Operand["step"]>] | undefined;

  walk(test.body!, (node, parent) => {
    const form = steps?.nodes.get(node);
    if (form) {
      const step = { text: reading.show(node), line: steps!.lineAt(node.start), to: 0, answers: form === "answer" };
      const id = operands.push({ text: "", step }, { text: "", ends: true }) - 2;
      edit.appendRight(node.start, ` $m_see(${id + 1},($m_see(${id}),`).prependLeft(node.end, "))");
      open = [node, step];
    }
    if (parent && (isNameOnly(node, parent) || isBinding(node, parent))) return false;
    if (node.type.endsWith("Pattern") || node.type.startsWith("Class") || node.type.startsWith("JSX")) return false;
    // A callback may run very often, so only one that holds the exercise is looked into.
    if (isFunction(node)) return reading.mentions.some((at) => at >= node.start && at < node.end);
    referencesOf(node, references.has(node) || parent?.type === "ChainExpression").forEach(guard);
    for (const use of valueUses(node)) uses.set(use.node, use);
    // The links of an optional chain cannot be wrapped, but what it starts from can.
    const start = node.type === "MemberExpression" && node.optional ? uncast(node.object) : undefined;
    if (start?.type === "CallExpression" && !hasOptional(start)) references.delete(start);

    if (node.type === "BinaryExpression" && EQUALS.has(node.operator) && [node.left, node.right].every(mayBeText)) {
      partners.set(node.left, node.left).set(node.right, node.left);
    }
    const left = partners.get(node);
    const shown = isOperand(node, parent, reading);
    if (!references.has(node) && (shown || left)) {
      const against = left && left !== node ? ids.get(left) : undefined;
      const operand: Operand = {
        text: shown ? reading.show(node) : "",
        against,
        side: isComparing(parent) || undefined,
      };
      const { key, partner } = uses.get(node) ?? {};
      if (shown && uses.has(node)) {
        Object.assign(operand, { use: useOf(node, reading), key });
        if (partner && partner.start < node.start) operand.partner = ids.get(partner);
        else if (partner && isOperand(partner, parent, reading)) operand.awaitsPartner = true;
      }
      ids.set(node, operands.push(operand) - 1);
      if (open && node.end <= open[0].end) open[1].to = operands.length;
      edit.appendRight(node.start, ` $m_see(${operands.length - 1},(`).prependLeft(node.end, "))");
    }
    const asked = node.type === "CallExpression" && ASKING.has(calleeName(node)!) ? node.arguments[0] : undefined;
    if (asked && (isFunction(asked) || asked.type === "Identifier"))
      edit.appendRight(asked.start, "$m_asked((").prependLeft(asked.end, "))");
    return true;
  });
}

function isComparing(node: Node | undefined): boolean {
  if (node?.type === "CallExpression")
    return node.callee.type === "Identifier" && (PREDICATES.has(node.callee.name) || node.callee.name === "expect");
  return node?.type === "BinaryExpression" && COMPARISON.test(node.operator);
}

function hasOptional(node: Node): boolean {
  return chainFrom(node, () => true).some((link) => "optional" in link && link.optional);
}

function useOf(node: Node, reading: TestReading): Operand["use"] {
  if (node.type === "Identifier") return reading.awaited.has(node.name) ? undefined : "variable";
  return node.type === "CallExpression" || reading.placeholderOf(node) === "UT" ? "call" : undefined;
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
      return !COMPARISON.test(node.operator);
    case "CallExpression":
      return reading.placeholderOf(uncast(node.callee)) !== "on" && !isComparing(node) && calleeName(node) !== "verify";
    case "NewExpression":
      return reading.placeholderOf(uncast(node.callee)) === "UT";
    default:
      return true;
  }
}
