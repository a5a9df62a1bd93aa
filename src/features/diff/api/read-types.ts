import { isTypeReferenceNode, type Node, SyntaxKind } from "typescript/ast";
import {
  type Checker,
  ObjectFlags,
  type Symbol as CompilerSymbol,
  SymbolFlags,
  type Type,
  TypeFlags,
  TypeFormatFlags,
  type TypeParameter as CompilerParameter,
} from "typescript/async";
import { LIMITS } from "../../../base/limits.ts";
import { marksOf, nodesOf } from "./declarations.ts";
import { formOf } from "./read-forms.ts";
import { ObjectReader } from "./read-objects.ts";
import { type Named, type Shape, type TypeParameter, unionOf } from "./shape.ts";

const WITH_VALUE_TYPE = SymbolFlags.Function | SymbolFlags.Class | SymbolFlags.Enum | SymbolFlags.ValueModule;
const LITERALS = [
  [TypeFlags.StringLiteral, "string"],
  [TypeFlags.NumberLiteral, "number"],
  [TypeFlags.BigIntLiteral, "bigint"],
  [TypeFlags.BooleanLiteral, "boolean"],
] as const;

/** Asks the checker for types, and stops at each name. A named declaration is read once, so the reading ends. */
export class TypeReader {
  readonly #checker: Checker;
  readonly #objects: ObjectReader;
  readonly #named = new Map<string, Named>();
  readonly #parameters = new Map<number, TypeParameter>();
  /** The reading of declarations that have been named. Nothing else may wait for it, as they name each other. */
  readonly #pending: Promise<unknown>[] = [];
  /** Whether a file is of the package itself. */
  readonly isOwn: (file: string) => boolean;

  constructor(checker: Checker, isOwn: (file: string) => boolean) {
    this.#checker = checker;
    this.#objects = new ObjectReader(checker, this);
    this.isOwn = isOwn;
  }

  /** Waits until every declaration that has been named is read. */
  async finish(): Promise<void> {
    while (this.#pending.length > 0) await Promise.all(this.#pending.splice(0));
  }

  shapes(types: readonly Type[], depth: number): Promise<Shape[]> {
    return Promise.all(types.map((type) => this.shape(type, depth + 1)));
  }

  async shape(type: Type, depth: number): Promise<Shape> {
    if (type.isErrorType() || depth > LIMITS.comparedTypeDepth)
      return { kind: "opaque", text: await this.#checker.typeToString(type) };
    if (type.isIntrinsicType() && !type.isBooleanLiteralType()) return { kind: "text", text: type.intrinsicName };
    if (type.flags & TypeFlags.EnumLike) return this.#ofEnum(type);
    const literal = LITERALS.find(([flag]) => type.flags & flag);
    if (literal) return { kind: "text", text: await this.#text(type), of: literal[1] };
    if (type.flags & TypeFlags.UniqueESSymbol) return { kind: "text", text: "symbol" };
    if (type.isTypeParameter()) return { kind: "parameter", parameter: await this.parameter(type) };
    if (type.isSubstitutionType()) return this.shape(await type.getBaseType(), depth);
    return (await this.#byAlias(type, depth)) ?? this.#structure(type, depth);
  }

  async parameter(type: CompilerParameter): Promise<TypeParameter> {
    const name = type.isThisType ? "this" : ((await type.getSymbol())?.name ?? "T");
    return this.#parameters.getOrInsertComputed(type.id, () => {
      const parameter: TypeParameter = { name, isThis: !!type.isThisType };
      this.#later(async () => {
        const [constraint, fallback] = await Promise.all([type.getConstraint(), type.getDefault()]);
        parameter.constraint = constraint && (await this.shape(constraint, 0));
        parameter.fallback = fallback && (await this.shape(fallback, 0));
      });
      return parameter;
    });
  }

