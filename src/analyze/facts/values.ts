import type { Node, ObjectExpression } from "oxc-parser";
import { parameterNames } from "../../markup/doc-comment.ts";
import { type Callable, calleeName, dottedPath, isFunction, requiredBy, uncast } from "../../syntax/nodes.ts";
import { addAssignedFields, readClass } from "./classes.ts";
import type { Declaration, Ref } from "./facts.ts";
import { memberName } from "./keys.ts";
import type { Reader } from "./reader.ts";
import { Scope } from "./scope.ts";
import { callSignature, commentSignature, valueSignature } from "./signature.ts";
import { typeMembers } from "./types.ts";

/** `a.b` or `require("x").b`. */
export function refOf(expression: Node): Ref | undefined {
  const node = uncast(expression);
  const from = requiredBy(node);
  if (from !== undefined) return { from, path: [] };
  const path = dottedPath(node);
  if (path) return path[0] === "undefined" ? undefined : { path };
  if (
    node.type === "CallExpression" &&
    /^_+(?:import(?:Star|Default)|interopRequire\w+|toESM)$/.test(dottedPath(node.callee)?.at(-1) ?? "")
  ) {
    return node.arguments[0] && refOf(node.arguments[0]);
  }
  const inner = node.type === "MemberExpression" && !node.computed ? requiredBy(uncast(node.object)) : undefined;
  return inner !== undefined && node.type === "MemberExpression"
    ? { from: inner, path: [(node.property as { name: string }).name] }
    : undefined;
}

/** The value under casts, `Object.freeze` and chained assignments. */
export function bareValue(expression: Node): Node {
  const node = uncast(expression);
  if (node.type === "AssignmentExpression" && node.operator === "=") return bareValue(node.right);
  const frozen =
    node.type === "CallExpression" && /^Object\.(?:freeze|seal)$/.test(dottedPath(node.callee)?.join(".") ?? "");
  return frozen && node.arguments[0] ? bareValue(node.arguments[0]) : node;
}

/** The parts of a variable or a property after its name. */
interface Written {
  init: Node | null | undefined;
  /** The initialiser without its casts. */
  value: Node | undefined;
  /** The annotation, or else the type of a cast. */
  type: Node | undefined;
  /** The type without the annotation's colon. */
  stated: Node | undefined;
  /** The keywords before the name. */
  before: string;
}

/** The function inside `memo(…)` or `forwardRef(…)`, and the node that has the type of its props. */
interface Component {
  render: Callable;
  props: Node | undefined;
}

/** Fills in a variable or a property from its value, which may make it a function, a class or an object. */
export function readValue(
  reader: Reader,
  declaration: Declaration,
  init: Node | null | undefined,
  annotation: Node | null | undefined,
  before: string,
): Declaration {
  const value = init ? bareValue(init) : undefined;
  const type = annotation ?? castOf(init);
  const stated = type?.type === "TSTypeAnnotation" ? type.typeAnnotation : type;
  if (stated) declaration.stated = true;
  if (value && declaration.at) declaration.at[1] = value.end;
  if (value?.type === "ClassExpression") return readClass(reader, value, declaration, readValue);

  const written = { init, value, type, stated, before };
  if (isFunction(value) && declaration.kind !== "accessor")
    return readFunctionValue(reader, declaration, value, written);
  if (reader.javascript && isCommentedFunction(declaration, value)) return readCommentedFunction(declaration, before);
  const mayBeComponent = declaration.kind !== "property" && /^\p{Lu}/u.test(declaration.name);
  const component = value && mayBeComponent ? wrappedComponent(value) : undefined;
  return component ? readComponent(reader, declaration, component, written) : readData(reader, declaration, written);
}

/** Whether a comment says that the result of a call, such as `curry(…)`, is a function. */
function isCommentedFunction({ doc }: Declaration, value: Node | undefined): boolean {
  if (!doc || !isComputed(value)) return false;
  return doc.isFunction || parameterNames(doc).length > 0;
}

