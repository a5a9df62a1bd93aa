import { LIMITS } from "../../../base/limits.ts";
import { shortChange } from "../../../base/text.ts";
import type { TypeComparison } from "./comparison.ts";
import { compareObjects, merged } from "./compare-members.ts";
import { Printer, shown } from "./print.ts";
import { alternativesOf, expanded, is, type Shape, typeArgumentsOf, unionOf } from "./shape.ts";
import { assigning, type Code, generic, type ApiSite, type ChangeVerdict, within } from "./site.ts";

const SHOWN_CHARACTERS = 80;
/** Values pass through these only one way, so what they hold is compared as if it stood alone. */
const CONTAINERS: Record<string, [name: string, inner: (type: string) => string]> = {
  Array: ["an element", (type) => `${type}[number]`],
  ReadonlyArray: ["an element", (type) => `${type}[number]`],
  Promise: ["the awaited value", (type) => `Awaited<${type}>`],
};

type NamedShape = Shape & { kind: "named" };

/** Walks two types to where they differ. Only there is the compiler asked, as assignability alone misses most breaks. */
export function compareTypes(comparison: TypeComparison, site: ApiSite, before: Shape, after: Shape): void {
  if (comparison.pairing.equal(before, after)) return;
  const descends =
    site.depth < LIMITS.comparedTypeDepth &&
    [throughNames, throughUnions, throughObjects].some((step) => step(comparison, site, before, after));
  if (!descends) compareLeaves(comparison, site, before, after);
}

function throughNames(comparison: TypeComparison, site: ApiSite, before: Shape, after: Shape): boolean {
  const { pairing } = comparison;
  if (before.kind === "named" && after.kind === "named") {
    if (pairing.areNamedAlike(before.named, after.named)) return throughArguments(comparison, site, before, after);
    if (before.named.body && after.named.body && !comparison.isFirstVisit(before, after, site.flow)) return true;
  }
  const bodies = [bodyOf(before), bodyOf(after)];
  // A name for another name is seen through first, as the other side may have that one.
  const [one, other] = bodies.some((body) => body?.kind === "named")
    ? bodies.map((body) => (body?.kind === "named" ? body : undefined))
    : bodies;
  if (!one && !other) return false;
  const isSealed = [before, after].some((shape) => shape.kind === "named" && shape.named.sealed);
  const flow = isSealed ? { ...site.flow, sealed: true } : site.flow;
  compareTypes(comparison, { ...site, flow, depth: site.depth + 1 }, one ?? before, other ?? after);
  return true;
}

function bodyOf(shape: Shape): Shape | undefined {
  return shape.kind === "named" && shape.named.flavour !== "enum" ? expanded(shape) : undefined;
}

function throughArguments(comparison: TypeComparison, site: ApiSite, before: NamedShape, after: NamedShape): boolean {
  const container = before.named.flavour === "foreign" && CONTAINERS[before.named.name];
  if (container) {
    const [name, inner] = container;
    const part = within(site, name, { type: (printer) => inner(site.type(printer)) });
    compareTypes(comparison, part, before.parts[0]!, after.parts[0]!);
    return true;
  }
  // A type parameter that is added or removed is reported with its type.
  const [old, current] = [typeArgumentsOf(before), typeArgumentsOf(after)];
  return (
    old.length !== current.length &&
    old.every((part, at) => !current[at] || comparison.pairing.equal(part, current[at]))
  );
}

/** Of two unions, the parts that are left after the equal ones are compared one with one, where that is plain. */
function throughUnions(comparison: TypeComparison, site: ApiSite, before: Shape, after: Shape): boolean {
  if (before.kind !== "union" || after.kind !== "union") return false;
  const [lost, gained] = comparison.pairing.unmatched(before.parts, after.parts);
  if (lost.length !== gained.length) return false;
  const partners = lost.map((part) =>
    lost.length === 1 ? gained[0] : gained.find((other) => tagOf(other) === tagOf(part)),
  );
  const isCompound = (part: Shape | undefined): boolean =>
    !!part && (part.kind === "object" || part.kind === "named" || part.kind === "intersection");
  if (![...lost, ...partners].every(isCompound) || new Set(partners).size < lost.length) return false;
  const isNullable = before.parts.filter((part) => !is(part, "undefined") && !is(part, "null")).length === 1;
  const type: Code = (printer) => (isNullable ? `NonNullable<${site.type(printer)}>` : site.type(printer));
  for (const [at, part] of lost.entries())
    compareTypes(comparison, { ...asPartOf(site, before), type }, part, partners[at]!);
  return true;
}

