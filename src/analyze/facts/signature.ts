import type { Node } from "oxc-parser";
import { definitionsOf, type Doc, parameterNames } from "../../markup/doc-comment.ts";
import { cut } from "../../base/limits.ts";
import { asTypeScript } from "../../markup/jsdoc-type.ts";
import type { Block, Definition } from "../../model/content.ts";
import { walk } from "../../syntax/parse.ts";
import { boundNames, uncast } from "../../syntax/nodes.ts";
import type { Declaration, SignatureFact } from "./facts.ts";
import type { Reader } from "./reader.ts";

export interface Parameterised {
  params: Node[];
  typeParameters?: Node | null;
  returnType?: Node | null;
  async?: boolean;
  body?: Node | null;
}

const LINE_WIDTH = 72;
const VALUE_WIDTH = 200;

function docType(doc: Doc | undefined, name: string | undefined): string | undefined {
  return doc?.types?.find(([given]) => given.replace(/^\[|(?:=.*)?\]$/g, "") === name)?.[1];
}

function annotation(type: string | undefined): string {
  return type ? `: ${type}` : "";
}

export function callSignature(
  reader: Reader,
  callable: Parameterised,
  doc: Doc | undefined,
  before = "",
): SignatureFact {
  const parameters = callable.params.map((written) => {
    const parameter = written.type === "TSParameterProperty" ? written.parameter : written;
    const decorated = "decorators" in parameter ? (parameter.decorators?.at(-1)?.end ?? 0) : 0;
    const text = reader.text({ start: Math.max(parameter.start, decorated), end: parameter.end }).trim();
    const type = reader.javascript
      ? docType(doc, boundNames(parameter)[0]?.name)?.replace(/^\.\.\.(.*)/, "$1[]")
      : undefined;
    if (!type) return text;
    const optional =
      type.endsWith("=") || doc!.types!.some(([given]) => given === `[${text}]` || given.startsWith(`[${text}=`));
    const named = parameter.type === "AssignmentPattern" ? reader.text(parameter.left) : text;
    return `${named}${optional && named === text ? "?" : ""}: ${type.replace(/=$/, "")}${text.slice(named.length)}`;
  });
  const variadic = reader.javascript && !!doc && !!callable.body && readsArguments(callable.body);
  if (variadic) parameters.push(...documentedParameters(doc).slice(parameters.length));
  const documented = reader.javascript
    ? (docType(doc, "@returns") ?? (before.endsWith("get ") ? docType(doc, "@type") : undefined))
    : undefined;
  const result = callable.returnType
    ? reader.text(callable.returnType).replace(/^=>\s*/, ": ")
    : annotation(documented);
  const generics = callable.typeParameters
    ? reader.text(callable.typeParameters)
    : templatesOf(reader.javascript ? doc : undefined);
  const line = `${generics}(${parameters.join(", ")})${result}`;
  const broken = `${generics}(\n${parameters.map((text) => `  ${text.replaceAll("\n", "\n  ")},\n`).join("")})${result}`;
  const after = line.length > LINE_WIDTH && parameters.length > 1 ? broken : line;
  return {
    before: before + (callable.async ? "async " : ""),
    after,
    returns: result !== "",
    lacks: result || before.endsWith("set ") ? undefined : "result",
    parameters: variadic ? undefined : namesOf(callable.params),
    fields: commentedFields(reader, callable.params),
    required: reader.javascript ? undefined : callable.params.filter(isRequired).length,
  };
}

/** The type parameters that `@template` tags declare, with their brackets. */
export function templatesOf(doc: Doc | undefined): string {
  const declared = (doc ? definitionsOf(doc, "typeParam") : []).map(({ name, note }) => {
    const [bare, fallback] = name.replace(/^\[|\]$/g, "").split("=");
    return `${bare!.trim()}${note && ` extends ${asTypeScript(note)}`}${fallback ? ` = ${fallback.trim()}` : ""}`;
  });
  return declared.length > 0 ? `<${declared.join(", ")}>` : "";
}

/** The fields of each parameter whose type is written out with comments, as in `options: { … }`. */
function commentedFields(reader: Reader, params: Node[]): Definition[] | undefined {
  const fields = params.flatMap((written) => {
    const parameter = written.type === "AssignmentPattern" ? written.left : written;
    const type = "typeAnnotation" in parameter ? parameter.typeAnnotation : undefined;
    const literal = type?.type === "TSTypeAnnotation" ? type.typeAnnotation : undefined;
    const members = literal?.type === "TSTypeLiteral" ? literal.members : [];
    if (!members.some((member) => reader.docOf(member))) return [];
    const owner = parameter.type === "Identifier" ? `${parameter.name}.` : "";
    return members.flatMap((member) => fieldOf(reader, member, owner));
  });
  return fields.length > 0 ? fields : undefined;
}

