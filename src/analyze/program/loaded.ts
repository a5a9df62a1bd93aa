import { basename } from "node:path";
import type { Reflected } from "../../model/spec.ts";
import { identifierOf } from "../../base/text.ts";
import { stemOf } from "../packages/sources.ts";
import { type Declaration, placeholder } from "../facts/facts.ts";
import type { Entity } from "./entity.ts";
import type { Program } from "./program.ts";
import type { SourceFile } from "./resolver.ts";

/** Adds what a loaded file exports and reading has not found. `whole` is its namespace, or its `module.exports`. */
export function addLoaded(program: Program, entry: SourceFile, whole: Reflected): void {
  const { resolver } = program;
  const file = resolver.codeOf(entry) ?? entry;
  // Loaded on demand: a run from the cache reads no source.
  const { commentedFunctions } = require("../facts/nested.ts") as typeof import("../facts/nested.ts");
  const commented = commentedFunctions(file.path, file.text);

  function add(found: Reflected, owner: Entity | undefined, reach: string[], known: Entity | undefined): void {
    const declaration = declarationOf(found, owner, found.kind === "value" ? undefined : commented.get(found.name));
    const entity = known ?? Object.assign(program.addFound(file, declaration, owner, reach), { home: entry.path });
    if (entity.aliasOf || entity.visibility !== "public" || (known && entity.code && !program.listed.has(entity.file!)))
      return;
    for (const member of found.members) {
      const way = [...reach, ...(member.side === "instance" ? ["prototype"] : []), member.name];
      // `exports.a` is `module.exports.a` too.
      const exported = entity.module ? resolver.within(entity.module, [member.name], new Set()) : undefined;
      const own =
        (reach.length === 1 ? knownAs(member.name) : exported && program.known(exported)) ??
        program.member(entity, member.side, member.name);
      const elsewhere = !own && program.top.some(({ aliases }) => aliases.includes(`${entity.path}.${member.name}`));
      if (!elsewhere) add(member, entity, way, own);
    }
  }

  const knownAs = (name: string): Entity | undefined => {
    const exported = [entry, file].flatMap((one) => program.exportsOf(one)).find((one) => one.name === name);
    const target = exported && resolver.resolve(exported.file, exported.ref, new Set());
    return (
      exported &&
      program.known(
        target ?? { file: exported.file, declaration: exported.file.locals.get(`*foreign ${name}`), reach: [] },
      )
    );
  };
  const fallback = identifierOf(basename(program.importPaths.get(entry.path) ?? stemOf(file.path)));
  if (whole.kind !== "value") return add({ ...whole, name: fallback }, undefined, ["*"], knownAs("default"));
  for (const member of whole.members) {
    const known = knownAs(member.name);
    // If the whole module was read as one object, its exports are that object's members.
    const inWhole = !known && file.facts.whole && knownAs("default");
    add(
      member.name === "default" ? { ...member, name: fallback } : member,
      inWhole || undefined,
      ["*", member.name],
      inWhole ? program.member(inWhole, "static", member.name) : known,
    );
  }
}

const MEMBER_KINDS = { class: "class", accessor: "accessor", function: "method", value: "property" } as const;
const EXPORT_KINDS = { class: "class", accessor: "accessor", function: "function", value: "constant" } as const;

/** `written` is the commented function of the same name in the source, if there is one. */
function declarationOf(
  { name, side, kind, text }: Reflected,
  owner: Entity | undefined,
  written: Declaration | undefined,
): Declaration {
  const isMember = owner && !owner.module;
  const keyword = kind === "value" ? "const " : "function ";
  const signature =
    kind === "class"
      ? { before: "class ", after: "" }
      : { before: isMember ? "" : keyword, after: written?.signatures[0]?.after ?? text };
  return {
    ...placeholder(name, (isMember ? MEMBER_KINDS : EXPORT_KINDS)[kind], written?.line ?? 1),
    side,
    doc: written?.doc,
    endLine: written?.endLine ?? 1,
    signatures: [{ ...signature, returns: true }],
  };
}
