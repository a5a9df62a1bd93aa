import type { Entity } from "../analyze/program/entity.ts";
import { type Forebear, forebearsOf, inheritedMembers } from "../analyze/program/inheritance.ts";
import { callableType } from "../analyze/program/referenced.ts";
import type { Ancestor, Mention } from "../model/report.ts";
import type { Outline } from "./outline.ts";

/** Fills in what links features to each other: aliases, module diagrams and inherited members. */
export function addRelations(outline: Outline): void {
  for (const { entity, topic, blocks } of outline.features.values()) {
    topic.aliases = entity.aliases;
    topic.referenced = !!entity.referenced;
    for (const [name, type] of [...(callableType(entity)?.types ?? []), ...(entity.types ?? [])]) {
      const anchor = outline.features.get(type)?.topic.anchor;
      if (anchor) topic.types[name] = anchor;
    }
    const original = outline.program.originalOf(entity);
    if (original) topic.aliasOf = mentionOf(outline, original, original.path);
    if (original && blocks.length === 0 && !entity.doc && !outline.modules.has(entity)) topic.onlyAlias = true;
  }
  addAncestry(outline);
}

function mentionOf({ features }: Outline, entity: Entity | undefined, name: string): Mention {
  return { name, anchor: (entity && features.get(entity)?.topic.anchor) ?? null };
}

/** Adds the diagram and the inherited members of each class and interface. */
function addAncestry(outline: Outline): void {
  const mention = (entity: Entity | undefined, name: string): Mention => mentionOf(outline, entity, name);
  for (const { module, entity } of outline.contexts) {
    if (!entity?.declaration || (entity.kind !== "class" && entity.kind !== "interface")) continue;
    const forebears = forebearsOf(outline.program, entity);
    const own: Ancestor = { ...mention(entity, entity.path), role: entity.kind };
    const shown = (all: Forebear[]): Ancestor[] =>
      all.map((one) => Object.assign(mention(one.entity, one.name), { role: one.role }));
    // What `Object.assign` copies replaces the class's own members, so it is looked at first.
    const isCopied = (one: Forebear): boolean =>
      !!one.isStatic || (one.role === "mixin" && one.entity?.kind === "object");
    const direct = new Set(entity.declaration.heritage?.map(({ path }) => path?.at(-1)));
    const lookup = (all: Forebear[]): Ancestor[] => {
      const first = all.filter((one) => isCopied(one) && direct.has(one.entity?.name ?? one.name));
      return [...shown(first), own, ...shown(all.filter((one) => !first.includes(one)))];
    };
    const builtIn = (name: string): Ancestor => ({ name, anchor: null, role: "class" });
    const order = lookup(forebears.filter(({ isStatic }) => !isStatic));
    const statics = lookup(
      forebears.filter((one) => one.isStatic || (one.role !== "interface" && one.entity?.kind !== "object")),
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
