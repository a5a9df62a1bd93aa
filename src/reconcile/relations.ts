import type { Entity } from "../analyze/program/entity.ts";
import { forebearsOf, inheritedMembers } from "../analyze/program/inheritance.ts";
import type { Ancestor, Mention } from "../model/report.ts";
import type { Outline } from "./outline.ts";

/** Fills in what links features to each other: aliases, module diagrams and inherited members. */
export function addRelations(outline: Outline): void {
  const mention = (entity: Entity | undefined, name: string): Mention => ({
    name,
    anchor: (entity && outline.features.get(entity)?.topic.anchor) ?? null,
  });
  for (const { entity, topic } of outline.features.values()) {
    topic.aliases = entity.aliases;
    topic.referenced = !!entity.referenced;
    for (const [name, type] of entity.types ?? []) {
      const anchor = outline.features.get(type)?.topic.anchor;
      if (anchor) topic.types[name] = anchor;
    }
    const original = outline.program.originalOf(entity);
    if (original) topic.aliasOf = mention(original, original.path);
  }
  for (const { module, entity } of outline.contexts) {
    if (!entity?.declaration || (entity.kind !== "class" && entity.kind !== "interface")) continue;
    const forebears = forebearsOf(outline.program, entity);
    const order: Ancestor[] = [
      { ...mention(entity, entity.path), role: entity.kind },
      ...forebears.map((forebear) => Object.assign(mention(forebear.entity, forebear.name), { role: forebear.role })),
    ];
    const builtIn = (name: string): Ancestor => ({ name, anchor: null, role: "class" });
    const statics = order.filter(
      ({ role }, index) => role !== "interface" && forebears[index - 1]?.entity?.kind !== "object",
    );
    module.diagram =
      entity.kind === "class"
        ? { instance: [...order, builtIn("Object")], static: [...statics, builtIn("Function"), builtIn("Object")] }
        : { instance: order, static: [] };

    const taken = new Set(entity.members.map(({ side, name }) => side + name));
    for (const forebear of forebears) {
      const members = inheritedMembers(entity, forebear).filter(
        ([side, { name }]) => !taken.has(side + name) && taken.add(side + name),
      );
      if (members.length > 0)
        module.inherited.push({
          from: mention(forebear.entity, forebear.name),
          members: members.map(([, member]) => mention(member, member.name)),
        });
    }
  }
}
