import { type Node, SyntaxKind } from "typescript/ast";
import {
  type Checker,
  type Program,
  type Signature,
  SignatureKind,
  type Symbol as CompilerSymbol,
  SymbolFlags,
  type Type,
  TypeFlags,
  TypeFormatFlags,
} from "typescript/async";
import { LIMITS } from "../../base/limits.ts";
import { packageOf } from "../../base/paths.ts";
import { nodeOf } from "./nodes.ts";
import type { TypeAnswer, FoundMember, Question } from "./questions.ts";

const FORMAT = TypeFormatFlags.NoTruncation | TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;
/** The compiler's codes for a module, a well-known global or a package of types that it cannot find. */
const NOT_FOUND = new Set([
  2307, 2503, 2580, 2582, 2583, 2584, 2591, 2592, 2593, 2688, 2792, 2867, 2868, 2875, 7016, 7026,
]);

/** Answers questions about one program. The client sends those that are asked together as one batch. */
export class Asker {
  readonly #program: Program;
  readonly #checker: Checker;
  readonly #files = new Map<string, Promise<Node | undefined>>();
  readonly #printed = new Map<number, Promise<string>>();
  readonly #notFound = new Map<string, Promise<string[]>>();

  constructor(program: Program) {
    this.#program = program;
    this.#checker = program.getProject().checker;
  }

  async answer(file: string, question: Question): Promise<TypeAnswer> {
    return question.wants === "exports"
      ? this.#exportsBeside(file, new Set(question.known))
      : this.#typeOf(file, question);
  }

