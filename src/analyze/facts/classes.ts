import type { Class, MethodDefinition, Node } from "oxc-parser";
import { walk } from "../../syntax/parse.ts";
import { boundNames, type Callable, dottedPath, uncast } from "../../syntax/nodes.ts";
import type { Declaration } from "./facts.ts";
import { memberName } from "./keys.ts";
import type { Reader } from "./reader.ts";
import { Scope } from "./scope.ts";
import { callSignature, valueSignature, withOverloads } from "./signature.ts";

/** Reads a field's value. This function is passed in, because a value may itself be a class. */
type ReadValue = (
  reader: Reader,
  field: Declaration,
  init: Node | null | undefined,
  type: Node | null | undefined,
  before: string,
) => unknown;

type Member = Extract<Class["body"]["body"][number], { key: unknown }>;

/** Fills in a declaration from a class. */
export function readClass(reader: Reader, node: Class, declaration: Declaration, readValue: ReadValue): Declaration {
  const members = new Scope();
  const bodies: Callable[] = [];
  for (const element of node.body.body) {
    if (element.type === "StaticBlock" || element.type === "TSIndexSignature") continue;
    const member = declareMember(reader, element);
    if (!("kind" in element)) {
      members.add(readField(reader, element, member, readValue));
      continue;
    }
    const { kind, value } = element;
    members.add(readMethod(reader, element, member), { hasBody: !!value.body });
    if (kind === "constructor")
      for (const property of parameterProperties(reader, value, member)) members.add(property);
    if (reader.javascript && !element.static) bodies.push(value);
  }
  for (const body of bodies) addAssignedFields(reader, body, members, readValue);

  const implemented = (node.implements ?? []).map((type) => ({
    role: "interface" as const,
    text: reader.text(type.expression),
    path: dottedPath(type.expression),
  }));
  const after = textAfterName(reader, node);
  declaration.kind = "class";
  declaration.signatures = [{ before: node.abstract ? "abstract class " : "class ", after, returns: true }];
  declaration.heritage = [...implemented, ...ancestry(reader, node.superClass)];
  declaration.members = members.all;

  return declaration;
}

/** The type parameters and the `extends` and `implements` clauses of a class. */
function textAfterName(reader: Reader, node: Class): string {
  const textFrom = ({ start }: Node): string => reader.text({ start, end: node.body.start }).trim();
  if (node.typeParameters) return textFrom(node.typeParameters);
  if (node.superClass) return ` extends ${textFrom(node.superClass)}`;
  return node.implements?.[0] ? ` implements ${textFrom(node.implements[0])}` : "";
}

function declareMember(reader: Reader, element: Member): Declaration {
  const doc = reader.docOf(element);
  const { name, key } = memberName(reader, element.key, element.computed);
  const member = reader.declare(name, "property", element.key, element, doc);
  member.key = key;
  if (element.type.startsWith("TSAbstract")) member.abstract = true;
  member.side = element.static ? "static" : "instance";
  member.access =
    element.key.type === "PrivateIdentifier" ? "private" : (element.accessibility ?? doc?.access ?? "public");
  return member;
}

function modifiersOf({ side, abstract }: Declaration): string {
  return (side === "static" ? "static " : "") + (abstract ? "abstract " : "");
}

function readField(
  reader: Reader,
  element: Exclude<Member, MethodDefinition>,
  member: Declaration,
  readValue: ReadValue,
): Declaration {
  if (element.type.endsWith("AccessorProperty")) member.kind = "accessor";
  const before = modifiersOf(member) + (element.readonly ? "readonly " : "");
  readValue(reader, member, element.value, element.typeAnnotation, before);
  if (element.optional) member.signatures[0]!.after = `?${member.signatures[0]!.after}`;
  return member;
}

function readMethod(reader: Reader, element: MethodDefinition, member: Declaration): Declaration {
  const { kind, value } = element;
  const isAccessor = kind === "get" || kind === "set";
  const before = modifiersOf(member) + (isAccessor ? `${kind} ` : "");
  member.kind = isAccessor ? "accessor" : kind;
  member.signatures = [callSignature(reader, value, reader.docOf(element), before)];
  if (kind === "constructor") {
    Object.assign(member, { name: "new", side: "static" });
    Object.assign(member.signatures[0]!, { before: "new ", returns: true, lacks: undefined });
  }
  return withOverloads(reader, element, member);
}

/** `extends A(B(Base))` is the mixins A and B, and then the class Base. */
function ancestry(reader: Reader, superClass: Node | null): NonNullable<Declaration["heritage"]> {
  if (!superClass) return [];
  const node = uncast(superClass);
  const callee = node.type === "CallExpression" ? dottedPath(node.callee) : undefined;
  if (!callee || node.type !== "CallExpression") {
    const path = dottedPath(node);
    return path || node.type === "CallExpression"
      ? [{ role: "class", text: reader.text(node).split("\n", 1)[0]!, path }]
      : [];
  }
  return [
    { role: "mixin", text: callee.join("."), path: callee },
    ...node.arguments.flatMap((argument) => ancestry(reader, argument)),
  ];
}

function parameterProperties(reader: Reader, { params }: Callable, constructor: Declaration): Declaration[] {
  return params.flatMap((written) => {
    if (written.type !== "TSParameterProperty") return [];
    const id = boundNames(written.parameter)[0]!;
    const tags = constructor.doc?.items.find((item) => item.type === "tag" && item.tag === "param");
    const blocks = tags?.type === "tag" ? tags.definitions.find(({ name }) => name === id.name)?.blocks : undefined;
    const doc =
      reader.docOf(written) ??
      (blocks?.length ? { items: structuredClone(blocks), line: constructor.doc!.line, describes: true } : undefined);
    const property = reader.declare(id.name, "property", id, written, doc);
    const type = "typeAnnotation" in id ? id.typeAnnotation : undefined;
    property.signatures = [valueSignature(reader, written.readonly ? "readonly " : "", type, undefined)];
    return { ...property, side: "instance", access: written.accessibility ?? "public" };
  });
}

/** In JavaScript, `this.total = 0` declares a field. */
export function addAssignedFields(reader: Reader, { body }: Callable, members: Scope, readValue: ReadValue): void {
  if (!body) return;
  walk(body, (node, parent) => {
    if (node.type === "FunctionExpression" || node.type === "FunctionDeclaration" || node.type === "ClassBody")
      return false;
    if (node.type !== "AssignmentExpression" || node.left.type !== "MemberExpression") return true;
    const [root, name, deeper] = dottedPath(node.left) ?? [];
    if (root !== "this" || name === undefined || deeper !== undefined || members.get(name, "instance")) return true;
    const doc = parent && reader.docOf(parent);
    const field = reader.declare(name, "property", node.left.property, node, doc);
    const value = uncast(node.right);
    readValue(reader, field, /Literal|Function/.test(value.type) ? value : undefined, undefined, "");
    members.add({ ...field, side: "instance", access: doc?.access ?? "public" });
    return true;
  });
}
