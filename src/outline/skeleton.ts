import { dirname } from "node:path";
import { type Entity, needsTest } from "../analyze/program/entity.ts";
import { CALLABLE_KINDS } from "../analyze/facts/facts.ts";
import { relativePath } from "../base/paths.ts";
import type { Outline } from "./outline.ts";

/** A call of `spec` to start describing a feature from. Its test fails until it is written. */
export function skeletonOf({ spec, base }: Outline, entity: Entity): string {
  const { name, kind, side, parent, home } = entity;
  const callable = CALLABLE_KINDS.has(kind);
  const staticSign = callable ? "." : "::";
  const label = (side === "instance" ? "#" : staticSign) + name;
  const file = relativePath(spec.specFiles[0] ? dirname(spec.specFiles[0]) : base, home ?? "");
  const specifier = file.startsWith(".") ? file : `./${file}`;
  const owner = parent?.path ?? (spec.specFiles.includes(home!) ? undefined : specifier);
  const call = kind === "constructor" || kind === "class" ? "new UT" : "UT";
  const exercise = side === "instance" ? `on(new ${parent!.path}()).UT` : call;
  const test = `  ({ ${side === "instance" ? "on" : "UT"} }) => eq(${exercise}${callable || kind === "class" ? "()" : ""}, "the right result"),\n`;
  return `spec(${[owner, label]
    .filter(Boolean)
    .map((text) => JSON.stringify(text))
    .join(", ")},\n  "What it is for.",\n${needsTest(entity) ? test : ""});`;
}
