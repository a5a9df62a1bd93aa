import type { Kind } from "../../model/report.ts";
import { CALLABLE_KINDS, type Declaration } from "./facts.ts";

/** When declarations merge, these kinds give way: to a later one in this list, and to any kind that is not in it. */
const WEAK: Kind[] = ["namespace", "type", "interface"];

/** Declarations by name. Overloads, accessor pairs and merged declarations become one each. */
export class Scope {
  readonly #declarations = new Map<string, Declaration>();

  constructor(declarations: Declaration[] = []) {
    for (const declaration of declarations) this.add(declaration);
  }

  get all(): Declaration[] {
    return [...this.#declarations.values()];
  }

  get(name: string, side = "static"): Declaration | undefined {
    return this.#declarations.get(`${side} ${name}`);
  }

  delete({ side, name }: Declaration): void {
    this.#declarations.delete(`${side} ${name}`);
  }

  /** `hasBody` tells a function's implementation from its overload signatures. */
  add(next: Declaration, { hasBody = false } = {}): Declaration {
    const known = this.get(next.name, next.side);
    if (!known) {
      this.#declarations.set(`${next.side} ${next.name}`, next);
      return next;
    }
    const isOverload = CALLABLE_KINDS.has(known.kind) && known.kind === next.kind;
    if (isOverload && hasBody) addImplementation(known, next);
    else if (isOverload) addOverload(known, next);
    else merge(known, next);
    return known;
  }
}

function addImplementation(known: Declaration, next: Declaration): void {
  known.endLine = next.endLine;
  known.members.push(...next.members);
  known.bodyLine = next.line;
  // A comment on the body may name the body's parameters.
  const [head] = known.signatures;
  const own = next.signatures[0]?.parameters;
  if (head?.parameters) head.parameters = own && [...head.parameters, ...own];
  if (next.doc && (next.doc.describes || !known.doc)) {
    // A comment on the body describes all overloads, unless it only hides the body's own signature.
    if (known.doc) known.signatures[0]!.doc = known.doc;
    known.doc = next.doc.hidden && !next.doc.describes ? undefined : next.doc;
  }
}

function addOverload(known: Declaration, next: Declaration): void {
  known.endLine = next.endLine;
  known.members.push(...next.members);
  const [first] = known.signatures;
  if (first && known.doc && (next.doc || known.doc.deprecated || known.doc.hidden))
    [first.doc, known.doc] = [known.doc, undefined];
  known.signatures.push({ ...next.signatures[0]!, doc: next.doc });
}

function merge(known: Declaration, next: Declaration): void {
  const strength = ({ kind }: Declaration): number => (WEAK.includes(kind) ? WEAK.indexOf(kind) : WEAK.length);
  if (strength(next) > strength(known))
    Object.assign(known, {
      kind: next.kind,
      line: next.line,
      endLine: next.endLine,
      ref: next.ref,
      at: next.at,
      derived: next.derived,
      stated: next.stated,
    });
  else if (next.kind === "accessor") known.endLine = next.endLine;
  if (next.access === "public") known.access = "public";
  if (known.doc && next.doc?.describes)
    known.doc = { ...known.doc, describes: true, items: [...known.doc.items, ...next.doc.items] };
  known.doc ??= next.doc;
  const shown = new Set(known.signatures.map(({ before, after }) => before + after));
  known.signatures.push(...next.signatures.filter(({ before, after }) => !shown.has(before + after)));
  if (next.heritage) known.heritage = [...(known.heritage ?? []), ...next.heritage];
  const members = new Scope(known.members);
  for (const member of next.members) members.add(member);
  known.members = members.all;
}
