import { MagicString } from "magic-string";
import type { CallExpression, Node } from "oxc-parser";
import { countedPlaces } from "../source/counted.ts";
import { importsManager, parse, programStart, type Source, walk } from "../source/parse.ts";
import { afterDirectives, isFunction, literalKey, uncast } from "../source/syntax.ts";
import { unindent } from "../source/text.ts";
import { exposePrivates, exposeScope } from "./expose.ts";
import { captureOperands } from "./operands.ts";
import { readTest, takenPlaceholders, type TestSource } from "./test-source.ts";

/** A file as it is run. No edit adds a line, so backtraces stay true. */
export interface Instrumented {
  code: string;
  counters: number;
  /** Set for a file that imports "manager". */
  spec?: SpecSource;
}

export interface SpecSource {
  tests: TestSource[];
  operands: string[];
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
  types: string[];
}

export function instrument(file: string, text: string, { hook, counters, operands, types }: Edits): Instrumented {
  const source = parse(file, text);
  const edit = new MagicString(text);
  const { body, hashbang } = source.program;
  const start = programStart(source);
  const top = afterDirectives(body, hashbang ? Math.min(hashbang.end + 1, text.length) : 0);
  edit.appendLeft(top, exposeScope(body, "", edit, hook));
  for (const node of types.length > 0 ? body : []) {
    if (node.type !== "ExportNamedDeclaration" || node.exportKind === "type") continue;
    for (const { exported, exportKind, start: at } of node.specifiers) {
      if (exportKind !== "type" && types.includes(literalKey(exported, false)!)) edit.appendLeft(at, "type ");
    }
  }

  const spec = importsManager(source) ? markTests(source, start, edit, hook, operands) : undefined;
  // A spec calls these once from each of thousands of places, where looking up a global is slow.
  if (spec) edit.appendLeft(top, `;var{test:$m_test,setup:$m_setup,see:$m_see,at:$m_at}=${hook};`);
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
  return { code: edit.toString(), counters: counters ? places.length : 0, spec };
}

function calleeName({ callee }: CallExpression): string | undefined {
  const name = callee.type === "MemberExpression" ? callee.property : callee;
  return name.type === "Identifier" ? name.name : undefined;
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
      if (name === "spec" || name === "example" || name === "each")
        for (const item of node.arguments) items.add(uncast(item));
      if (name === "setup" && isFunction(make)) {
        const id = spec.setups.push(unindent(text, make.start, text.slice(make.start, make.end))) - 1;
        edit.appendRight(make.start, `$m_setup(${id},`).prependLeft(make.end, ")");
      }
    }
    if (!isFunction(node) || node.type === "FunctionDeclaration" || !node.body) return true;
    const method =
      parent?.type === "MethodDefinition" || (parent?.type === "Property" && (parent.method || parent.kind !== "init"));
    if (method || (!items.has(node) && takenPlaceholders(node).size === 0)) return true;

    const reading = readTest(node, text);
    const { role, calls, idle } = reading;
    const id = spec.tests.push({ text: reading.text, line: lineAt(node.start), role, calls, idle }) - 1;
    edit.appendRight(node.start, `$m_test(${id},`).prependLeft(node.end, ")");
    if (operands && role !== "benchmark") captureOperands(node, reading, edit, "$m_see", spec.operands);
    return false;
  });
  return spec;
}
