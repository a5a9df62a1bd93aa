// Tells a chain of one run from those of the next, and what it shares with other chains through its spec.
import type { Node } from "oxc-parser";
import { digest } from "../../base/cache.ts";
import { readText } from "../../base/text.ts";
import type { Chain, Plan, Subject } from "../../model/plan.ts";
import type { SpecTest } from "../../model/spec.ts";
import type { Outline } from "../../outline/outline.ts";
import { testedEntries } from "../../plan/plan.ts";
import { boundNames, calleeName, isFunction } from "../../syntax/nodes.ts";
import { parse, walk } from "../../syntax/parse.ts";

const MAY_DECLARE = /\b(?:const|let|var|function|class|using)\b|=>|\{[^}]*\bas\b/;

export interface KnownChain {
  subject: Subject;
  chain: Chain;
  /** It is the same in the next run if the chain is written the same, at the same place among the rest of its spec. */
  key: string;
  /** The source of its tests. */
  text: string;
  /** Its spec file, or for an example its page or its source file. */
  file: string;
}

/** A spec file without its tests. */
export interface Frame {
  digest: string;
  /** The names by which its tests may share something that changes. */
  shared: string[];
}

/** `earlier` has the frames of the last run, which spare parsing. */
export function chainsIn(
  outline: Outline,
  plan: Plan,
  earlier: Map<string, Frame>,
): { chains: KnownChain[]; frames: Map<string, Frame> } {
  const tests = outline.spec.blocks.flatMap(({ items }) => items.filter((item) => item.type === "test"));
  const byFile = Map.groupBy(tests, ({ location }) => location.file);
  const frames = new Map<string, Frame>();
  const written = new Map<SpecTest, string>();
  for (const file of outline.spec.specFiles) {
    const text = readText(file);
    const own = (byFile.get(file) ?? []).filter(({ range }) => range).toSorted((a, b) => a.range![0] - b.range![0]);
    let [frame, from] = ["", 0];
    for (const test of own) {
      const [start, end] = test.range!;
      if (start >= from) frame += text.slice(from, start).replace(/^[\s,]+|[\s,]+$/g, "");
      from = Math.max(from, end);
      written.set(test, `${frame.length} ${text.slice(start, end)}`);
    }
    frame += text.slice(from).replace(/^[\s,]+/, "");
    const known = earlier.get(file);
    const ranges = new Set(own.map(({ range }) => range![0]));
    const shared = (): string[] => (MAY_DECLARE.test(frame) ? sharedNames(file, text, ranges) : []);
    frames.set(file, known?.digest === digest(frame) ? known : { digest: digest(frame), shared: shared() });
  }

  const tested = testedEntries(outline);
  const uses = new Map<string, number>();
  const chains = plan.subjects.flatMap((subject, at) =>
    subject.chains.map((chain, number): KnownChain => {
      const own = subject.example ? [] : tested[at]![1][number]!.map(({ test }) => test);
      const text =
        subject.example?.code ?? own.map((test) => `${written.get(test) ?? test.text} ${test.row}`).join("\n");
      const file = subject.example?.file ?? own[0]!.location.file;
      const name = [
        file,
        subject.name,
        subject.implementations.map((one) => one.name),
        subject.example ? JSON.stringify(subject.example) : text,
      ].join("\n");
      uses.set(name, (uses.get(name) ?? 0) + 1);
      return { subject, chain, key: `${name}\n${uses.get(name)}`, text, file };
    }),
  );
  return { chains, frames };
}

/** If anything outside the tests may change, every name that is declared there may lead to it. `tests` are their offsets. */
function sharedNames(file: string, text: string, tests: Set<number>): string[] {
  const names: string[] = [];
  let hasState = false;
  const declare = (pattern: Node | null, mayChange: boolean): void => {
    names.push(...boundNames(pattern).map(({ name }) => name));
    hasState ||= mayChange;
  };
  walk(parse(file, text).program, (node, parent) => {
    if (isFunction(node) && tests.has(node.start)) return false;
    if (node.type === "VariableDeclarator")
      declare(node.id, !isFixed(node.init) || (parent as Node & { kind: string }).kind !== "const");
    else if (node.type === "FunctionDeclaration" || node.type === "ClassDeclaration")
      declare(node.id, node.type === "ClassDeclaration");
    else if (node.type === "ImportSpecifier" && node.local.start !== node.imported.start) declare(node.local, true);
    const holdsTests = isFunction(node) && tests.values().some((start) => node.start < start && start < node.end);
    if (holdsTests) for (const parameter of node.params) declare(parameter, true);
    return true;
  });
  return hasState ? names : [];
}

/** A setup makes its value afresh for each test. */
function isFixed(value: Node | null): boolean {
  if (value?.type === "CallExpression") return calleeName(value) === "setup";
  return isFunction(value) || (value?.type === "Literal" && !("regex" in value));
}
