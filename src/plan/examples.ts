import { MagicString } from "magic-string";
import type { ImportDeclaration, Node } from "oxc-parser";
import { isType } from "../analyze/program/entity.ts";
import type { Doctest } from "../model/plan.ts";
import type { FileReach } from "../model/spec.ts";
import type { Outline } from "../reconcile/outline.ts";
import { parseSnippet, type Source, walk } from "../source/parse.ts";
import { literalKey } from "../source/syntax.ts";
import { reachOf } from "./implementations.ts";

/** Names that the parser takes, but a strict async function does not. */
const RESERVED = /^(?:let|static|yield|await|eval|arguments|implements|interface|package|private|protected|public)$/;

/** Says how each example of the outline is run. The package's own name imports its entry. */
export function planExamples(outline: Outline): Doctest[] {
  if (outline.examples.length === 0) return [];
  const packageName = outline.project.info?.name;
  const api = new Map<string, FileReach>();
  for (const { entity } of outline.features.values()) {
    const reach = !entity.parent && entity.visibility === "public" && !isType(entity) && reachOf(entity);
    if (reach && reach.file && !api.has(entity.name)) api.set(entity.name, reach);
  }
  const [only, other] = outline.program.entryFiles.filter(({ facts }) => !facts.isSpec);
  const self = only && !other ? only : outline.program.entryFiles.find(({ path }) => /\bindex\.\w+$/.test(path));
  const locate = (specifier: string): string => (specifier === packageName && self ? self.path : specifier);

  return outline.examples.map(({ entry: { entity }, test, block }) => {
    const own = entity && !entity.parent && reachOf(entity);
    const words = new Set(block.text.match(/[\p{ID_Start}$_][\p{ID_Continue}$]*/gu));
    const scope = [...words].flatMap((word): Doctest["scope"] => {
      const reach = word === entity?.name && own ? own : api.get(word);
      return reach && !RESERVED.test(word) && parseSnippet(`let ${word}`) ? [[word, reach]] : [];
    });
    const { file, line } = test.test.location;
    return { code: rewrite(block.text, locate), file, line, scope };
  });
}

/** Makes a module's text the body of a function: imports become calls, and each `// => value` a check. */
function rewrite(code: string, locate: (specifier: string) => string): string {
  const source = parseSnippet(code);
  if (!source) return code;
  const edit = new MagicString(code);
  for (const node of source.program.body) {
    if (node.type === "ImportDeclaration")
      edit.overwrite(node.start, node.end, importing(node, locate(node.source.value)));
    else if (node.type === "ExportNamedDeclaration") edit.remove(node.start, node.declaration?.start ?? node.end);
    else if (node.type === "ExportDefaultDeclaration") edit.overwrite(node.start, node.declaration.start, "void ");
  }
  const statements = new Map<number, Node>();
  walk(
    source.program,
    (node) =>
      void (
        (node.type === "ExpressionStatement" || node.type === "VariableDeclaration") &&
        statements.set(node.end, node)
      ),
  );
  for (const [end, expected] of claimsOf(source)) {
    const statement = statements.get(end);
    const checked =
      statement?.type === "ExpressionStatement"
        ? statement.expression
        : statement?.type === "VariableDeclaration"
          ? statement.declarations.at(-1)!.init
          : undefined;
    // A claim that cannot be checked must not pass for a checked one, so it breaks the block.
    if (!checked) return `${code}\n)`;
    const logged =
      checked.type === "CallExpression" &&
      code.startsWith("console.log(", checked.start) &&
      checked.arguments.length === 1
        ? checked.arguments[0]!
        : checked;
    edit
      .appendRight(logged.start, `$doctest.check(${JSON.stringify(code.slice(logged.start, logged.end))},(`)
      .appendLeft(logged.end, `),(${expected}\n))`);
  }
  return edit.toString();
}

/** Each `// => value`, with the lines that continue it, by the end of the code before it. */
function claimsOf({ comments, text }: Source): [end: number, expected: string][] {
  return comments.flatMap(({ type, value, start }, index): [number, string][] => {
    if (type !== "Line" || !/^\s*=>/.test(value)) return [];
    let expected = value.replace(/^\s*=>/, "");
    for (
      let next = index + 1;
      !parseSnippet(`(${expected}\n)`) && next < index + 50 && comments[next]?.type === "Line";
      next++
    )
      expected += `\n${comments[next]!.value}`;
    return [[text.slice(0, start).trimEnd().length, expected]];
  });
}

function importing({ specifiers, importKind }: ImportDeclaration, from: string): string {
  if (importKind === "type") return ";";
  const call = `await $doctest.import(${JSON.stringify(from)})`;
  const bindings = specifiers.flatMap((part) => {
    if (part.type === "ImportNamespaceSpecifier") return [`const ${part.local.name} = ${call};`];
    if (part.type === "ImportSpecifier" && part.importKind === "type") return [];
    return [
      `const ${part.local.name} = (${call})[${JSON.stringify(part.type === "ImportSpecifier" ? literalKey(part.imported, false) : "default")}];`,
    ];
  });
  return bindings.join("") || `${call};`;
}