function fieldOf(reader: Reader, member: Node, owner: string): Definition[] {
  const doc = reader.docOf(member);
  if (!("key" in member) || doc?.hidden) return [];
  const [, optional, type = ""] = /^\]?(\??):?\s*([^]*?)[;,]?$/.exec(
    reader.text({ start: member.key.end, end: member.end }),
  )!;
  return [{ name: owner + reader.text(member.key) + optional, note: type, blocks: (doc?.items ?? []) as Block[] }];
}

function isRequired(written: Node): boolean {
  const parameter = written.type === "TSParameterProperty" ? written.parameter : written;
  if (parameter.type === "AssignmentPattern" || parameter.type === "RestElement") return false;
  const isThis = parameter.type === "Identifier" && parameter.name === "this";
  return !isThis && !("optional" in parameter && parameter.optional);
}

/** A pattern or a rest may be documented by any names. */
function namesOf(params: Node[]): string[] | undefined {
  const names = params.map((written) => {
    const parameter = written.type === "TSParameterProperty" ? written.parameter : written;
    const bound = parameter.type === "AssignmentPattern" ? parameter.left : parameter;
    return bound.type === "Identifier" ? bound.name : undefined;
  });
  return names.includes(undefined) ? undefined : (names as string[]);
}

function readsArguments(body: Node): boolean {
  let reads = false;
  walk(body, (node) => {
    reads ||= node.type === "Identifier" && node.name === "arguments";
    return !reads && node.type !== "FunctionExpression" && node.type !== "FunctionDeclaration";
  });
  return reads;
}

function documentedParameters(doc: Doc): string[] {
  return parameterNames(doc).flatMap((written) => {
    const name = written.replace(/^\[|(?:=.*)?\]$/g, "");
    const type = docType(doc, name) ?? "";
    if (/\w\./.test(name)) return [];
    if (type.startsWith("...")) return `...${name}: ${type.slice(3)}[]`;
    return `${name}${name === written && !type.endsWith("=") ? "" : "?"}${type && `: ${type.replace(/=$/, "")}`}`;
  });
}

/** The signature that a comment alone gives, by `@overload` or `@function`. */
export function commentSignature(doc: Doc, before: string): SignatureFact {
  const result = docType(doc, "@returns");
  return {
    before,
    after: `${templatesOf(doc)}(${documentedParameters(doc).join(", ")})${annotation(result)}`,
    returns: !!result,
  };
}

/** What follows the name of a type that `@typedef` or `@callback` declares. */
export function commentDefinition(doc: Doc): string {
  const properties = definitionsOf(doc, "property").filter(({ name }) => !name.includes("."));
  const { type } = doc.defines!;
  let definition = asTypeScript(type);
  if (properties.length > 0 && /^(?:object)?$/i.test(type)) {
    const fields = properties.map(({ name, note }) => {
      const bare = name.replace(/^\[|(?:=.*)?\]$/g, "");
      return `${bare}${bare === name ? "" : "?"}: ${asTypeScript(note) || "any"}`;
    });
    definition = `{ ${fields.join("; ")} }`;
  }
  definition ||= `(${documentedParameters(doc).join(", ")}) => ${docType(doc, "@returns") ?? "any"}`;
  return `${templatesOf(doc)} = ${definition}`;
}

/** Gives a function the signatures of the `@overload` comments before it, if there are any. */
export function withOverloads(reader: Reader, node: Node, declaration: Declaration): Declaration {
  const overloads = reader.overloadsOf(node);
  const before = declaration.signatures[0]?.before ?? "";
  if (overloads.length > 0)
    declaration.signatures = overloads.map((doc) => Object.assign(commentSignature(doc, before), { doc }));
  return declaration;
}

/** The signature of a variable or a property: its type if that is written, or else its value. */
export function valueSignature(
  reader: Reader,
  before: string,
  type: Node | null | undefined,
  value: Node | null | undefined,
  doc?: Doc,
): SignatureFact {
  const documented = reader.javascript ? docType(doc, "@type") : undefined;
  const literal = value ? uncast(value) : undefined;
  const plain = literal?.type === "Literal" && literal.value !== null && !("regex" in literal);
  const stated = type ? reader.text(type).replace(/^(?!:)/, ": ") : annotation(documented);
  const text = value && (!stated || literal?.type === "Literal") ? reader.text(value) : "";
  return {
    before,
    after:
      stated +
      (text &&
        ` = ${text.length > VALUE_WIDTH ? cut(text.split("\n", 1)[0]!, LINE_WIDTH).replace(/[{[(]$/, "$& …") : text}`),
    returns: stated !== "",
    // The literal of a constant is its type.
    lacks: stated || (plain && /^const |readonly /.test(before)) ? undefined : "type",
  };
}
