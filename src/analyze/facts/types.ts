import type { Node, TSEnumDeclaration, TSInterfaceDeclaration, TSTypeAliasDeclaration } from "oxc-parser";
import { cut, LIMITS } from "../../base/limits.ts";
import { dottedPath } from "../../syntax/nodes.ts";
import { oneLine } from "../../base/text.ts";
import type { Declaration, SignatureFact } from "./facts.ts";
import { memberName } from "./keys.ts";
import type { Reader } from "./reader.ts";
import { Scope } from "./scope.ts";
import { callSignature, valueSignature } from "./signature.ts";

/** Utility types, whose names say nothing without their arguments. */
const UTILITY = /^(?:Omit|Pick|Partial|Required|Readonly|Record)$/;

export function readInterface(reader: Reader, node: TSInterfaceDeclaration, declaration: Declaration): Declaration {
  const after = reader.text({ start: node.id.end, end: node.body.start }).trimEnd();
  const nameless = node.body.body.flatMap((member): SignatureFact[] =>
    member.type === "TSIndexSignature"
      ? [{ before: "", after: reader.text(member).replace(/[;,]$/, ""), nameless: true }]
      : callsOf(reader, member),
  );
  return {
    ...declaration,
    kind: "interface",
    signatures: [{ before: "interface ", after }, ...nameless],
    calls: node.typeParameters ? undefined : nameless.filter((signature) => /^[(<]/.test(signature.after)),
    heritage: node.extends.map((heir) => ({
      role: "interface",
      text: oneLine(reader.text(UTILITY.test(reader.text(heir.expression)) ? heir : heir.expression)),
      path: dottedPath(heir.expression),
    })),
    members: signatureMembers(reader, node.body.body),
  };
}

export function readTypeAlias(reader: Reader, node: TSTypeAliasDeclaration, declaration: Declaration): Declaration {
  const after = cut(reader.text({ start: node.id.end, end: node.end }).replace(/;$/, ""), LIMITS.writtenTypeCharacters);
  const calls = callsOf(reader, node.typeAnnotation);
  return {
    ...declaration,
    kind: "type",
    // The type's text shows all call signatures, but not their comments.
    signatures: [{ before: "type ", after }, ...calls.filter(({ doc }) => doc)],
    calls: node.typeParameters ? undefined : calls,
    members: typeMembers(reader, node.typeAnnotation),
    derived: !node.typeParameters && isDerived(node.typeAnnotation),
  };
}

export function readEnum(reader: Reader, node: TSEnumDeclaration, declaration: Declaration): Declaration {
  const members = node.body.members.map((member) => ({
    ...reader.declare(memberName(reader, member.id, false).name, "constant", member.id, member, reader.docOf(member)),
    signatures: [{ ...valueSignature(reader, "", undefined, member.initializer), lacks: undefined }],
  }));
  return {
    ...declaration,
    kind: "enum",
    signatures: [{ before: node.const ? "const enum " : "enum ", after: "" }],
    members,
  };
}

/** The call signatures in a type, or in one member of a type. */
function callsOf(reader: Reader, node: Node): SignatureFact[] {
  if (node.type === "TSTypeLiteral") return node.members.flatMap((member) => callsOf(reader, member));
  if (node.type === "TSCallSignatureDeclaration")
    return [{ ...callSignature(reader, node, undefined), nameless: true, doc: reader.docOf(node) }];
  return node.type === "TSFunctionType" ? [{ ...callSignature(reader, node, undefined), nameless: true }] : [];
}

/** The members of an object type, or of those in an intersection. */
export function typeMembers(reader: Reader, type: Node): Declaration[] {
  const parts = type.type === "TSIntersectionType" ? type.types : [type];
  return signatureMembers(
    reader,
    parts.flatMap((part) => (part.type === "TSTypeLiteral" ? part.members : [])),
  );
}

function signatureMembers(reader: Reader, nodes: Node[]): Declaration[] {
  const members = new Scope();
  for (const node of nodes) {
    const doc = reader.docOf(node);
    if (node.type === "TSConstructSignatureDeclaration") {
      members.add({
        ...reader.declare("new", "constructor", node, node, doc),
        signatures: [callSignature(reader, node, doc, "new ")],
      });
    } else if (node.type === "TSPropertySignature" || node.type === "TSMethodSignature") {
      const { name, key } = memberName(reader, node.key, node.computed);
      const accessor = node.type === "TSMethodSignature" && node.kind !== "method";
      const signature =
        node.type === "TSMethodSignature"
          ? callSignature(reader, node, doc, accessor ? `${node.kind} ` : "")
          : valueSignature(reader, node.readonly ? "readonly " : "", node.typeAnnotation, undefined);
      if (node.optional) signature.after = `?${signature.after}`;
      const plainKind = node.type === "TSMethodSignature" ? "method" : "property";
      const kind = accessor ? "accessor" : plainKind;
      const type = node.type === "TSPropertySignature" ? node.typeAnnotation?.typeAnnotation : undefined;
      const commented = type?.type === "TSTypeLiteral" ? callsOf(reader, type).filter((call) => call.doc) : [];
      members.add({
        ...reader.declare(name, kind, node.key, node, doc),
        key,
        side: "instance",
        signatures: [signature, ...commented.map((call) => Object.assign(call, { nameless: false }))],
      });
    }
  }
  return members.all;
}

/** Whether a type works its members out from others. */
function isDerived(type: Node): boolean {
  if (type.type === "TSIntersectionType") return type.types.some(isDerived);
  return (
    type.type === "TSMappedType" ||
    (type.type === "TSTypeReference" &&
      !!type.typeArguments &&
      !Reflect.has(globalThis, dottedPath(type.typeName)![0]!))
  );
}
