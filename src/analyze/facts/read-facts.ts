import type { Node } from "oxc-parser";
import type { Doc } from "../../markup/doc-comment.ts";
import { countedIn } from "../../syntax/counted.ts";
import { DECLARATION_FILE, importsManager, parse, programStart, type Source, walk } from "../../syntax/parse.ts";
import { dottedPath, isFunction, literalKey, requiredBy, uncast } from "../../syntax/nodes.ts";
import { wrapperOf } from "../../syntax/wrapper.ts";
import { armFacts } from "./arms.ts";
import { Assignments } from "./assignments.ts";
import { Exports, nameFromFile } from "./exports.ts";
import { readFactories } from "./factories.ts";
import { type Declaration, type Facts, NO_LINE, placeholder } from "./facts.ts";
import { ignoredIn } from "./comments/ignored.ts";
import { commentNotes, markingOf } from "./comments/notes.ts";
import { Reader } from "./reader.ts";
import { Scope } from "./scope.ts";
import { commentDefinition, commentSignature } from "./signature.ts";
import { readDeclarations, readNamespace } from "./statements.ts";
import { sealedBody, surfaceOf } from "./surface.ts";

/** Reads one file without running it. In a spec file, only the scratch code counts. */
export function readFacts(file: string, text: string): Facts {
  return new FileReader(parse(file, text)).read();
}

class FileReader {
  readonly #source: Source;
  /** The offset at which the program code starts. */
  readonly #from: number;
  readonly #reader: Reader;
  readonly #scope = new Scope();
  readonly #exports: Exports;
  readonly #assignments: Assignments;
  /** The top-level statements, or those of the function that wraps the whole script. */
  readonly #body: Node[];
  readonly #isFactory: boolean;

  constructor(source: Source) {
    const wrapper = wrapperOf(source.program);
    this.#source = source;
    this.#from = programStart(source);
    this.#reader = new Reader(source);
    this.#exports = new Exports(this.#reader, this.#scope);
    this.#assignments = new Assignments(this.#reader, this.#scope, (name) => this.#exports.imports.has(name));
    this.#body = (wrapper ?? source.program).body;
    this.#isFactory = !!wrapper?.factory;
  }

