import type MagicString from "magic-string";
import type { ImportDeclaration, Node, Program } from "oxc-parser";
import { type Source, walk } from "../../../../syntax/parse.ts";
import { type Callable, calleeName, isFunction, literalKey, requiredBy, uncast } from "../../../../syntax/nodes.ts";
import { type AssertionKind, WATCHED_EXPORTS } from "../../assertions/watcher.ts";

const TEST_LIBRARY = /^(?:bun:test|vitest|chai|expect|expect-type|@jest\/globals)$/;
const NODE_ASSERT = /^(?:node:)?assert(?:\/strict)?$/;
const KINDS = new Map(Object.entries(WATCHED_EXPORTS));
/** Their callbacks are tests or setups, which Manager calls. */
const MANAGERS_OWN = new Set(["spec", "example", "each", "skip", "only", "forAll", "setup", "UT", "BM"]);

/** Whether a file imports a test library. `node:assert` does not count, as library code uses it too. */
export function importsTestLibrary({ body }: Program): boolean {
  return body.some(
    (node) => node.type === "ImportDeclaration" && node.importKind !== "type" && TEST_LIBRARY.test(node.source.value),
  );
}

type Specifier = ImportDeclaration["specifiers"][number];

function kindOf(from: string, part: Specifier | undefined): AssertionKind | undefined {
  if (part?.type === "ImportSpecifier") {
    const name = literalKey(part.imported, false)!;
    if (part.importKind === "type") return undefined;
    if (NODE_ASSERT.test(from)) return /^[a-z]/.test(name) ? "assert" : undefined;
    return TEST_LIBRARY.test(from) ? KINDS.get(name) : undefined;
  }
  if (NODE_ASSERT.test(from)) return "assert";
  if (from === "expect" && part?.type === "ImportDefaultSpecifier") return "expect";
  return TEST_LIBRARY.test(from) ? "module" : undefined;
}

/** The imports of assertion libraries in a file. */
export function assertionImports({ body }: Program): { part: Specifier; kind: AssertionKind }[] {
  return body.flatMap((node) => {
    if (node.type !== "ImportDeclaration" || node.importKind === "type") return [];
    return node.specifiers.flatMap((part) => {
      const kind = kindOf(node.source.value, part);
      return kind ? [{ part, kind }] : [];
    });
  });
}

/** A helper such as `waitFor` calls its callback again until the assertions in it hold. */
function mayBeRetried(callback: Callable, call: Node & { type: "CallExpression" }): boolean {
  return callback.params.length === 0 && !MANAGERS_OWN.has(calleeName(call) ?? "");
}

/** The first name of `await a(b).c()`. */
export function rootName(written: Node): string | undefined {
  const node = uncast(written);
  if (node.type === "AwaitExpression") return rootName(node.argument);
  if (node.type === "CallExpression") return rootName(node.callee);
  if (node.type === "MemberExpression") return rootName(node.object);
  return node.type === "Identifier" ? node.name : undefined;
}

/**
 * Puts a watching proxy in place of each imported assertion function, so that assertions are seen as they run.
 * It returns the declarations to put at the top of the file. Code from `end` on is not test code.
 */
export function watchAssertions({ program, text }: Source, end: number, edit: MagicString): string {
  const names = new Set<string>();
  let declarations = "";
  for (const { part, kind } of assertionImports(program)) {
    const { name, start, end: nameEnd } = part.local;
    const imported = part.type === "ImportSpecifier" ? literalKey(part.imported, false)! : "";
    const isShorthand = part.type === "ImportSpecifier" && part.imported.start === start;
    edit.update(start, nameEnd, `${isShorthand ? `${name} as ` : ""}$m_real_${name}`);
    declarations += `;var ${name}=$m_watch($m_real_${name},"${kind}","${imported}");`;
    if (kind !== "vi") names.add(name);
  }
  if (names.size === 0 && !text.includes("require(")) return declarations;

  const mentionsAssertion = (node: Node): boolean =>
    [...names].some((name) => text.slice(node.start, node.end).includes(name));
  const callbacks = new Set<Node>();
  walk(program, (node, parent) => {
    if (parent && node.start >= end) return false;
    const required = kindOf(requiredBy(node) ?? "", undefined);
    if (required) edit.appendRight(node.start, " $m_watch(").prependLeft(node.end, `,"${required}","")`);
    if (parent?.type === "CallExpression" && isFunction(node) && parent.callee !== node) {
      callbacks.add(node);
      if (mayBeRetried(node, parent) && mentionsAssertion(node))
        edit.appendRight(node.start, "$m_retried(").prependLeft(node.end, ")");
    }
    const isBody = parent?.type === "ArrowFunctionExpression" && parent.body === node && callbacks.has(parent);
    if ((parent?.type === "ExpressionStatement" || isBody) && names.has(rootName(node) ?? ""))
      edit.appendRight(node.start, " $m_ended((").prependLeft(node.end, "))");
    return true;
  });
  return declarations;
}
