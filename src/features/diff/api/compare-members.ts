import { compareSignatures } from "./compare-signatures.ts";
import type { TypeComparison } from "./comparison.ts";
import { BOTH, type Flow, GETS } from "./flow.ts";
import { Printer, shown } from "./print.ts";
import { expanded, type Marks, type Member, type ObjectShape, type Shape, withoutUndefined } from "./shape.ts";
import { assigning, type Code, generic, type ApiSite, type ChangeVerdict, within } from "./site.ts";

/** Set for the members of an exported declaration, each of which is a feature: `Stack#push` or `Stack.of`. */
export interface MemberOwner {
  sign: "#" | ".";
  /** Whether users may write to its properties, and depend on their exact types. */
  isWritten: boolean;
}

/** One object with the members of all parts of an intersection, if each part is an object. */
export function merged(shape: Shape, depth = 0): ObjectShape | undefined {
  if (shape.kind === "object") return shape;
  const body = shape.kind === "named" && depth > 0 && depth < 8 && expanded(shape);
  if (body) return merged(body, depth + 1);
  const parts = shape.kind === "intersection" ? shape.parts.map((part) => merged(part, depth + 1)) : [undefined];
  if (!parts.every((part) => part !== undefined)) return undefined;
  const members = parts.flatMap((part) => [...part.members]);
  const [calls, constructs] = [parts.flatMap((part) => part.calls), parts.flatMap((part) => part.constructs)];
  // A member that two parts have is of both types.
  return new Map(members).size === members.length
    ? { kind: "object", members: new Map(members), calls, constructs }
    : undefined;
}

export function compareObjects(
  comparison: TypeComparison,
  site: ApiSite,
  before: ObjectShape,
  after: ObjectShape,
  owner?: MemberOwner,
): void {
  compareSignatures(comparison, site, before.calls, after.calls, "call");
  const constructing = owner ? { ...site, path: `${site.path}.new` } : site;
  compareSignatures(comparison, constructing, before.constructs, after.constructs, "construct");
  for (const name of new Set([...before.members.keys(), ...after.members.keys()])) {
    const [old, current] = [before.members.get(name), after.members.get(name)];
    const part = siteOf(site, name, old, current, owner);
    const status = statusChange(old, current);
    if (status?.kind === "added") comparison.add(part, added(site, name, current!));
    else if (status?.kind === "removed")
      comparison.add(part, {
        ...status,
        witnesses: [reading(site, name), generic((printer) => `(value: ${part.type(printer)}) => value`)],
      });
    else if (status) comparison.add(part, status);
    if (old && current && !old.unstable && !current.unstable) {
      for (const verdict of modifierChanges(site, name, old, current, owner)) comparison.add(part, verdict);
      compareValues(comparison, { ...part, flow: flowOf(site.flow, old, owner) }, old, current);
    }
  }
}

/** What has happened to a declaration as a whole. One that is unstable counts as absent. */
export function statusChange(before: Marks | undefined, after: Marks | undefined): ChangeVerdict | undefined {
  if (!before || before.unstable)
    return after && !after.unstable ? { kind: "added", level: "minor", says: "is added." } : undefined;
  if (!after) return { kind: "removed", level: "major", says: "is removed." };
  if (after.unstable) return { level: "major", says: `is now marked ${after.unstable}, so it is no longer promised.` };
  return after.deprecated && !before.deprecated
    ? { kind: "deprecated", level: "minor", says: "is deprecated." }
    : undefined;
}

function siteOf(
  site: ApiSite,
  name: string,
  before: Member | undefined,
  after: Member | undefined,
  owner?: MemberOwner,
): ApiSite {
  const member = (after ?? before)!;
  const key: Code = (printer) => (member.index ? printer.type(member.index) : keyText(name));
  const indexed: Code = (printer) => `${site.type(printer).replace(/^typeof .*/, "($&)")}[${key(printer)}]`;
  const type: Code =
    before?.optional && before.shape.kind !== "text" ? (printer) => `NonNullable<${indexed(printer)}>` : indexed;
  const { location, isInherited } = (before ?? after)!;
  const declaration = JSON.stringify([name, location ?? [site.from, site.path]]);
  if (!owner) {
    const part = within(site, `the ${member.isMethod ? "method" : "property"} \`${name}\``, { type });
    return { ...part, member: { declaration, subject: part.subject, borrowed: true } };
  }
  const printed = (one: Member | undefined) => (): string => (one ? new Printer().member(name, one) : "");
  return {
    ...site,
    path: site.path + owner.sign + name,
    type,
    value: site.value && /^[\w$]+$/.test(name) ? (printer): string => `${site.value!(printer)}.${name}` : undefined,
    location: after?.location ?? site.location,
    signatures: [printed(before), printed(after)],
    member: { declaration, subject: "", borrowed: isInherited },
  };
}