  read(): Facts {
    const source = this.#source;
    const exports = this.#exports;
    const isSpec = importsManager(source);
    const isAmbient = DECLARATION_FILE.test(source.file);
    const statements = this.#body.filter(({ start }) => start >= this.#from).flatMap(unconditional);

    this.#readDeclarations();
    this.#turnRequiresIntoImports();
    for (const statement of statements) this.#readAssignments(statement);
    readFactories(this.#reader, statements, this.#scope);
    for (const doc of this.#reader.functions) this.#addCommentedFunction(doc);
    if (isAmbient) this.#readAmbientModules();
    for (const doc of this.#reader.typedefs) this.#addTypedef(doc);
    // Scratch code is public, and so is everything in a declaration file that has no list of exports.
    if (isSpec || (isAmbient && !this.#body.some(listsExports))) this.#exportEverything();

    const { notes, counted, arms, specifiers, sealedBodies } = surveyCode(source, this.#from);
    const imported = [...exports.imports.values()].flatMap((ref) => ref.from ?? []);
    return {
      locals: [
        ...this.#scope.all.map((declaration): [string, Declaration] => [declaration.name, declaration]),
        ...exports.unnamed,
      ],
      imports: [...exports.imports],
      exports: [...exports.named.values()],
      stars: exports.stars,
      whole: exports.whole,
      patches: this.#assignments.patches,
      doc: isSpec ? undefined : this.#reader.fileDoc,
      notes,
      counted: isAmbient ? [] : counted,
      arms: isAmbient ? [] : arms,
      specifiers: [...new Set([...imported, ...specifiers])],
      surface: surfaceOf(source, sealedBodies),
      unread: [
        ...exports.unread,
        ...statements.flatMap((statement) => computedKeys(statement, source.lineAt, exports, this.#scope)),
      ],
      isModule: this.#body.some(({ type }) => type.startsWith("Export")),
      isSpec,
    };
  }

  #readDeclarations(): void {
    const defaultName = nameFromFile(this.#source.file);
    for (const statement of this.#body) {
      if (statement.start >= this.#from)
        this.#exports.readModule(statement, readDeclarations(this.#reader, statement, this.#scope, defaultName));
      else if (statement.type === "ImportDeclaration") this.#exports.readModule(statement, []);
    }
  }

  /** `const x = require("x")` is an import, and no declaration. */
  #turnRequiresIntoImports(): void {
    const { imports } = this.#exports;
    for (const { name, ref } of this.#scope.all) if (ref?.from !== undefined) imports.set(name, ref);
    for (const name of imports.keys()) {
      const required = this.#scope.get(name);
      if (required?.ref) this.#scope.delete(required);
    }
  }

  /** Reads the exports of CommonJS, and the members that are added to a value after its declaration. */
  #readAssignments(statement: Node): void {
    const exports = this.#exports;
    if (statement.type === "ExpressionStatement") {
      const doc = this.#reader.docOf(statement);
      const whole = statement.expression;
      for (const expression of whole.type === "SequenceExpression" ? whole.expressions : [whole])
        if (!exports.readCommonJs(expression, doc)) this.#assignments.read(expression, doc);
    } else if (statement.type === "ReturnStatement" && statement.argument && this.#isFactory) {
      if (!exports.isHandle(dottedPath(statement.argument) ?? []))
        exports.setWhole(statement.argument, statement, this.#reader.docOf(statement));
    } else if (statement.type === "VariableDeclaration") {
      for (const { id, init } of statement.declarations)
        if (init && id.type === "Identifier") exports.readCommonJs(uncast(init), undefined, id.name);
    }
  }

  /** Adds the function that a `@function name` comment declares. */
  #addCommentedFunction(doc: Doc): void {
    const owner = doc.declares!.replace("#", ".prototype.").split(/[.~]/);
    const name = owner.pop()!;
    const signature = commentSignature(doc, owner.length > 0 ? "" : "function ");
    const declared = { ...commented(name, "function", doc), signatures: [signature] };
    const known = this.#scope.get(name);
    if (owner.length > 0) this.#assignments.declare(owner, declared);
    else if (known) known.doc ??= doc;
    else {
      this.#scope.add({ ...declared, reach: ["*", name] });
      this.#exports.add(name, { path: [name] }, doc.line);
    }
  }

  /** Reads `declare module "name" {}` in a declaration file that is not a module itself. */
  #readAmbientModules(): void {
    if (this.#body.some(({ type }) => /^(?:Import|Export)/.test(type))) return;
    const reader = this.#reader;
    for (const node of this.#body) {
      if (node.type !== "TSModuleDeclaration" || node.id.type !== "Literal") continue;
      const module = reader.declare(literalKey(node.id, false)!, "namespace", node.id, node, reader.docOf(node));
      this.#scope.add(readNamespace(reader, node as never, module));
    }
  }

  #addTypedef(doc: Doc): void {
    const { name, type } = doc.defines!;
    if (this.#scope.get(name) || type.startsWith("import(")) return;
    this.#scope.add({
      ...commented(name, "type", doc),
      signatures: [{ before: "type ", after: commentDefinition(doc) }],
    });
    this.#exports.add(name, { path: [name] }, doc.line);
  }

  #exportEverything(): void {
    const exported = new Set([...this.#exports.named.values()].map(({ ref }) => ref.path[0]));
    for (const { name, line } of this.#scope.all)
      if (!exported.has(name)) this.#exports.add(name, { path: [name] }, line);
  }
}

function listsExports(node: Node): boolean {
  if (node.type === "ExportNamedDeclaration") return !node.declaration;
  return node.type === "TSExportAssignment" || node.type === "ExportAllDeclaration";
}

/** Collects everything that needs a walk over the whole tree, in one walk. */
function surveyCode(
  source: Source,
  from: number,
): Pick<Facts, "notes" | "counted" | "arms" | "specifiers"> & { sealedBodies: Node[] } {
  const notes = commentNotes(source, from);
  const specifiers: string[] = [];
  const sealedBodies: Node[] = [];
  const { places, decisions } = countedIn(source, from, (node) => {
    const specifier = specifierOf(node);
    if (specifier !== undefined) specifiers.push(specifier);
    const sealed = sealedBody(node);
    if (sealed) sealedBodies.push(sealed);
    const note = markingOf(node, source);
    if (note) notes.push(note);
  });
  const isIgnored = ignoredIn(source);
  const counted = places.map(({ form, line, callee, start }): Facts["counted"][number] => {
    if (isIgnored(start)) return [NO_LINE];
    return callee ? [form === "entry" ? NO_LINE : line, callee.name, callee.line] : [line];
  });
  const arms = armFacts(source, decisions, isIgnored);
  return { notes: notes.toSorted((a, b) => a.line - b.line), counted, arms, specifiers, sealedBodies };
}

function specifierOf(node: Node): string | undefined {
  if (node.type === "CallExpression") return requiredBy(node);
  return "source" in node && node.source ? literalKey(node.source, true) : undefined;
}

/** A declaration that has a comment and no code. */
function commented(name: string, kind: Declaration["kind"], doc: Doc): Declaration {
  return { ...placeholder(name, kind, doc.line), doc };
}

/** The first place where a statement sets an export or a method under a computed key, or through a helper. */
function computedKeys(
  statement: Node,
  lineAt: (offset: number) => number,
  exports: Exports,
  scope: Scope,
): Facts["unread"] {
  const found: Facts["unread"] = [];
  if (!/^(?:Expression|For\w*)Statement$/.test(statement.type)) return found;
  walk(statement, (node, parent) => {
    // A function that is only stored does not run now.
    if (isFunction(node)) return parent?.type === "CallExpression";
    const extended = extendedBy(node, scope);
    if (extended) found.push({ owner: exports.isHandle(extended) ? undefined : extended[0], line: lineAt(node.start) });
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

/** The object that a helper such as `extend(target, more)` adds members to. `Object.assign` is read, unless it copies a variable to a function. */
function extendedBy(node: Node, scope: Scope): string[] | undefined {
  if (node.type !== "CallExpression" || node.arguments.length < 2) return undefined;
  const callee = dottedPath(node.callee)?.join(".") ?? "";
  const target = dottedPath(node.arguments[0]!);
  if (callee !== "Object.assign") return /(?:^|\.)_?(?:extends?|assign|mixin|merge)$/.test(callee) ? target : undefined;
  const isFunctionTarget = target?.length === 1 && scope.get(target[0]!)?.kind === "function";
  return isFunctionTarget && node.arguments.slice(1).some(({ type }) => type !== "ObjectExpression")
    ? target
    : undefined;
}

/** A statement, or those under its `if` and `try`, where feature tests put their assignments. */
function unconditional(statement: Node): Node[] {
  if (statement.type === "IfStatement")
    return [statement.consequent, statement.alternate].flatMap((branch) => (branch ? unconditional(branch) : []));
  if (statement.type === "TryStatement") return unconditional(statement.block);
  return statement.type === "BlockStatement" ? statement.body.flatMap(unconditional) : [statement];
}
