import { MagicString } from "magic-string";
import type { Node } from "oxc-parser";
import { countedIn } from "../../../syntax/counted.ts";
import { importsManager, parse, programStart, type Source } from "../../../syntax/parse.ts";
import { afterDirectives, literalKey } from "../../../syntax/nodes.ts";
import { wrapperOf } from "../../../syntax/wrapper.ts";
import { addCounters } from "./counting.ts";
import { importsTestLibrary, watchAssertions } from "./tests/assertions.ts";
import { guardDropped } from "./tests/dropped.ts";
import { exposePrivates, exposeScope } from "./expose.ts";
import { editImport, redirectImport } from "./imports.ts";
import { placeSnapshots } from "./tests/steps.ts";
import { type FileSurvey, survey } from "./survey.ts";
import { type SpecSource, TestMarker } from "./tests/tests.ts";
import { markLines, type Transpiling, transpile } from "./transpile.ts";

/** A file as it is run. No edit adds a line, so backtraces stay true. */
export interface Instrumented {
  code: string;
  counters: number;
  survey: FileSurvey;
  /** Set for a file that imports "manager". */
  spec?: SpecSource | undefined;
  /** Set for another file that imports a test library. */
  helper?: SpecSource | undefined;
}

export interface Edits {
  /** The names of two globals that the loader provides. Code that is taken elsewhere as text works without them. */
  hook: string;
  counters: string | undefined;
  operands: boolean;
  /** The exports that pass a type on. */
  types?: string[] | undefined;
  /** What to import in place of the specifiers that Bun cannot resolve. */
  redirects?: Record<string, string> | undefined;
  /** The settings to transpile with, where Bun would not apply them. */
  transpiled?: Transpiling | undefined;
}

const TEST_HOOKS = "test setup at see asked mark drop dropEach watch ended retried here".split(" ");

export function instrument(file: string, text: string, edits: Edits): Instrumented {
  const { hook, counters, operands, types = [], transpiled } = edits;
  const source = parse(file, text);
  const edit = new MagicString(text);
  const { body, hashbang } = source.program;
  const start = programStart(source);
  const top = afterDirectives(body, hashbang ? Math.min(hashbang.end + 1, text.length) : 0);
  edit.appendLeft(top, exposeScope(body, "", edit, hook));
  const wrapper = wrapperOf(source.program);
  if (wrapper) edit.appendLeft(afterDirectives(wrapper.body, wrapper.start), exposeScope(wrapper.body, "", edit, hook));
  markTypeExports(source, types, edit);

  const isSpec = importsManager(source);
  const isHelper = !isSpec && importsTestLibrary(source.program);
  // A spec calls these once from each of thousands of places, where looking up a global is slow.
  if (isSpec || isHelper)
    edit.appendLeft(top, `;var{${TEST_HOOKS.map((name) => `${name}:$m_${name}`).join()}}=${hook};`);
  const openClass = (node: Node): void => {
    if (node.type === "ClassDeclaration" || node.type === "ClassExpression") exposePrivates(node, edit, hook);
  };

  // Edits at one place nest in the order in which they are made, so those around whole statements come first.
  if (isSpec && operands) {
    edit.appendLeft(top, watchAssertions(source, start, edit));
    guardDropped(source, start, edit);
  }
  const spec = isSpec ? new TestMarker(source, edit, { operands }).mark(start, openClass) : undefined;
  if (isSpec) placeSnapshots(source, start, edit);
  const { places, decisions } = countedIn(source, start, openClass);
  const counted = counters ? addCounters({ places, decisions }, counters, edit) : 0;
  if (isHelper && operands) edit.appendLeft(top, watchAssertions(source, Infinity, edit));
  const helper = isHelper ? new TestMarker(source, edit, { operands: false }).mark(Infinity) : undefined;

  const moved: Node[] = [];
  const surveyed = survey(source, (node) => {
    if (edits.redirects) redirectImport(node, edit, edits.redirects);
    editImport(node, edit, hook);
    if (node.type === "PropertyDefinition" || node.type === "Decorator") moved.push(node);
  });
  if (transpiled) markLines(isSpec ? countedIn(source, 0).places : places, moved, edit);
  const code = `${edit.toString()}\n;typeof ${hook}=="object"&&${hook}.loaded(false);`;
  return {
    code: transpiled ? transpile(file, code, transpiled) : code,
    counters: counted,
    survey: surveyed,
    spec,
    helper,
  };
}

/** Bun cannot import a type that is re-exported without the word `type`. */
function markTypeExports({ program }: Source, types: string[], edit: MagicString): void {
  for (const node of types.length > 0 ? program.body : []) {
    if (node.type !== "ExportNamedDeclaration" || node.exportKind === "type") continue;
    for (const { exported, exportKind, start } of node.specifiers)
      if (exportKind !== "type" && types.includes(literalKey(exported, false)!)) edit.appendLeft(start, "type ");
  }
}
