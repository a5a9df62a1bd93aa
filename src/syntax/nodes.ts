import type { ArrowFunctionExpression, CallExpression, Function as FunctionNode, Node } from "oxc-parser";

export type Callable = FunctionNode | ArrowFunctionExpression;

export function isFunction(node: Node | null | undefined): node is Callable {
  const type = node?.type;
  return type === "ArrowFunctionExpression" || type === "FunctionExpression" || type === "FunctionDeclaration";
}

/** The expression under its casts. */
export function uncast(node: Node): Node {
  while (
    node.type === "TSAsExpression" ||
    node.type === "TSSatisfiesExpression" ||
    node.type === "TSNonNullExpression" ||
    node.type === "TSTypeAssertion" ||
    node.type === "TSInstantiationExpression"
  ) {
    node = node.expression;
  }
  return node;
}

/** What an `export` statement declares, or the statement itself. */
export function unexport(node: Node): Node {
  const exported = node.type === "ExportNamedDeclaration" || node.type === "ExportDefaultDeclaration";
  return (exported && node.declaration) || node;
}

/** The names of `a.b["c"]`, or undefined for any other expression. */
export function dottedPath(start: Node): string[] | undefined {
  const path: string[] = [];
  for (let node = uncast(start); ;) {
    if (node.type === "Identifier") return [node.name, ...path.toReversed()];
    if (node.type === "ThisExpression") return ["this", ...path.toReversed()];
    if (node.type === "TSQualifiedName") {
      path.push(node.right.name);
      node = node.left;
      continue;
    }
    const name = node.type === "MemberExpression" ? literalKey(node.property, node.computed) : undefined;
    if (name === undefined || node.type !== "MemberExpression") return undefined;
    path.push(name);
    node = uncast(node.object);
  }
}

/** The name that a key spells out, or undefined when it is computed or `#private`. */
export function literalKey(key: Node, computed: boolean): string | undefined {
  if (key.type === "Identifier") return computed ? undefined : key.name;
  if (key.type === "Literal") return String(key.value);
  if (key.type === "TemplateLiteral" && key.expressions.length === 0) return key.quasis[0]!.value.cooked ?? undefined;
  return undefined;
}

/** The identifiers that a pattern binds. */
export function boundNames(pattern: Node | null): (Node & { name: string })[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern];
    case "ObjectPattern":
      return pattern.properties.flatMap((property) =>
        boundNames(property.type === "Property" ? property.value : property),
      );
    case "ArrayPattern":
      return pattern.elements.flatMap(boundNames);
    case "AssignmentPattern":
      return boundNames(pattern.left);
    case "RestElement":
      return boundNames(pattern.argument);
    default:
      return [];
  }
}

/** Where statements can be put at the start of a body without ending its `"use strict"` prologue. */
export function afterDirectives(body: Node[], start: number): number {
  for (const statement of body) {
    if (statement.type !== "ExpressionStatement" || typeof statement.directive !== "string") break;
    start = statement.end;
  }
  return start;
}

/** The specifier of `require("…")`. */
export function requiredBy(node: Node): string | undefined {
  if (node.type !== "CallExpression" || node.callee.type !== "Identifier" || node.callee.name !== "require")
    return undefined;
  return node.arguments[0] && literalKey(node.arguments[0], true);
}

/** The last name of what is called: `eq` in `eq(…)` and in `manager.eq(…)`. */
export function calleeName({ callee }: CallExpression): string | undefined {
  const name = callee.type === "MemberExpression" ? callee.property : callee;
  return name.type === "Identifier" ? name.name : undefined;
}

/** The names that one top-level statement declares. */
export function declaredBy(node: Node): string[] {
  return bindingsOf(node)
    .flatMap(boundNames)
    .map(({ name }) => name);
}

function bindingsOf(node: Node): (Node | null)[] {
  if (node.type === "VariableDeclaration") return node.declarations.map(({ id }) => id);
  if (node.type === "ImportDeclaration") return node.specifiers.map(({ local }) => local);
  return "id" in node ? [node.id] : [];
}
