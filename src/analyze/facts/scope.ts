import type { Kind } from "../../model/report.ts";
import { CALLABLE_KINDS, type Declaration } from "./facts.ts";

/** Of declarations that merge, the one latest in this list, or not in it, gives the kind. */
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

  /** `body` tells a function with a body from an overload signature. */
  add(next: Declaration, body = false): Declaration {
    const known = this.get(next.name, next.side);
    if (!known) return (this.#declarations.set(`${next.side} ${next.name}`, next), next);
    if (CALLABLE_KINDS.has(known.kind) && known.kind === next.kind) overload(known, next, body);
    else merge(known, next);
    return known;
  }
}

function overload(known: Declaration, next: Declaration, body: boolean): void {
  known.endLine = next.endLine;
  known.members.push(...next.members);
  if (body) {
    known.bodyLine = next.line;
    // A comment on the body may name the body's parameters.
    const [head] = known.signatures;
    const own = next.signatures[0]?.parameters;
    if (head?.parameters) head.parameters = own && [...head.parameters, ...own];
    if (next.doc && (next.doc.describes || !known.doc)) {
      // A comment on the body speaks for all overloads, unless it only hides the body's own signature.
      if (known.doc) known.signatures[0]!.doc = known.doc;
      known.doc = next.doc.hidden && !next.doc.describes ? undefined : next.doc;
    }
    return;
  }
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
