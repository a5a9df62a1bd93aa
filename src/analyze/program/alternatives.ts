import { mainNameOf } from "../../model/spec.ts";
import { CALLABLE_KINDS } from "../facts/facts.ts";
import { type Entity, newEntity } from "./entity.ts";
import type { Program } from "./program.ts";

/** Moves every `name__label` out of the tree, to the alternatives of `name`, which is made if it is missing. `described` are the names that the spec describes as functions. */
export function gatherAlternatives(program: Program, described: ReadonlySet<string>): void {
  const all: Entity[] = [];
  const collect = (entities: Entity[]): void => {
    for (const entity of entities) {
      all.push(entity);
      collect(entity.members);
    }
  };
  collect(program.top);
  const callable = new Set([...described, ...all.flatMap(({ kind, name }) => (CALLABLE_KINDS.has(kind) ? name : []))]);
  // What a call makes may be data, so it is an alternative only of a function.
  const alternatives = new Set(
    all.filter(({ kind, name, declaration }) => {
      const main = mainNameOf(name);
      return main !== undefined && (CALLABLE_KINDS.has(kind) || (declaration?.made && callable.has(main)));
    }),
  );
  if (alternatives.size === 0) return;
  const keep = (entities: Entity[]): void =>
    void entities.splice(0, Infinity, ...entities.filter((entity) => !alternatives.has(entity)));
  for (const siblings of new Set([...alternatives].map(({ parent }) => parent?.members ?? program.top))) keep(siblings);

  // A function at the top of its file is known by its own name too, whatever it is exported as.
  const functions = Map.groupBy(
    all.filter((entity) => isTopLevel(entity) && !alternatives.has(entity)),
    ({ name }) => name,
  );
  for (const alternative of alternatives) {
    const name = mainNameOf(alternative.name)!;
    const { parent, side, file } = alternative;
    if (!CALLABLE_KINDS.has(alternative.kind)) alternative.kind = parent && !parent.module ? "method" : "function";
    let main: Entity | undefined;
    if (isTopLevel(alternative)) {
      const target = program.resolver.resolve(file!, { path: [name] });
      const named = functions.get(name) ?? [];
      main = target?.declaration
        ? program.entityOf(target)
        : (named.find(({ visibility }) => visibility === "public") ?? named[0]);
    } else main = program.member(parent!, side, name);
    if (!main) {
      main = Object.assign(newEntity(name, alternative.kind, side, "unimplemented", parent), {
        home: alternative.home,
      });
      if (!parent) program.top.push(main);
      if (isTopLevel(alternative)) functions.set(name, [main]);
    }
    main.alternatives.push(alternative);
  }
}

function isTopLevel({ parent, declaration }: Entity): boolean {
  return !parent || !!parent.module || (declaration?.kind === "function" && parent.kind !== "namespace");
}
