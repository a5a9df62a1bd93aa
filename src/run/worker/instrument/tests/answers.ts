import type { Node } from "oxc-parser";
import { PREDICATES } from "../../../../model/spec.ts";
import { type Source, walk } from "../../../../syntax/parse.ts";
import { calleeName, declaredBy, isFunction, requiredBy, uncast } from "../../../../syntax/nodes.ts";
import { COMPARISON } from "./operands.ts";
import { managerImports } from "./steps.ts";

/** Methods that are called for their answer. */
const QUESTIONS = new Set(["every", "some", "has", "test", "includes", "startsWith", "endsWith", "isArray"]);

export function unawaited(written: Node): Node {
  const node = uncast(written);
  return node.type === "AwaitExpression" ? unawaited(node.argument) : node;
}

/** Tells which expressions of a spec may give an answer. */
export class Answers {
  readonly #predicates: Set<string>;
  /** What is imported, and the functions that use that. Other code is left alone, as it may be run elsewhere as text. */
  readonly #helpers = new Set<string>();
  /** The offsets at which each name is mentioned. */
  readonly #mentions = new Map<string, number[]>();

  constructor({ program }: Source, end: number) {
    const imports = [...managerImports(program)];
    this.#predicates = new Set(imports.filter(([, name]) => PREDICATES.has(name)).map(([local]) => local));
    let functions: { name: string; node: Node }[] = [];
    walk(program, (node, parent) => {
      if (parent && node.start >= end) return false;
      if (node.type === "Identifier" && !this.#mentions.get(node.name)?.push(node.start))
        this.#mentions.set(node.name, [node.start]);
      const isRequired =
        node.type === "VariableDeclaration" && node.declarations.some(({ init }) => init && requiredBy(init));
      if (node.type === "ImportDeclaration" || isRequired) for (const name of declaredBy(node)) this.#helpers.add(name);
      const id = isFunction(node) && (parent?.type === "VariableDeclarator" ? parent.id : node.id);
      if (id && id.type === "Identifier") functions.push({ name: id.name, node });
      return true;
    });
    for (let count = 0; count !== functions.length;) {
      count = functions.length;
      for (const { name, node } of functions) if (this.#mentionsHelper(node)) this.#helpers.add(name);
      functions = functions.filter(({ name }) => !this.#helpers.has(name));
    }
  }

  isHelper(name: string): boolean {
    return this.#helpers.has(name);
  }

  /** Whether it is a comparison, a negation or a question such as `includes`, or ends in one or in a predicate. */
  isComparison(written: Node): boolean {
    const node = unawaited(written);
    if (node.type === "LogicalExpression") return this.isAnswer(node.right);
    if (node.type === "BinaryExpression") return COMPARISON.test(node.operator);
    if (node.type === "UnaryExpression")
      return node.operator === "!" && !(node.argument.type === "CallExpression" && isFunction(node.argument.callee));
    return node.type === "CallExpression" && node.callee.type !== "Identifier" && QUESTIONS.has(calleeName(node)!);
  }

  isPredicate(written: Node): boolean {
    const node = unawaited(written);
    return (
      node.type === "CallExpression" && node.callee.type === "Identifier" && this.#predicates.has(node.callee.name)
    );
  }

  isAnswer(node: Node): boolean {
    return this.isComparison(node) || this.isPredicate(node);
  }

  /** The feature's own result is never taken for a dropped answer. */
  mayCallPredicate(written: Node): boolean {
    const node = unawaited(written);
    return node.type === "CallExpression" && calleeName(node) !== "UT" && this.#mentionsHelper(node);
  }

  mentionsResult(node: Node): boolean {
    return this.isMentioned("UT", node) || this.isMentioned("RETURN", node);
  }

  /** `except` is the offset of a mention that does not count. */
  isMentioned(name: string, { start, end }: Node, except = -1): boolean {
    return !!this.#mentions.get(name)?.some((at) => at >= start && at < end && at !== except);
  }

  #mentionsHelper(root: Node): boolean {
    let found = false;
    walk(root, (node) => {
      found ||= node.type === "Identifier" && this.#helpers.has(node.name);
      return !found;
    });
    return found;
  }
}
