import {
  alternativesOf,
  expanded,
  type ExportPath,
  type Member,
  type Named,
  type ObjectShape,
  type Shape,
  type SignatureShape,
  type TypeParameter,
} from "./shape.ts";
import { LIMITS } from "../../../base/limits.ts";

/** A type cannot be written as code that compiles. */
export class Unwritable extends Error {}

/** What a printer of code has to know. Without it, a printer writes for people, and names every type. */
export interface Audience {
  /** How a declaration is imported, if it can be. */
  exportOf(named: Named): ExportPath | undefined;
  /** The type parameter of the base that one of today's stands for. */
  counterpart(parameter: TypeParameter): TypeParameter;
}

/** Writes types as TypeScript. One printer serves one line of code, and collects its imports and type parameters. */
export class Printer {
  /** By import path: the local name of each export. */
  readonly imports = new Map<string, Map<string, string>>();
  readonly #audience: Audience | undefined;
  readonly #names = new Map<TypeParameter, string>();
  readonly #taken = new Set<string>();
  readonly #bound = new Set<TypeParameter>();
  /** Those that a conditional type is about to `infer`. */
  readonly #inferred = new Set<TypeParameter>();
  readonly #open: Named[] = [];

  constructor(audience?: Audience) {
    this.#audience = audience;
  }