  /** The type that a symbol declares or, with `valueType`, the type of its value. */
  named(symbol: CompilerSymbol, valueType?: Type): Named {
    return this.#named.getOrInsertComputed(`${symbol.id} ${valueType?.id}`, () => {
      const isOwn = symbol.declarations.every(({ path }) => this.isOwn(path));
      const flavour = valueType ? "value" : flavourOf(symbol);
      const named: Named = { name: symbol.name, flavour, typeParameters: [], body: undefined, bases: [], exports: [] };
      if (!isOwn) named.flavour = "foreign";
      this.#later(() =>
        isOwn ? this.#readOwn(named, symbol, valueType) : this.#readForeign(named, symbol, !!valueType),
      );
      return named;
    });
  }

  #later(read: () => Promise<void>): void {
    const reading = Promise.resolve().then(read);
    // `finish` reports its failure.
    reading.catch(() => undefined);
    this.#pending.push(reading);
  }

  #text(type: Type): Promise<string> {
    return this.#checker.typeToString(type, undefined, TypeFormatFlags.NoTruncation);
  }

  async #ofEnum(type: Type): Promise<Shape> {
    const symbol = (await type.getSymbol())!;
    if (!(symbol.flags & SymbolFlags.EnumMember)) return { kind: "named", named: this.named(symbol), parts: [] };
    const whole: Shape = { kind: "named", named: this.named((await symbol.getParent())!), parts: [] };
    return { kind: "form", texts: ["", `.${symbol.name}`], parts: [whole], binds: [] };
  }

  /** `Omit<A, "b">` and its like are read as the objects that they come to. */
  async #byAlias(type: Type, depth: number): Promise<Shape | undefined> {
    const alias = await type.getAliasSymbol();
    if (!alias) return undefined;
    const named = this.named(alias);
    if (named.flavour === "foreign" && type.isMappedType() && (await type.getProperties()).length > 0) return undefined;
    return { kind: "named", named, parts: await this.shapes(await type.getAliasTypeArguments(), depth) };
  }

  /** Reads a type without regard to its alias. */
  async #structure(type: Type, depth: number): Promise<Shape> {
    const checker = this.#checker;
    if (type.isUnionType() || type.isIntersectionType()) {
      const origin = type.isUnionType() ? await type.getOrigin() : undefined;
      const parts = await this.shapes(await (origin?.isUnionType() ? origin : type).getTypes(), depth);
      return type.isUnionType() ? unionOf(withBoolean(parts)) : { kind: "intersection", parts };
    }
    const form = await formOf(type, checker, this, depth);
    if (form || !type.isObjectType()) return form ?? { kind: "opaque", text: await this.#text(type) };
    const symbol = await type.getSymbol();
    if (symbol && type.objectFlags & (ObjectFlags.Reference | ObjectFlags.ClassOrInterface)) {
      const count = type.isTypeReference() ? (await (await type.getTarget()).getTypeParameters()).length : 0;
      const given = count > 0 && type.isTypeReference() ? await checker.getTypeArguments(type) : [];
      return { kind: "named", named: this.named(symbol), parts: await this.shapes(given.slice(0, count), depth) };
    }
    const isDeclared = symbol && symbol.flags & WITH_VALUE_TYPE && !(type.objectFlags & ObjectFlags.Instantiated);
    if (isDeclared && !symbol.declarations.some(({ kind }) => kind === SyntaxKind.ArrowFunction))
      return { kind: "named", named: this.named(symbol, type), parts: [] };
    return this.#objects.object(type, depth);
  }

  async #readForeign(named: Named, symbol: CompilerSymbol, isValue: boolean): Promise<void> {
    const qualified = await this.#checker.getFullyQualifiedName(symbol);
    const prefix = isValue ? "typeof " : "";
    named.name = prefix + qualified.replace(/^(?:".*"|global)\./, "");
    named.written = prefix + qualified.replace(/^global\./, "").replace(/^".*"/, "import($&)");
  }

  async #readOwn(named: Named, symbol: CompilerSymbol, valueType: Type | undefined): Promise<void> {
    const checker = this.#checker;
    const nodes = await nodesOf(symbol, this.#checker);
    Object.assign(named, marksOf(nodes), { isConstEnum: !!(symbol.flags & SymbolFlags.ConstEnum) });
    if (symbol.flags & SymbolFlags.Enum) {
      named.body = valueType ? await this.#objects.object(valueType, 0) : await this.#enumMembers(symbol);
      return;
    }
    const type = valueType ?? (await checker.getDeclaredTypeOfSymbol(symbol));
    if (named.flavour === "alias") {
      const written = (nodes[0] as { typeParameters?: readonly (typeof nodes)[number][] }).typeParameters ?? [];
      const parameters = await Promise.all([...written].map((node) => checker.getTypeAtLocation(node)));
      named.typeParameters = await Promise.all(parameters.map((one) => this.parameter(one as CompilerParameter)));
      const isItself = (await type.getAliasSymbol())?.id === symbol.id && !type.isErrorType();
      named.body =
        (await this.#passedOn(nodes[0]!)) ?? (await (isItself ? this.#structure(type, 0) : this.shape(type, 0)));
      return;
    }
    if (type.isClassOrInterface()) {
      const [parameters, bases] = await Promise.all([type.getTypeParameters(), checker.getBaseTypes(type)]);
      named.typeParameters = await Promise.all(parameters.map((one) => this.parameter(one)));
      named.bases = await this.shapes(bases, 0);
    }
    named.body = await this.#objects.object(
      type,
      0,
      symbol.flags & SymbolFlags.ValueModule && valueType ? undefined : symbol,
    );
  }

  /** In `type A<T> = B<T, "">`, the checker forgets `B`. A build may write either name, so the link is kept. */
  async #passedOn(alias: Node): Promise<Shape | undefined> {
    const checker = this.#checker;
    const { type: node } = alias as Node & { type?: Node };
    if (!node || !isTypeReferenceNode(node) || !node.typeArguments) return undefined;
    const found = await checker.getSymbolAtLocation(node.typeName);
    const symbol = found && found.flags & SymbolFlags.Alias ? await checker.getAliasedSymbol(found) : found;
    if (!symbol || !(symbol.flags & SymbolFlags.TypeAlias) || this.named(symbol).flavour === "foreign")
      return undefined;
    const [declaration] = (await nodesOf(symbol, this.#checker)) as { typeParameters?: readonly Node[] }[];
    const type = await checker.getTypeFromTypeNode(node);
    if (!type.isConditionalType() || declaration?.typeParameters?.length !== node.typeArguments.length)
      return undefined;
    const given = await Promise.all([...node.typeArguments].map((one) => checker.getTypeFromTypeNode(one)));
    return { kind: "named", named: this.named(symbol), parts: await this.shapes(given, 0) };
  }

  /** An enum is read as an object that has its values. */
  async #enumMembers(symbol: CompilerSymbol): Promise<Shape> {
    const checker = this.#checker;
    const body = await this.#objects.object(await checker.getTypeOfSymbol(symbol), 0);
    const declared = await symbol.getExports();
    for (const [name, member] of body.members) {
      const node = await declared
        .values()
        .find((one) => one.name === name)
        ?.valueDeclaration?.resolve();
      if (node?.kind !== SyntaxKind.EnumMember) body.members.delete(name);
      else member.shape = { kind: "text", text: JSON.stringify(await checker.getConstantValue(node)) ?? "number" };
    }
    return body;
  }
}

function flavourOf({ flags }: CompilerSymbol): Named["flavour"] {
  if (flags & SymbolFlags.Class) return "class";
  if (flags & SymbolFlags.Enum) return "enum";
  return flags & SymbolFlags.TypeAlias ? "alias" : "interface";
}

/** The compiler keeps `boolean` as `true | false`. */
function withBoolean(parts: Shape[]): Shape[] {
  const others = parts.filter((part) => part.kind !== "text" || part.of !== "boolean");
  return parts.length - others.length === 2 ? [...others, { kind: "text", text: "boolean" }] : parts;
}
