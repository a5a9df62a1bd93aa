import jsTokens from "js-tokens";
import { readText, unindent } from "../base/text.ts";
import { declaredBy, unexport } from "../syntax/nodes.ts";
import { parse, programStart } from "../syntax/parse.ts";
import type { Outline } from "./outline.ts";

interface Helper {
  names: string[];
  text: string;
}

const helpersByFile = new WeakMap<Outline, Map<string, Helper[]>>();

/** The top-level declarations of a spec file that some code uses, also through each other, in the order of the file. */
export function helpersUsedBy(outline: Outline, code: string, file: string): string[] | undefined {
  const all = helpersByFile
    .getOrInsertComputed(outline, () => new Map())
    .getOrInsertComputed(file, () => helpersIn(outline, file));
  if (all.length === 0) return undefined;
  const wanted = freeNames(code);
  const used = new Set<Helper>();
  for (const name of wanted) {
    const helper = all.find(({ names }) => names.includes(name));
    if (helper) for (const next of freeNames(helper.text)) wanted.add(next);
    if (helper) used.add(helper);
  }
  return used.size > 0 ? all.filter((helper) => used.has(helper)).map(({ text }) => text) : undefined;
}

function helpersIn({ program, spec }: Outline, file: string): Helper[] {
  if (!spec.specFiles.includes(file)) return [];
  const text = readText(file);
  return program.resolver.cache.remember(`helpers\n${text}`, () => {
    const source = parse(file, text);
    const end = programStart(source);
    return source.program.body
      .map(unexport)
      .filter((node) => node.end <= end && /^(?:Variable|Function|Class)Declaration$/.test(node.type))
      .map((node) => ({ names: declaredBy(node), text: unindent(text, node.start, text.slice(node.start, node.end)) }));
  });
}

/** The names in some code that are no properties or keys, and that it does not declare by a keyword. */
function freeNames(code: string): Set<string> {
  const tokens = [...jsTokens(code)].filter(({ type }) => !/Space|Terminator|Comment/.test(type));
  const [names, declared] = [new Set<string>(), new Set<string>()];
  for (const [at, { type, value }] of tokens.entries()) {
    const [before = "", after = ""] = [tokens[at - 1]?.value, tokens[at + 1]?.value];
    if (type !== "IdentifierName" || before === "." || before === "?." || (after === ":" && "{,".includes(before)))
      continue;
    (/^(?:const|let|var|function|class)$/.test(before) || after === "=>" ? declared : names).add(value);
  }
  return names.difference(declared);
}
