import type { Node } from "oxc-parser";
import type { Doc } from "../../markup/doc-comment.ts";
import { cut } from "../../source/limits.ts";
import { boundNames, uncast } from "../../source/syntax.ts";
import type { Signature } from "./facts.ts";
import type { Reader } from "./reader.ts";

export interface Parameterised {
  params: Node[];
  typeParameters?: Node | null;
  returnType?: Node | null;
  async?: boolean;
}

const LINE_WIDTH = 72;
const VALUE_WIDTH = 200;

function docType(doc: Doc | undefined, name: string | undefined): string | undefined {
  return doc?.types?.find(([given]) => given.replace(/^\[|(?:=.*)?\]$/g, "") === name)?.[1];
}

export function callSignature(reader: Reader, callable: Parameterised, doc: Doc | undefined, before = ""): Signature {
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
  const documented = reader.javascript ? docType(doc, "@returns") : undefined;
  const result = callable.returnType ? reader.text(callable.returnType) : documented ? `: ${documented}` : "";
  const generics = callable.typeParameters ? reader.text(callable.typeParameters) : "";
  const line = `${generics}(${parameters.join(", ")})${result}`;
  const broken = `${generics}(\n${parameters.map((text) => `  ${text.replaceAll("\n", "\n  ")},\n`).join("")})${result}`;
  const after = line.length > LINE_WIDTH && parameters.length > 1 ? broken : line;
  return { before: before + (callable.async ? "async " : ""), after, returns: result !== "" };
}

/** A variable's or a property's: its type if that is stated, or else its value. */
export function valueSignature(
  reader: Reader,
  before: string,
  type: Node | null | undefined,
  value: Node | null | undefined,
  doc?: Doc,
): Signature {
  const documented = reader.javascript ? docType(doc, "@type") : undefined;
  const stated = type ? reader.text(type) : documented ? `: ${documented}` : "";
  const text = value && (!stated || uncast(value).type === "Literal") ? reader.text(value) : "";
  return {
    before,
    after:
      stated +
      (text &&
        ` = ${text.length > VALUE_WIDTH ? cut(text.split("\n", 1)[0]!, LINE_WIDTH).replace(/[{[(]$/, "$& …") : text}`),
    returns: stated !== "",
  };
}
