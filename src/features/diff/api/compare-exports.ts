import { compareObjects, constantChange, merged, statusChange } from "./compare-members.ts";
import { compareTypeParameters } from "./compare-signatures.ts";
import type { TypeComparison } from "./comparison.ts";
import { BOTH, type Flow, flowsIn, GETS } from "./flow.ts";
import { Printer, shown } from "./print.ts";
import {
  type Api,
  expanded,
  type ExportPath,
  type ApiExport,
  type Named,
  type ObjectShape,
  type Shape,
} from "./shape.ts";
import { assigning, type Code, generic, type ApiSite, within } from "./site.ts";

/** Compares what the entry points of both releases export. A declaration that has several names is compared once. */
export function compareApis(comparison: TypeComparison, before: Api, after: Api): void {
  const exports = new ExportComparison(comparison, new Map([...flowsIn(before), ...flowsIn(after)]));
  for (const [from, old] of before) if (after.has(from)) exports.compare({ from, names: [] }, old, after.get(from)!);
}

class ExportComparison {
  readonly #comparison: TypeComparison;
  readonly #flows: Map<Named, Flow>;
  readonly #compared = new Set<string>();

  constructor(comparison: TypeComparison, flows: Map<Named, Flow>) {
    this.#comparison = comparison;
    this.#flows = flows;
  }

  compare(holder: ExportPath, before: Map<string, ApiExport>, after: Map<string, ApiExport>): void {
    for (const name of new Set([...before.keys(), ...after.keys()])) {
      const [old, current] = [before.get(name), after.get(name)];
      const at = { from: holder.from, names: [...holder.names, name] };
      const site = siteOf(at, old, current);
      const status = statusChange(old, current);
      if (status) this.#comparison.add(site, { ...status, witnesses: old ? importing(at, old) : [] });
      if (!old || !current || old.unstable || current.unstable) continue;
      const key = JSON.stringify([
        old.location,
        current.location,
        old.type?.name,
        // The namespaces of `namespace a.b` are on one line, and differ only in what they hold.
        [...old.inner.keys()],
        printed("", old),
        printed("", current),
      ]);
      if (this.#compared.has(key)) continue;
      this.#compared.add(key);
      this.#meanings(at, site, old, current);
      this.compare(at, old.inner, current.inner);
    }
  }

  /** A name may stand for a value, for a type, or for both. */
  #meanings(at: ExportPath, site: ApiSite, before: ApiExport, after: ApiExport): void {
    const comparison = this.#comparison;
    if (before.value && !after.value)
      comparison.add(site, {
        level: "major",
        says: "is now only a type.",
        witnesses: [(printer): string => `void ${printer.use(at)};`],
      });
    else if (before.value && before.type?.flavour !== "enum") this.#values(site, before, after);
    else if (after.value && !before.value) comparison.add(site, { level: "minor", says: "is now a value too." });

    const type: Code = (printer) => printer.use(at) + argumentsOf(before.type!, printer);
    if (before.type && after.type) this.#types({ ...site, type, value: undefined }, at, before.type, after.type);
    // What another package exports cannot be read if that is not installed.
    else if (before.type && !(after.value?.kind === "text" && after.value.text === "any"))
      comparison.add(site, {
        level: "major",
        says: "is no longer a type.",
        witnesses: [generic((printer) => `(value: ${type(printer)}) => value`)],
      });
  }

  #values(site: ApiSite, { value: before, isVariable }: ApiExport, { value: after }: ApiExport): void {
    const constant = isVariable && constantChange(before!, after!);
    if (constant) return this.#comparison.add(site, constant);
    const [old, current] = [objectOf(before!), objectOf(after!)];
    if (old && current) compareObjects(this.#comparison, site, old, current, { sign: ".", isWritten: !isVariable });
    else this.#comparison.types(site, before!, after!);
  }

