// Finds the code that a comment is about.
import type { Comment, Node } from "oxc-parser";
import { dottedPath, isFunction, uncast, unexport } from "../../../syntax/nodes.ts";
import { type Source, walk } from "../../../syntax/parse.ts";
import type { Remark } from "./remarks.ts";

const LOGS = /^console\.(?:log|info|debug|warn|error|dir)$/;
const ASSERTION = /^(?:await )?(?:assert(?:[A-Z]\w*)?|expect|console\.assert)\b/;
const STATEMENT = /(?<!Block|Empty)Statement$|^VariableDeclaration$|^Export(?:Named|Default)Declaration$/;

/** A statement, the expression that an arrow function returns, or a call in the middle of a chain. */
export interface Spot {
  node: Node;
  /** Whether it is in a `try` block, whose `catch` must still receive a thrown error. */
  tried: boolean;
}

/** The code before a comment. */
export interface Before {
  /** The offset at which that code ends. */
  end: number;
  sameLine: boolean;
  /** Whether a blank line is between the code and the comment. */
  apart: boolean;
  /** Whether another comment is between them. */
  commented: boolean;
}

export class Spots {
  /** The statements that call `assert` or `expect`. */
  readonly assertions: Node[] = [];
  /** The nodes that already have a stated result. */
  readonly claimed = new Set<Node>();
  readonly #source: Source;
  readonly #byEnd = new Map<number, Spot>();
  readonly #byStart = new Map<number, Spot>();

  constructor(source: Source) {
    this.#source = source;
    const tries: Node[] = [];
    const optionalChains: Node[] = [];
    walk(source.program, (node, parent) => {
      if (node.type === "TryStatement" && node.handler) tries.push(node.block);
      if (node.type === "ChainExpression") optionalChains.push(node);
      const contains = ({ start, end }: Node): boolean => start <= node.start && node.end <= end;
      const spot = (): Spot => ({ node, tried: tries.some(contains) });
      if (isArrowResult(node, parent)) this.#addResult(spot());
      else if (isWholeStatement(node, parent)) this.#addStatement(spot(), parent);
      else if (isLinkOfChain(node, parent) && !optionalChains.some(contains)) this.#addResult(spot());
    });
  }

  #addResult(spot: Spot): void {
    const { end } = spot.node;
    this.#byEnd.getOrInsert(end, spot);
    if (this.#source.text[end] === ",") this.#byEnd.getOrInsert(end + 1, spot);
  }

  #addStatement(spot: Spot, parent: Node | undefined): void {
    const { node } = spot;
    // Without semicolons, a statement ends where the last statement inside it ends. The inner one is meant.
    if (!this.#byEnd.has(node.end) || !isFunction(parent)) this.#byEnd.set(node.end, spot);
    this.#byStart.getOrInsert(node.start, spot);
    if (node.type === "ExpressionStatement" && ASSERTION.test(this.#source.text.slice(node.start, node.end)))
      this.assertions.push(node);
  }

  /** The code that a remark is about, if that is clear. `last` is the remark's last comment. */
  find(remark: Remark, before: Before, last: Comment): Spot | undefined {
    const previous = this.#byEnd.get(before.end);
    if (remark.marker === "arrow" || remark.variable) return previous;
    if (before.sameLine) {
      const isAboutIt = this.#isFree(previous) || remark.marker === "word" || repeatsLiteral(remark, previous);
      return isAboutIt ? previous : undefined;
    }

    return this.#onOtherLine(remark, before, previous, last);
  }

  /** A remark on a line of its own is about the code above it, or else about the code below it. */
  #onOtherLine(remark: Remark, before: Before, previous: Spot | undefined, last: Comment): Spot | undefined {
    const isDetached = (before.apart && !remark.printed) || (before.commented && remark.marker === "none");
    const continuesSeries = remark.printed && remark.force === "firm" && before.commented && !before.apart;
    const behind = (this.#isFree(previous) || continuesSeries) && !isDetached ? previous : undefined;
    const ahead = remark.marker === "word" ? this.#onLineAfter(last) : undefined;
    return ahead && (remark.ahead || !this.#isFree(behind) || before.apart) ? ahead : behind;
  }

  #onLineAfter(comment: Comment): Spot | undefined {
    const { text, lineAt } = this.#source;
    const next = this.#byStart.get(comment.end + text.slice(comment.end).search(/\S|$/));
    return this.#isFree(next) && lineAt(next!.node.start) === lineAt(comment.end) + 1 ? next : undefined;
  }

  #isFree(spot: Spot | undefined): boolean {
    return !!spot && !this.claimed.has(spot.node) && computesSomething(spot.node);
  }
}

function isArrowResult(node: Node, parent: Node | undefined): boolean {
  return parent?.type === "ArrowFunctionExpression" && parent.body === node && node.type !== "BlockStatement";
}

function isLinkOfChain(node: Node, parent: Node | undefined): boolean {
  return node.type === "CallExpression" && parent?.type === "MemberExpression" && parent.object === node;
}

/** `const pair = [0, 1]; // [0, 1]` states a value. In `const wait = 5000; // 5`, the number may be in other units. */
function repeatsLiteral({ value }: Remark, spot: Spot | undefined): boolean {
  const written = spot && valueOf(spot.node)?.type;
  if (value?.form === "list") return written === "ArrayExpression";
  return value?.form === "braces" && written === "ObjectExpression";
}

function isWholeStatement(node: Node, parent: Node | undefined): boolean {
  if (!STATEMENT.test(node.type) || parent?.type.startsWith("Export")) return false;
  return !(node.type === "VariableDeclaration" && parent?.type.startsWith("For"));
}

/** Finds the code before the comment with this index. */
export function codeBefore({ comments, text }: Source, index: number): Before {
  const { start } = comments[index]!;
  let end = text.slice(0, start).trimEnd().length;
  let at = index;
  while (at > 0 && comments[at - 1]!.end >= end) {
    at--;
    end = text.slice(0, comments[at]!.start).trimEnd().length;
  }
  const gap = text.slice(end, start);
  return { end, sameLine: !gap.includes("\n"), apart: /\n[ \t]*\n/.test(gap), commented: at < index };
}

/** A declaration that only spells out a value has no result to state. */
function computesSomething(statement: Node): boolean {
  const node = unexport(statement);
  if (node.type !== "VariableDeclaration") return node.type.endsWith("Statement") || node.type.endsWith("Expression");
  const init = node.declarations.at(-1)!.init;
  return !!init && /^(?:Call|New|Await|Member|Chain|TaggedTemplate)Expression$/.test(uncast(init).type);
}

/** The expression whose value is the result of a statement. */
export function valueOf(statement: Node): Node | null | undefined {
  const node = unexport(statement);
  if (node.type === "VariableDeclaration") return node.declarations.at(-1)!.init;
  if (node.type === "ExpressionStatement") return node.expression;
  if (node.type === "ReturnStatement") return node.argument;
  return /Statement$|Declaration$/.test(node.type) ? undefined : node;
}

export function isLog(statement: Node): boolean {
  const value = valueOf(statement);
  return value?.type === "CallExpression" && LOGS.test(dottedPath(value.callee)?.join(".") ?? "");
}

/** The variables that a call may change in place: the `a` of `a.push(1)`, or of `sort(a)`. */
export function changedBy(statement: Node): string[] {
  const call = statement.type === "ExpressionStatement" ? statement.expression : undefined;
  if (call?.type !== "CallExpression") return [];
  const receiver = call.callee.type === "MemberExpression" ? call.callee.object : undefined;
  return [receiver, ...call.arguments].flatMap((node) => (node?.type === "Identifier" ? node.name : []));
}