function readCommentedFunction(declaration: Declaration, before: string): Declaration {
  const isMember = declaration.kind === "property";
  const signatures = [commentSignature(declaration.doc!, isMember ? before : "function ")];
  return Object.assign(declaration, { kind: isMember ? "method" : "function", signatures, made: true });
}

function readFunctionValue(
  reader: Reader,
  declaration: Declaration,
  value: Callable,
  { type, stated, before }: Written,
): Declaration {
  const isMember = declaration.kind === "property";
  const keyword = isMember ? before : "function ";
  readFunction(reader, value, declaration, keyword);
  if (isMember) declaration.kind = "method";
  if (stated?.type === "TSFunctionType")
    declaration.signatures = [{ ...callSignature(reader, stated, undefined, keyword), parameters: undefined }];
  else if (stated) declaration.signatures = [valueSignature(reader, before, type, undefined)];
  return declaration;
}

function readComponent(
  reader: Reader,
  declaration: Declaration,
  { render, props }: Component,
  { type, stated, before }: Written,
): Declaration {
  // The wrapped function takes a ref too, which users pass as a prop.
  const signature = callSignature(
    reader,
    { ...render, params: render.params.slice(0, 1) },
    declaration.doc,
    "function ",
  );
  if (props && props !== render.params[0]) signature.after = `(props: ${reader.text(props)})`;
  declaration.signatures = [
    stated
      ? valueSignature(reader, before, type, undefined)
      : { ...signature, lacks: undefined, parameters: undefined },
  ];
  return Object.assign(declaration, { made: true, props: props ? [props.start, props.end] : [0, 0] });
}

function readData(reader: Reader, declaration: Declaration, written: Written): Declaration {
  const { init, value, type, stated, before } = written;
  const isMember = declaration.kind === "property";
  if (stated ? !isMember && borrowsMembers(stated) : isComputed(value)) declaration.derived = true;
  declaration.signatures = [valueSignature(reader, before, type, init, declaration.doc)];
  if (value && !/^(?:\w*Literal|(?:Object|Array|Unary|Binary)Expression)$/.test(value.type)) declaration.made = true;
  if (!isMember) declaration.kind = kindOfData(declaration, written);

  if (declaration.side === "instance") {
    if (value && isMember) declaration.ref = refOf(value);
  } else if (value?.type === "ObjectExpression") declaration.members = objectMembers(reader, value);
  else if (value) declaration.ref = refOf(value);
  else if (stated && !isMember)
    declaration.members = typeMembers(reader, stated).map((inner) => Object.assign(inner, { side: "static" }));
  return declaration;
}

function kindOfData({ kind, doc }: Declaration, { stated, value }: Written): Declaration["kind"] {
  if (stated?.type === "TSFunctionType") return "function";
  return doc?.isEnum && value?.type === "ObjectExpression" ? "enum" : kind;
}

function isComputed(value: Node | undefined): boolean {
  return value?.type === "CallExpression" && !refOf(value);
}

/** Whether a type has members that only the compiler can list, as `typeof kind & { text: typeof isText }` has. */
function borrowsMembers(type: Node): boolean {
  return type.type === "TSIntersectionType" && type.types.some((part) => part.type !== "TSTypeReference");
}

/** The type of the outermost cast. `as const` has none. */
function castOf(init: Node | null | undefined): Node | undefined {
  const type = init?.type === "TSAsExpression" || init?.type === "TSTypeAssertion" ? init.typeAnnotation : undefined;
  return type?.type === "TSTypeReference" && dottedPath(type.typeName)?.[0] === "const" ? undefined : type;
}

function wrappedComponent(node: Node): Component | undefined {
  const name = node.type === "CallExpression" && calleeName(node);
  if (node.type !== "CallExpression" || (name !== "memo" && name !== "forwardRef") || !node.arguments[0])
    return undefined;
  const inner = uncast(node.arguments[0]);
  const found = isFunction(inner) ? { render: inner, props: inner.params[0] } : wrappedComponent(inner);
  return found && { ...found, props: node.typeArguments?.params[name === "memo" ? 0 : 1] ?? found.props };
}