/** The other parts of a union or an intersection may make up for a change in one, so the whole is a witness too. */
function asPartOf(site: ApiSite, whole: Shape): ApiSite {
  const old: Code = (printer) => printer.type(whole);
  const { gets, gives } = site.flow;
  const witnesses = [...(gives ? [assigning(old, site.type)] : []), ...(gets ? [assigning(site.type, old)] : [])];
  return { ...site, witnesses: [...site.witnesses, ...witnesses], depth: site.depth + 1 };
}

/** What tells an alternative from the others of its union: its name, or its literal members. */
function tagOf(shape: Shape): string {
  if (shape.kind === "named") return shape.named.name;
  if (shape.kind !== "object") return shape.kind;
  const literals = [...shape.members].flatMap(([name, { shape: inner }]) =>
    inner.kind === "text" && inner.of ? name + inner.text : [],
  );
  return `${shape.calls.length} ${literals.toSorted().join()}`;
}

function throughObjects(comparison: TypeComparison, site: ApiSite, before: Shape, after: Shape): boolean {
  if (before.kind === "intersection" && after.kind === "intersection") {
    const [lost, gained] = comparison.pairing.unmatched(before.parts, after.parts);
    if (lost.length === 1 && gained.length === 1) {
      compareTypes(comparison, asPartOf(site, before), lost[0]!, gained[0]!);
      return true;
    }
  }
  const [one, other] = [merged(before), merged(after)];
  if (one && other) compareObjects(comparison, site, one, other);
  return !!one && !!other;
}

function compareLeaves(comparison: TypeComparison, site: ApiSite, before: Shape, after: Shape): void {
  const [old, current]: [Code, Code] = [(printer) => printer.type(before), (printer) => printer.type(after)];
  const { gets, gives } = site.flow;
  const [was, now] = shortChange(new Printer().type(before), new Printer().type(after), SHOWN_CHARACTERS);
  const change =
    was === now ? `is still \`${now}\`, but a type in it has changed.` : `is now \`${now}\`, and was \`${was}\`.`;
  if (is(before, "any") || is(after, "any")) return comparison.add(site, changeOfAny(site, before, after, change));

  const [lost, gained] = comparison.pairing.unmatched(alternativesOf(before), alternativesOf(after));
  const onlyLoses = gained.length === 0;
  const onlyGains = lost.length === 0;
  // Nothing can be done with `void`, so anything may take its place.
  const fits = (source: Code, target: Code, isCertain: boolean): boolean | Promise<boolean | undefined> =>
    isCertain || comparison.compiles(assigning(source, target));
  const stillTaken = fits(old, current, !gives || onlyGains || is(after, "void"));
  const stillGiven = fits(current, old, !gets || onlyLoses || is(before, "void"));
  const verdict = async (): Promise<ChangeVerdict> => {
    const [taken, given] = [await stillTaken, await stillGiven];
    if (taken === false) {
      const says = onlyLoses ? `no longer accepts ${shown(unionOf(lost), "")}.` : change;
      const refused: Code = (printer) => printer.type(unionOf(lost));
      return { level: "major", says, witnesses: [assigning(refused, site.type)], needsProof: true };
    }
    if (given === false) {
      const says = onlyGains ? `may now also be ${shown(unionOf(gained), "")}.` : change;
      return { level: "major", says, witnesses: [assigning(site.type, old)], needsProof: true };
    }
    if (taken === undefined || given === undefined)
      return { level: "unknown", says: `${change} The compiler could not compare the two.` };
    if (!gets || !gives || onlyGains || onlyLoses) return { level: "minor", says: change };
    return { level: "patch", says: `is written as ${shown(after)}, which the compiler takes for the same type.` };
  };
  comparison.add(site, verdict());
}

/** `any` is assignable to and from everything, so the compiler cannot tell. */
function changeOfAny({ flow, type }: ApiSite, before: Shape, after: Shape, says: string): ChangeVerdict {
  if (is(after, "any")) {
    const isExact = generic((printer) => `(): (0 extends 1 & ${type(printer)} ? "any" : "typed") => "typed"`);
    return flow.gets && !is(before, "unknown") && !is(before, "void")
      ? { level: "major", says, witnesses: [isExact] }
      : { level: "minor", says };
  }
  if (after.kind === "opaque") return { level: "unknown", says };
  if (!flow.gets && (is(after, "unknown") || is(after, "void"))) return { level: "minor", says };
  const symbol: Code = () => "symbol";
  return {
    level: "major",
    says,
    witnesses: [flow.gets ? assigning(type, symbol) : assigning(symbol, type)],
    needsProof: true,
  };
}
