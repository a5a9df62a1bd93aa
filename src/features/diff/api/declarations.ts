// What the syntax of a declaration tells: its place, its modifiers and the tags of its comment.
import { type Node, NodeFlags, SyntaxKind } from "typescript/ast";
import { type Checker, type ModifierFlags, type Symbol as CompilerSymbol } from "typescript/async";
import { nodeOf } from "../../../analyze/types/nodes.ts";
import { promiseIn } from "../../../markup/doc-comment.ts";
import type { Marks } from "./shape.ts";

const OVERLOADABLE = new Set([
  SyntaxKind.FunctionDeclaration,
  SyntaxKind.MethodDeclaration,
  SyntaxKind.MethodSignature,
]);
/** The comment of such a node stands before what holds it. */
const INSIDE_STATEMENT = new Set([SyntaxKind.VariableDeclaration, SyntaxKind.VariableDeclarationList]);
const IN_COMMENT = NodeFlags.JSDoc | NodeFlags.Reparsed;
const FUNCTION_VALUES = new Set([SyntaxKind.ArrowFunction, SyntaxKind.FunctionExpression]);

export async function nodesOf(symbol: CompilerSymbol, checker: Checker): Promise<Node[]> {
  const nodes = await Promise.all(symbol.declarations.map((handle) => nodeOf(handle, checker)));
  return nodes.filter((node) => node !== undefined);
}

export function hasModifier(node: Node | undefined, flag: ModifierFlags): boolean {
  return !!(((node as { modifierFlags?: ModifierFlags } | undefined)?.modifierFlags ?? 0) & flag);
}

/** What stands between the delimiters of a declaration's doc comment. */
function commentOf(declaration: Node): string {
  let node = declaration;
  while (INSIDE_STATEMENT.has(node.kind)) node = node.parent;
  if (node.kind === SyntaxKind.SourceFile) return "";
  const trivia = node.getSourceFile().text.slice(node.pos, node.getStart());
  return (
    trivia
      .match(/\/\*\*(?!\/)[^]*?\*\//g)
      ?.at(-1)
      ?.slice(2, -2) ?? ""
  );
}

/** A tag on one overload is about that overload alone. */
export function marksOf(nodes: Node[]): Marks {
  const [first] = nodes;
  if (!first) return {};
  const areOverloads = nodes.length > 1 && nodes.every(({ kind }) => OVERLOADABLE.has(kind));
  const comments = nodes.filter((node) => !areOverloads || !(node as { body?: Node }).body).map(commentOf);
  const promises = comments.filter((text) => areOverloads || text.includes("@")).map(promiseIn);
  const has = (mark: "unstable" | "deprecated" | "sealed"): boolean =>
    areOverloads ? promises.length > 0 && promises.every((one) => one[mark]) : promises.some((one) => one[mark]);
  const file = first.getSourceFile();
  return {
    location: { file: file.fileName, line: file.getLineAndCharacterOfPosition(first.getStart()).line + 1 },
    unstable: has("unstable") ? promises.find(({ unstable }) => unstable)!.unstable : undefined,
    deprecated: has("deprecated"),
    sealed: has("sealed"),
  };
}

export function isInJavaScript(node: Node): boolean {
  return /\.[cm]?jsx?$/.test(node.getSourceFile().fileName);
}

/** Whether it is JavaScript whose types the compiler can only guess. */
export function isUntyped(node: Node | undefined): boolean {
  if (!node || !isInJavaScript(node) || node.flags & IN_COMMENT) return false;
  const holders = FUNCTION_VALUES.has(node.kind) ? [node, node.parent, node.parent.parent] : [node, node.parent];
  return !holders.some((one) => one && /@(?:param|arg|returns?|type|typedef|callback)\s*\{/.test(commentOf(one)));
}
