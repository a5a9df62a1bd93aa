import type { Doc } from "../../markup/doc-comment.ts";
import type { ContentItem } from "../../model/content.ts";
import type { Kind, Side, Visibility } from "../../model/report.ts";
import type { Declaration } from "../facts/facts.ts";
import type { SourceFile } from "./resolver.ts";

/** A declaration under the name that users know it by. */
export interface Entity {
  name: string;
  path: string;
  kind: Kind;
  side: Side;
  visibility: Visibility;
  parent: Entity | undefined;
  members: Entity[];
  /** The file whose module shows it, for one without a parent. */
  home?: string;
  /** Where it is declared. Built-ins, and what is only described, have neither. */
  file?: SourceFile;
  declaration?: Declaration;
  doc?: Doc | undefined;
  /** Where its code is, if `file` only declares it, or is another package's. */
  code?: { file: SourceFile; declaration: Declaration; reach: string[] };
  /** Set for what users meet though they cannot import it, and for its public members. */
  referenced?: boolean;
  /** Set for a member that only the compiler knows. */
  inferred?: boolean;
  /** For a component: the list of its props. */
  props?: ContentItem;
  /** The types that its signatures name. */
  types?: Map<string, Entity>;
  /** Every way to import it. */
  exports: { from: string; name: string }[];
  /** The way to it from its file's top level. */
  reach?: string[];
  /** For `export * as name`: the file that it stands for. */
  module?: SourceFile;
  aliases: string[];
  /** What it is set to, which gives it its signatures and members. */
  aliasOf?: Entity;
  /** The ancestor that declares it. */
  inheritedFrom?: string;
  alternatives: Entity[];
}

export function memberPath(parent: Entity | undefined, side: Side, name: string): string {
  return parent ? `${parent.path}${side === "instance" ? "#" : "."}${name}` : name;
}

/** Makes an entity and adds it to its parent. */
export function newEntity(
  name: string,
  kind: Kind,
  side: Side,
  visibility: Visibility,
  parent: Entity | undefined,
): Entity {
  const entity: Entity = {
    name,
    path: memberPath(parent, side, name),
    kind,
    side,
    visibility,
    parent,
    members: [],
    aliases: [],
    exports: [],
    alternatives: [],
  };
  parent?.members.push(entity);
  return entity;
}

export function ownMember(owner: Entity, side: Side, name: string): Entity | undefined {
  return owner.members.find((member) => member.name === name && member.side === side);
}

/** The main implementation, if there is one, and then the alternatives. */
export function implementationsOf(entity: Entity): Entity[] {
  return entity.visibility === "unimplemented" ? entity.alternatives : [entity, ...entity.alternatives];
}

/** An interface or a type alias, which has no value at run time. */
export function isType(entity: Entity | undefined): boolean {
  return entity?.kind === "interface" || entity?.kind === "type";
}

/** Types, their members and namespaces have nothing of their own to exercise. */
export function needsTest(entity: Entity): boolean {
  return !isType(entity) && !isType(entity.parent) && entity.kind !== "namespace";
}
