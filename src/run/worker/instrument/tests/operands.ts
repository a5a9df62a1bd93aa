import type MagicString from "magic-string";
import type { Node } from "oxc-parser";
import { PREDICATES } from "../../../../model/spec.ts";
import { walk } from "../../../../syntax/parse.ts";
import { type Callable, calleeName, isFunction, uncast } from "../../../../syntax/nodes.ts";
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
  const capture = new OperandCapture(reading, edit, operands);
  walk(test.body!, (node, parent) => {
    const form = steps?.nodes.get(node);
    if (form) capture.markStep(node, steps!.lineAt(node.start), form);
    if (parent && (isNameOnly(node, parent) || isBinding(node, parent))) return false;
    if (node.type.endsWith("Pattern") || node.type.startsWith("Class") || node.type.startsWith("JSX")) return false;
    // A callback may run very often, so its operands are captured only if it holds the exercise.
    if (isFunction(node)) return reading.mentions.some((at) => at >= node.start && at < node.end);
    capture.noteChildren(node, parent);
    capture.wrap(node, parent);
    const asked = node.type === "CallExpression" && ASKING.has(calleeName(node)!) ? node.arguments[0] : undefined;
    if (asked && (isFunction(asked) || asked.type === "Identifier"))
      edit.appendRight(asked.start, "$m_asked((").prependLeft(asked.end, "))");
    return true;
  });
}

/** The state of one walk over a test, from parents to children. */
class OperandCapture {
  readonly #reading: TestReading;
  readonly #edit: MagicString;
  readonly #operands: Operand[];
  /** The nodes that must not be wrapped. */
  readonly #references = new Set<Node>();
  /** For each side of an `===` that may compare two strings: its left side. */
  readonly #leftSides = new Map<Node, Node>();
  readonly #uses = new Map<Node, ValueUse>();
  readonly #ids = new Map<Node, number>();
  #lastStep: { node: Node; step: NonNullable<Operand["step"]> } | undefined;

  constructor(reading: TestReading, edit: MagicString, operands: Operand[]) {
    this.#reading = reading;
    this.#edit = edit;
    this.#operands = operands;
  }

  markStep(node: Node, line: number, form: "statement" | "answer"): void {
    const step = { text: this.#reading.show(node), line, to: 0, answers: form === "answer" };
    const id = this.#operands.length;
    this.#operands.push({ text: "", step }, { text: "", ends: true });
    this.#edit.appendRight(node.start, ` $m_see(${id + 1},($m_see(${id}),`).prependLeft(node.end, "))");
    this.#lastStep = { node, step };
  }

  /** Records how a node uses its children, before the walk reaches them. */
  noteChildren(node: Node, parent: Node | undefined): void {
    const isReference = this.#references.has(node) || parent?.type === "ChainExpression";
    for (const child of referencesOf(node, isReference)) this.#references.add(child).add(uncast(child));
    for (const use of valueUses(node)) this.#uses.set(use.node, use);
    // The links of an optional chain cannot be wrapped, but the call that it starts from can.
    const start = node.type === "MemberExpression" && node.optional ? uncast(node.object) : undefined;
    if (start?.type === "CallExpression" && !hasOptional(start)) this.#references.delete(start);
    if (node.type === "BinaryExpression" && EQUALS.has(node.operator) && [node.left, node.right].every(mayBeText))
      this.#leftSides.set(node.left, node.left).set(node.right, node.left);
  }

  wrap(node: Node, parent: Node | undefined): void {
    const left = this.#leftSides.get(node);
    const isShown = isOperand(node, parent, this.#reading);
    if (this.#references.has(node) || !(isShown || left)) return;
    const id = this.#operands.length;
    this.#operands.push({
      text: isShown ? this.#reading.show(node) : "",
      against: left && left !== node ? this.#ids.get(left) : undefined,
      side: isComparing(parent) || undefined,
      ...(isShown && this.#promiseRules(node, parent)),
    });
    this.#ids.set(node, id);
    if (this.#lastStep && node.end <= this.#lastStep.node.end) this.#lastStep.step.to = id + 1;
    this.#edit.appendRight(node.start, ` $m_see(${id},(`).prependLeft(node.end, "))");
  }

  /** The fields that say whether a promise in this place is a mistake. */
  #promiseRules(node: Node, parent: Node | undefined): Partial<Operand> {
    if (!this.#uses.has(node)) return {};
    const { key, partner } = this.#uses.get(node)!;
    const rules = { use: useOf(node, this.#reading), key };
    if (partner && partner.start < node.start) return { ...rules, partner: this.#ids.get(partner) };
    return partner && isOperand(partner, parent, this.#reading) ? { ...rules, awaitsPartner: true } : rules;
  }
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
    if (link.type === "MemberExpression") link = uncast(link.object);
    else link = link.type === "CallExpression" ? uncast(link.callee) : undefined;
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