  async #exportsBeside(file: string, known: Set<string>): Promise<TypeAnswer> {
    const checker = this.#checker;
    const module = await checker.getSymbolOfSourceFile(file);
    const all = module ? await checker.getExportsOfModule(module) : [];
    const missed = all.filter(({ name }) => !known.has(name) && name !== "default" && /^(?!__)[\w$]+$/.test(name));
    const members = missed.map(async (symbol): Promise<FoundMember> => {
      const real = symbol.flags & SymbolFlags.Alias ? await checker.getAliasedSymbol(symbol) : symbol;
      const found = await this.#member(real);
      const isOwn = found.place && packageOf(found.place.file)?.name === packageOf(file)?.name;
      return {
        ...found,
        name: symbol.name,
        isType: !(real.flags & SymbolFlags.Value),
        place: isOwn ? found.place : undefined,
      };
    });
    return { members: await Promise.all(members) };
  }

  async #typeOf(file: string, { wants, name, start, end, members, known }: Question): Promise<TypeAnswer> {
    const checker = this.#checker;
    const atValue = async (): Promise<Type | undefined> => {
      const node = end === undefined ? undefined : await this.#nodeAt(file, start ?? name, end);
      return node && checker.getTypeAtLocation(node);
    };
    let type = wants === "props" || start === name ? await atValue() : await checker.getTypeAtPosition(file, name);
    // An anonymous export, or a method that is assigned, has no name that the compiler knows.
    if (wants !== "props" && (!type || type.flags & TypeFlags.Any)) type = (await atValue()) ?? type;
    if (!type) return {};
    if (wants === "props" || wants === "members") return this.#membersOf(type, file, known);
    const calls = await checker.getSignaturesOfType(type, SignatureKind.Call);
    if (wants === "result") return { text: calls[0] ? await this.#resultOf(calls[0]) : "any" };
    const text = type.flags & TypeFlags.UniqueESSymbol ? "unique symbol" : await this.#text(type);
    const instance = ((await type.getSymbol())?.flags ?? 0) & SymbolFlags.Class;
    return {
      text,
      calls: /^[(<]/.test(text) && calls.length > 0 && !type.isUnionType() ? await this.#texts(calls) : undefined,
      ...(members && !instance && (await this.#membersOf(type, file))),
    };
  }

  /** What a file names, and the compiler cannot find. */
  notFound(file: string): Promise<string[]> {
    if (!this.#notFound.has(file)) this.#notFound.set(file, this.#findNotFound(file));
    return this.#notFound.get(file)!;
  }

  async #findNotFound(file: string): Promise<string[]> {
    const diagnostics = await this.#program.getSemanticDiagnostics(file);
    return diagnostics.flatMap(({ code, text }) => (NOT_FOUND.has(code) ? (/'([^']+)'/.exec(text)?.[1] ?? []) : []));
  }

  #file(path: string): Promise<Node | undefined> {
    return this.#files.getOrInsertComputed(path, () => this.#program.getSourceFile(path));
  }

  #text(type: Type): Promise<string> {
    return this.#printed.getOrInsertComputed(type.id, () => this.#checker.typeToString(type, undefined, FORMAT));
  }

  #texts(signatures: readonly Signature[]): Promise<string[]> {
    return Promise.all(signatures.map((signature) => this.#checker.signatureToString(signature, undefined, FORMAT)));
  }

  async #resultOf(signature: Signature): Promise<string> {
    const checker = this.#checker;
    const [predicate, type] = await Promise.all([
      checker.getTypePredicateOfSignature(signature),
      checker.getReturnTypeOfSignature(signature),
    ]);
    return predicate ? checker.typePredicateToString(predicate, undefined, FORMAT) : this.#text(type);
  }

  /** The outermost node that ends at `end`, and starts no earlier than `start`. */
  async #nodeAt(file: string, start: number, end: number): Promise<Node | undefined> {
    let found: Node | undefined;
    for (let node: Node | undefined = await this.#file(file); node;) {
      if (
        node.end === end &&
        (node.getStart() >= start || node.kind === SyntaxKind.FunctionDeclaration) &&
        (!found || isValue(node, found))
      )
        found = node;
      node = node.forEachChild((child) => (child.pos < end && end <= child.end ? child : undefined));
    }
    return found;
  }

  /** The properties that the file's own project declares. Those of the platform and of other packages are theirs to tell. */
  async #membersOf(type: Type, file: string, known: readonly string[] = []): Promise<TypeAnswer> {
    const checker = this.#checker;
    if (!(type.flags & (TypeFlags.Object | TypeFlags.Intersection)) || (await checker.isArrayLikeType(type)))
      return { members: [] };
    const own = (await checker.getPropertiesOfType(type)).filter(({ name, declarations: [first] }) => {
      const path = first?.path ?? file;
      const foreign = packageOf(path)?.name !== packageOf(file)?.name || /[\\/]lib\.[\w.]+\.d\.ts$/.test(path);
      return !foreign && !known.includes(name) && !name.startsWith("__@") && !name.startsWith("#");
    });
    if (own.length > LIMITS.inferredMembers) return { members: [], unlistedMembers: own.length };
    return { members: await Promise.all(own.map((symbol) => this.#member(symbol))) };
  }

  async #member(symbol: CompilerSymbol): Promise<FoundMember> {
    const checker = this.#checker;
    const [declared, node] = await Promise.all([
      checker.getTypeOfSymbol(symbol),
      nodeOf(symbol.declarations[0], checker),
    ]);
    const optional = !!(symbol.flags & SymbolFlags.Optional);
    const text = await this.#text(declared);
    const calls =
      /^[(<{]/.test(text) && !optional ? await checker.getSignaturesOfType(declared, SignatureKind.Call) : [];
    return {
      name: symbol.name,
      optional,
      text: optional ? text.replace(/^\((.* => [^|]*)\) \| undefined$| \| undefined$/, "$1") : text,
      calls: calls.length > 0 ? await this.#texts(calls) : undefined,
      place: node && {
        file: node.getSourceFile().fileName,
        trivia: node.pos,
        start: node.getStart(),
        end: node.end,
      },
    };
  }
}

/** Of two nodes that end together, a statement or an assignment gives way to the value in it. */
function isValue(inner: Node, outer: Node): boolean {
  const holder = outer as Node & { right?: Node; expression?: Node; initializer?: Node; operatorToken?: Node };
  return (
    (holder.right === inner && holder.operatorToken?.getText() === "=") ||
    (holder.expression === inner && outer.kind === SyntaxKind.ExportAssignment) ||
    holder.initializer === inner
  );
}
