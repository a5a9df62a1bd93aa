import { type Node, SyntaxKind } from "typescript/ast";
import {
  type Checker,
  ModifierFlags,
  type Signature as CompilerSignature,
  type Symbol as CompilerSymbol,
  SymbolFlags,
  type Type,
  TypePredicateKind,
} from "typescript/async";
import { nodeOf } from "../../../analyze/types/nodes.ts";
import { hasModifier, isUntyped, marksOf, nodesOf } from "./declarations.ts";
import type { TypeReader } from "./read-types.ts";
import {
  alternativesOf,
  ANY,
  type Member,
  type ObjectShape,
  type Parameter,
  type Shape,
  type SignatureShape,
  UNDEFINED,
  unionOf,
  withoutUndefined,
} from "./shape.ts";

const PLAIN = { optional: false, isMethod: false, isProtected: false, isAbstract: false, isInherited: false };
const DECLARED_VALUE =
  SymbolFlags.Method | SymbolFlags.Function | SymbolFlags.Class | SymbolFlags.Module | SymbolFlags.Enum;

type ParameterNode = Node & { questionToken?: Node; initializer?: Node; dotDotDotToken?: Node };

/** Reads the members and the signatures of object types. */
export class ObjectReader {
  readonly #checker: Checker;
  readonly #types: TypeReader;

  constructor(checker: Checker, types: TypeReader) {
    this.#checker = checker;
    this.#types = types;
  }

