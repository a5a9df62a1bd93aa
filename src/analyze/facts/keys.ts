import type { Node } from "oxc-parser";
import { dottedPath, literalKey } from "../../syntax/nodes.ts";
import type { Declaration } from "./facts.ts";
import type { Reader } from "./reader.ts";

/** A member's name: `push`, `#open`, or `[Symbol.iterator]` with the expression that gives its key. */
export function memberName(reader: Reader, key: Node, computed: boolean): Pick<Declaration, "name" | "key"> {
  if (key.type === "PrivateIdentifier") return { name: `#${key.name}` };
  const literal = literalKey(key, computed);
  return literal === undefined ? { name: `[${reader.text(key)}]`, key: dottedPath(key) } : { name: literal };
}
