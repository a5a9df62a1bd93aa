import type { Node } from "oxc-parser";
import type { Doc } from "../../markup/doc-comment.ts";
import { countedPlaces } from "../../syntax/counted.ts";
import { DECLARATION_FILE, importsManager, parse, programStart, walk } from "../../syntax/parse.ts";
import { dottedPath, isFunction, literalKey, requiredBy, uncast } from "../../syntax/nodes.ts";
import { wrapperOf } from "../../syntax/wrapper.ts";
import { Assignments } from "./assignments.ts";
import { Exports, nameFromFile } from "./exports.ts";
import { type Declaration, type Facts, type Note, placeholder } from "./facts.ts";
import { ignoredIn } from "./ignored.ts";
import { commentNotes, markingOf } from "./notes.ts";
import { Reader } from "./reader.ts";
import { Scope } from "./scope.ts";
import { commentSignature } from "./signature.ts";
import { readDeclarations, readNamespace } from "./statements.ts";
import { sealedBody, surfaceOf } from "./surface.ts";

/** Reads one file without running it. Of a spec file, only the scratch code counts. */
export function readFacts(file: string, text: string): Facts {
  const source = parse(file, text);
  const from = programStart(source);
  const isSpec = importsManager(source);
  const reader = new Reader(source);
  const scope = new Scope();
  const exports = new Exports(reader, scope);
  const assignments = new Assignments(reader, scope, (name) => exports.imports.has(name));
  const wrapper = wrapperOf(source.program);
  const { body } = wrapper ?? source.program;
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
    } else if (statement.type === "ReturnStatement" && statement.argument && wrapper?.factory) {
      if (!exports.isHandle(dottedPath(statement.argument) ?? []))
        exports.setWhole(statement.argument, statement, reader.docOf(statement));
    } else if (statement.type === "VariableDeclaration") {
      for (const { id, init } of statement.declarations)
        if (init && id.type === "Identifier") exports.readCommonJs(uncast(init), undefined, id.name);
    }
  }

  for (const doc of reader.functions) {
    const path = doc.declares!.replace("#", ".prototype.").split(/[.~]/);
    const name = path.pop()!;
    const declared = {
      ...commented(name, "function", doc),
      signatures: [commentSignature(doc, path.length > 0 ? "" : "function ")],
    };
    if (path.length > 0) assignments.declare(path, declared);
    else if (scope.get(name)) Object.assign(scope.get(name)!, { doc: scope.get(name)!.doc ?? doc });
    else exports.add(name, { path: [scope.add({ ...declared, reach: ["*", name] }).name] }, doc.line);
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
    scope.add({ ...commented(name, "type", doc), signatures });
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

  const specifiers = new Set([...exports.imports.values()].flatMap((ref) => ref.from ?? []));
  const notes: Note[] = commentNotes(source, from);
  const bodies: Node[] = [];
  const isIgnored = ignoredIn(source);
  const counted = countedPlaces(source, from, (node) => {
    const specifier =
      node.type === "CallExpression"
        ? requiredBy(node)
        : "source" in node && node.source
          ? literalKey(node.source, true)
          : undefined;
    if (specifier !== undefined) specifiers.add(specifier);
    const sealed = sealedBody(node);
    if (sealed) bodies.push(sealed);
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
      : counted.map(({ form, line, callee, start }) =>
          isIgnored(start) ? [0] : callee ? [form === "entry" ? 0 : line, callee.name, callee.line] : [line],
        ),
    specifiers: [...specifiers],
    surface: surfaceOf(source, bodies),
    unread: [
      ...exports.unread,
      ...program.flatMap(unconditional).flatMap((statement) => computedKeys(statement, source.lineAt, exports)),
    ],
    isModule: body.some(({ type }) => type.startsWith("Export")),
    isSpec,
  };
}

/** What a comment alone declares. */
function commented(name: string, kind: Declaration["kind"], doc: Doc): Declaration {
  return { ...placeholder(name, kind, doc.line), doc };
}

/** Where a statement sets an export, or makes a method, under a key that it works out. */
function computedKeys(statement: Node, lineAt: (offset: number) => number, exports: Exports): Facts["unread"] {
  const found: Facts["unread"] = [];
  if (!/^(?:Expression|For\w*)Statement$/.test(statement.type)) return found;
  walk(statement, (node, parent) => {
    // A function that is only stored does not run now.
    if (isFunction(node)) return parent?.type === "CallExpression";
    if (node.type !== "AssignmentExpression" || node.left.type !== "MemberExpression") return true;
    const { object, property, computed } = node.left;
    const holder = computed && literalKey(property, true) === undefined ? dottedPath(object) : undefined;
    const repeated = parent !== statement;
    if (holder && exports.isHandle(holder)) found.push({ line: lineAt(node.start) });
    else if (holder && repeated && isFunction(node.right)) found.push({ owner: holder[0], line: lineAt(node.start) });
    return true;
  });
  return found.slice(0, 1);
}

/** A statement, or those under its `if` and `try`, where feature tests put their assignments. */
function unconditional(statement: Node): Node[] {
  if (statement.type === "IfStatement")
    return [statement.consequent, statement.alternate].flatMap((branch) => (branch ? unconditional(branch) : []));
  if (statement.type === "TryStatement") return unconditional(statement.block);
  return statement.type === "BlockStatement" ? statement.body.flatMap(unconditional) : [statement];
}
