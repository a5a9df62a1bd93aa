import type MagicString from "magic-string";
import type { ImportDeclaration, Node } from "oxc-parser";
import { ManagerError } from "../../base/error.ts";
import { parse, parseSnippet, type Source } from "../../syntax/parse.ts";
import { declaredBy, unexport } from "../../syntax/nodes.ts";
import { namesIn } from "./names.ts";

/** A block's text, and the line that it starts on. */
export interface Piece {
  text: string;
  line: number;
}

/** Parses with or without JSX, whichever works. */
export function parseBlock(text: string): Source | ManagerError {
  let failure: ManagerError | undefined;
  for (const name of ["example.ts", "example.tsx"]) {
    try {
      return parse(name, text);
    } catch (error) {
      if (!(error instanceof ManagerError)) throw error;
      failure ??= error;
    }
  }
  return failure!;
}

/** Whether a text that is no program is meant as less: it has gaps, or is an object, a member or a signature. */
export function isSketch(text: string): boolean {
  if (/…|\.\.\.\s*(?:[,;)\]}]|$)|<[a-z][\w -]*>(?![^]*<\/)/m.test(text.replace(/\/\/.*/g, ""))) return true;
  const body = text.replace(/^import .*$/gm, "");
  return [
    `({${body}\n})`,
    `(${body}\n)`,
    `class A {${body}\n}`,
    `declare function ${body}`,
    `interface A {${body}\n}`,
    `f()${body}`,
  ].some((whole) => parseSnippet(whole));
}

/** A page's block with what it needs of those before it, each on its own lines. */
export function withEarlier(block: Piece, earlier: Piece[]): { text: string; rests: Piece[] } {
  const wanted = new Set(namesIn((parseBlock(block.text) as Source).program).free.keys());
  const pieces = [block];
  const rests: Piece[] = [];
  const before = earlier.flatMap((piece) => {
    const source = wanted.size > 0 && parseBlock(piece.text);
    return source && !(source instanceof ManagerError) ? [{ piece, source, names: namesIn(source.program) }] : [];
  });
  // A block in between may change a variable that an earlier one declares.
  const variables = (upTo: number): Set<string> =>
    new Set(
      before
        .slice(0, upTo)
        .flatMap(({ source }) =>
          source.program.body
            .filter(({ type }) => type !== "ImportDeclaration")
            .flatMap((node) => declaredBy(unexport(node))),
        ),
    );
  for (let at = before.length - 1; at >= 0 && wanted.size > 0; at--) {
    const { piece, source, names } = before[at]!;
    const giving = source.program.body.filter((node) => declaredBy(unexport(node)).some((name) => wanted.has(name)));
    const changes = [...names.free.keys()].some((name) => wanted.has(name) && variables(at).has(name));
    if (!changes && giving.every(({ type }) => type === "ImportDeclaration")) {
      for (const node of giving.toReversed())
        pieces.unshift({
          text: `${piece.text.slice(node.start, node.end)};`,
          line: piece.line + source.lineAt(node.start) - 1,
        });
    } else {
      pieces.unshift({ ...piece, text: `${piece.text}\n;` });
      rests.unshift(piece);
    }
    for (const node of giving) for (const name of declaredBy(unexport(node))) wanted.delete(name);
    if (rests[0] === piece) for (const name of names.free.keys()) wanted.add(name);
  }
  let text = "";
  let line = 1;
  for (const piece of pieces) {
    text += "\n".repeat(Math.max(0, piece.line - line)) + piece.text;
    line = Math.max(line, piece.line) + piece.text.split("\n").length - 1;
  }
  return { text, rests };
}

/**
 * Lets a block declare a name twice: the second opens a scope that lasts to its end. Imports go to the first line, as
 * they cannot stand in a scope, and exports lose that word. `locate` gives what an import's specifier is to be.
 */
export function openScopes(
  { program, text }: Source,
  edit: MagicString,
  locate: (node: ImportDeclaration) => string,
): { head: string; tail: string } {
  const imported = new Map<string, string>();
  let declared = new Set<string>();
  let head = "";
  let tail = "";
  program.body.forEach((statement, index) => {
    const node = unexport(statement);
    const again = declaredBy(node).some((name) => declared.has(name)) && !continues(program.body[index - 1], node);
    if (node.type === "ImportDeclaration") {
      const from = JSON.stringify(locate(node));
      const rebound: string[] = [];
      const attributes = text.slice(node.source.end, node.end).replace(/;$/, "");
      if (node.specifiers.length === 0) head += `import ${from}${attributes};`;
      for (const part of node.specifiers) {
        const { name } = part.local;
        const what =
          part.type === "ImportSpecifier"
            ? text.slice(part.imported.start, part.imported.end)
            : part.type === "ImportDefaultSpecifier"
              ? "default"
              : "*";
        const typed =
          node.importKind === "type" || (part.type === "ImportSpecifier" && part.importKind === "type") ? "type " : "";
        if (imported.get(name) === what + from) continue;
        const local = imported.has(name) || declared.has(name) ? `${name}$${index}` : name;
        head += `import ${typed}${what === "*" ? `* as ${local}` : `{${what} as ${local}}`} from ${from}${attributes};`;
        if (local !== name && !typed) rebound.push(`${name}=${local}`);
        imported.set(name, what + from);
      }
      const scope = rebound.length > 0 ? `{const ${rebound.join()};` : "";
      if (scope) tail += "}";
      edit.update(
        node.start,
        node.end,
        `;${scope}${"\n".repeat(text.slice(node.start, node.end).split("\n").length - 1)}`,
      );
    } else if (again) {
      edit.appendLeft(statement.start, ";{");
      tail += "}";
      declared = new Set();
    }
    for (const name of declaredBy(node)) declared.add(name);
    if (statement.type === "ExportDefaultDeclaration")
      edit.update(
        statement.start,
        statement.start + /^export\s+default/.exec(text.slice(statement.start))![0].length,
        declaredBy(node).length > 0 && node.type.endsWith("Declaration") ? "" : ";0,",
      );
    else if (statement.type === "ExportNamedDeclaration" || statement.type === "ExportAllDeclaration")
      edit.update(
        statement.start,
        node === statement ? statement.end : statement.start + "export".length,
        node === statement ? ";" : "",
      );
  });
  return { head, tail };
}

/** Overloads, and declarations that merge, repeat a name without declaring it again. */
function continues(previous: Node | undefined, node: Node): boolean {
  return (
    (!!previous && unexport(previous).type === "TSDeclareFunction") ||
    node.type === "TSInterfaceDeclaration" ||
    node.type === "TSModuleDeclaration"
  );
}
