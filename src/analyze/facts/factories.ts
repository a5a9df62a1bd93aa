// Reads a class that a function of the same file builds and returns, as in `var Big = makeBig();`.
import type { Node } from "oxc-parser";
import { Assignments } from "./assignments.ts";
import type { Declaration } from "./facts.ts";
import type { Reader } from "./reader.ts";
import { Scope } from "./scope.ts";
import { readDeclarations } from "./statements.ts";
import { unexport } from "../../syntax/nodes.ts";

/** Gives each variable that is set to such a class the members of that class. */
export function readFactories(reader: Reader, statements: Node[], scope: Scope): void {
  if (!reader.javascript) return;
  const nodes = statements.map(unexport);
  for (const [name, value] of nodes.flatMap(variablesSetBy)) {
    const callee = value.type === "CallExpression" && value.callee.type === "Identifier" && value.callee.name;
    const factory = nodes.find((node) => node.type === "FunctionDeclaration" && node.id?.name === callee);
    const made = factory && classReturnedBy(reader, factory);
    const variable = scope.get(name);
    if (!made || !variable) continue;
    const { kind, signatures, heritage } = made;
    const members = new Scope([...made.members, ...variable.members]).all;
    Object.assign(variable, { kind, signatures, heritage, members, derived: false, doc: variable.doc ?? made.doc });
  }
}

function variablesSetBy(node: Node): [name: string, value: Node][] {
  if (node.type === "VariableDeclaration")
    return node.declarations.flatMap(({ id, init }) => (id.type === "Identifier" && init ? [[id.name, init]] : []));
  const set = node.type === "ExpressionStatement" ? node.expression : undefined;
  return set?.type === "AssignmentExpression" && set.left.type === "Identifier" ? [[set.left.name, set.right]] : [];
}

function classReturnedBy(reader: Reader, factory: Node): Declaration | undefined {
  const body = factory.type === "FunctionDeclaration" ? (factory.body?.body ?? []) : [];
  const returned = body.find((statement) => statement.type === "ReturnStatement")?.argument;
  if (returned?.type !== "Identifier") return undefined;
  const scope = new Scope();
  const assignments = new Assignments(reader, scope);
  for (const statement of body) readDeclarations(reader, statement, scope);
  for (const statement of body)
    if (statement.type === "ExpressionStatement") assignments.read(statement.expression, reader.docOf(statement));
  const made = scope.get(returned.name);
  return made?.kind === "class" ? made : undefined;
}
