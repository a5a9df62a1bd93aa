import type { Side } from "../../model/report.ts";
import { type Entity, memberPath, ownMember } from "./entity.ts";
import type { Program } from "./program.ts";

export interface Forebear {
  name: string;
  role: "class" | "mixin" | "interface";
  /** Whether it is mixed into the class itself, and not into its prototype. */
  isStatic?: true | undefined;
  /** Undefined for a built-in, or a class of another package. */
  entity: Entity | undefined;
}

/** What a member is looked up in after the entity itself, in order. An interface follows the class that implements it. */
export function forebearsOf(program: Program, entity: Entity, seen = new Set([entity])): Forebear[] {
  const { declaration, file } = entity.aliasOf ?? entity;
  return (declaration?.heritage ?? []).flatMap(({ role, text, path, isStatic }): Forebear[] => {
    const sibling =
      path?.length === 1 && entity.parent?.kind === "namespace"
        ? ownMember(entity.parent, "static", path[0]!)
        : undefined;
    const target = path && !sibling ? program.resolver.resolve(file!, { path }) : undefined;
    const found = sibling ?? (target?.declaration ? program.entityOf(target) : undefined);
    if (!found) return [{ name: text, role, isStatic, entity: undefined }];
    if (seen.has(found)) return [];
    seen.add(found);
    const above = forebearsOf(program, found, seen).map((forebear) =>
      role === "interface" ? Object.assign(forebear, { role }) : forebear,
    );
    return [{ name: found.path, role, isStatic, entity: found }, ...above];
  });
}

/** Whether instances really get members from a forebear. A class gets none from an interface. */
function passesMembers(entity: Entity, { role }: Forebear): boolean {
  return role !== "interface" || entity.kind === "interface";
}

/** A forebear's member as the heir has it. An object that is mixed into a prototype gives its own members. */
export function inheritedMembers(heir: Entity, forebear: Forebear): [side: Side, member: Entity][] {
  if (!forebear.entity || !passesMembers(heir, forebear)) return [];
  const mixedObject = forebear.role === "mixin" && forebear.entity.kind === "object" && !forebear.isStatic;
  const members = forebear.entity.members.filter(
    ({ declaration, inheritedFrom, kind }) =>
      declaration?.access !== "private" && !inheritedFrom && kind !== "constructor",
  );
  return members.map((member) => [mixedObject ? "instance" : member.side, member]);
}

export function adopt(heir: Entity, side: Side, member: Entity): Entity {
  const { name, declaration } = member;
  const visibility = heir.visibility === "private" ? "private" : (declaration?.access ?? member.visibility);
  const adopted = {
    ...member,
    side,
    visibility,
    parent: heir,
    path: memberPath(heir, side, name),
    members: [],
    aliases: [],
    doc: structuredClone(member.doc),
  };
  heir.members.push(Object.assign(adopted, { inheritedFrom: member.parent!.path }));
  return adopted;
}

/** A public class shows as its own what it inherits from one that users cannot look up. */
export function adoptHiddenMembers(program: Program, entities = program.top, shown = new Set(program.top)): void {
  for (const entity of entities) {
    if (entity.visibility !== "public") continue;
    adoptHiddenMembers(program, [...entity.members], shown);
    if (!entity.declaration?.heritage?.length) continue;
    const taken = new Set(entity.members.map(({ side, name }) => side + name));
    for (const forebear of forebearsOf(program, entity)) {
      const visible =
        forebear.entity?.visibility === "public" && (shown.has(forebear.entity) || !!forebear.entity.parent);
      if (visible && forebear.role === "class") break;
      for (const [side, member] of inheritedMembers(entity, forebear)) {
        if (!visible && !taken.has(side + member.name)) adopt(entity, side, member);
        taken.add(side + member.name);
      }
    }
  }
}
