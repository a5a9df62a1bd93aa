import type { Node } from "oxc-parser";
import { digest } from "../../base/cache.ts";
import type { Source } from "../../syntax/parse.ts";
import { isFunction } from "../../syntax/nodes.ts";

/** Comments that speak to the compiler. */
const DIRECTIVE = /^\/\s*<|@ts-|@jsx/;

/** The body of a function that states its result, from which no type outside it is inferred. */
export function sealedBody(node: Node): Node | undefined {
  return (isFunction(node) && node.returnType && node.body) || undefined;
}

/** A digest of what types may be inferred from: in TypeScript, all but the comments and these bodies. */
export function surfaceOf({ file, text, comments }: Source, bodies: Node[]): string {
  const left = /\.[cm]?tsx?$/.test(file) ? [...bodies, ...comments.filter(({ value }) => !DIRECTIVE.test(value))] : [];
  const kept: string[] = [];
  let from = 0;
  for (const { start, end } of left.toSorted((a, b) => a.start - b.start)) {
    if (start >= from) kept.push(text.slice(from, start).trim());
    from = Math.max(from, end);
  }
  return digest([...kept, text.slice(from).trim()].filter(Boolean).join("\n"));
}
