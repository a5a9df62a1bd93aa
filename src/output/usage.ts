import type { Node } from "oxc-parser";
import type { ContentItem } from "../model/content.ts";
import { type Feature, isFeature, type Module, type TestResult, type Topic } from "../model/report.ts";
import { PREDICATES } from "../model/spec.ts";
import { parse, walk } from "../syntax/parse.ts";
import { oneLine } from "../base/text.ts";

const SPELLED =
  /^(?:Literal|TemplateLiteral|TemplateElement|Identifier|Property|(?:Array|Object|Unary|New)Expression)$/;
const MENTIONS_OPTIONS = /options?|opts|config|settings|params/i;
const NAMES_OPTIONS = new RegExp(`(?:${MENTIONS_OPTIONS.source})$`, "i");
const OPTIONS = /(?:([\w$]+)|\})\??: (?:(?:Partial|Readonly)<)?([A-Z][\w$.]*)/g;

/** A topic's items for users. Examples that stand together, and went alike, are one block. */
export function inUse({ items, tests }: Topic): (ContentItem | { type: "usage"; text: string; holds: boolean })[] {
  const shown: ReturnType<typeof inUse> = [];
  const helpers = new Set<string>();
  for (const item of items.filter(({ dev }) => !dev)) {
    const [last, result] = [shown.at(-1), item.type === "test" ? tests[item.index]! : undefined];
    if (!result) {
      shown.push(item);
      continue;
    }
    const [text, holds] = [usageOf(result, helpers), result.outcome === "success" || !!result.holdsForMain];
    if (last?.type !== "usage" || last.holds !== holds) shown.push({ type: "usage", text, holds });
    else last.text += (text.includes("\n") ? "\n\n" : "\n") + text;
  }
  return shown;
}

/**
 * An example as users would write it: `slugify("Été") // => "ete"`. What has no such form stays as it is.
 * The helpers that it uses come first. Those in `shown` are left out, and the others are added to it.
 */
export function usageOf({ expression, row, helpers = [] }: TestResult, shown = new Set<string>()): string {
  const fresh = helpers.filter((helper) => !shown.has(helper));
  for (const helper of fresh) shown.add(helper);
  const text = row === null ? restated(expression) : `// for ${oneLine(row)}\n${restated(expression)}`;
  return fresh.length > 0 ? `${fresh.join("\n")}\n\n${text}` : text;
}

function restated(code: string): string {
  const head = "async()=>{";
  const text = `${head}${code}\n}`;
  let statements: Node[] = [];
  try {
    walk(parse("usage.ts", text).program, (node) => {
      if (node.type === "BlockStatement") statements = node.body;
      return node.type !== "BlockStatement";
    });
  } catch {
    return code;
  }
  const of = ({ start, end }: Node): string => text.slice(start, end);
  const stated = (actual: Node, expected: Node): string | undefined => {
    let spelled = expected.type !== "Identifier" || /^(?:undefined|NaN|Infinity)$/.test(expected.name);
    walk(expected, (node) => {
      spelled &&= SPELLED.test(node.type);
    });
    return spelled ? `${of(actual)} // => ${of(expected).replaceAll("\n", "\n// ")}` : undefined;
  };
  /** `answers` says that the test passes only if this is `true`. */
  const usage = (node: Node, answers: boolean): string | undefined => {
    if (node.type === "BinaryExpression")
      return answers && node.operator === "===" ? stated(node.left, node.right) : undefined;
    const call = node.type === "AwaitExpression" ? node.argument : node;
    if (call.type !== "CallExpression") return undefined;
    const name = call.callee.type === "Identifier" ? call.callee.name : "";
    const [first, second, third] = call.arguments;
    if (name === "verify" && first) return usage(first, true);
    if (name === "eq" && second) return stated(first!, second);
    if (name === "raises" && !third && first?.type === "ArrowFunctionExpression" && first.expression)
      return `${of(first.body)} // throws${second ? ` ${of(second)}` : ""}`;
    return answers && !PREDICATES.has(name) && !/^(?:expect|assert)\b/.test(of(call))
      ? `${of(node)} // => true`
      : undefined;
  };
  let result = text;
  for (const node of statements.toReversed()) {
    const expression = node.type === "ExpressionStatement" ? node.expression : undefined;
    const value = node.type === "ReturnStatement" ? node.argument : expression;
    const answers = node.type === "ReturnStatement" || (statements.length === 1 && !code.endsWith(";"));
    const shown = value && /^[ \t]*\n/.test(text.slice(node.end)) && usage(value, answers);
    if (shown) result = result.slice(0, node.start) + shown + result.slice(node.end);
  }
  return result.slice(head.length, -2);
}

/** The statements that import a feature. */
export function importLines({ exports, kind, name: own }: Feature): string[] {
  const keyword = kind === "type" || kind === "interface" ? "import type" : "import";
  const isName = (text: string): boolean => /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(text);
  const local = isName(own) && own !== "default" ? own : "main";
  return exports.map(({ from, name }) => {
    const named = isName(name) ? `{ ${name} }` : `{ ${JSON.stringify(name)} as ${local} }`;
    const what = name === "default" ? local : named;
    return `${keyword} ${what} from ${JSON.stringify(from)};`;
  });
}

/** The types of a feature's parameters that hold options, each with the anchors of its fields. */
export function optionsOf(
  topic: Topic,
  moduleOf: (type: string) => Module | undefined,
): [parameter: string, Module, fields: string[]][] {
  const found = new Map<Module, string>();
  for (const signature of isFeature(topic) && topic.kind !== "type" && topic.kind !== "interface"
    ? topic.signatures
    : []) {
    if (!MENTIONS_OPTIONS.test(signature)) continue;
    for (const [, parameter = "", type] of signature.slice(signature.indexOf("(") >>> 0).matchAll(OPTIONS)) {
      const module = [parameter, type!].some((name) => NAMES_OPTIONS.test(name)) && moduleOf(type!);
      if (module && module.kind !== "class" && module.kind !== "enum" && !found.has(module))
        found.set(module, parameter || "options");
    }
  }
  return [...found].map(([module, parameter]) => [
    parameter,
    module,
    [...module.entries, ...module.inherited.flatMap(({ members }) => members.flatMap(({ anchor }) => anchor ?? []))],
  ]);
}
