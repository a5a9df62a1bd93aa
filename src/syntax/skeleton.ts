import type { Node } from "oxc-parser";
import { digest } from "../base/cache.ts";
import { boundNames, dottedPath, isFunction, unexport } from "./nodes.ts";
import { type Source, walk } from "./parse.ts";

/** Calls that leave nothing behind but their result. */
const PLAIN_CALL = /^(?:require|Symbol(?:\.for)?|BigInt|(?:Object|Math|Array|String|Number)\.\w+)$/;
const REACHES_OUT = /child_process|worker_threads|\bWorker\b|\bBun\.(?:spawn|\$)|\bexeca\b|["']bun["']|\bfetch\(/;

/** The model's `Skeleton` of a file. */
export function skeletonOf({ program, text, comments }: Source): {
  digest: string;
  variables: string[];
  hidesState: boolean;
  reachesOut: boolean;
} {
  const gaps: { start: number; end: number }[] = [...comments];
  let hidesState = false;
  walk(program, (node, parent) => {
    const isBody = isFunction(parent) && parent.body === node;
    if (isBody) gaps.push(node);
    else hidesState ||= mayHideState(node);
    return !isBody;
  });
  const kept: string[] = [];
  let from = 0;
  for (const { start, end } of gaps.toSorted((a, b) => a.start - b.start)) {
    if (start >= from) kept.push(text.slice(from, start));
    from = Math.max(from, end);
  }
  const variables = program.body
    .map(unexport)
    .flatMap((node) => (node.type === "VariableDeclaration" ? node.declarations : []))
    .filter(({ init }) => !isFunction(init))
    .flatMap(({ id }) => boundNames(id).map(({ name }) => name));
  return {
    digest: digest([...kept, text.slice(from)].join("\0")),
    variables,
    hidesState,
    reachesOut: REACHES_OUT.test(text),
  };
}

function mayHideState(node: Node): boolean {
  if (node.type === "CallExpression") return !PLAIN_CALL.test(dottedPath(node.callee)?.join(".") ?? "");
  if (node.type === "PropertyDefinition") return node.static && node.key.type === "PrivateIdentifier";
  return node.type === "BlockStatement" || node.type === "TSModuleBlock" || node.type === "StaticBlock";
}
