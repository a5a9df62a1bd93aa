import type { Node } from "oxc-parser";
import { type Decision, decisionAt } from "./branches.ts";
import { type Source, walk } from "./parse.ts";
import { afterDirectives, dottedPath, isFunction, literalKey, uncast, unexport } from "./nodes.ts";

/** A place that coverage counts. Analysis lists them and the loader puts a counter at each, in the same order. */
export interface Counted {
  /** `statement` stands in a list, `body` alone under an `if` or a loop; `entry` is the start of a function's block. */
  form: "statement" | "body" | "expression" | "entry";
  start: number;
  end: number;
  line: number;
  /** Set where a count is a call of this function. */
  callee?: { name: string; line: number };
}

const ONLY_TYPES = new Set(["TSTypeAnnotation", "TSInterfaceDeclaration", "TSTypeAliasDeclaration"]);
const LISTS = new Set(["Program", "BlockStatement", "StaticBlock", "SwitchCase", "TSModuleBlock"]);

/** What coverage counts in a file. The counters of the decisions' arms come after those of the places. */
export function countedIn(
  { program, lineAt }: Source,
  from: number,
  visit?: (node: Node) => void,
): { places: Counted[]; decisions: Decision[] } {
  const places: Counted[] = [];
  const decisions: Decision[] = [];
  const add = (form: Counted["form"], start: number, end: number, callee?: Counted["callee"]): void => {
    places.push({ form, start, end, line: lineAt(start), callee });
  };
  walk(program, (node, parent) => {
    if (parent && node.end <= from) return false;
    if (("declare" in node && node.declare) || ONLY_TYPES.has(node.type)) return false;
    visit?.(node);
    const decision = decisionAt(node, parent);
    if (decision) decisions.push(decision);
    if (isFunction(node) && node.body) {
      const callee = { name: functionName(node, parent), line: lineAt(node.start) };
      if (node.body.type !== "BlockStatement") add("expression", node.body.start, node.body.end, callee);
      else add("entry", afterDirectives(node.body.body, node.body.start + 1), node.end, callee);
    } else if (node.type === "PropertyDefinition") {
      if (node.value && !isDefinition(node.value)) add("expression", node.value.start, node.value.end);
    } else if (parent && isExecutable(node)) {
      if (LISTS.has(parent.type)) add("statement", node.start, node.end);
      else if (node.type.endsWith("Statement") && parent.type !== "LabeledStatement") add("body", node.start, node.end);
    }
    return true;
  });
  return { places, decisions };
}

/** A function or class only defines: what counts is inside it. */
function isDefinition(node: Node): boolean {
  return isFunction(uncast(node)) || uncast(node).type === "ClassExpression";
}

function isExecutable(statement: Node): boolean {
  const node = unexport(statement);
  switch (node.type) {
    case "VariableDeclaration":
      return !node.declare && node.declarations.some(({ init }) => init && !isDefinition(init));
    case "ExpressionStatement":
      return typeof node.directive !== "string";
    case "BlockStatement":
    case "EmptyStatement":
      return false;
    default:
      if (statement.type !== "ExportDefaultDeclaration") return node.type.endsWith("Statement");
      return node.type.endsWith("Expression") && !isDefinition(node);
  }
}

function functionName(node: Node, parent: Node | undefined): string {
  if ("id" in node && node.id?.type === "Identifier") return node.id.name;
  if (parent?.type === "VariableDeclarator" && parent.id.type === "Identifier") return parent.id.name;
  if (parent?.type === "AssignmentExpression") return dottedPath(parent.left)?.at(-1) ?? "(anonymous)";
  if (!parent || !("key" in parent) || !("computed" in parent)) return "(anonymous)";
  if (parent.key.type === "PrivateIdentifier") return `#${parent.key.name}`;
  return literalKey(parent.key, parent.computed) ?? "(computed)";
}
