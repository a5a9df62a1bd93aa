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
export interface FileSurvey {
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

const MEMBER_SYNTAX = new Set(["Decorator", "PropertyDefinition", "TSParameterProperty"]);
/** The longest string that may be a key of interest, which is "stdout". */
const LONGEST_KEY = 6;

/** What one walk over a file collects. */
class Mentions {
  readonly types = new Set<string>();
  readonly words = new Set<string>();
  readonly keys = new Set<string | undefined>();
  readonly specifiers = new Set<string | undefined>();
  /** The first name of each target of an assignment. */
  readonly changed = new Set<string | undefined>();
  readonly listed: string[] = [];
  listsExports = false;

  add(node: Node): void {
    this.types.add(node.type);
    if (node.type === "Identifier") this.words.add(node.name);
    else if (node.type === "Literal") this.#addString(node.value);
    else if (node.type === "MemberExpression") this.keys.add(literalKey(node.property, node.computed));
    else if (node.type === "CallExpression") this.#addCall(node);
    else if (node.type === "AssignmentExpression") this.changed.add(dottedPath(node.left)?.[0]);
    else if (node.type === "UpdateExpression") this.changed.add(dottedPath(node.argument)?.[0]);
    else if (node.type === "ExportSpecifier") this.listsExports ||= /^\p{Lu}/u.test(literalKey(node.local, false)!);
    else if (node.type !== "TSImportType" && "source" in node && node.source)
      this.specifiers.add(literalKey(node.source, true));
  }

  #addString(value: unknown): void {
    if (typeof value === "string" && value.length <= LONGEST_KEY) this.keys.add(value);
  }

  #addCall(node: Node & { type: "CallExpression" }): void {
    const path = calleeName(node) === "manage" && node.arguments[0] && literalKey(node.arguments[0], true);
    if (path) this.listed.push(path);
    this.specifiers.add(requiredBy(node));
  }
}

/** `visit` sees every node too, which saves the caller a second walk. */
export function survey({ program }: Source, visit: (node: Node) => void): FileSurvey {
  const mentions = new Mentions();
  walk(program, (node) => {
    visit(node);
    mentions.add(node);
  });
  const { types, words, keys, specifiers, changed, listed, listsExports } = mentions;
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
    keepsState: !program.body.every(isStateless) || !changed.isDisjointFrom(topLevel),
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
    hasMembers: !types.isDisjointFrom(MEMBER_SYNTAX),
    hasJsx: types.has("JSXElement") || types.has("JSXFragment"),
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
