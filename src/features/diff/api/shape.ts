// One release's types as plain data. Each release is read by its own compiler, so two of one name never meet in one.
import type { Location } from "../../../api.d.ts";

export type Shape =
  /** A primitive or a literal. `of` is the primitive of a literal. */
  | { kind: "text"; text: string; of?: string }
  /** A type that could not be read. It is known only by how it prints. */
  | { kind: "opaque"; text: string }
  | { kind: "parameter"; parameter: TypeParameter }
  | { kind: "named"; named: Named; parts: Shape[] }
  | { kind: "union" | "intersection"; parts: Shape[] }
  /** A tuple, a conditional type or the like. Its `parts` stand between its `texts`. */
  | { kind: "form"; texts: string[]; parts: Shape[]; binds: TypeParameter[] }
  | ObjectShape;

export interface ObjectShape {
  kind: "object";
  members: Map<string, Member>;
  calls: SignatureShape[];
  constructs: SignatureShape[];
}

/** What a declaration says beside its type. */
export interface Marks {
  location?: Location | undefined;
  /** The tag that takes it out of the promise, such as `@internal`. */
  unstable?: string | undefined;
  deprecated?: boolean;
  sealed?: boolean;
}

export interface Member extends Marks {
  /** Without the `undefined` of an optional member. */
  shape: Shape;
  optional: boolean;
  readonly: boolean;
  isMethod: boolean;
  isProtected: boolean;
  isAbstract: boolean;
  isInherited: boolean;
  /** Set for an index signature. */
  index?: Shape;
}

export interface SignatureShape {
  typeParameters: TypeParameter[];
  /** The type of `this`. */
  receiver: Shape | undefined;
  parameters: Parameter[];
  result: Shape;
  /** `position` is that of the parameter, or -1 for `this`. */
  guard: { asserts: boolean; position: number; shape: Shape | undefined } | undefined;
  isProtected: boolean;
  isAbstract: boolean;
  /** Set for JavaScript without a typed comment, which promises nothing. */
  untyped: boolean;
}

export interface Parameter {
  name: string;
  shape: Shape;
  optional: boolean;
  rest: boolean;
}

export interface TypeParameter {
  name: string;
  constraint?: Shape | undefined;
  fallback?: Shape | undefined;
  isThis?: boolean;
}

/** An import path, and the names that lead from it to a declaration. */
export interface ExportPath {
  from: string;
  names: string[];
}

/** A declaration that types refer to by its name. `value` is the type of a function, of a class itself or of a namespace. */
export interface Named extends Marks {
  name: string;
  flavour: "class" | "interface" | "alias" | "enum" | "value" | "foreign";
  typeParameters: TypeParameter[];
  /** A foreign declaration, of the platform or of another package, is not read. */
  body: Shape | undefined;
  /** For a foreign one: how to write it in a program. */
  written?: string;
  /** The foreign types that it extends. Their members are not in its body. */
  bases: Shape[];
  exports: ExportPath[];
  isConstEnum?: boolean;
}

/** One name that an entry point or a namespace exports. */
export interface ApiExport extends Marks {
  value: Shape | undefined;
  /** Whether the value is a `let` or a `const`, and not a function, a class or a namespace. */
  isVariable: boolean;
  type: Named | undefined;
  /** The types in it, if it is a namespace. Its values are members of `value`. */
  inner: Map<string, ApiExport>;
}

/** The exports of each entry point, by its import path. */
export type Api = Map<string, Map<string, ApiExport>>;

export const ANY: Shape = { kind: "text", text: "any" };
export const UNKNOWN: Shape = { kind: "text", text: "unknown" };
export const UNDEFINED: Shape = { kind: "text", text: "undefined" };

export function is(shape: Shape, text: string): boolean {
  return shape.kind === "text" && shape.text === text;
}

export function alternativesOf(shape: Shape): Shape[] {
  return shape.kind === "union" ? shape.parts : [shape];
}

export function unionOf(parts: Shape[]): Shape {
  if (parts.length === 0) return { kind: "text", text: "never" };
  return parts.length === 1 ? parts[0]! : { kind: "union", parts };
}

export function withoutUndefined(shape: Shape): Shape {
  const parts = alternativesOf(shape).filter((part) => !is(part, "undefined"));
  return parts.length > 0 ? unionOf(parts) : shape;
}

/** A named type's arguments. The compiler leaves out those that an alias has a default for. */
export function typeArgumentsOf({ named, parts }: Shape & { kind: "named" }): Shape[] {
  if (parts.length >= named.typeParameters.length) return parts;
  const given = new Map<TypeParameter, Shape>();
  for (const [at, one] of named.typeParameters.entries())
    given.set(one, parts[at] ?? substituted(one.fallback ?? UNKNOWN, given));
  return [...given.values()];
}

/** What a named type stands for, with its arguments put in. */
export function expanded(shape: Shape & { kind: "named" }): Shape | undefined {
  const { body, typeParameters } = shape.named;
  if (!body || typeParameters.length === 0) return body;
  const parts = typeArgumentsOf(shape);
  return substituted(body, new Map(typeParameters.map((one, at) => [one, parts[at]!])));
}

function substituted(shape: Shape, given: Map<TypeParameter, Shape>): Shape {
  const put = (inner: Shape): Shape => substituted(inner, given);
  if (shape.kind === "parameter") return given.get(shape.parameter) ?? shape;
  if ("parts" in shape) return { ...shape, parts: shape.parts.map(put) };
  if (shape.kind !== "object") return shape;
  const inSignature = (signature: SignatureShape): SignatureShape => substitutedIn(signature, given);
  return {
    kind: "object",
    members: new Map([...shape.members].map(([name, member]) => [name, { ...member, shape: put(member.shape) }])),
    calls: shape.calls.map(inSignature),
    constructs: shape.constructs.map(inSignature),
  };
}

/** A copy of a signature with type parameters of its own, so that it can be printed beside the original's parts. */
export function apart(signature: SignatureShape): SignatureShape {
  return substitutedIn(signature, new Map());
}

function substitutedIn(signature: SignatureShape, given: Map<TypeParameter, Shape>): SignatureShape {
  const { typeParameters, receiver, parameters, result, guard } = signature;
  const own = typeParameters.map((parameter) => ({ ...parameter }));
  const all = new Map(given);
  for (const [at, parameter] of own.entries()) all.set(typeParameters[at]!, { kind: "parameter", parameter });
  const put = <T extends Shape | undefined>(inner: T): T => (inner && substituted(inner, all)) as T;
  for (const one of own) Object.assign(one, { constraint: put(one.constraint), fallback: put(one.fallback) });
  return {
    ...signature,
    typeParameters: own,
    receiver: put(receiver),
    parameters: parameters.map((one) => ({ ...one, shape: put(one.shape) })),
    result: put(result),
    guard: guard && { ...guard, shape: put(guard.shape) },
  };
}
