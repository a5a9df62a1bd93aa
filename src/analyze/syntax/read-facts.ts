import type { Node } from "oxc-parser";
import { countedPlaces } from "../../source/counted.ts";
import { DECLARATION_FILE, importsManager, parse, programStart } from "../../source/parse.ts";
import { literalKey, uncast } from "../../source/syntax.ts";
import { Assignments } from "./assignments.ts";
import { Exports, nameFromFile } from "./exports.ts";
import type { Declaration, Facts, Note } from "./facts.ts";
import { commentNotes, markingOf } from "./notes.ts";
import { Reader } from "./reader.ts";
import { Scope } from "./scope.ts";
import { readDeclarations, readNamespace } from "./statements.ts";

/** Reads one file without running it. Of a spec file, only the scratch code counts. */
export function readFacts(file: string, text: string): Facts {
  const source = parse(file, text);
  const from = programStart(source);
  const isSpec = importsManager(source);
  const reader = new Reader(source);
  const scope = new Scope();
  const exports = new Exports(reader, scope);
  const assignments = new Assignments(reader, scope);
  const { body } = source.program;
  const program = body.filter(({ start }) => start >= from);

  for (const statement of body) {
    if (statement.start >= from)
      exports.readModule(statement, readDeclarations(reader, statement, scope, nameFromFile(file)));
    else if (statement.type === "ImportDeclaration") exports.readModule(statement, []);
  }
  for (const { name, ref } of scope.all) if (ref?.from !== undefined) exports.imports.set(name, ref);
  for (const name of exports.imports.keys()) {
    const required = scope.get(name);
    if (required?.ref) scope.delete(required);
  }
  for (const statement of program.flatMap(unconditional)) {
    if (statement.type === "ExpressionStatement") {
      const doc = reader.docOf(statement);
      const expressions =
        statement.expression.type === "SequenceExpression" ? statement.expression.expressions : [statement.expression];
      for (const expression of expressions)
        if (!exports.readCommonJs(expression, doc)) assignments.read(expression, doc);
    } else if (statement.type === "VariableDeclaration") {
      for (const { id, init } of statement.declarations)
        if (init && id.type === "Identifier") exports.readCommonJs(uncast(init), undefined, id.name);
    }
  }

  const ambient = DECLARATION_FILE.test(file);
  if (ambient && !body.some(({ type }) => /^(?:Import|Export)/.test(type))) {
    for (const node of body) {
      if (node.type !== "TSModuleDeclaration" || node.id.type !== "Literal") continue;
      scope.add(
        readNamespace(
          reader,
          node as never,
          reader.declare(literalKey(node.id, false)!, "namespace", node.id, node, reader.docOf(node)),
        ),
      );
    }
  }
  for (const doc of reader.typedefs) {
    const { name, type } = doc.defines!;
    const signatures = [{ before: "type ", after: ` = ${type}` }];
    if (scope.get(name) || type.startsWith("import(")) continue;
    scope.add({
      name,
      kind: "type",
      side: "static",
      access: "public",
      line: doc.line,
      endLine: doc.line,
      doc,
      signatures,
      members: [],
    });
    exports.add(name, { path: [name] }, doc.line);
  }
  // Scratch code is public, and so is all of a declaration file that has no list of exports.
  const listsExports = body.some(
    (node) =>
      /^(?:TSExportAssignment|ExportAllDeclaration)$/.test(node.type) ||
      (node.type === "ExportNamedDeclaration" && !node.declaration),
  );
  if (isSpec || (ambient && !listsExports)) {
    const named = new Set([...exports.named.values()].map(({ ref }) => ref.path[0]));
    for (const { name, line } of scope.all) if (!named.has(name)) exports.add(name, { path: [name] }, line);
  }

  const notes: Note[] = commentNotes(source, from);
  const counted = countedPlaces(source, from, (node) => {
    const note = markingOf(node, source);
    if (note) notes.push(note);
  });
  return {
    locals: [
      ...scope.all.map((declaration): [string, Declaration] => [declaration.name, declaration]),
      ...exports.unnamed,
    ],
    imports: [...exports.imports],
    exports: [...exports.named.values()],
    stars: exports.stars,
    whole: exports.whole,
    patches: assignments.patches,
    doc: isSpec ? undefined : reader.fileDoc,
    notes: notes.toSorted((a, b) => a.line - b.line),
    counted: ambient
      ? []
      : counted.map(({ form, line, callee }) =>
          callee ? [form === "entry" ? 0 : line, callee.name, callee.line] : [line],
        ),
    isModule: body.some(({ type }) => type.startsWith("Export")),
    isSpec,
  };
}

/** A statement, or those under its `if` and `try`, where feature tests put their assignments. */
function unconditional(statement: Node): Node[] {
  if (statement.type === "IfStatement")
    return [statement.consequent, statement.alternate].flatMap((branch) => (branch ? unconditional(branch) : []));
  if (statement.type === "TryStatement") return unconditional(statement.block);
  return statement.type === "BlockStatement" ? statement.body.flatMap(unconditional) : [statement];
}