  /** The expression for an export, which it imports. */
  use({ from, names: [first, ...rest] }: ExportPath): string {
    const local = this.imports
      .getOrInsert(from, new Map())
      .getOrInsertComputed(first!, () => this.#fresh(/^(?!default$)[a-z_$][\w$]*$/i.test(first!) ? first! : "main"));
    return [local, ...rest].join(".");
  }

  /** The declaration of the type parameters that the printed types have used, and not declared. */
  header(): string {
    const free: string[] = [];
    for (const parameter of this.#names.keys())
      if (!this.#bound.has(parameter)) free.push(this.#declared(parameter, false));
    return free.length > 0 ? `<${free.join(", ")}>` : "";
  }

  type(shape: Shape): string {
    const text = this.#type(shape);
    if (this.#audience && text.length > LIMITS.printedTypeCharacters) throw new Unwritable();
    return text;
  }

  /** A type that can stand beside an operator. */
  operand(shape: Shape): string {
    const text = this.type(shape);
    return /^(?:[\w$.]+(?:<.*>)?|"[^"]*"|`[^`]*`|\{.*\}|\[.*\]|\(.*\)\[\])(?:\[\])*$/s.test(text) && isBalanced(text)
      ? text
      : `(${text})`;
  }

  parameters({ receiver, parameters }: SignatureShape): string[] {
    const all = parameters.map(
      ({ name, shape, optional, rest }) => `${rest ? "..." : ""}${name}${optional ? "?" : ""}: ${this.type(shape)}`,
    );
    return receiver ? [`this: ${this.type(receiver)}`, ...all] : all;
  }

  signature(signature: SignatureShape, arrow: string): string {
    const { typeParameters, parameters, guard, result } = signature;
    const declared = this.typeParameters(typeParameters);
    const subject = guard && `${guard.asserts ? "asserts " : ""}${parameters[guard.position]?.name ?? "this"}`;
    const returned = guard?.shape ? `${subject} is ${this.type(guard.shape)}` : (subject ?? this.type(result));
    return `${declared}(${this.parameters(signature).join(", ")})${arrow}${returned}`;
  }

  typeParameters(all: TypeParameter[]): string {
    for (const one of all) this.#bound.add(this.#own(one));
    return all.length > 0 ? `<${all.map((one) => this.#declared(one, true)).join(", ")}>` : "";
  }

  member(name: string, { shape, optional, readonly, isMethod, index }: Member): string {
    const key = index || /^(?:[a-z_$][\w$]*|\[.*\])$/i.test(name) ? name : JSON.stringify(name);
    const head = key + (optional ? "?" : "");
    if (isMethod && shape.kind === "object" && shape.calls.length > 0)
      return shape.calls.map((one) => head + this.signature(one, ": ")).join("; ");
    return `${readonly ? "readonly " : ""}${head}: ${this.type(shape)}`;
  }

  #type(shape: Shape): string {
    switch (shape.kind) {
      case "text":
        return shape.text;
      case "opaque":
        if (this.#audience) throw new Unwritable();
        return shape.text;
      case "parameter":
        return this.#parameter(shape.parameter);
      case "named":
        return this.#named(shape);
      case "union":
      case "intersection":
        return shape.parts.map((part) => this.operand(part)).join(shape.kind === "union" ? " | " : " & ");
      case "form":
        return this.#form(shape);
      default:
        return this.#object(shape);
    }
  }

  #own(parameter: TypeParameter): TypeParameter {
    return this.#audience?.counterpart(parameter) ?? parameter;
  }

  #fresh(wanted: string): string {
    let name = wanted;
    for (let number = 2; this.#audience && this.#taken.has(name); number++) name = wanted + number;
    this.#taken.add(name);
    return name;
  }

  #parameter(given: TypeParameter): string {
    if (given.isThis) return this.#audience && given.constraint ? this.type(given.constraint) : "this";
    const parameter = this.#own(given);
    const name = this.#names.getOrInsertComputed(parameter, () => this.#fresh(parameter.name));
    return this.#inferred.delete(parameter) ? `infer ${name}` : name;
  }

  #declared(parameter: TypeParameter, withDefault: boolean): string {
    const { constraint, fallback } = parameter;
    const name = this.#parameter(parameter);
    return `${name}${constraint ? ` extends ${this.type(constraint)}` : ""}${fallback && withDefault ? ` = ${this.type(fallback)}` : ""}`;
  }

  #named(shape: Shape & { kind: "named" }): string {
    const { named, parts } = shape;
    if (named.flavour === "foreign" && named.name === "Array") return `${this.operand(parts[0]!)}[]`;
    const exported = this.#audience?.exportOf(named);
    if (named.flavour === "foreign" || exported || (!this.#audience && named.flavour !== "value")) {
      const name = exported ? this.use(exported) : ((this.#audience && named.written) ?? named.name);
      return parts.length > 0 ? `${name}<${parts.map((part) => this.type(part)).join(", ")}>` : name;
    }
    if (this.#open.includes(named) || this.#open.length > LIMITS.printedTypeDepth || named.flavour === "enum") {
      if (this.#audience) throw new Unwritable();
      return `typeof ${named.name}`;
    }
    this.#open.push(named);
    const text = this.type(expanded(shape)!);
    this.#open.pop();
    return text;
  }

  #form({ texts, parts, binds }: Shape & { kind: "form" }): string {
    const isConditional = texts[1] === " extends ";
    for (const one of binds) this.#bound.add(this.#own(one));
    const printed = parts.map((part, at) => {
      if (isConditional && at === 1) for (const one of binds) this.#inferred.add(this.#own(one));
      // A mapped type keeps the modifiers of `T` only if its keys are written as a bare `keyof T`.
      return (texts[at]!.endsWith(" in ") ? this.type(part) : this.operand(part)) + texts[at + 1];
    });
    return texts[0] + printed.join("");
  }

  #object({ members, calls, constructs }: ObjectShape): string {
    if (members.size === 0 && calls.length === 1 && constructs.length === 0) return this.signature(calls[0]!, " => ");
    const lines = [
      ...calls.map((one) => this.signature(one, ": ")),
      ...constructs.map((one) => `new ${this.signature(one, ": ")}`),
      ...[...members].filter(([, { isProtected }]) => !isProtected).map(([name, member]) => this.member(name, member)),
    ];
    return lines.length > 0 ? `{ ${lines.join("; ")} }` : "{}";
  }
}

/** Whether the brackets that a text ends with are the first that it opens, unlike those of `A<B> | C<D>`. */
function isBalanced(text: string): boolean {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/"(?:[^"\\]|\\.)*"|=>|[<>{}[\]() ]/g)) {
    if (token === " " && depth === 0) return index === 0;
    if ("<{[(".includes(token)) depth++;
    else if (">}])".includes(token)) depth--;
  }
  return true;
}

/** A type for a message. A literal needs no `quote`. */
export function shown(shape: Shape, quote = "`"): string {
  const text = new Printer().type(shape);
  const mark = quote || (alternativesOf(shape).every((part) => part.kind === "text" && part.of) ? "" : "`");
  return mark + (text.length > 80 ? `${text.slice(0, 79).toWellFormed()}…` : text) + mark;
}
