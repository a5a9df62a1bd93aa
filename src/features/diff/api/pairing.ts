import type { Audience } from "./print.ts";
import {
  type ExportPath,
  type Member,
  type Named,
  type ObjectShape,
  type Shape,
  type SignatureShape,
  typeArgumentsOf,
  type TypeParameter,
} from "./shape.ts";

function keyOf({ from, names }: ExportPath): string {
  return `${from} ${names.join(".")}`;
}

/**
 * Knows what stands for what in the two releases. Types that users can import are paired by that name, and a comparison
 * stops there, so a change is reported once. Other types are compared by what is in them.
 */
export class Pairing {
  /** Today's exported types, and the import paths that lead to them. */
  readonly #today = new Set<string>();
  readonly #counterparts = new Map<TypeParameter, TypeParameter>();
  /** What is known of pairs of unexported declarations. A pair that is being compared is taken to be equal. */
  readonly #known = new Map<Named, Map<Named, boolean>>();
  readonly #assumed: [Named, Named][] = [];

  constructor(todaysTypes: Iterable<Named>) {
    for (const { exports } of todaysTypes) for (const one of exports) this.#today.add(keyOf(one));
  }

  /** For code that is compiled against today's release: the base's types get today's meaning. */
  get forToday(): Audience {
    return {
      exportOf: ({ exports }) => exports.find((one) => this.#today.has(keyOf(one))),
      counterpart: (parameter) => this.#counterparts.get(parameter) ?? parameter,
    };
  }

  areNamedAlike(before: Named, after: Named): boolean {
    if (before.flavour === "foreign") return after.flavour === "foreign" && before.name === after.name;
    return before.exports.some((one) => after.exports.some((other) => keyOf(one) === keyOf(other)));
  }

  /** Type parameters are paired by their positions. */
  pair(before: TypeParameter[], after: TypeParameter[]): void {
    for (const [at, parameter] of after.entries()) if (before[at]) this.#counterparts.set(parameter, before[at]);
  }

  /** Whether two types are written alike, apart from names that users cannot see and the order of a union. */
  equal(before: Shape | undefined, after: Shape | undefined): boolean {
    if (!before || !after) return before === after;
    switch (before.kind) {
      case "text":
      case "opaque":
        return after.kind === before.kind && after.text === before.text;
      case "parameter":
        return after.kind === "parameter" && this.#isCounterpart(before.parameter, after.parameter);
      case "named":
        return (
          after.kind === "named" &&
          this.#allEqual(typeArgumentsOf(before), typeArgumentsOf(after)) &&
          this.#isSame(before.named, after.named)
        );
      case "form":
        return after.kind === "form" && this.#equalForms(before, after);
      case "object":
        return after.kind === "object" && this.#equalObjects(before, after);
      default:
        return after.kind === before.kind && this.unmatched(before.parts, after.parts).flat().length === 0;
    }
  }

  /** The parts of each list that the other does not have. */
  unmatched(before: Shape[], after: Shape[]): [lost: Shape[], gained: Shape[]] {
    const gained = [...after];
    const lost = before.filter((part) => {
      const at = gained.findIndex((other) => this.equal(part, other));
      if (at >= 0) gained.splice(at, 1);
      return at < 0;
    });
    return [lost, gained];
  }

  equalSignatures(before: SignatureShape, after: SignatureShape): boolean {
    if (before.untyped || after.untyped) return true;
    const outline = ({ parameters, guard, isProtected, isAbstract }: SignatureShape): string =>
      JSON.stringify([
        parameters.map(({ optional, rest }) => [optional, rest]),
        guard?.asserts,
        guard?.position,
        isProtected,
        isAbstract,
      ]);
    return (
      outline(before) === outline(after) &&
      this.#equalTypeParameters(before.typeParameters, after.typeParameters) &&
      before.parameters.every(({ shape }, at) => this.equal(shape, after.parameters[at]!.shape)) &&
      this.equal(before.receiver, after.receiver) &&
      this.equal(before.result, after.result) &&
      this.equal(before.guard?.shape, after.guard?.shape)
    );
  }

  #isCounterpart(before: TypeParameter, after: TypeParameter): boolean {
    if (before.isThis) return !!after.isThis;
    const known = this.#counterparts.get(after);
    // Nothing pairs the type parameters of a function around a class.
    return known ? known === before : before.name === after.name;
  }

  #allEqual(before: Shape[], after: Shape[]): boolean {
    return before.length === after.length && before.every((part, at) => this.equal(part, after[at]));
  }

  #equalForms(before: Shape & { kind: "form" }, after: Shape & { kind: "form" }): boolean {
    this.pair(before.binds, after.binds);
    return before.texts.join("\n") === after.texts.join("\n") && this.#allEqual(before.parts, after.parts);
  }

  #equalTypeParameters(before: TypeParameter[], after: TypeParameter[]): boolean {
    this.pair(before, after);
    return (
      before.length === after.length &&
      before.every(
        (one, at) => this.equal(one.constraint, after[at]!.constraint) && this.equal(one.fallback, after[at]!.fallback),
      )
    );
  }

  #isSame(before: Named, after: Named): boolean {
    if (this.areNamedAlike(before, after)) return true;
    if (!before.body || !after.body) return false;
    const known = this.#known.getOrInsert(before, new Map());
    if (known.has(after)) return known.get(after)!;
    const mark = this.#assumed.length;
    known.set(after, true);
    this.#assumed.push([before, after]);
    if (this.#equalTypeParameters(before.typeParameters, after.typeParameters) && this.equal(before.body, after.body))
      return true;
    // What was found equal meanwhile may have rested on this pair.
    for (const [one, other] of this.#assumed.splice(mark)) this.#known.get(one)!.delete(other);
    known.set(after, false);
    return false;
  }

  #equalObjects(before: ObjectShape, after: ObjectShape): boolean {
    const allEqual = (one: SignatureShape[], other: SignatureShape[]): boolean =>
      one.length === other.length && one.every((signature, at) => this.equalSignatures(signature, other[at]!));
    return (
      before.members.size === after.members.size &&
      allEqual(before.calls, after.calls) &&
      allEqual(before.constructs, after.constructs) &&
      before.members.entries().every(([name, member]) => this.#equalMembers(member, after.members.get(name)))
    );
  }

  #equalMembers(before: Member, after: Member | undefined): boolean {
    const flags = ["optional", "readonly", "isProtected", "isAbstract", "deprecated", "unstable"] as const;
    return !!after && flags.every((flag) => before[flag] === after[flag]) && this.equal(before.shape, after.shape);
  }
}
