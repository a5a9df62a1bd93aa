import { plural } from "../../../base/text.ts";
import type { TypeComparison } from "./comparison.ts";
import { BOTH, flipped, GETS, GIVES } from "./flow.ts";
import { Printer, shown } from "./print.ts";
import { apart, is, type SignatureShape, type TypeParameter, UNKNOWN, withoutUndefined } from "./shape.ts";
import { assigning, type Code, generic, type ApiSite, type ChangeVerdict, within } from "./site.ts";

/** The compiler checks the parameters of a `method` only loosely against those of its implementations. */
type Style = "call" | "method" | "construct";

export function compareSignatures(
  comparison: TypeComparison,
  site: ApiSite,
  before: SignatureShape[],
  after: SignatureShape[],
  style: Style,
): void {
  const { pairing } = comparison;
  const isSame = (one: SignatureShape, at: number): boolean => pairing.equalSignatures(one, after[at]!);
  if (before.length === after.length && before.every(isSame)) return;
  if ([...before, ...after].some(({ untyped }) => untyped) && after.length > 0) return;
  const verb = style === "construct" ? "constructed" : "called";
  if (before.length === 0) {
    const breaks = site.flow.gives && !site.flow.sealed;
    return comparison.add(site, { level: breaks ? "major" : "minor", says: `can now be ${verb}.` });
  }
  if (after.length === 0)
    return comparison.add(site, {
      level: "major",
      says: `can no longer be ${verb}.`,
      witnesses: [calling(site, before[0]!, style)],
    });
  const isMoved = (one: SignatureShape, at: number): boolean =>
    !isSame(one, at) && after.some((other) => pairing.equalSignatures(one, other));
  if (before.length !== after.length || before.some(isMoved) || !before.every((one, at) => areAligned(one, after[at]!)))
    return compareByCalls(comparison, site, before, after, style);
  for (const [at, one] of before.entries()) {
    // A call that one overload no longer takes may be taken by another.
    const judge = before.length > 1 ? comparison.doubting() : comparison;
    if (!isSame(one, at)) compareSignature(judge, site, one, after[at]!, style);
  }
}

/** Whether two signatures can be compared part by part. */
function areAligned(before: SignatureShape, after: SignatureShape): boolean {
  const restAt = ({ parameters }: SignatureShape): number => parameters.findIndex(({ rest }) => rest);
  const restFits =
    restAt(before) === restAt(after) || (restAt(before) < 0 && restAt(after) >= before.parameters.length);
  return restFits && before.typeParameters.length === after.typeParameters.length;
}

/** A call with arguments of the base's types, whose result is used as the base's. */
function calling(
  { type, value }: Pick<ApiSite, "type" | "value">,
  signature: SignatureShape,
  style: Style,
  count = Infinity,
): Code {
  return generic((printer) => {
    const parameters = signature.parameters.slice(0, count);
    const target = value?.(printer) ?? "target";
    const declared = printer.parameters({ ...signature, parameters, receiver: undefined });
    const names = parameters.map(({ name, rest }) => (rest ? "..." : "") + name);
    const { receiver, result } = signature;
    const all = [
      ...(value ? [] : [`target: ${type(printer)}`]),
      ...(receiver ? [`self: ${printer.type(receiver)}`] : []),
      ...declared,
    ];
    const call = receiver ? `${target}.call(${["self", ...names].join(", ")})` : `${target}(${names.join(", ")})`;
    const isUsed = !is(result, "void") && style !== "construct";
    return `(${all.join(", ")})${isUsed ? `: ${printer.type(result)}` : ""} => ${style === "construct" ? "new " : ""}${call}`;
  });
}

function requiredIn({ parameters }: SignatureShape): number {
  return parameters.filter(({ optional, rest }) => !optional && !rest).length;
}

