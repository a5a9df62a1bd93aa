import type { Api, ApiExport, Named, Shape, SignatureShape } from "./shape.ts";

/** Which way values of a type go. Users `get` a result, and `give` an argument. */
export interface Flow {
  gets: boolean;
  gives: boolean;
  /** Set where users write single members, and never build the whole. */
  sealed?: boolean;
}

export const GETS: Flow = { gets: true, gives: false };
export const GIVES: Flow = { gets: false, gives: true };
export const BOTH: Flow = { gets: true, gives: true };

/** The flow of a function's parameters. */
export function flipped({ gets, gives }: Flow): Flow {
  return { gets: gives, gives: gets };
}

export function* exportsIn(all: Map<string, ApiExport>): Generator<ApiExport> {
  for (const exported of all.values()) {
    yield exported;
    yield* exportsIn(exported.inner);
  }
}

/** How each named type is used by the values that an API exports. A type that none uses is left out. */
export function flowsIn(api: Api): Map<Named, Flow> {
  const flows = new Map<Named, Flow>();
  const pending = [...api.values()].flatMap((all) =>
    [...exportsIn(all)].flatMap(({ value }): [Shape, Flow][] => (value ? [[value, GETS]] : [])),
  );
  const enter = (named: Named, flow: Flow): void => {
    const known = flows.get(named);
    const joined = { gets: flow.gets || !!known?.gets, gives: flow.gives || !!known?.gives };
    if (known?.gets === joined.gets && known.gives === joined.gives) return;
    flows.set(named, joined);
    if (named.body) pending.push([named.body, joined]);
  };
  for (const [shape, flow] of pending) {
    if (shape.kind === "named") enter(shape.named, flow);
    if ("parts" in shape) for (const part of shape.parts) pending.push([part, flow]);
    if (shape.kind !== "object") continue;
    for (const member of shape.members.values()) pending.push([member.shape, flow]);
    for (const signature of [...shape.calls, ...shape.constructs]) pending.push(...typesIn(signature, flow));
  }
  return flows;
}

function typesIn({ typeParameters, parameters, result, guard }: SignatureShape, flow: Flow): [Shape, Flow][] {
  const given = [
    ...parameters.map(({ shape }) => shape),
    ...typeParameters.flatMap(({ constraint }) => constraint ?? []),
  ];
  return [...given.map((shape): [Shape, Flow] => [shape, flipped(flow)]), [guard?.shape ?? result, flow]];
}
