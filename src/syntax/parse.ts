import type { Comment, Node, ParserOptions, Program } from "oxc-parser";
import { tooDeepAt } from "./depth.ts";
import { ManagerError } from "../base/error.ts";
import { LIMITS } from "../base/limits.ts";
import { requiredBy } from "./nodes.ts";
import { lineFinder } from "../base/text.ts";

export interface Source {
  file: string;
  text: string;
  program: Program;
  comments: Comment[];
  lineAt: (offset: number) => number;
}

export const SOURCE_FILE = /\.(?:[cm]?[jt]s|[jt]sx)$/;
export const DECLARATION_FILE = /\.d\.[cm]?ts$/;

/** Loaded on demand: a run that is served from the cache needs no parser. */
function oxc(): typeof import("oxc-parser") {
  return require("oxc-parser");
}

function languageOf(file: string): ParserOptions["lang"] {
  if (DECLARATION_FILE.test(file)) return "dts";
  if (file.endsWith(".tsx")) return "tsx";
  return /\.[cm]?ts$/.test(file) ? "ts" : "jsx";
}

export function parse(file: string, text: string): Source {
  const lineAt = lineFinder(text);
  const deep = tooDeepAt(text);
  if (deep >= 0) {
    throw new ManagerError(
      `The code nests deeper than ${LIMITS.nesting} brackets or chains more than ${LIMITS.chain} operators.`,
      "Break the expression up, or leave the file out of the spec.",
      { file, line: lineAt(deep) },
    );
  }
  const as = (sourceType: ParserOptions["sourceType"]): ReturnType<typeof import("oxc-parser").parseSync> =>
    oxc().parseSync(file, text, { lang: languageOf(file), sourceType, preserveParens: false });
  let result = as("module");
  const error = result.errors.find(({ severity }) => severity === "Error");
  if (error) result = as("commonjs");
  if (error && result.errors.length > 0) {
    const line = lineAt(error.labels.at(-1)?.start ?? 0);
    throw new ManagerError(`Syntax error: ${error.message}`, error.helpMessage ?? "Correct the syntax.", {
      file,
      line,
    });
  }
  return { file, text, program: result.program, comments: result.comments, lineAt };
}

/** Parses a piece of TypeScript that may well be prose. */
export function parseSnippet(text: string): Source | undefined {
  try {
    return parse("snippet.ts", text);
  } catch (error) {
    if (error instanceof ManagerError) return undefined;
    throw error;
  }
}

export function importsManager({ program }: Source): boolean {
  return program.body.some((node) => {
    if (node.type === "ImportDeclaration") return node.source.value === "manager" && node.importKind !== "type";
    const init = node.type === "VariableDeclaration" ? node.declarations[0]?.init : undefined;
    return !!init && requiredBy(init) === "manager";
  });
}

/** Where a file's program code starts. In a spec file that is below `// __END__`, or nowhere. */
export function programStart(source: Source): number {
  if (!importsManager(source)) return 0;
  const border = source.comments.find(
    ({ type, value, start }) =>
      type === "Line" && value.trim() === "__END__" && /^\s?$/.test(source.text[start - 1] ?? ""),
  );
  return border?.end ?? Infinity;
}

let childKeys: Record<string, string[]> | undefined;

/** Visits nodes in source order, parents first, without recursion. `visit` returns `false` to skip a node's children. */
export function walk(root: Node, visit: (node: Node, parent: Node | undefined) => boolean | void): void {
  childKeys ??= oxc().visitorKeys;
  const pending: (Node | undefined)[] = [undefined, root];
  while (pending.length > 0) {
    const node = pending.pop()!;
    if (visit(node, pending.pop()) === false) continue;
    const keys = childKeys[node.type] ?? [];
    for (let k = keys.length - 1; k >= 0; k--) {
      const child = (node as unknown as Record<string, Node | (Node | null)[] | null>)[keys[k]!];
      if (Array.isArray(child)) {
        for (let i = child.length - 1; i >= 0; i--) if (child[i]) pending.push(node, child[i]!);
      } else if (child) pending.push(node, child);
    }
  }
}