/** Overloads that do not line up are judged by what the compiler makes of each call that the base allows. */
function compareByCalls(
  comparison: TypeComparison,
  site: ApiSite,
  before: SignatureShape[],
  after: SignatureShape[],
  style: Style,
): void {
  const { pairing } = comparison;
  const holder = (signatures: SignatureShape[]): Pick<ApiSite, "type"> => {
    const [calls, constructs] = style === "construct" ? [[], signatures] : [signatures, []];
    return { type: (printer) => printer.type({ kind: "object", members: new Map(), calls, constructs }) };
  };
  const calls = before.flatMap((one) =>
    [...new Set([one.parameters.length, requiredIn(one)])].map((count) => ({ one, count })),
  );
  // The same call of the base's own signatures shows whether the question can be asked at all.
  const answers = (site.flow.gets ? calls : []).map(({ one, count }) =>
    Promise.all([before, after].map((all) => comparison.compiles(calling(holder(all.map(apart)), one, style, count)))),
  );
  const implemented =
    site.flow.gives && !site.flow.sealed
      ? comparison.compiles(assigning(holder(before).type, holder(after).type))
      : true;
  const isKept = before.every((one) => after.some((other) => pairing.equalSignatures(one, other)));
  const verdict = async (): Promise<ChangeVerdict> => {
    const all = await Promise.all(answers);
    const broken = calls[all.findIndex(([was, now]) => was && now === false)];
    if (broken) {
      const signature = new Printer().signature(broken.one, ": ");
      const says = `no longer takes every call of \`${signature}\`, or gives another type for it.`;
      return { level: "major", says, witnesses: [calling(site, broken.one, style, broken.count)], needsProof: true };
    }
    if ((await implemented) === false)
      return {
        level: "major",
        says: "has signatures that users' own functions do not fit.",
        witnesses: [assigning(holder(before).type, site.type)],
        needsProof: true,
      };
    if (!isKept && [...all.map(([, now]) => now), await implemented].some((answer) => !answer))
      return { level: "unknown", says: "has other signatures, which the compiler could not compare." };
    return { level: "minor", says: "has other signatures, which take all earlier calls." };
  };
  comparison.add(site, verdict());
  if (site.flow.gets) compareTypeArgumentCounts(comparison, site, before, after);
}

function compareTypeArgumentCounts(
  comparison: TypeComparison,
  site: ApiSite,
  before: SignatureShape[],
  after: SignatureShape[],
): void {
  const takes = (signatures: SignatureShape[], count: number): boolean =>
    signatures.some(
      ({ typeParameters: all }) => count <= all.length && count >= all.filter(({ fallback }) => !fallback).length,
    );
  const most = Math.max(...before.map(({ typeParameters }) => typeParameters.length));
  const lost = Array.from({ length: most }, (_, at) => at + 1).find(
    (count) => takes(before, count) && !takes(after, count),
  );
  if (!lost) return;
  const given = Array.from({ length: lost }, () => "any").join(", ");
  const witness = generic((printer) => `(target: ${site.type(printer)}) => target<${given}>`);
  comparison.add(site, {
    level: "major",
    says: `no longer takes ${plural(lost, "type argument")}.`,
    witnesses: [witness],
  });
}

function compareSignature(
  comparison: TypeComparison,
  given: ApiSite,
  before: SignatureShape,
  after: SignatureShape,
  style: Style,
): void {
  const { gets, gives, sealed } = given.flow;
  const calls = gets ? [calling(given, before, style), calling(given, before, style, requiredIn(before))] : [];
  const own: Code = (printer) =>
    printer.type({ kind: "object", members: new Map(), calls: [apart(before)], constructs: [] });
  const site = { ...given, witnesses: [...calls, ...(gives ? [assigning(own, given.type)] : []), ...given.witnesses] };
  compareTypeParameters(comparison, site, before.typeParameters, after.typeParameters);
  compareParameters(comparison, site, before, after, style);
  if (!comparison.pairing.equal(before.receiver, after.receiver)) {
    const part = within(site, "the type of `this`", {
      flow: flipped(site.flow),
      type: (printer) => `ThisParameterType<${site.type(printer)}>`,
    });
    comparison.types(part, before.receiver ?? UNKNOWN, after.receiver ?? UNKNOWN);
  }
  for (const flag of ["isAbstract", "isProtected"] as const) {
    const says = `is ${after[flag] ? "now" : "no longer"} ${flag === "isAbstract" ? "abstract" : "protected"}.`;
    if (before[flag] !== after[flag]) comparison.add(site, { level: after[flag] ? "major" : "minor", says });
  }
  if (before.guard || after.guard) return compareGuards(comparison, site, before, after);
  const type: Code = (printer) => `${style === "construct" ? "InstanceType" : "ReturnType"}<${site.type(printer)}>`;
  const flow = { gets, gives: gives && !sealed };
  comparison.types(within(site, "the result", { type, flow }), before.result, after.result);
}

