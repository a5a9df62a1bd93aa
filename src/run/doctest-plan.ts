import { MagicString } from "magic-string";
import type { ImportDeclaration, Node } from "oxc-parser";
import { isType } from "../analyze/entity.ts";
import type { Draft, PlannedTest } from "../reconcile/draft.ts";
import { type CodeBlock, eachBlock, type Item } from "../report/content.ts";
import { type Location, newResult, topicName } from "../report/report.ts";
import { parseSnippet, type Source, walk } from "../source/parse.ts";
import { literalKey } from "../source/syntax.ts";
import type { FileReach } from "../spec/model.ts";
import type { Doctest } from "./plan.ts";
import { NO_IMPLEMENTATION, type Planned, reachOf } from "./subjects.ts";

const LANGUAGES = new Set(["ts", "typescript", "js", "javascript"]);
/** Names that the parser takes, but a strict async function does not. */
const RESERVED = /^(?:let|static|yield|await|eval|arguments|implements|interface|package|private|protected|public)$/;
const SKIPPING = new Set(["ignore", "skip", "no-test"]);

/** Plans a test for each `@example` block and each fenced block of a page. The package's own name imports its entry. */
export function planDoctests(draft: Draft, packageName: string | null | undefined): [Planned, CodeBlock][] {
  const api = new Map<string, FileReach>();
  for (const { entity } of draft.features.values()) {
    const reach = !entity.parent && entity.visibility === "public" && !isType(entity) && reachOf(entity);
    if (reach && reach.file && !api.has(entity.name)) api.set(entity.name, reach);
  }
  const [only, other] = draft.program.entries.filter(({ facts }) => !facts.isSpec);
  const self = only && !other ? only : draft.program.entries.find(({ path }) => /\bindex\.\w+$/.test(path));
  const locate = (specifier: string): string => (specifier === packageName && self ? self.path : specifier);

  const plans: [Planned, CodeBlock][] = [];
  for (const entry of draft.chosen ?? draft.entries) {
    for (const item of entry.topic.items) {
      const origin = draft.origins.get(item);
      const wanted = origin && (draft.pages.has(origin.file) || (item.type === "tag" && item.tag === "example"));
      if (!wanted || entry.entity?.inheritedFrom) continue;
      eachBlock([item], (block) => {
        if (
          block.type !== "code" ||
          !block.fence ||
          !LANGUAGES.has(block.language) ||
          block.fence.flags.some((flag) => SKIPPING.has(flag))
        )
          return;
        const location: Location = { file: origin.file, line: block.fence.line };
        const own = entry.entity && !entry.entity.parent && reachOf(entry.entity);
        const words = new Set(block.text.match(/[\p{ID_Start}$_][\p{ID_Continue}$]*/gu));
        const scope = [...words].flatMap((word): Doctest["scope"] => {
          const reach = word === entry.entity?.name && own ? own : api.get(word);
          return reach && !RESERVED.test(word) && parseSnippet(`let ${word}`) ? [[word, reach]] : [];
        });
        const result = newResult(block.text, draft.place(location));
        const test: PlannedTest = {
          test: { type: "test", id: 0, role: "exercise", text: block.text, location },
          result,
        };
        entry.topic.items.push({ type: "test", index: entry.topic.tests.push(result) - 1, dev: true } satisfies Item);
        const doctest = { code: rewrite(block.text, locate), ...location, scope };
        const implementations = [{ ...NO_IMPLEMENTATION, files: [...new Set(scope.map(([, { file }]) => file))] }];
        const subject = {
          name: topicName(entry.topic),
          kind: "section",
          side: "static",
          blocks: [],
          implementations,
          chains: [[0]],
          doctest,
        } satisfies Planned["subject"];
        plans.push([{ entry, subject, chains: [[test]], entities: [undefined] }, block]);
      });
    }
  }
  return plans;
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
