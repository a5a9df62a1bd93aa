import { basename, dirname } from "node:path";
import type { Node } from "oxc-parser";
import type { Doc } from "../../markup/doc-comment.ts";
import { dottedPath, literalKey, requiredBy, uncast } from "../../syntax/nodes.ts";
import { identifierOf } from "../../base/text.ts";
import { definedMember } from "./assignments.ts";
import type { Declaration, Export, Facts, Ref } from "./facts.ts";
import type { Reader } from "./reader.ts";
import type { Scope } from "./scope.ts";
import { bareValue, objectMembers, readValue, refOf } from "./values.ts";

/** The name for a default export that has none: its file's, or its folder's for an index. */
export function nameFromFile(file: string): string {
  const stem = basename(file).replace(/(?:\.d)?\.\w+$/, "");
  return identifierOf(stem === "index" ? basename(dirname(file)) : stem);
}

/** Reads a file's imports and exports, in both module systems. */
export class Exports {
  readonly imports = new Map<string, Ref>();
  readonly named = new Map<string, Export>();
  readonly stars: Facts["stars"] = [];
  /** Declarations that have no name in the file, under keys that no identifier can be. */
  readonly unnamed = new Map<string, Declaration>();
  whole: Export | undefined;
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

  /** `declared` is what the statement declares. */
  readModule(statement: Node, declared: Declaration[]): void {
    const reader = this.#reader;
    const nameOf = (node: Node): string => literalKey(node, false)!;
    switch (statement.type) {
      case "ImportDeclaration":
        for (const part of statement.specifiers) {
          const path =
            part.type === "ImportSpecifier"
              ? [nameOf(part.imported)]
              : part.type === "ImportDefaultSpecifier"
                ? ["default"]
                : [];
          this.imports.set(part.local.name, { from: statement.source.value, path });
        }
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
        for (const { name, line } of declared) this.add(name, { path: [name] }, line);
        if (statement.declaration?.type === "TSImportEqualsDeclaration" && declared.length === 0) {
          this.readModule(statement.declaration, []);
          this.add(statement.declaration.id.name, { path: [statement.declaration.id.name] }, statement);
        }
        for (const part of statement.specifiers) {
          const doc = statement.specifiers.length === 1 ? reader.docOf(part, statement) : reader.docOf(part);
          this.add(nameOf(part.exported), { from: statement.source?.value, path: [nameOf(part.local)] }, part, doc);
        }
        break;
      case "ExportDefaultDeclaration": {
        const [own] = declared;
        if (own && !("id" in statement.declaration && statement.declaration.id))
          Object.assign(own, { reach: ["*", "default"], anonymous: true });
        const doc = own ? undefined : reader.docOf(statement);
        this.add(
          "default",
          own ? { path: [own.name] } : this.#valueRef(statement.declaration, statement, doc, ["*", "default"]),
          statement,
          doc,
        );
        break;
      }
      case "TSExportAssignment":
        this.setWhole(statement.expression, statement, reader.docOf(statement));
    }
  }

  /** Says whether the expression was about exports. */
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
          variable === undefined ? this.#valueRef(value, expression, doc, ["*", name]) : { path: [variable] },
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

  /** `expression` is all that the module exports. */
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
    const kind = member.kind === "method" ? "function" : member.kind === "class" ? "class" : "constant";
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