  #types(given: ApiSite, at: ExportPath, before: Named, after: Named): void {
    const comparison = this.#comparison;
    if (!before.body || !after.body) {
      if (before.name !== after.name)
        comparison.add(given, {
          level: "unknown",
          says: "is now another type, and one of the two is of another package.",
        });
      return;
    }
    if (before.flavour === "enum" && after.flavour === "enum") return this.#enums(given, at, before, after);
    const isSealed = !!(before.sealed || after.sealed);
    const received = isSealed || before.flavour === "class";
    const site = { ...given, flow: received ? { ...GETS, sealed: isSealed } : BOTH };
    this.#typeParameters(site, at, before, after);
    this.#bases(site, before, after);
    const [old, current] = [before.body, bodyOf(after, before.typeParameters)];
    const [one, other] = [merged(old, 1), merged(current, 1)];
    const isOtherName =
      old.kind === "named" && current.kind === "named" && comparison.pairing.areNamedAlike(old.named, current.named);
    if (one && other && one.members.size + other.members.size > 0 && !isOtherName)
      compareObjects(comparison, site, one, other, { sign: "#", isWritten: true });
    // Users may add to a union that they only pass in, and need not handle what they never receive.
    else
      comparison.types(
        { ...site, flow: received ? GETS : (this.#flows.get(before) ?? this.#flows.get(after) ?? BOTH) },
        old,
        current,
      );
  }

  #typeParameters(site: ApiSite, at: ExportPath, before: Named, after: Named): void {
    const using = (type: Code): Code => generic((printer) => `(value: ${type(printer)}) => value`);
    const [old, current] = [before.typeParameters, after.typeParameters];
    const required = old.filter(({ fallback }) => !fallback);
    const short: Code = (printer) => printer.use(at) + argumentsOf({ ...before, typeParameters: required }, printer);
    const filled = old.map((parameter): Shape => parameter.fallback ?? { kind: "parameter", parameter });
    const long: Code = (printer) => `${printer.use(at)}<${filled.map((shape) => printer.type(shape)).join(", ")}>`;
    const witnesses = [using(site.type), using(short), assigning(long, short), assigning(short, long)];
    compareTypeParameters(this.#comparison, { ...site, witnesses }, old, current);
    for (const { name } of old.slice(current.length))
      this.#comparison.add(within(site, `the type parameter \`${name}\``, {}), {
        level: "major",
        says: "is removed.",
        witnesses,
      });
    for (const { name, fallback } of current.slice(old.length)) {
      const says = fallback ? "is added." : "is added, and has no default.";
      this.#comparison.add(within(site, `the type parameter \`${name}\``, {}), {
        level: fallback ? "minor" : "major",
        says,
        witnesses,
      });
    }
  }

  /** The members of a foreign base are not read, so the base itself has to stay. */
  #bases(site: ApiSite, before: Named, after: Named): void {
    const names = new Set(foreignBases(after).map(({ named }) => named.name));
    for (const base of foreignBases(before).filter(({ named }) => !names.has(named.name))) {
      const witnesses = [assigning(site.type, (printer) => printer.type(base))];
      this.#comparison.add(site, {
        level: "major",
        says: `no longer extends ${shown(base)}.`,
        witnesses,
        needsProof: true,
      });
    }
  }

  #enums(site: ApiSite, at: ExportPath, before: Named, after: Named): void {
    const comparison = this.#comparison;
    const [old, current] = [(before.body as ObjectShape).members, (after.body as ObjectShape).members];
    if (after.isConstEnum && !before.isConstEnum)
      comparison.add(site, {
        level: "major",
        says: "is now a const enum, which does not exist at run time.",
        witnesses: [(printer): string => `Object.keys(${printer.use(at)});`],
      });
    for (const name of new Set([...old.keys(), ...current.keys()])) {
      const [one, other] = [old.get(name), current.get(name)];
      const member: Code = (printer) => `${printer.use(at)}.${name}`;
      const part: ApiSite = {
        ...site,
        path: `${site.path}.${name}`,
        location: other?.location ?? site.location,
        signatures: [() => "", () => ""],
      };
      const status = statusChange(one, other);
      if (status) comparison.add(part, { ...status, witnesses: [(printer): string => `void ${member(printer)};`] });
      if (!one || !other || one.unstable || comparison.pairing.equal(one.shape, other.shape)) continue;
      const text = JSON.stringify(
        String(
          JSON.parse(
            shown(one.shape)
              .slice(1, -1)
              .replace(/^number$|.*…$/, "0"),
          ),
        ),
      );
      const witness: Code = (printer) => `const text: \`\${${member(printer)}}\` = ${text};`;
      comparison.add(part, {
        level: "major",
        says: `is now ${shown(other.shape)}, and was ${shown(one.shape)}.`,
        witnesses: [witness],
      });
    }
  }
}

