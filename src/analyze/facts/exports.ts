import { basename, dirname } from "node:path";
import type { Node } from "oxc-parser";
import type { Doc } from "../../markup/doc-comment.ts";
import { dottedPath, literalKey, requiredBy, uncast } from "../../syntax/nodes.ts";
import { identifierOf } from "../../base/text.ts";
import type { Kind } from "../../model/report.ts";
import { definedMember } from "./assignments.ts";
import type { Declaration, ExportFact, Facts, Ref } from "./facts.ts";
import type { Reader } from "./reader.ts";
import type { Scope } from "./scope.ts";
import { bareValue, objectMembers, readValue, refOf } from "./values.ts";

/** The name for a default export that has none: its file's, or its folder's for an index. */
export function nameFromFile(file: string): string {
  const stem = basename(file).replace(/(?:\.d)?\.\w+$/, "");
  return identifierOf(stem === "index" ? basename(dirname(file)) : stem);
}

/** The kind that a member of `module.exports` has as an export. All other members are constants. */
const EXPORTED_KINDS = new Map<Kind, Kind>([
  ["method", "function"],
  ["class", "class"],
]);

/** Babel writes `var _default = exports.default = name`, and only `name` is the author's. */
function isRenamed(variable: string, value: Node): boolean {
  return variable.startsWith("_") && value.type === "Identifier";
}

function nameOf(node: Node): string {
  return literalKey(node, false)!;
}

function importedPath(specifier: Node): string[] {
  if (specifier.type === "ImportSpecifier") return [nameOf(specifier.imported)];
  return specifier.type === "ImportDefaultSpecifier" ? ["default"] : [];
}

/** Reads a file's imports and exports, in both module systems. */
export class Exports {
  readonly imports = new Map<string, Ref>();
  readonly named = new Map<string, ExportFact>();
  readonly stars: Facts["stars"] = [];
  /** Declarations that have no name in the file, under keys that no identifier can be. */
  readonly unnamed = new Map<string, Declaration>();
  whole: ExportFact | undefined;
  readonly unread: Facts["unread"] = [];
  readonly #reader: Reader;
  readonly #scope: Scope;
  /** Variables that stand for `module.exports`. */
  readonly #handles = new Set(["exports", "module.exports"]);

  constructor(reader: Reader, scope: Scope) {
    this.#reader = reader;
    this.#scope = scope;
  }