function compareParameters(
  comparison: TypeComparison,
  site: ApiSite,
  before: SignatureShape,
  after: SignatureShape,
  style: Style,
): void {
  const { gets, gives, sealed } = site.flow;
  const flow = flipped({ gets, gives: gives && !sealed && (style !== "method" || !gets) });
  for (let at = 0; at < Math.max(before.parameters.length, after.parameters.length); at++) {
    const [old, current] = [before.parameters[at], after.parameters[at]];
    const listed: Code = (printer) =>
      `${style === "construct" ? "ConstructorParameters" : "Parameters"}<${site.type(printer)}>[${at}]`;
    const type: Code = old?.optional ? (printer): string => `Exclude<${listed(printer)}, undefined>` : listed;
    const part = within(site, `the parameter \`${(current ?? old)!.name}\``, { type, flow });
    const isRequired = !!current && !current.optional && !current.rest;
    if (!current) comparison.add(part, { level: "major", says: "is removed." });
    else if (!old)
      comparison.add(part, {
        level: isRequired && gets ? "major" : "minor",
        says: isRequired ? "is added and required." : "is added.",
      });
    else if (old.optional === current.optional) comparison.types(part, old.shape, current.shape);
    else {
      const breaks = isRequired ? flow.gives : flow.gets;
      comparison.add(part, {
        level: breaks ? "major" : "minor",
        says: `is now ${isRequired ? "required" : "optional"}.`,
      });
      comparison.types(part, withoutUndefined(old.shape), withoutUndefined(current.shape));
    }
  }
}

/** Code after a guard depends on exactly what it narrows to, in both of its branches. */
function compareGuards(
  comparison: TypeComparison,
  given: ApiSite,
  before: SignatureShape,
  after: SignatureShape,
): void {
  const [old, current] = [before.guard, after.guard];
  const own: Code = (printer) =>
    printer.type({ kind: "object", members: new Map(), calls: [apart(before)], constructs: [] });
  const site = {
    ...given,
    witnesses: [
      ...(old?.shape ? [narrowing(given, before)] : []),
      assigning(given.type, own),
      assigning(own, given.type),
    ],
  };
  const what = (old ?? current)!.asserts ? "an assertion" : "a type guard";
  if (!old) comparison.add(site, { level: site.flow.gives ? "major" : "minor", says: `is now ${what}.` });
  else if (old.asserts !== current?.asserts || old.position !== current.position)
    comparison.add(site, { level: site.flow.gets ? "major" : "minor", says: `is no longer ${what} of the same kind.` });
  else {
    const part = within(site, "the type that it narrows to", { flow: old.asserts ? GETS : BOTH, type: () => "never" });
    comparison.types(part, old.shape ?? UNKNOWN, current.shape ?? UNKNOWN);
  }
}

/** A program that relies on a guard's narrowing. */
function narrowing({ type }: ApiSite, signature: SignatureShape): Code {
  const { parameters, guard } = signature;
  return generic((printer) => {
    const call = `target(${parameters.map(({ name, rest }) => (rest ? "..." : "") + name).join(", ")})`;
    const use = `const narrowed: ${printer.type(guard!.shape!)} = ${parameters[guard!.position]?.name};`;
    const body = guard!.asserts ? `${call}; ${use}` : `if (${call}) { ${use} }`;
    return `(${[`target: ${type(printer)}`, ...printer.parameters(signature)].join(", ")}) => { ${body} }`;
  });
}

/** Compares the type parameters that both releases have. */
export function compareTypeParameters(
  comparison: TypeComparison,
  site: ApiSite,
  before: TypeParameter[],
  after: TypeParameter[],
): void {
  const { pairing } = comparison;
  pairing.pair(before, after);
  for (const [at, old] of before.slice(0, after.length).entries()) {
    const { name, constraint = UNKNOWN, fallback } = after[at]!;
    const part = within(site, `the constraint of \`${name}\``, { flow: GIVES, type: () => "unknown" });
    const unconstrained = (shape = UNKNOWN): typeof shape => (is(shape, "any") ? UNKNOWN : shape);
    comparison.types(part, unconstrained(old.constraint), unconstrained(constraint));
    if (pairing.equal(old.fallback, fallback)) continue;
    const says = fallback ? `now has the default ${shown(fallback)}.` : "no longer has a default.";
    comparison.add(within(site, `the type parameter \`${name}\``, {}), {
      level: old.fallback ? "major" : "minor",
      says,
    });
  }
}
