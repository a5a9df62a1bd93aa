import type MagicString from "magic-string";
import type { Node, Program } from "oxc-parser";
import { PREDICATES, type SpecTest } from "../../../../model/spec.ts";
import { type Source, walk } from "../../../../syntax/parse.ts";
import { type Callable, calleeName, isFunction, literalKey, uncast } from "../../../../syntax/nodes.ts";
import { assertionImports, rootName } from "./assertions.ts";

/** The local names of the functions that check something: as the test runs, or for the compiler. */
export type Verifiers = Map<string, "values" | "types">;

const TYPE_CHECK = /\b(?:expectTypeOf|assertType)\b|@ts-expect-error/;

/** The local names of what a file imports from "manager", with the exported name of each. */
export function managerImports({ body }: Program): Map<string, string> {
  const names = new Map<string, string>();
  for (const node of body) {
    if (node.type !== "ImportDeclaration" || node.source.value !== "manager") continue;
    for (const part of node.specifiers)
      if (part.type === "ImportSpecifier") names.set(part.local.name, literalKey(part.imported, false)!);
  }
  return names;
}

export function verifiersIn(program: Program): Verifiers {
  const names: Verifiers = new Map([
    ["expectTypeOf", "types"],
    ["assertType", "types"],
  ]);
  for (const [local, name] of managerImports(program))
    if (name === "verify" || PREDICATES.has(name)) names.set(local, "values");
  for (const { part, kind } of assertionImports(program))
    if (kind !== "module" && kind !== "vi") names.set(part.local.name, kind === "types" ? "types" : "values");
  return names;
}

function verifierOf(node: Node, names: Verifiers): ReturnType<Verifiers["get"]> {
  return node.type === "Identifier" ? undefined : names.get(rootName(node) ?? "");
}

/** The places at which a test can fail by itself: its verification statements, and each part of its answer. */
export function stepsOf({ body }: Callable, names: Verifiers): Map<Node, "statement" | "answer"> {
  const steps = new Map<Node, "statement" | "answer">();
  const answer = (written: Node): void => {
    const node = uncast(written);
    if (node.type === "LogicalExpression" && node.operator === "&&") [node.left, node.right].forEach(answer);
    else if (verifierOf(node, names) || (node.type === "CallExpression" && calleeName(node) === "forEach"))
      steps.set(node, "statement");
    else if (node.type !== "Identifier" && node.type !== "Literal") steps.set(node, "answer");
  };
  if (body!.type !== "BlockStatement") answer(body!);
  else
    walk(body!, (node) => {
      if (node.type === "ReturnStatement" && node.argument) answer(node.argument);
      if (node.type === "ExpressionStatement" && verifierOf(node.expression, names) === "values")
        steps.set(node.expression, "statement");
      return !isFunction(node);
    });
  return steps;
}

export function mentionsTypeChecks(text: string): boolean {
  return TYPE_CHECK.test(text);
}

/**
 * Tells whether a test has checks of types, and whether it has nothing else but declarations.
 * A statement that is written for the compiler may well throw when it runs. In a test without an answer, it is
 * wrapped in `try`, so that the rest of the test still runs.
 */
export function markTypeChecks(test: Callable, text: string, names: Verifiers, edit: MagicString): SpecTest["types"] {
  const body = test.body!;
  if (!mentionsTypeChecks(text.slice(test.start, test.end))) return undefined;
  if (body.type !== "BlockStatement") return verifierOf(body, names) === "types" ? "only" : "some";

  const forCompiler = body.body.filter((statement, at) => {
    if (statement.type !== "ExpressionStatement") return false;
    const comments = text.slice(body.body[at - 1]?.end ?? body.start, statement.start);
    return (verifierOf(statement.expression, names) ?? (mentionsTypeChecks(comments) && "types")) === "types";
  });
  if (body.body.every((statement) => forCompiler.includes(statement) || statement.type.endsWith("Declaration")))
    return "only";
  const hasAnswer = body.body.some((statement) => statement.type === "ReturnStatement" && statement.argument);
  if (!hasAnswer && stepsOf(test, names).size === 0)
    for (const { start, end } of forCompiler) edit.prependRight(start, ";try{").appendLeft(end, "}catch{};");
  return "some";
}

/** Tells each call of `snapshot` its line, which a tail call would keep out of a stack trace. Make this edit last. */
export function placeSnapshots({ program, text, lineAt }: Source, end: number, edit: MagicString): void {
  if (!text.includes("snapshot") || managerImports(program).get("snapshot") !== "snapshot") return;
  walk(program, (node, parent) => {
    if (node.type === "CallExpression" && node.callee.type === "Identifier" && node.callee.name === "snapshot")
      edit.appendRight(node.start, ` $m_here(${lineAt(node.start)},`).prependLeft(node.callee.end, ")");
    return !parent || node.start < end;
  });
}