/** A function may turn out to be a mixin, or a class written without `class`. */
export function readFunction(
  reader: Reader,
  node: Callable,
  declaration: Declaration,
  before = "function ",
): Declaration {
  declaration.signatures = [callSignature(reader, node, declaration.doc, before)];
  if (before.startsWith("async") || declaration.signatures[0]!.before === "function async ")
    declaration.signatures[0]!.before = "async function ";
  if (declaration.at) declaration.at[1] = node.end;
  const [props] = node.params;
  if (
    reader.source.file.endsWith("x") &&
    /^\p{Lu}\p{Ll}/u.test(declaration.name) &&
    declaration.kind !== "property" &&
    node.params.length < 3
  )
    declaration.props = props ? [props.start, props.end] : [0, 0];
  const mixed = mixedClass(node);
  if (mixed)
    declaration.members = readClass(reader, mixed, { ...declaration }, readValue).members.filter(
      ({ side }) => side === "instance",
    );
  else if (
    node.type !== "ArrowFunctionExpression" &&
    declaration.kind !== "property" &&
    /^\p{Lu}/u.test(declaration.name)
  ) {
    const fields = new Scope();
    addAssignedFields(reader, node, fields, readValue);
    declaration.members = fields.all;
    if (fields.all.length > 0) return asClass(Object.assign(declaration, { kind: "function" }));
  }
  declaration.kind = "function";
  return declaration;
}

/** Turns a function into the class that it is the constructor of. */
export function asClass(declaration: Declaration): Declaration {
  if (declaration.kind !== "function") return declaration;
  const signatures = declaration.signatures.map(({ after, parameters }) => ({
    before: "new ",
    after,
    returns: true,
    parameters,
  }));
  declaration.members.unshift({
    ...declaration,
    name: "new",
    kind: "constructor",
    signatures,
    members: [],
    reach: undefined,
    doc: structuredClone(declaration.doc),
  });
  if (declaration.doc)
    declaration.doc.items = declaration.doc.items.filter((item) => item.type !== "tag" || item.tag !== "param");
  return Object.assign(declaration, { kind: "class", signatures: [{ before: "class ", after: "", returns: true }] });
}

/** The class that a function makes by extending its parameter. */
function mixedClass({ body, params }: Callable): Parameters<typeof readClass>[1] | undefined {
  if (!body) return undefined;
  for (const statement of body.type === "BlockStatement" ? body.body : [body]) {
    const node = uncast((statement.type === "ReturnStatement" && statement.argument) || statement);
    if (node.type !== "ClassExpression" && node.type !== "ClassDeclaration") continue;
    const base = node.superClass && dottedPath(node.superClass)?.[0];
    if (params.some((parameter) => parameter.type === "Identifier" && parameter.name === base)) return node;
  }
  return undefined;
}

export function objectMembers(reader: Reader, { properties }: ObjectExpression): Declaration[] {
  const members = new Map<string, Declaration>();
  for (const property of properties) {
    if (property.type !== "Property") continue;
    const { name, key } = memberName(reader, property.key, property.computed);
    const member = { ...reader.declare(name, "property", property.key, property, reader.docOf(property)), key };
    member.access = member.doc?.access ?? "public";
    if (property.kind === "init" || !isFunction(property.value)) {
      members.set(name, readValue(reader, member, property.value, undefined, ""));
      continue;
    }
    const accessor = members.get(name) ?? Object.assign(member, { kind: "accessor" });
    accessor.signatures.push(callSignature(reader, property.value, member.doc, `${property.kind} `));
    members.set(name, Object.assign(accessor, { endLine: member.endLine, doc: accessor.doc ?? member.doc }));
  }
  return [...members.values()];
}
