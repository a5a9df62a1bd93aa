import type { Node } from "oxc-parser";
import { mutate as mutatePattern } from "weapon-regex";
import { walk } from "../../../syntax/parse.ts";
import { isComparison, operatorAfter, swappedOperators } from "./operators.ts";

/** Other code for a node. The kinds and their names are those of StrykerJS, so that its comments and viewer work. */
export interface CodeReplacement {
  mutator: string;
  replacement: string;
}

/** A node, and what is around it. */
export interface MutationSite<Type extends Node["type"] = Node["type"]> {
  node: Node & { type: Type };
  parent: Node;
  parentOf(node: Node): Node | undefined;
  /** The whole file. */
  text: string;
}

const DROPPED_METHODS = new Set("charAt filter reverse slice sort substr substring trim".split(" "));
const OPPOSITE_METHODS = [
  ["endsWith", "startsWith"],
  ["every", "some"],
  ["toLocaleLowerCase", "toLocaleUpperCase"],
  ["toLowerCase", "toUpperCase"],
  ["trimEnd", "trimStart"],
  ["min", "max"],
  ["setDate", "setTime"],
  ["setFullYear", "setMonth"],
  ["setHours", "setMinutes"],
  ["setSeconds", "setMilliseconds"],
  ["setUTCFullYear", "setUTCMonth"],
  ["setUTCHours", "setUTCMinutes"],
  ["setUTCSeconds", "setUTCMilliseconds"],
] as const;
const OTHER_METHOD = new Map<string, string>([
  ...OPPOSITE_METHODS,
  ...OPPOSITE_METHODS.map(([one, other]) => [other, one] as const),
  ["setUTCDate", "setTime"],
]);
const OTHER_SIGN: Record<string, string> = { "+": "-", "-": "+", "~": "" };

const MUTATORS: { [Type in Node["type"]]?: (site: MutationSite<Type>) => CodeReplacement[] } = {
  ArrayExpression: ({ node }) => named("ArrayDeclaration", node.elements.length > 0 ? "[]" : '["mutated"]'),
  ArrowFunctionExpression: emptyArrow,
  AssignmentExpression: operation,
  BinaryExpression: operation,
  BlockStatement: (site) => (site.node.body.length === 0 || mustCallSuper(site) ? [] : named("BlockStatement", "{}")),
  CallExpression: (site) => [...arrayCall(site), ...method(site), ...optional(site)],
  ForStatement: endlessLoop,
  Literal: literal,
  LogicalExpression: operation,
  MemberExpression: optional,
  NewExpression: arrayCall,
  ObjectExpression: ({ node }) => (node.properties.length > 0 ? named("ObjectLiteral", "{}") : []),
  SwitchCase: emptyCase,
  TemplateLiteral: template,
  UnaryExpression: unary,
  UpdateExpression: update,
};

/** The mutants of one node, without those of the nodes inside it. */
export function changesAt(site: MutationSite): CodeReplacement[] {
  const mutator = MUTATORS[site.node.type] as ((site: MutationSite) => CodeReplacement[]) | undefined;
  return [...named("ConditionalExpression", ...fixedConditions(site)), ...(mutator?.(site) ?? [])];
}

function named(mutator: string, ...replacements: string[]): CodeReplacement[] {
  return replacements.map((replacement) => ({ mutator, replacement }));
}

/** A node's text with one part replaced. */
function edited({ node, text }: MutationSite, from: number, to: number, part: string): string {
  return text.slice(node.start, from) + part + text.slice(to, node.end);
}

function fixedConditions({ node, parent }: MutationSite): string[] {
  const isTest = "test" in parent && parent.test === node;
  if (isTest && ["ForStatement", "WhileStatement", "DoWhileStatement"].includes(parent.type)) return ["false"];
  if (isTest && parent.type === "IfStatement") return ["true", "false"];
  if (!isComparison(node) && (node.type !== "LogicalExpression" || node.operator === "??")) return [];
  // The other value would only repeat a mutant of the whole condition.
  const above = parent.type === "LogicalExpression" ? parent.operator : undefined;
  if (above === "||") return ["false"];
  return above === "&&" ? ["true"] : ["true", "false"];
}

function operation({
  node,
  text,
}: MutationSite<"BinaryExpression" | "LogicalExpression" | "AssignmentExpression">): CodeReplacement[] {
  const [mutator, replacements] = swappedOperators(node, text);
  return named(mutator, ...replacements);
}

function emptyArrow({ node: { body } }: MutationSite<"ArrowFunctionExpression">): CodeReplacement[] {
  const isLeft = body.type === "BlockStatement" || (body.type === "Identifier" && body.name === "undefined");
  return isLeft ? [] : named("ArrowFunction", "() => undefined");
}

/** Such a constructor does not compile without its call of `super`. */
function mustCallSuper({ node, parent, parentOf }: MutationSite<"BlockStatement">): boolean {
  const member = parentOf(parent);
  if (member?.type !== "MethodDefinition" || member.kind !== "constructor") return false;
  const { body: members } = parentOf(member) as Node & { type: "ClassBody" };
  const setsFields =
    member.value.params.some(({ type }) => type === "TSParameterProperty") ||
    members.some((one) => one.type === "PropertyDefinition" && one.value);
  let callsSuper = false;
  walk(node, (inner) => {
    callsSuper ||= inner.type === "CallExpression" && inner.callee.type === "Super";
  });
  return setsFields && callsSuper;
}

