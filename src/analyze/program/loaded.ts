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
  // Lazy: it is the reading code, which a run from the cache never loads.
  const { commentedFunctions } = require("../facts/nested.ts") as typeof import("../facts/nested.ts");
  const commented = commentedFunctions(file.path, file.text);

  function add(found: Reflected, owner: Entity | undefined, reach: string[], known: Entity | undefined): void {
    const { name, side, kind, text, members } = found;
    const written = kind === "value" ? undefined : commented.get(name);
    const inside = owner && !owner.module;
    const declaration: Declaration = {
      ...placeholder(
        name,
        kind === "class" || kind === "accessor"
          ? kind
          : kind === "function"
            ? inside
              ? "method"
              : kind
            : inside
              ? "property"
              : "constant",
        written?.line ?? 1,
      ),
      side,
      doc: written?.doc,
      endLine: written?.endLine ?? 1,
      signatures: [
        {
          before: kind === "class" ? "class " : inside ? "" : kind === "value" ? "const " : "function ",
          after: kind === "class" ? "" : (written?.signatures[0]?.after ?? text),
          returns: true,
        },
      ],
    };
    const entity = known ?? Object.assign(program.addFound(file, declaration, owner, reach), { home: entry.path });
    if (entity.aliasOf || entity.visibility !== "public" || (known && entity.code && !program.listed.has(entity.file!)))
      return;
    for (const member of members) {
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
    // What is read as one object with members needs none of them again.
    const inWhole = !known && file.facts.whole && knownAs("default");
    add(
      member.name === "default" ? { ...member, name: fallback } : member,
      inWhole || undefined,
      ["*", member.name],
      inWhole ? program.member(inWhole, "static", member.name) : known,
    );
  }
}