  /** `owner` is the class or the interface, if it is one. What that inherits from other packages is left out. */
  async object(type: Type, depth: number, owner?: CompilerSymbol): Promise<ObjectShape> {
    const [properties, calls, constructs, indexes, ownNodes] = await Promise.all([
      type.getProperties(),
      type.getCallSignatures(),
      type.getConstructSignatures(),
      type.getIndexInfos(),
      owner && nodesOf(owner, this.#checker),
    ]);
    const members = properties.map((symbol) => this.#member(symbol, depth, ownNodes));
    const indexed = indexes.map(async ({ keyType, valueType, isReadonly }): Promise<[string, Member]> => {
      const [index, shape] = await this.#types.shapes([keyType, valueType], depth);
      const name = `[key: ${await this.#checker.typeToString(keyType)}]`;
      return [name, { ...PLAIN, shape: shape!, readonly: isReadonly, index: index! }];
    });
    const signatures = async (all: Iterable<CompilerSignature>): Promise<SignatureShape[]> =>
      (await Promise.all([...all].map((one) => this.#signature(one, depth)))).filter((one) => one !== undefined);
    const [named, called, constructed] = await Promise.all([
      Promise.all([...members, ...indexed]),
      signatures(calls),
      signatures(constructs),
    ]);
    return { kind: "object", members: new Map(named.filter((one) => !!one)), calls: called, constructs: constructed };
  }

  async #member(
    symbol: CompilerSymbol,
    depth: number,
    ownNodes: Node[] | undefined,
  ): Promise<[string, Member] | undefined> {
    const checker = this.#checker;
    const [first] = symbol.declarations;
    const isForeign = !!first && !this.#types.isOwn(first.path);
    if (/^(?:#|__#|prototype$|__esModule$)/.test(symbol.name) || (isForeign && ownNodes)) return undefined;
    const name = symbol.name.replace(/^__@([^@]+)@?\d*$/, "[Symbol.$1]");
    const optional = !!(symbol.flags & SymbolFlags.Optional);
    if (isForeign) return [name, { ...PLAIN, optional, readonly: false, shape: { kind: "opaque", text: "…" } }];

    const real = symbol.flags & SymbolFlags.Alias ? await checker.getAliasedSymbol(symbol) : symbol;
    const nodes = await nodesOf(real, this.#checker);
    const [node] = nodes;
    if (hasModifier(node, ModifierFlags.Private)) return undefined;
    const [type, readonly] = await Promise.all([checker.getTypeOfSymbol(real), checker.isReadonlySymbol(real)]);
    const isDeclared = !!(real.flags & DECLARED_VALUE);
    const read = await this.#types.shape(type, depth + 1);
    const shape = !isDeclared && isUntyped(node) && !isCallable(read) ? ANY : read;
    const member: Member = {
      ...marksOf(nodes),
      shape: optional ? withoutUndefined(shape) : shape,
      optional,
      readonly: readonly || (isDeclared && !(real.flags & SymbolFlags.Method)),
      isMethod: isDeclared,
      isProtected: hasModifier(node, ModifierFlags.Protected),
      isAbstract: hasModifier(node, ModifierFlags.Abstract),
      isInherited: !!ownNodes && !!node && !ownNodes.includes(node.parent) && node.kind !== SyntaxKind.Parameter,
    };
    return [name, member];
  }

  /** A private constructor and an unstable overload are no part of the API. */
  async #signature(signature: CompilerSignature, depth: number): Promise<SignatureShape | undefined> {
    const checker = this.#checker;
    const types = this.#types;
    const node = await nodeOf(signature.declaration, checker);
    if (hasModifier(node, ModifierFlags.Private) || (node && isOverload(node) && marksOf([node]).unstable))
      return undefined;
    const [typeParameters, parameters, receiver, result, predicate] = await Promise.all([
      signature.getTypeParameters().then((all) => Promise.all(all.map((one) => types.parameter(one)))),
      this.#parameters(signature, depth),
      signature
        .getThisParameter()
        .then(async (self) => self && types.shape(await checker.getTypeOfSymbol(self), depth + 1)),
      signature.getReturnType().then((type) => types.shape(type, depth + 1)),
      checker.getTypePredicateOfSignature(signature),
    ]);
    const guard = predicate && {
      asserts: [TypePredicateKind.AssertsIdentifier, TypePredicateKind.AssertsThis].includes(predicate.kind),
      position: predicate.parameterName === undefined ? -1 : predicate.parameterIndex,
      shape: predicate.type && (await types.shape(predicate.type, depth + 1)),
    };
    const isProtected = hasModifier(node, ModifierFlags.Protected);
    const { isAbstract } = signature;
    return { typeParameters, receiver, parameters, result, guard, isProtected, isAbstract, untyped: isUntyped(node) };
  }

  async #parameters(signature: CompilerSignature, depth: number): Promise<Parameter[]> {
    const symbols = await signature.getParameters();
    const read = async (symbol: CompilerSymbol, at: number): Promise<Parameter> => {
      const [node, type] = await Promise.all([
        nodeOf(symbol.valueDeclaration, this.#checker),
        this.#checker.getTypeOfSymbol(symbol),
      ]);
      const { questionToken, initializer } = (node ?? {}) as ParameterNode;
      return {
        name: /^__\d+$/.test(symbol.name) ? `argument${at + 1}` : symbol.name,
        shape: await this.#types.shape(type, depth + 1),
        optional: !!(questionToken ?? initializer) || !!(symbol.flags & SymbolFlags.Optional),
        rest: signature.hasRestParameter && at === symbols.length - 1,
      };
    };
    const parameters = await Promise.all(symbols.map(read));
    const lastRequired = parameters.findLastIndex(({ optional, rest }) => !optional && !rest);
    for (const [at, parameter] of parameters.entries()) {
      if (!parameter.optional) continue;
      parameter.shape = withoutUndefined(parameter.shape);
      // A default value before a required parameter only lets callers pass `undefined`.
      if (at < lastRequired) Object.assign(parameter, { optional: false, shape: orUndefined(parameter.shape) });
    }
    return parameters;
  }
}

function isOverload(node: Node): boolean {
  return !(node as { body?: Node }).body && node.kind !== SyntaxKind.FunctionType;
}

function isCallable(shape: Shape): boolean {
  return shape.kind === "named" ? shape.named.flavour === "value" : shape.kind === "object" && shape.calls.length > 0;
}

function orUndefined(shape: Shape): Shape {
  return shape.kind === "text" && ["any", "unknown"].includes(shape.text)
    ? shape
    : unionOf([...alternativesOf(shape), UNDEFINED]);
}