function siteOf(at: ExportPath, before: ApiExport | undefined, after: ApiExport | undefined): ApiSite {
  const path = at.names.join(".");
  return {
    from: at.from,
    path,
    subject: "",
    location: after?.location,
    flow: GETS,
    type: (printer) => `typeof ${printer.use(at)}`,
    value: (printer) => printer.use(at),
    witnesses: [],
    signatures: [() => printed(path, before), () => printed(path, after)],
    depth: 0,
  };
}

/** The compiler may make up a default export for a declaration file, so the second program asks for its type too. */
function importing(at: ExportPath, { value }: ApiExport): Code[] {
  const named: Code = (printer) => {
    const name = printer.use(at);
    return at.names.length > 1 ? `import Mine = ${name};` : "";
  };
  return value ? [named, (printer): string => `const mine: ${printer.type(value)} = ${printer.use(at)};`] : [named];
}

function argumentsOf({ typeParameters }: Named, printer: Printer): string {
  const names = typeParameters.map((parameter) => printer.type({ kind: "parameter", parameter }));
  return names.length > 0 ? `<${names.join(", ")}>` : "";
}

/** A declaration's body. Type parameters beyond those of the base get their defaults, as users' code gives them none. */
function bodyOf(named: Named, ofBase: Named["typeParameters"]): Shape {
  const isExtended = named.typeParameters.length > ofBase.length && named.typeParameters.at(-1)!.fallback;
  if (!isExtended) return named.body!;
  const parts = named.typeParameters.map(
    (parameter, at): Shape => (at >= ofBase.length && parameter.fallback) || { kind: "parameter", parameter },
  );
  return expanded({ kind: "named", named, parts })!;
}

/** The object of a function, a class, a namespace or a literal. One that has a type's name is compared by that. */
function objectOf(shape: Shape): ObjectShape | undefined {
  const body = shape.kind === "named" && shape.named.flavour === "value" ? shape.named.body : shape;
  return body?.kind === "object" ? body : undefined;
}

function foreignBases({ bases }: Named): (Shape & { kind: "named" })[] {
  return bases.flatMap((base) => {
    if (base.kind !== "named") return [];
    return base.named.flavour === "foreign" ? [base] : foreignBases(base.named);
  });
}

/** An export's signature. A class or an interface is shown by its members. */
function printed(name: string, exported: ApiExport | undefined): string {
  const printer = new Printer();
  const { value, type } = exported ?? {};
  const object = value && objectOf(value);
  if (object && object.calls.length > 0)
    return object.calls.map((one) => `function ${name}${printer.signature(one, ": ")}`).join("\n");
  if (object && object.constructs.length > 0)
    return object.constructs.map((one) => `new ${name}${printer.signature(one, ": ")}`).join("\n");
  if (value && exported!.isVariable) return `const ${name}: ${printer.type(value)}`;
  if (!type?.body) return "";
  const head = name + printer.typeParameters(type.typeParameters);
  return type.flavour === "alias" ? `type ${head} = ${printer.type(type.body)}` : `${type.flavour} ${head}`;
}
