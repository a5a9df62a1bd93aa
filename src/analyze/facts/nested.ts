import { parse, walk } from "../../syntax/parse.ts";
import type { Declaration } from "./facts.ts";
import { Reader } from "./reader.ts";
import { Scope } from "./scope.ts";
import { readDeclarations } from "./statements.ts";

/** The declarations at any depth that have a doc comment, by the names that one alone has. */
export function commentedFunctions(file: string, text: string): Map<string, Declaration> {
  const source = parse(file, text);
  const reader = new Reader(source);
  const all: Declaration[] = [];
  walk(source.program, (node) => {
    if ((node.type === "FunctionDeclaration" || node.type === "VariableDeclaration") && reader.docOf(node))
      all.push(...readDeclarations(reader, node, new Scope()));
  });
  const named = Map.groupBy(
    all.filter(({ doc }) => doc && !doc.access),
    ({ name }) => name,
  );
  return new Map(
    [...named].flatMap(([name, [only, other]]) =>
      other ? [] : [[name, only!.kind === "function" ? only! : { ...only!, signatures: [] }]],
    ),
  );
}
