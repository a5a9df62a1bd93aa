import type { Node } from "oxc-parser";
import { MEMBER, NAME, type Role, type SpecTest } from "../../../../model/spec.ts";
import { walk } from "../../../../syntax/parse.ts";
import { type Callable, isFunction, literalKey, uncast } from "../../../../syntax/nodes.ts";
import { dedent, unindent } from "../../../../base/text.ts";
import { withoutEdits } from "../undo.ts";

/** What can be told of a test without running it. */
export interface TestSource {
  text: string;
  line: number;
  role: Role;
  /** Whether it calls the placeholder, rather than only reading it. */
  calls: boolean;
  /** Whether it takes `UT` and then never mentions it. */
  idle: boolean;
  /** The placeholder that it takes without the braces around it. */
  unbraced?: string | undefined;
  /** Whether the first thing that it does is to read a placeholder, in its parameter. */
  destructures?: true | undefined;
  /** Whether it gives `BM` a function that calls `UT`, in place of the arguments. */
  wrapsExercise?: true | undefined;
  /** Whether its whole body is one answer. */
  onlyAnswers?: true | undefined;
  range?: SpecTest["range"];
  types?: SpecTest["types"];
}

export interface TestReading extends Omit<TestSource, "line"> {
  /** The placeholder that a node stands for. */
  placeholderOf(node: Node): string | undefined;
  /** A node's source as it is shown. */
  show(node: Node): string;
  /** The offsets at which placeholders are mentioned. */
  mentions: number[];
  /** The variables that it awaits, or calls `then` on. */
  awaited: Set<string>;
}

/** A range of the source, and the text that is shown in its place. */
interface Replacement {
  from: number;
  to: number;
  text: string;
}

const PLACEHOLDERS = new Set(["UT", "BM", "on", "RETURN", "RECEIVER", "OUTPUT"]);
const TIGHT = /^(?:Identifier|Literal|TemplateLiteral|(?:This|Array|Member|Call)Expression)$/;

/** The placeholders that a pattern takes, by their local names. One that is taken further apart has no such name. */
export function takenPlaceholders(pattern: Node | undefined): Map<string, string> {
  const taken = new Map<string, string>();
  for (const property of pattern?.type === "ObjectPattern" ? pattern.properties : []) {
    if (property.type !== "Property") continue;
    const name = literalKey(property.key, property.computed);
    const local = property.value.type === "AssignmentPattern" ? property.value.left : property.value;
    if (name && PLACEHOLDERS.has(name)) taken.set(local.type === "Identifier" ? local.name : `{${name}}`, name);
  }
  return taken;
}

export function destructures({ params: [pattern] }: Callable): true | undefined {
  const first = pattern?.type === "ObjectPattern" ? pattern.properties[0] : undefined;
  return (
    (first?.type === "Property" && first.shorthand && PLACEHOLDERS.has(literalKey(first.key, false)!)) || undefined
  );
}

