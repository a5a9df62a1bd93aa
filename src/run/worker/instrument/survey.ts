import { isBuiltin } from "node:module";
import type { Node } from "oxc-parser";
import { type Source, walk } from "../../../syntax/parse.ts";
import {
  calleeName,
  declaredBy,
  dottedPath,
  isFunction,
  literalKey,
  requiredBy,
  uncast,
  unexport,
} from "../../../syntax/nodes.ts";

/** What the loader has to know of a file before it runs. */
export interface Survey {
  /** The globals that it names. */
  globals: string[];
  specifiers: string[];
  /** Whether running its functions may change what they do next time. */
  keepsState: boolean;
  /** The built-in modules that it imports. */
  builtIns: string[];
  /** Whether it can get at parts of the runtime that it does not name. */
  open: boolean;
  /** Whether it names `stdout` or `stderr`. */
  streams: boolean;
  /** Whether it names `TZ`. */
  timeZone: boolean;
  /** What it gives to `manage`. Imports run before that call does. */
  listed: string[];
  /** Whether it exports a capitalised name from a list, which may be a type's. */
  listsExports: boolean;
  /** Whether it has a decorator or a class field, whose meaning depends on tsconfig. */
  hasMembers: boolean;
  hasJsx: boolean;
}

const OPENING_NAMES = new Set([
  "globalThis",
  "global",
  "self",
  "eval",
  "Function",
  "getPrototypeOf",
  "getBuiltinModule",
]);
const OPENING_KEYS = new Set(["__proto__", "constructor"]);

/** `visit` sees every node too. */
export function survey({ program }: Source, visit: (node: Node) => void): Survey {
  const words = new Set<string>();
  const keys = new Set<string | undefined>();
  const specifiers = new Set<string | undefined>();
  const changed = new Set<string>();
  const listed: string[] = [];
  let listsExports = false;
  let hasMembers = false;
  let hasJsx = false;
  walk(program, (node) => {
    visit(node);
    switch (node.type) {
      case "Identifier":
        return void words.add(node.name);
      case "Literal":
        return void (typeof node.value === "string" && node.value.length <= 6 && keys.add(node.value));
      case "MemberExpression":
        return void keys.add(literalKey(node.property, node.computed));
      case "ImportDeclaration":
      case "ImportExpression":
      case "ExportAllDeclaration":
      case "ExportNamedDeclaration":
        return void (node.source && specifiers.add(literalKey(node.source, true)));
      case "AssignmentExpression":
      case "UpdateExpression":
        return void changed.add(dottedPath(node.type === "UpdateExpression" ? node.argument : node.left)?.[0] ?? "");
      case "ExportSpecifier":
        return void (listsExports ||= /^\p{Lu}/u.test(literalKey(node.local, false)!));
      case "JSXElement":
      case "JSXFragment":
        return void (hasJsx = true);
      case "Decorator":
      case "PropertyDefinition":
      case "TSParameterProperty":
        return void (hasMembers = true);
      case "CallExpression": {
        const path = calleeName(node) === "manage" && node.arguments[0] && literalKey(node.arguments[0], true);
        if (path) listed.push(path);
        return void specifiers.add(requiredBy(node));
      }
    }
  });
  const topLevel = new Set(program.body.map(unexport).flatMap(declaredBy));
  const names = (word: string): boolean => words.has(word) || keys.has(word);
  // Code that is no module is sloppy, and makes a global of any name that it assigns.
  const sloppy = !program.body.some(({ type }) => type.startsWith("Import") || type.startsWith("Export"));
  const builtIns = [...specifiers].filter((one): one is string => !!one && (isBuiltin(one) || one.startsWith("bun:")));
  return {
    globals: [...words]
      .filter((word) => word in globalThis)
      .concat(names("env") || builtIns.some((one) => one.endsWith("process")) ? ["process"] : []),
    specifiers: [...specifiers].filter((one) => one !== undefined),
    keepsState: !program.body.every(isStateless) || [...changed].some((name) => topLevel.has(name)),
    builtIns,
    open:
      sloppy ||
      builtIns.includes("bun:test") ||
      !words.isDisjointFrom(OPENING_NAMES) ||
      !keys.isDisjointFrom(OPENING_KEYS),
    streams: names("stdout") || names("stderr"),
    timeZone: names("TZ"),
    listed,
    listsExports,
    hasMembers,
    hasJsx,
  };
}

/** Whether a top-level statement makes nothing that can be changed: it imports, or declares a function or a literal. */
function isStateless(statement: Node): boolean {
  const node = unexport(statement);
  if (node.type === "ClassDeclaration")
    return !node.body.body.some((member) => member.type === "StaticBlock" || ("static" in member && member.static));
  if (node.type === "VariableDeclaration")
    return (
      node.kind === "const" &&
      node.declarations.every(
        ({ init }) => !init || isFunction(uncast(init)) || (init.type === "Literal" && !("regex" in init)),
      )
    );
  return !/Statement$|Expression$|^TSModule/.test(node.type) || isFunction(node);
}
