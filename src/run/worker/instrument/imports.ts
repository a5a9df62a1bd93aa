import type MagicString from "magic-string";
import type { Node } from "oxc-parser";
import { literalKey, requiredBy } from "../../../syntax/nodes.ts";

/** Ends the path of a file that is imported as something else than its extension says. Bun alone loads that. */
const AS_ATTRIBUTE_SAYS = "?manager";

/** Keeps the loader from a file that is imported `with { type }`, and tells `hook` when a dynamic import has ended. */
export function editImport(node: Node, edit: MagicString, hook: string): void {
  if (node.type === "MemberExpression" && node.object.type === "MetaProperty" && node.object.meta.name === "import") {
    // Only `bun test` gives `import.meta.env` the names that Vite has, so the worker lends its own.
    if (literalKey(node.property, node.computed) === "env")
      edit.update(node.object.start, node.object.end, "Object(globalThis.$m_meta??import.meta)");
  } else if (node.type === "ImportExpression") {
    const typed = changesType(propertiesOf(valueOf(propertiesOf(node.options), "with")));
    if (typed) edit.appendRight(node.source.start, "(").prependLeft(node.source.end, `)+"${AS_ATTRIBUTE_SAYS}"`);
    edit.prependLeft(node.end, `.finally(()=>typeof ${hook}=="object"&&${hook}.loaded(true))`);
  } else if ("attributes" in node && "source" in node && node.source && changesType(node.attributes)) {
    if (!node.source.value.includes("?")) edit.appendLeft(node.source.end - 1, AS_ATTRIBUTE_SAYS);
  }
}

export function redirectImport(node: Node, edit: MagicString, redirects: Record<string, string>): void {
  const required = node.type === "CallExpression" && requiredBy(node) ? node.arguments[0] : undefined;
  const literal = "source" in node ? node.source : required;
  const specifier = literal && literalKey(literal, true);
  if (specifier && Object.hasOwn(redirects, specifier))
    edit.update(
      literal.start + 1,
      literal.end - 1,
      JSON.stringify(redirects[specifier]).slice(1, -1).replaceAll("'", "\\'"),
    );
}

function changesType(attributes: Node[]): boolean {
  const type = valueOf(attributes, "type");
  return type?.type === "Literal" && !["json", "macro", "sqlite"].includes(String(type.value));
}

function propertiesOf(node: Node | null | undefined): Node[] {
  return node?.type === "ObjectExpression" ? node.properties : [];
}

function valueOf(properties: Node[], name: string): Node | undefined {
  const found = properties.find((one) => "key" in one && literalKey(one.key, false) === name);
  return found?.type === "Property" || found?.type === "ImportAttribute" ? found.value : undefined;
}