export function readTest(test: Callable, source: string): TestReading {
  const taken = takenPlaceholders(test.params[0]);
  const whole = test.params[0]?.type === "Identifier" ? test.params[0].name : undefined;
  const placeholderOf = (node: Node): string | undefined => {
    if (node.type === "Identifier" || node.type === "JSXIdentifier") return taken.get(node.name);
    if (node.type !== "MemberExpression" || node.computed || !PLACEHOLDERS.has(node.property.name)) return undefined;
    const { name } = node.property;
    return name === "UT" || name === "BM" || (node.object.type === "Identifier" && node.object.name === whole)
      ? name
      : undefined;
  };

  const edits: Replacement[] = [];
  const mentions: number[] = [];
  const used = new Set([...taken].flatMap(([local, name]) => (local.startsWith("{") ? [name] : [])));
  const awaited = new Set<string>();
  let calls = false;
  let continues = false;
  const benchmarked: Node[] = [];
  const readCall = (node: Node & { type: "CallExpression" | "NewExpression" }): void => {
    const callee = placeholderOf(uncast(node.callee));
    const [first] = node.arguments;
    calls ||= callee === "UT";
    if (callee === "BM" && node.arguments.length === 1 && isFunction(first)) benchmarked.push(first);
    if (callee !== "on" || !first) return;
    // `on(receiver)` is shown as the receiver alone.
    const [open, close] = needsBrackets(first, source) ? "()" : "";
    edits.push(
      { from: node.start, to: first.start, text: open ?? "" },
      { from: first.end, to: node.end, text: close ?? "" },
    );
    continues ||= placeholderOf(first) === "RECEIVER";
  };
  const readPlaceholder = (node: Node, name: string): void => {
    used.add(name);
    mentions.push(node.start);
    if (node.type === "MemberExpression" && !isNamed(node.object, whole))
      edits.push({ from: source.lastIndexOf(".", node.property.start), to: node.end, text: MEMBER });
    else if (name !== "on")
      edits.push({ from: node.start, to: node.end, text: name === "UT" || name === "BM" ? NAME : name });
  };
  walk(test.body!, (node, parent) => {
    if (parent && isNameOnly(node, parent)) return false;
    if (node.type === "ObjectPattern" && parent?.type === "VariableDeclarator" && isNamed(parent.init, whole)) {
      for (const [local, name] of takenPlaceholders(node)) taken.set(local, name);
      return false;
    }
    const promised = awaitedBy(node);
    if (promised?.type === "Identifier") awaited.add(promised.name);
    if (node.type === "CallExpression" || node.type === "NewExpression") readCall(node);
    const name = placeholderOf(node);
    if (name) readPlaceholder(node, name);
    return true;
  });
  edits.sort((a, b) => a.from - b.from);

  const range = (start: number, end: number): string => {
    let text = "";
    for (const { from, to, text: replacement } of edits) {
      if (from < start || to > end) continue;
      text += source.slice(start, from) + replacement;
      start = to;
    }
    return text + source.slice(start, end);
  };
  const show = (node: Node): string => unindent(source, node.start, range(node.start, node.end));
  const body = test.body!;
  const given = new Set([...used, ...taken.values()]);
  const role = continues ? "follow-up" : roleOf(given);
  return {
    text: body.type === "BlockStatement" ? dedent(range(body.start + 1, body.end - 1)) : show(body),
    role: used.has("BM") ? "benchmark" : role,
    calls,
    idle: given.has("UT") && !used.has("UT"),
    unbraced: whole && PLACEHOLDERS.has(whole) && used.size === 0 ? whole : undefined,
    wrapsExercise: benchmarked.some((node) => [NAME, MEMBER].some((mark) => show(node).includes(mark))) || undefined,
    placeholderOf,
    show,
    mentions,
    awaited,
  };
}

/** Whether an expression needs brackets before `.name`. */
function needsBrackets(node: Node, source: string): boolean {
  const isTight = TIGHT.test(node.type) || (node.type === "NewExpression" && source[node.end - 1] === ")");
  return !isTight || /\d/.test(source[node.start]!);
}

/** The `x` of `await x` or of `x.then`. */
function awaitedBy(node: Node): Node | undefined {
  if (node.type === "AwaitExpression") return node.argument;
  return node.type === "MemberExpression" && isNamed(node.property, "then") ? node.object : undefined;
}

function isNamed(node: Node | null, name: string | undefined): boolean {
  return node?.type === "Identifier" && node.name === name;
}

function roleOf(names: Set<string>): Role {
  if (names.has("UT") || names.has("on")) return "exercise";
  return names.has("RETURN") || names.has("RECEIVER") || names.has("OUTPUT") ? "follow-up" : "exercise";
}

/** Whether a node is a key, a property's name or a type, rather than a value. */
export function isNameOnly(node: Node, parent: Node): boolean {
  if (parent.type === "MemberExpression") return parent.property === node && !parent.computed;
  if (parent.type === "JSXAttribute") return parent.name === node;
  if (parent.type === "Property") return parent.key === node && !parent.computed;
  return node.type.startsWith("TS") && (!("expression" in node) || isFunction(node));
}

/** For a test that the loader has not seen as one, such as a function declaration. */
export function guessTest(test: Function, line: number): TestSource {
  const text = withoutEdits(Function.prototype.toString.call(test));
  const names = new Set(text.match(/\b(?:UT|BM|RETURN|RECEIVER|OUTPUT)\b/g));
  return {
    text,
    line,
    role: names.has("BM") ? "benchmark" : roleOf(names),
    calls: /\bUT\(/.test(text),
    idle: false,
    types: /\b(?:expectTypeOf|assertType)\b/.test(text) ? "some" : undefined,
  };
}
