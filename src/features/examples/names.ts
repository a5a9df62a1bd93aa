import type { Node } from "oxc-parser";
import { walk } from "../../syntax/parse.ts";
import { boundNames, isFunction } from "../../syntax/nodes.ts";

export interface Use {
  /** The offset of the first. */
  at: number;
  called: boolean;
  /** Whether it is only ever a type, or asked for by `typeof`. */
  weak: boolean;
  assigned: boolean;
}

/** The names that code declares at any depth, and those that it uses without declaring. Only functions count as scopes. */
export function namesIn(root: Node): {
  declared: Set<string>;
  free: Map<string, Use>;
  words: Set<string>;
  mutates: boolean;
} {
  const scopes = scopesIn(root);
  const uses = new Map<string, Use>();
  const words = new Set<string>();
  const types: Node[] = [];
  let mutates = false;
  walk(root, (node, parent) => {
    if (
      /^TS(?:TypeAnnotation|TypeParameter\w+|InterfaceDeclaration|TypeAliasDeclaration|ClassImplements|DeclareFunction|\w*Type|TypeReference|TypeLiteral)$/.test(
        node.type,
      )
    )
      types.push(node);
    mutates ||= node.type === "AssignmentExpression" && node.left.type === "MemberExpression";
    if (node.type !== "Identifier" && node.type !== "JSXIdentifier") return;
    words.add(node.name);
    if (!parent || !isReference(node, parent) || scopes.get(node.name)?.some((scope) => holds(scope, node))) return;
    const weak =
      types.some((type) => holds(type, node)) || (parent.type === "UnaryExpression" && parent.operator === "typeof");
    const use = uses.get(node.name) ?? {
      at: node.start,
      called: false,
      weak: true,
      assigned: parent.type === "AssignmentExpression" && parent.operator === "=" && parent.left === node,
    };
    uses.set(node.name, {
      ...use,
      called: use.called || ("callee" in parent && parent.callee === node),
      weak: use.weak && weak,
    });
  });
  mutates ||= ["assign", "defineProperty", "setPrototypeOf"].some((word) => words.has(word));
  return { declared: new Set(scopes.keys()), free: uses, words, mutates };
}

function holds(outer: Node, inner: Node): boolean {
  return outer.type === "Program" || (outer.start <= inner.start && inner.end <= outer.end);
}

/** For each declared name: the functions, or the whole program, in which it is declared. */
function scopesIn(root: Node): Map<string, Node[]> {
  const scopes = new Map<string, Node[]>();
  const functions = [root];
  const declare = (patterns: (Node | null)[], scope: Node): void => {
    for (const { name } of patterns.flatMap((pattern) => boundNames(pattern))) scopes.getOrInsert(name, []).push(scope);
  };
  walk(root, (node) => {
    declare(
      patternsOf(node),
      functions.findLast((one) => holds(one, node))!,
    );
    if (!isFunction(node)) return;
    functions.push(node);
    declare(
      node.params.map((one) => (one.type === "TSParameterProperty" ? one.parameter : one)),
      node,
    );
  });
  return scopes;
}

function patternsOf(node: Node): (Node | null)[] {
  if (node.type === "CatchClause") return [node.param];
  if (node.type === "TSTypeParameter") return [node.name];
  if (node.type.startsWith("Import") && "local" in node) return [node.local];
  return "id" in node ? [node.id] : [];
}

function isReference(node: Node & { name: string }, parent: Node): boolean {
  if (node.type === "JSXIdentifier")
    return (
      /^[A-Z]/.test(node.name) &&
      (parent.type === "JSXOpeningElement" || (parent.type === "JSXMemberExpression" && parent.object === node))
    );
  if (parent.type === "Property" && parent.shorthand) return true;
  const named = ("key" in parent && parent.key === node) || ("property" in parent && parent.property === node);
  if (named) return "computed" in parent && parent.computed;
  if (parent.type === "TSQualifiedName") return parent.left === node;
  return (
    !("label" in parent && parent.label === node) &&
    !/^(?:MetaProperty|Import\w*Specifier|ExportSpecifier)$/.test(parent.type) &&
    node.name !== "const"
  );
}