function keyText(name: string): string {
  return name.startsWith("[Symbol.") ? `typeof ${name.slice(1, -1)}` : JSON.stringify(name);
}

function reading({ type, value }: ApiSite, name: string): Code {
  const access = /^[a-z_$][\w$]*$/i.test(name) ? `.${name}` : `[${keyText(name).replace(/^typeof /, "")}]`;
  return generic((printer) => (value ? value(printer) + access : `(value: ${type(printer)}) => value${access}`));
}

/** A program that builds the object without a member. */
function leavingOut({ type }: ApiSite, name: string): Code {
  return assigning((printer) => `Omit<${type(printer)}, ${keyText(name)}>`, type);
}

/** A class that extends it, and implements nothing that the base has not asked for. */
function extending({ type }: ApiSite, body: string): Code {
  return generic((printer) => `() => { class Mine extends ${type(printer)} {${body}} }`);
}

function added(site: ApiSite, name: string, { optional, index, isAbstract }: Member): ChangeVerdict {
  if (isAbstract && !optional && !site.flow.sealed)
    return {
      kind: "added",
      level: "major",
      says: "is added as abstract, so subclasses have to implement it.",
      witnesses: [extending(site, "")],
    };
  if (optional || index || !site.flow.gives || site.flow.sealed)
    return { kind: "added", level: "minor", says: "is added." };
  const says = "is added and required, so the objects that users build lack it.";
  return { kind: "added", level: "major", says, witnesses: [leavingOut(site, name)], needsProof: true };
}

function modifierChanges(
  site: ApiSite,
  name: string,
  before: Member,
  after: Member,
  owner?: MemberOwner,
): ChangeVerdict[] {
  const { gets, gives, sealed } = site.flow;
  const key = keyText(name).replace(/^typeof /, "");
  const using = (code: string): Code[] => [generic((printer) => `(value: ${site.type(printer)}) => ${code}`)];
  const asRequired = assigning(site.type, (printer) => `Required<Pick<${site.type(printer)}, ${keyText(name)}>>`);
  const verdict = (breaks: boolean, says: string, witnesses: Code[]): ChangeVerdict => ({
    level: breaks ? "major" : "minor",
    says,
    witnesses,
  });
  const changes = {
    optional: after.optional
      ? verdict(gets, "is now optional.", [asRequired])
      : verdict(gives && !sealed, "is now required.", [leavingOut(site, name)]),
    readonly: after.readonly
      ? verdict(gets && !before.isMethod, "is now readonly.", using(`{ value[${key}] = value[${key}]; }`))
      : verdict(false, "is no longer readonly.", []),
    isProtected: verdict(after.isProtected, `is now ${after.isProtected ? "protected" : "public"}.`, [
      reading(site, name),
    ]),
    isAbstract: verdict(
      after.isAbstract && !!owner && !sealed,
      `is ${after.isAbstract ? "now" : "no longer"} abstract.`,
      [extending(site, "")],
    ),
  };

  const flags = (["optional", "readonly", "isProtected", "isAbstract"] as const).filter(
    (flag) => before[flag] !== after[flag],
  );
  return flags.map((flag) => changes[flag]);
}

/** Users may both read and write a property of an exported type. They may call a method, and implement it with any parameters. */
function flowOf(flow: Flow, member: Member, owner: MemberOwner | undefined): Flow {
  if (!owner?.isWritten) return flow;
  if (member.isMethod) return member.isAbstract ? BOTH : flow;
  if (member.readonly || (!flow.gives && member.shape.kind === "object" && member.shape.calls.length > 0))
    return flow.gives ? flow : GETS;
  return { ...BOTH, sealed: !!flow.sealed };
}

function compareValues(comparison: TypeComparison, site: ApiSite, before: Member, after: Member): void {
  const isAligned = before.optional === after.optional;
  const [old, current] = [before.shape, after.shape].map((shape) => (isAligned ? shape : withoutUndefined(shape))) as [
    Shape,
    Shape,
  ];
  const constant = before.readonly && !site.flow.gives && constantChange(old, current);
  if (constant) comparison.add(site, constant);
  else if (
    before.isMethod &&
    old.kind === "object" &&
    current.kind === "object" &&
    old.members.size + current.members.size === 0
  )
    compareSignatures(comparison, site, old.calls, current.calls, "method");
  else comparison.types(site, old, current);
}

/** A constant such as `VERSION` gets another value in each release, and that breaks nobody. */
export function constantChange(before: Shape, after: Shape): ChangeVerdict | undefined {
  if (
    before.kind !== "text" ||
    after.kind !== "text" ||
    !before.of ||
    before.of !== after.of ||
    before.text === after.text
  )
    return undefined;
  return { level: "patch", says: `is now ${shown(after, "")}, and was ${shown(before, "")}.` };
}