  add(name: string, ref: Ref, at: Node | number, doc?: Doc): void {
    this.named.set(name, { name, ref, line: typeof at === "number" ? at : this.#reader.source.lineAt(at.start), doc });
  }

  /** Reads an `import` or `export` statement. `declared` has the declarations of that statement. */
  readModule(statement: Node, declared: Declaration[]): void {
    const reader = this.#reader;
    switch (statement.type) {
      case "ImportDeclaration":
        for (const part of statement.specifiers)
          this.imports.set(part.local.name, { from: statement.source.value, path: importedPath(part) });
        break;
      case "TSImportEqualsDeclaration":
        if (statement.moduleReference.type === "TSExternalModuleReference")
          this.imports.set(statement.id.name, { from: statement.moduleReference.expression.value, path: [] });
        break;
      case "ExportAllDeclaration":
        if (statement.exported)
          this.add(
            nameOf(statement.exported),
            { from: statement.source.value, path: [] },
            statement,
            reader.docOf(statement),
          );
        else this.stars.push({ from: statement.source.value, line: reader.source.lineAt(statement.start) });
        break;
      case "ExportNamedDeclaration":
        this.#readNamed(statement, declared);
        break;
      case "ExportDefaultDeclaration":
        this.#readDefault(statement, declared[0]);
        break;
      case "TSExportAssignment":
        this.setWhole(statement.expression, statement, reader.docOf(statement));
    }
  }

  #readNamed(statement: Node & { type: "ExportNamedDeclaration" }, declared: Declaration[]): void {
    const reader = this.#reader;
    const { declaration, specifiers, source } = statement;
    for (const { name, line } of declared) this.add(name, { path: [name] }, line);
    if (declaration?.type === "TSImportEqualsDeclaration" && declared.length === 0) {
      this.readModule(declaration, []);
      this.add(declaration.id.name, { path: [declaration.id.name] }, statement);
    }
    for (const part of specifiers) {
      const doc = specifiers.length === 1 ? reader.docOf(part, statement) : reader.docOf(part);
      this.add(nameOf(part.exported), { from: source?.value, path: [nameOf(part.local)] }, part, doc);
    }
  }

  #readDefault(statement: Node & { type: "ExportDefaultDeclaration" }, own: Declaration | undefined): void {
    const { declaration } = statement;
    if (!own) {
      const doc = this.#reader.docOf(statement);
      this.add("default", this.#valueRef(declaration, statement, doc, ["*", "default"]), statement, doc);
      return;
    }
    const isNamed = "id" in declaration && declaration.id;
    if (!isNamed) Object.assign(own, { reach: ["*", "default"], anonymous: true });
    this.add("default", { path: [own.name] }, statement);
  }

  /** Returns whether the expression sets exports. */
  readCommonJs(expression: Node, doc: Doc | undefined, variable?: string): boolean {
    if (expression.type === "CallExpression") return this.#readCall(expression, doc);
    if (expression.type !== "AssignmentExpression") return false;
    const inner = uncast(expression.right);
    const left = dottedPath(expression.left) ?? [];
    const value = bareValue(inner);
    if (left.join(".") === "module.exports") {
      if (variable === undefined || value.type === "ObjectExpression") this.setWhole(inner, expression, doc);
      else
        this.whole = { name: "default", ref: { path: [variable] }, line: this.#reader.source.lineAt(expression.start) };
      if (variable !== undefined && value.type === "ObjectExpression") this.#useAsHandle(variable);
    } else if (left.length > 0 && this.#handles.has(left.slice(0, -1).join("."))) {
      const name = left.at(-1)!;
      const placeholder = value.type === "UnaryExpression" && value.operator === "void";
      if (name !== "__esModule" && !placeholder) {
        this.add(
          name,
          variable === undefined || isRenamed(variable, value)
            ? this.#valueRef(value, expression, doc, ["*", name])
            : { path: [variable] },
          expression,
          doc,
        );
      }
    } else return this.readCommonJs(inner, doc, variable) && left.join() === "exports";
    this.readCommonJs(inner, doc, variable);
    return true;
  }

  #readCall(call: Node & { type: "CallExpression" }, doc: Doc | undefined): boolean {
    const callee = dottedPath(call.callee)?.join(".") ?? "";
    const [first, second, third] = call.arguments;
    const from = first && /__(?:exportStar|export|reExport)$/.test(callee) ? requiredBy(first) : undefined;
    if (from !== undefined) return this.stars.push({ from, line: this.#reader.source.lineAt(call.start) }) > 0;
    if (!first || !second || !this.#handles.has(dottedPath(first)?.join(".") ?? "")) return false;
    if (callee === "Object.assign") for (const source of call.arguments.slice(1)) this.#spread(source);
    else if (callee === "Object.defineProperty" && third)
      this.#addMember(definedMember(this.#reader, second, true, third, doc));
    return true;
  }

  /** Whether a path is one of the names of `module.exports`. */
  isHandle(path: string[]): boolean {
    return this.#handles.has(path.join("."));
  }

  /** Makes `expression` the module's only export, as `module.exports = …` does. */
  setWhole(expression: Node, at: Node, doc: Doc | undefined): void {
    const value = bareValue(expression);
    const local = value.type === "Identifier" ? this.#scope.get(value.name) : undefined;
    if (value.type === "ObjectExpression") return this.#spread(value);
    if (local && (local.kind === "constant" || local.kind === "variable") && local.members.length > 0) {
      for (const member of local.members) this.#addMember(member);
      return this.#useAsHandle(local.name);
    }
    if (this.#reader.javascript && (local?.derived || (value.type === "CallExpression" && !refOf(value))))
      this.unread.push({ line: this.#reader.source.lineAt(at.start) });
    const ref = this.#valueRef(value, at, doc, ["*"]);
    this.whole = { name: "default", ref, line: this.#reader.source.lineAt(at.start), doc };
    if (ref.from !== undefined && ref.path.length === 0) this.stars.push({ from: ref.from, line: this.whole.line });
  }

  #useAsHandle(variable: string): void {
    const local = this.#scope.get(variable);
    if (local) this.#scope.delete(local);
    this.#handles.add(variable);
  }

  #spread(expression: Node): void {
    const source = bareValue(expression);
    if (source.type === "ObjectExpression") {
      for (const property of source.properties) if (property.type === "SpreadElement") this.#spread(property.argument);
      for (const member of objectMembers(this.#reader, source)) this.#addMember(member);
      return;
    }
    const local = source.type === "Identifier" ? this.#scope.get(source.name) : undefined;
    const { from } = local?.ref ?? refOf(source) ?? {};
    if (from !== undefined) this.stars.push({ from, line: this.#reader.source.lineAt(source.start) });
    else if (!local || local.made) this.unread.push({ line: this.#reader.source.lineAt(source.start) });
    else for (const member of local.members) this.#addMember({ ...member });
  }

  #addMember(member: Declaration): void {
    if (member.name === "__esModule" || member.key) return;
    const kind = EXPORTED_KINDS.get(member.kind) ?? "constant";
    this.add(
      member.name,
      member.ref ?? this.#keep({ ...member, kind, reach: ["*", member.name] }),
      member.line,
      member.ref && member.doc,
    );
  }

  /** A ref to an exported expression, which becomes a declaration unless it only names one. */
  #valueRef(expression: Node, at: Node, doc: Doc | undefined, reach: string[]): Ref {
    const value = bareValue(expression);
    const ref = refOf(value);
    if (ref)
      return ref.path[0] === "exports" && ref.from === undefined ? (this.named.get(ref.path[1]!)?.ref ?? ref) : ref;

    const key = `*${value.start}`;
    if (this.unnamed.has(key)) return { path: [key] };
    const own =
      "id" in value && value.id?.type === "Identifier" ? value.id.name : nameFromFile(this.#reader.source.file);
    const name = reach[1] === undefined || reach[1] === "default" ? own : reach[1];
    const declaration = readValue(
      this.#reader,
      this.#reader.declare(name, "constant", at, at, doc),
      value,
      undefined,
      "const ",
    );
    const anonymous = name === own && !("id" in value && value.id);
    return this.#keep({ ...declaration, reach, anonymous }, key);
  }

  #keep(declaration: Declaration, key = `*.${declaration.name}`): Ref {
    this.unnamed.set(key, declaration);
    return { path: [key] };
  }
}
