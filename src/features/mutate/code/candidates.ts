import type { Node } from "oxc-parser";
import { DECLARATION_FILE, parse, programStart, walk } from "../../../syntax/parse.ts";
import { reasonsIn } from "./directives.ts";
import { type CodeReplacement, changesAt } from "./mutators.ts";
import { type Switch, switchFor } from "./switches.ts";

/** The nodes of TypeScript that hold code. All the others hold only types. */
const TYPESCRIPT_CODE =
  /^TS(?:(?:As|Satisfies|NonNull|Instantiation)Expression|TypeAssertion|Module(?:Declaration|Block)|ParameterProperty|ExportAssignment)$/;

/** A mutant that has yet to be tried. */
export interface Candidate extends CodeReplacement {
  id: number;
  file: string;
  start: number;
  end: number;
  line: number;
  endLine: number;
  /** Set if a comment says to ignore it. */
  reason: string | undefined;
  switch: Switch;
}

/** The text of each file, by its path. */
export type Texts = Map<string, string>;

/** Every mutant of some files. The same files give the same numbers on any machine. */
export function candidatesIn(texts: Texts): Candidate[] {
  const candidates: Candidate[] = [];
  for (const file of [...texts.keys()].toSorted()) {
    if (DECLARATION_FILE.test(file)) continue;
    const source = parse(file, texts.get(file)!);
    const { text, lineAt } = source;
    const from = programStart(source);
    const reasonFor = reasonsIn(source);
    const parents = new Map<Node, Node | undefined>();
    const parentOf = (node: Node): Node | undefined => parents.get(node);
    walk(source.program, (node, parent) => {
      parents.set(node, parent);
      if (!parent) return true;
      if (node.end <= from || !holdsCode(node)) return false;
      const { start, end } = node;
      const site = { node, parent, parentOf, text };
      for (const change of changesAt(site)) {
        if (change.replacement === text.slice(start, end)) continue;
        const place = { file, start, end, line: lineAt(start), endLine: lineAt(end - 1) };
        const reason = reasonFor(start, change.mutator);
        candidates.push({ ...change, ...place, id: candidates.length, reason, switch: switchFor(site, change) });
      }
      return true;
    });
  }
  return candidates;
}

function holdsCode(node: Node): boolean {
  if (("declare" in node && node.declare) || node.type === "Decorator" || node.type === "ImportDeclaration")
    return false;
  return !node.type.startsWith("TS") || TYPESCRIPT_CODE.test(node.type);
}
