// What the syntax of a declaration tells: its place, its modifiers and the tags of its comment.
import { type Node, NodeFlags, SyntaxKind } from "typescript/ast";
import { type Checker, type ModifierFlags, type Symbol as CompilerSymbol } from "typescript/async";
import { nodeOf } from "../../../analyze/types/nodes.ts";
import type { Marks } from "./shape.ts";

const UNSTABLE = /(?:^|[\s*])(@(?:internal|alpha|beta|experimental|hidden|ignore|private))(?=[\s*]|$)/;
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

function commentOf(declaration: Node): string {
  let node = declaration;
  while (INSIDE_STATEMENT.has(node.kind)) node = node.parent;
  if (node.kind === SyntaxKind.SourceFile) return "";
  const trivia = node.getSourceFile().text.slice(node.pos, node.getStart());
  const start = trivia.lastIndexOf("/**");
  // Code in a comment may hold a tag that is not the comment's own.
  return start < 0 ? "" : trivia.slice(start).replace(/```[^]*?```|`[^`\n]*`/g, "");
}

/** A tag on one overload is about that overload alone. */
export function marksOf(nodes: Node[]): Marks {
  const [first] = nodes;
  if (!first) return {};
  const areOverloads = nodes.length > 1 && nodes.every(({ kind }) => OVERLOADABLE.has(kind));
  const comments = nodes.filter((node) => !areOverloads || !(node as { body?: Node }).body).map(commentOf);
  const has = (tag: RegExp): boolean =>
    areOverloads
      ? comments.length > 0 && comments.every((text) => tag.test(text))
      : comments.some((text) => tag.test(text));
  const file = first.getSourceFile();
  return {
    location: { file: file.fileName, line: file.getLineAndCharacterOfPosition(first.getStart()).line + 1 },
    unstable: has(UNSTABLE) ? UNSTABLE.exec(comments.join(" "))![1] : undefined,
    deprecated: has(/[\s*]@deprecated\b/),
    sealed: has(/[\s*]@sealed\b/),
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