function arrayCall({ node }: MutationSite<"CallExpression" | "NewExpression">): CodeReplacement[] {
  if (node.callee.type !== "Identifier" || node.callee.name !== "Array") return [];
  const start = node.type === "NewExpression" ? "new Array" : "Array";
  return named("ArrayDeclaration", `${start}(${node.arguments.length > 0 ? "" : "[]"})`);
}

function method(site: MutationSite<"CallExpression">): CodeReplacement[] {
  const { node, text } = site;
  const { callee } = node;
  if (callee.type !== "MemberExpression" || callee.computed || callee.property.type !== "Identifier") return [];
  const { name, start, end } = callee.property;
  const other = OTHER_METHOD.get(name);
  if (other) return named("MethodExpression", edited(site, start, end, other));
  if (!DROPPED_METHODS.has(name) || callee.object.type === "Super") return [];
  return named(
    "MethodExpression",
    text.slice(node.start, operatorAfter(callee.object, callee, text)).replace(/[ \t]+$/, ""),
  );
}

function optional(site: MutationSite<"MemberExpression" | "CallExpression">): CodeReplacement[] {
  const { node, text } = site;
  if (!node.optional) return [];
  const at = operatorAfter(node.type === "MemberExpression" ? node.object : node.callee, node, text);
  return named(
    "OptionalChaining",
    edited(site, at, at + 2, node.type === "MemberExpression" && !node.computed ? "." : ""),
  );
}

/** Where the test of `for (;;)` would stand. */
export function missingTestOf(node: Node & { type: "ForStatement" }, text: string): number {
  return text.indexOf(";", node.init?.end ?? node.start) + 1;
}

function endlessLoop(site: MutationSite<"ForStatement">): CodeReplacement[] {
  if (site.node.test) return [];
  const at = missingTestOf(site.node, site.text);
  return named("ConditionalExpression", edited(site, at, at, " false"));
}

function emptyCase({ node, text }: MutationSite<"SwitchCase">): CodeReplacement[] {
  if (node.consequent.length === 0) return [];
  return named("ConditionalExpression", node.test ? `case ${text.slice(node.test.start, node.test.end)}:` : "default:");
}

function literal(site: MutationSite<"Literal">): CodeReplacement[] {
  const { node } = site;
  if (typeof node.value === "boolean") return named("BooleanLiteral", String(!node.value));
  if ("regex" in node) {
    const { pattern, flags } = node.regex;
    return named("Regex", ...otherPatterns(pattern, flags).map((other) => `/${other || "(?:)"}/${flags}`));
  }
  if (typeof node.value !== "string" || isName(site)) return [];
  return [...patternArgument(site), ...named("StringLiteral", node.value === "" ? '"mutated"' : '""')];
}

/** The first argument of `new RegExp("…")`. */
function patternArgument({ node, parent }: MutationSite<"Literal">): CodeReplacement[] {
  if (parent.type !== "NewExpression" || parent.callee.type !== "Identifier" || parent.callee.name !== "RegExp")
    return [];
  const [pattern, flags] = parent.arguments;
  if (pattern !== node) return [];
  const others = otherPatterns(String(node.value), flags?.type === "Literal" ? String(flags.value) : "");
  return named("Regex", ...others.map((other) => JSON.stringify(other)));
}

function otherPatterns(pattern: string, flags: string): string[] {
  const isValid = (other: string): boolean => {
    try {
      return !!new RegExp(other, flags);
    } catch {
      return false;
    }
  };
  try {
    return mutatePattern(pattern, flags, { mutationLevels: [1] })
      .map((other) => other.pattern)
      .filter(isValid);
  } catch {
    return []; // The library cannot parse every pattern that the engine can.
  }
}

/** Whether a string names a module, a key or a symbol, or is a directive. */
function isName({ node, parent }: MutationSite): boolean {
  if ("key" in parent && parent.key === node) return true;
  if (parent.type === "CallExpression")
    return parent.callee.type === "Identifier" && ["require", "Symbol"].includes(parent.callee.name);
  if (parent.type === "ExportDefaultDeclaration") return false;
  return /^(?:Import|Export|JSXAttribute|ExpressionStatement|TSModuleDeclaration)/.test(parent.type);
}

function template({ node }: MutationSite<"TemplateLiteral">): CodeReplacement[] {
  const isEmpty = node.quasis.length === 1 && node.quasis[0]!.value.raw === "";
  return named("StringLiteral", isEmpty ? "`mutated`" : "``");
}

function unary({ node, text }: MutationSite<"UnaryExpression">): CodeReplacement[] {
  const operand = text.slice(node.start + 1, node.end);
  if (node.operator === "!") return named("BooleanLiteral", operand);
  const sign = OTHER_SIGN[node.operator];
  return sign === undefined ? [] : named("UnaryOperator", sign + (/^[-+]/.test(operand) ? " " : "") + operand);
}

function update(site: MutationSite<"UpdateExpression">): CodeReplacement[] {
  const { prefix, operator, start, end } = site.node;
  const at = prefix ? start : end - 2;
  return named("UpdateOperator", edited(site, at, at + 2, operator === "++" ? "--" : "++"));
}
