import { MagicString } from "magic-string";
import type { Node } from "oxc-parser";
import { countedPlaces } from "../../source/counted.ts";
import { importsManager, parse, programStart, type Source, walk } from "../../source/parse.ts";
import { afterDirectives, calleeName, isFunction, literalKey, uncast } from "../../source/syntax.ts";
import { unindent } from "../../source/text.ts";
import { wrapperOf } from "../../source/wrapper.ts";
import { guardDropped } from "./dropped.ts";
import { exposePrivates, exposeScope } from "./expose.ts";
import { editImport } from "./imports.ts";
import { captureOperands, type Operand } from "./operands.ts";
import { type Survey, survey } from "./survey.ts";
import { destructures, readTest, takenPlaceholders, type TestSource } from "./test-source.ts";
import { markLines, transpile } from "./transpile.ts";
import { markAssertions, placeSnapshots, stepsOf, typeChecksOf, verifiersIn } from "./verifications.ts";

/** A file as it is run. No edit adds a line, so backtraces stay true. */
export interface Instrumented {
  code: string;
  counters: number;
  survey: Survey;
  /** Set for a file that imports "manager". */
  spec?: SpecSource;
}

export interface SpecSource {
  tests: TestSource[];
  operands: Operand[];
  /** For each call of `spec`: its line, then the line of each argument. */
  calls: number[][];
  setups: string[];
}

export interface Edits {
  /** The names of two globals that the loader provides. Code that is taken elsewhere as text works without them. */
  hook: string;
  counters: string | undefined;
  operands: boolean;
  /** The exports that pass a type on. */
  types?: string[] | undefined;
  /** The compiler options to transpile with, where Bun would not. */
  transpiled?: object | undefined;
}

const TAKING_TESTS = new Set(["spec", "example", "each", "skip", "only", "forAll"]);
const SPEC_HOOKS = ["test", "setup", "at", "see", "asked", "mark", "drop", "dropEach", "checked", "here"];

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
  for (const node of types.length > 0 ? body : []) {
    if (node.type !== "ExportNamedDeclaration" || node.exportKind === "type") continue;
    for (const { exported, exportKind, start: at } of node.specifiers) {
      if (exportKind !== "type" && types.includes(literalKey(exported, false)!)) edit.appendLeft(at, "type ");
    }
  }

  // Edits at one place nest in the order in which they are made, so those around whole statements come first.
  if (operands && importsManager(source)) {
    markAssertions(source, start, edit);
    guardDropped(source, start, edit);
  }
  const spec = importsManager(source) ? markTests(source, start, edit, hook, operands) : undefined;
  if (spec) placeSnapshots(source, start, edit);
  // A spec calls these once from each of thousands of places, where looking up a global is slow.
  if (spec) edit.appendLeft(top, `;var{${SPEC_HOOKS.map((name) => `${name}:$m_${name}`).join()}}=${hook};`);
  const places = countedPlaces(source, start, (node) => {
    if (node.type === "ClassDeclaration" || node.type === "ClassExpression") exposePrivates(node, edit, hook);
  });
  if (counters) {
    places.forEach(({ form, start: from, end }, index) => {
      const count = `typeof ${counters}=="object"&&${counters}[${index}]++`;
      if (form === "entry") edit.appendLeft(from, `;${count};`);
      else if (form === "statement") edit.appendRight(from, `;${count};`);
      else if (form === "body") edit.appendRight(from, `{${count};`).prependLeft(end, "}");
      else edit.appendRight(from, `(${count},`).prependLeft(end, ")");
    });
  }
  const moved: Node[] = [];
  const surveyed = survey(source, (node) => {
    editImport(node, edit, hook);
    if (node.type === "PropertyDefinition" || node.type === "Decorator") moved.push(node);
  });
  if (transpiled) markLines(spec ? countedPlaces(source, 0) : places, moved, edit);
  const code = `${edit.toString()}\n;typeof ${hook}=="object"&&${hook}.loaded(false);`;
  return {
    code: transpiled ? transpile(file, code, transpiled) : code,
    counters: counters ? places.length : 0,
    survey: surveyed,
    spec,
  };
}

/** Registers each test's source with its function, in the part of a spec file that is not scratch code. */
function markTests(
  { program, text, lineAt }: Source,
  end: number,
  edit: MagicString,
  hook: string,
  operands: boolean,
): SpecSource {
  const spec: SpecSource = { tests: [], operands: [], calls: [], setups: [] };
  const items = new Set<Node>();
  const verifiers = verifiersIn(program);
  const imported = program.body.some(
    (node) =>
      node.type === "ImportDeclaration" &&
      node.source.value === "manager" &&
      node.specifiers.some(({ local }) => local.name === "spec"),
  );
  walk(program, (node, parent) => {
    if (parent && node.start >= end) return false;
    if (node.type === "ClassDeclaration" || node.type === "ClassExpression") exposePrivates(node, edit, hook);
    if (node.type === "CallExpression") {
      const name = calleeName(node);
      const [make] = node.arguments;
      if (name === "spec") {
        const spread = node.arguments.findIndex(({ type }) => type === "SpreadElement");
        const placed = spread < 0 ? node.arguments : node.arguments.slice(0, spread);
        spec.calls.push([node, ...placed].map(({ start }) => lineAt(start)));
        const last = spread < 0 && node.callee.type === "Identifier" && imported ? placed.at(-1) : undefined;
        if (last) edit.appendRight(last.start, `$m_at(${lineAt(node.start)},(`).prependLeft(last.end, "))");
      }
      if (TAKING_TESTS.has(name!)) for (const item of node.arguments) items.add(uncast(item));
      if (name === "setup" && isFunction(make)) {
        const id = spec.setups.push(unindent(text, make.start, text.slice(make.start, make.end))) - 1;
        edit.appendRight(make.start, `$m_setup(${id},`).prependLeft(make.end, ")");
      }
    }
    if (!isFunction(node) || !node.body) return true;
    if (node.type === "FunctionDeclaration") {
      // It cannot be wrapped, so its text is only guessed. What it does is still watched.
      if (!operands || takenPlaceholders(node.params[0]).size === 0) return true;
      captureOperands(node, readTest(node, text), edit, spec.operands);
      return false;
    }
    const method =
      parent?.type === "MethodDefinition" || (parent?.type === "Property" && (parent.method || parent.kind !== "init"));
    if (method || (!items.has(node) && takenPlaceholders(node.params[0]).size === 0)) return true;

    const reading = readTest(node, text);
    const { role, calls, idle, unbraced } = reading;
    const [line, endLine, types] = [lineAt(node.start), lineAt(node.end), typeChecksOf(node, text, verifiers)];
    const id =
      spec.tests.push({
        text: reading.text,
        line,
        endLine,
        role,
        calls,
        idle,
        unbraced,
        types,
        destructures: destructures(node),
      }) - 1;
    edit.appendRight(node.start, `$m_test(${id},`).prependLeft(node.end, ")");
    if (!operands || role === "benchmark") return false;
    const nodes = stepsOf(node, verifiers);
    const several = nodes.size > 1 || (node.body.type === "BlockStatement" && node.body.body.length > 1);
    captureOperands(node, reading, edit, spec.operands, several ? { nodes, lineAt } : undefined);
    return false;
  });
  return spec;
}
