import type MagicString from "magic-string";
import type { Class, Node } from "oxc-parser";
import { boundNames, dottedPath, unexport } from "../../../syntax/nodes.ts";
import type { PrivateMember } from "../value/privates.ts";

/** A statement that hands the hook a way to read each name declared in `body`, also from inside its namespaces. */
export function exposeScope(body: Node[], prefix: string, edit: MagicString, hook: string): string {
  const names = new Set<string>();
  for (const statement of body) {
    const node = unexport(statement);
    if ("declare" in node && node.declare) continue;
    if (node.type === "VariableDeclaration") {
      for (const { id } of node.declarations) for (const { name } of boundNames(id)) names.add(name);
    } else if (
      node.type === "FunctionDeclaration" ||
      node.type === "ClassDeclaration" ||
      node.type === "TSEnumDeclaration"
    ) {
      if (node.id) names.add(node.id.name);
    } else if (node.type === "TSModuleDeclaration" && node.body) {
      const path = dottedPath(node.id) ?? [];
      const inner = exposeScope(node.body.body, `${prefix}${path.join(".")}.`, edit, hook);
      if (!inner) continue; // A namespace of types has no value, and must not gain one.
      edit.appendLeft(node.body.start + 1, inner);
      names.add(path[0]!);
    }
    if (node.type === "ClassDeclaration") for (const root of keyRoots(node)) names.add(root);
  }
  if (names.size === 0) return "";
  const cases = [...names].map((name, index) => `case ${index}:return ${name};`).join("");
  const list = JSON.stringify([...names].map((name) => prefix + name));
  return `;typeof ${hook}=="object"&&${hook}.scope(${list},$m_n=>{switch($m_n){${cases}}});`;
}

/** The variables in computed keys, which may be imports. */
function keyRoots({ body }: Class): string[] {
  const roots = body.body.map((member) =>
    "computed" in member && member.computed ? dottedPath(member.key)?.[0] : undefined,
  );
  return roots.filter((root): root is string => !!root && root !== "this" && root !== "Symbol");
}

/** Puts a static block into a class that hands the hook its `#private` members. */
export function exposePrivates({ body }: Class, edit: MagicString, hook: string): void {
  const members = new Map<string, PrivateMember>();
  for (const member of body.body) {
    if (!("key" in member) || member.key.type !== "PrivateIdentifier") continue;
    members.set(member.key.name, { name: `#${member.key.name}`, field: member.type !== "MethodDefinition" });
  }
  for (const member of body.body) {
    // An `accessor` keeps its value out of sight too, but behind a getter that is the engine's own.
    if (member.type !== "AccessorProperty" || member.static || member.computed || member.key.type !== "Identifier")
      continue;
    members.set(`.${member.key.name}`, { name: member.key.name, field: true });
  }
  if (members.size === 0) return;
  const cases = [...members.values()].map(({ name }, n) => {
    const has = name.startsWith("#") ? `${name} in $m_o` : "this.prototype.isPrototypeOf($m_o)";
    return `case ${3 * n}:return $m_o.${name};case ${3 * n + 1}:return $m_o.${name}=$m_v;case ${3 * n + 2}:return ${has};`;
  });
  const access = `($m_n,$m_o,$m_v)=>{switch($m_n){${cases.join("")}}}`;
  edit.appendLeft(
    body.start + 1,
    `static{typeof ${hook}=="object"&&${hook}.privates(this,${JSON.stringify([...members.values()])},${access})}`,
  );
}
