// Lets an example declare a name twice, as authors do when they show several ways.
import type MagicString from "magic-string";
import type { ImportDeclaration, ImportDeclarationSpecifier, Node } from "oxc-parser";
import { declaredBy, literalKey, unexport } from "../../syntax/nodes.ts";
import type { Source } from "../../syntax/parse.ts";

/** The text to put before and after the edited code. Neither has a line break. */
export interface CodeFrame {
  head: string;
  tail: string;
}

/**
 * A second declaration of a name opens a scope that lasts to the end of the code. Imports and exports cannot stand in
 * a scope, so imports move to the head, and exports lose their keyword. `locate` returns an import's new specifier.
 */
export function openScopes(source: Source, edit: MagicString, locate: (node: ImportDeclaration) => string): CodeFrame {
  const imports = new HoistedImports(source.text);
  let declared = new Set<string>();
  let tail = "";
  source.program.body.forEach((statement, index, body) => {
    const node = unexport(statement);
    if (node.type === "ImportDeclaration") {
      const rebound = imports.add(node, locate(node), declared, index);
      const scope = rebound.length > 0 ? `{const ${rebound.join()};` : "";
      if (scope) tail += "}";
      const lineBreaks = source.text.slice(node.start, node.end).replace(/[^\n]/g, "");
      edit.update(node.start, node.end, `;${scope}${lineBreaks}`);
    } else if (declaredBy(node).some((name) => declared.has(name)) && !continues(body[index - 1], node)) {
      edit.appendLeft(statement.start, ";{");
      tail += "}";
      declared = new Set();
    }
    for (const name of declaredBy(node)) declared.add(name);
    removeExport(statement, source.text, edit);
  });
  return { head: imports.code, tail };
}

/** The exported name that a specifier imports: a name, `default`, or `*`. */
export function importedName(part: ImportDeclarationSpecifier): string {
  if (part.type === "ImportSpecifier") return literalKey(part.imported, false)!;
  return part.type === "ImportDefaultSpecifier" ? "default" : "*";
}

export function importsType(node: ImportDeclaration, part: ImportDeclarationSpecifier): boolean {
  return node.importKind === "type" || (part.type === "ImportSpecifier" && part.importKind === "type");
}

class HoistedImports {
  code = "";
  readonly #text: string;
  /** What each local name has been imported as, and from where. */
  readonly #origins = new Map<string, string>();

  constructor(text: string) {
    this.#text = text;
  }

  /** Returns `name=alias` for each name that was taken already, and is therefore imported under an alias. */
  add(node: ImportDeclaration, specifier: string, taken: ReadonlySet<string>, index: number): string[] {
    const attributes = this.#text.slice(node.source.end, node.end).replace(/;$/, "");
    const from = JSON.stringify(specifier) + attributes;
    if (node.specifiers.length === 0) this.code += `import ${from};`;
    const rebound: string[] = [];
    for (const part of node.specifiers) {
      const { name } = part.local;
      const what =
        part.type === "ImportSpecifier" ? this.#text.slice(part.imported.start, part.imported.end) : importedName(part);
      if (this.#origins.get(name) === what + specifier) continue;
      const local = this.#origins.has(name) || taken.has(name) ? `${name}$${index}` : name;
      const keyword = importsType(node, part) ? "type " : "";
      const clause = what === "*" ? `* as ${local}` : `{${what} as ${local}}`;
      this.code += `import ${keyword}${clause} from ${from};`;
      if (local !== name && !keyword) rebound.push(`${name}=${local}`);
      this.#origins.set(name, what + specifier);
    }
    return rebound;
  }
}

function removeExport(statement: Node, text: string, edit: MagicString): void {
  const node = unexport(statement);
  const { start, end, type } = statement;
  if (type === "ExportDefaultDeclaration") {
    const keywords = /^export\s+default/.exec(text.slice(start))![0];
    const isNamed = declaredBy(node).length > 0 && node.type.endsWith("Declaration");
    edit.update(start, start + keywords.length, isNamed ? "" : ";0,");
  } else if (type === "ExportNamedDeclaration" || type === "ExportAllDeclaration") {
    if (node === statement) edit.update(start, end, ";");
    else edit.update(start, start + "export".length, "");
  }
}

/** Overloads, and declarations that merge, repeat a name without declaring it again. */
function continues(previous: Node | undefined, node: Node): boolean {
  return (
    (!!previous && unexport(previous).type === "TSDeclareFunction") ||
    node.type === "TSInterfaceDeclaration" ||
    node.type === "TSModuleDeclaration"
  );
}
