import type { Node, TSModuleDeclaration, VariableDeclaration } from "oxc-parser";
import { boundNames, dottedPath, literalKey, unexport } from "../../syntax/nodes.ts";
import { Assignments } from "./assignments.ts";
import { readClass } from "./classes.ts";
import type { Declaration } from "./facts.ts";
import type { Reader } from "./reader.ts";
import { Scope } from "./scope.ts";
import { withOverloads } from "./signature.ts";
import { readEnum, readInterface, readTypeAlias } from "./types.ts";
import { readFunction, readValue, refOf } from "./values.ts";

/** Adds what a statement declares to a scope, and returns those declarations. A default export without a name takes `unnamed`. */
export function readDeclarations(reader: Reader, statement: Node, scope: Scope, unnamed = "default"): Declaration[] {
  const node = unexport(statement);
  if (node.type === "VariableDeclaration")
    return readVariables(reader, node, statement).map((variable) => scope.add(variable));
  const named = (): Declaration => {
    const id = "id" in node && node.id ? node.id : node;
    return reader.declare(
      id.type === "Identifier" ? id.name : unnamed,
      "constant",
      id,
      node,
      reader.docOf(statement, node),
    );
  };
  switch (node.type) {
    case "FunctionDeclaration":
    case "TSDeclareFunction":
      return [
        scope.add(withOverloads(reader, statement, readFunction(reader, node, named())), { hasBody: !!node.body }),
      ];
    case "ClassDeclaration":
      return [scope.add(readClass(reader, node, named(), readValue))];
    case "TSInterfaceDeclaration":
      return [scope.add(readInterface(reader, node, named()))];
    case "TSTypeAliasDeclaration":
      return [scope.add(readTypeAlias(reader, node, named()))];
    case "TSEnumDeclaration":
      return [scope.add(readEnum(reader, node, named()))];
    case "TSImportEqualsDeclaration": {
      const path = dottedPath(node.moduleReference);
      return path ? [scope.add({ ...named(), ref: { path } })] : [];
    }
    case "TSModuleDeclaration":
      return node.kind === "global" || node.id.type === "Literal"
        ? []
        : [scope.add(readNamespace(reader, node, named()))];
    default:
      return [];
  }
}

function readVariables(reader: Reader, { declarations, kind }: VariableDeclaration, statement: Node): Declaration[] {
  const as = kind === "let" || kind === "var" ? "variable" : "constant";
  return declarations.flatMap((declarator, index) => {
    const { id, init } = declarator;
    const doc = (): Declaration["doc"] =>
      index === 0 ? reader.docOf(declarator, statement) : reader.docOf(declarator);
    if (id.type === "Identifier")
      return readValue(reader, reader.declare(id.name, as, id, declarator, doc()), init, id.typeAnnotation, `${kind} `);
    const source = init && refOf(init);
    return boundNames(id).map((name): Declaration => {
      const property =
        id.type === "ObjectPattern"
          ? id.properties.find((part) => part.type === "Property" && part.value === name)
          : undefined;
      const key = property?.type === "Property" ? literalKey(property.key, property.computed) : undefined;
      const ref = source && key !== undefined ? { ...source, path: [...source.path, key] } : undefined;
      const variable = reader.declare(name.name, as, name, name, reader.docOf(property ?? name) ?? doc());
      return Object.assign(variable, { ref, signatures: [{ before: `${kind} `, after: "", lacks: "type" }] });
    });
  });
}

/** `namespace a.b {}` is `b` inside `a`. */
export function readNamespace(reader: Reader, node: TSModuleDeclaration, declaration: Declaration): Declaration {
  const body = node.body?.body ?? [];
  const scope = new Scope();
  const assignments = new Assignments(reader, scope);
  const exported = new Set<Declaration>();
  for (const statement of body) {
    for (const member of readDeclarations(reader, statement, scope))
      if (statement !== unexport(statement)) exported.add(member);
  }
  let lists = false;
  for (const statement of body) {
    if (statement.type === "ExpressionStatement") assignments.read(statement.expression, reader.docOf(statement));
    if (statement.type !== "ExportNamedDeclaration" || statement.declaration) continue;
    lists = true;
    for (const { local, exported: as } of statement.specifiers) {
      const [from, name] = [literalKey(local, false)!, literalKey(as, false)!];
      exported.add(
        scope.get(name) ?? scope.add({ ...reader.declare(name, "constant", as, as, undefined), ref: { path: [from] } }),
      );
    }
  }
  // An ambient namespace exports all its members, unless it has a list of exports.
  const open = !lists && (node.declare || /\.d\.[cm]?ts$/.test(reader.source.file));
  for (const member of scope.all) if (!open && !exported.has(member)) member.access = "private";

  const names = dottedPath(node.id) ?? [declaration.name];
  const wrap = (members: Declaration[], name: string, index: number): Declaration[] => [
    {
      ...declaration,
      name,
      kind: "namespace",
      signatures: [{ before: "namespace ", after: "" }],
      members,
      doc: index === names.length - 1 ? declaration.doc : undefined,
    },
  ];
  return names.reduceRight(wrap, scope.all)[0]!;
}
