import type MagicString from "magic-string";
import type { Comment, Node } from "oxc-parser";
import type { Claim } from "../../model/example.ts";
import { type Source, walk } from "../../syntax/parse.ts";
import { dottedPath, isFunction, uncast, unexport } from "../../syntax/nodes.ts";
import { readRemark, type Remark } from "./remarks.ts";

const LOGS = /^console\.(?:log|info|debug|warn|error|dir)$/;
const ASSERTION = /^(?:assert|expect|console\.assert)\b/;
const STATEMENT = /Statement$|^VariableDeclaration$|^Export(?:Named|Default)Declaration$/;

/** A statement, or an arrow function's expression. */
interface Spot {
  node: Node;
  /** Whether it is in a `try` block, whose `catch` has to get what is thrown. */
  tried: boolean;
  branch: boolean;
}

/**
 * Finds what the comments say of the code, and edits the code to check it. Those before `firstLine` belong to earlier
 * blocks. It gives the claims, and the expressions in their values.
 */
export function checkClaims(
  source: Source,
  edit: MagicString,
  declared: ReadonlySet<string>,
  firstLine: number,
): { claims: Claim[]; code: string[] } {
  const { text, lineAt, comments } = source;
  const { ending, starting, assertions } = spotsOf(source);
  const claims: Claim[] = [];
  const code: string[] = [];
  const claimed = new Set<Node>();
  const edits: [node: Node, apply: () => void][] = [];
  const results = new Map<Node, Claim[]>();

  for (let index = 0; index < comments.length; index++) {
    const comment = comments[index]!;
    const group = groupAt(source, index);
    const lines =
      comment.type === "Line"
        ? group.map(({ value }) => value)
        : comment.value.split("\n").map((line) => line.replace(/^\s*\*(?= |$)/, ""));
    const remark = readRemark(lines, (name) => declared.has(name));
    if (!remark) continue;
    const taken =
      (remark.written ?? remark.text).split("\n").length +
      Number(remark.text !== "" && !lines[0]!.includes(remark.text.split("\n", 1)[0]!));
    const before = codeBefore(source, index);
    const previous = ending.get(before.end);
    const next = starting.get(group.at(-1)!.end + text.slice(group.at(-1)!.end).search(/\S|$/));
    const spot = spotFor(remark, previous, before, next, claimed, source, group.at(-1)!);
    if (!spot && remark.marker !== "arrow") continue;
    // Of a loose remark that is no value, only what a log prints can be meant.
    if (remark.marker === "none" && !remark.value && !(spot && before.sameLine && isLog(spot.node))) continue;
    if (comment.type === "Line") index += taken - 1;
    const { code: expressions, marker: _, variable, ahead: __, ...said } = remark;
    const line = lineAt(comment.start);
    const subject = variable ?? (spot ? text.slice(spot.node.start, spot.node.end).replace(/;$/, "") : "");
    const number =
      claims.push({
        ...said,
        line,
        subject,
        optional: spot?.branch || (!spot && !remark.value),
        ofType: source.program.body.some((node) => node.end === before.end && unexport(node).type.startsWith("TS")),
        earlier: line < firstLine,
      }) - 1;
    if (!spot) continue;
    code.push(...expressions);
    if (!variable) claimed.add(spot.node);
    const claim = claims[number]!;
    if (!variable && !remark.throws) results.set(spot.node, [...(results.get(spot.node) ?? []), claim]);
    const values = `()=>[${expressions.map((one) => `()=>(${one.replaceAll("\n", " ")})`).join()}]`;
    edits.push([
      spot.node,
      (): void => editSpot(edit, spot, { ...remark, turn: claim.turn }, `${number},${values}`, text),
    ]);
  }
  for (const series of results.values())
    if (series.length > 1 && series.every(({ force }) => force === "firm"))
      series.forEach((claim, index) => (claim.turn = { index, count: series.length }));
  for (const node of assertions) {
    if (!claimed.has(node) && node.type === "ExpressionStatement" && lineAt(node.start) >= firstLine)
      edits.push([node, (): void => wrapLazily(edit, node.expression, `$example.asserts(${lineAt(node.start)},`)]);
  }
  // An edit at one place goes inside those that were made there before it.
  for (const [, apply] of edits.toSorted(([a], [b]) => a.start - b.start || b.end - a.end)) apply();
  return { claims, code };
}

function spotsOf({ program, text }: Source): {
  ending: Map<number, Spot>;
  starting: Map<number, Spot>;
  assertions: Node[];
} {
  const found = { ending: new Map<number, Spot>(), starting: new Map<number, Spot>(), assertions: [] as Node[] };
  const tries: Node[] = [];
  const branches: Node[] = [];
  walk(program, (node, parent) => {
    if (node.type === "TryStatement" && node.handler) tries.push(node.block);
    if (node.type === "IfStatement" && node.alternate) branches.push(node.consequent, node.alternate);
    if (node.type === "SwitchCase") branches.push(node);
    const result = parent?.type === "ArrowFunctionExpression" && parent.body === node && node.type !== "BlockStatement";
    if (!result && (!STATEMENT.test(node.type) || node.type === "BlockStatement" || node.type === "EmptyStatement"))
      return;
    if (parent?.type.startsWith("Export") || (node.type === "VariableDeclaration" && parent?.type.startsWith("For")))
      return;
    const within = ({ start, end }: Node): boolean => start <= node.start && node.end <= end;
    const spot = { node, tried: tries.some(within), branch: branches.some(within) };
    // Without semicolons, a statement ends with the last thing in it.
    if (!found.ending.has(node.end) || (!result && !isFunction(parent))) found.ending.set(node.end, spot);
    if (result && text[node.end] === "," && !found.ending.has(node.end + 1)) found.ending.set(node.end + 1, spot);
    if (!result && !found.starting.has(node.start)) found.starting.set(node.start, spot);
    if (node.type === "ExpressionStatement" && ASSERTION.test(text.slice(node.start, node.end).replace(/^await /, "")))
      found.assertions.push(node);
  });
  return found;
}

/** A comment, and the line comments that stand alone on the lines right after it. */
function groupAt({ comments, text }: Source, index: number): Comment[] {
  const group = [comments[index]!];
  for (
    let next = comments[index + 1];
    group[0]!.type === "Line" && next?.type === "Line" && group.length < 200;
    next = comments[index + group.length]
  ) {
    if (!/^\n[ \t]*$/.test(text.slice(group.at(-1)!.end, next.start))) break;
    group.push(next);
  }
  return group;
}

interface Before {
  /** Where the code before a comment ends. */
  end: number;
  sameLine: boolean;
  /** Whether a blank line is between them. */
  apart: boolean;
  /** Whether another comment is. */
  commented: boolean;
}

function codeBefore({ comments, text }: Source, index: number): Before {
  const { start } = comments[index]!;
  let end = text.slice(0, start).trimEnd().length;
  let at = index;
  while (comments[at - 1] && comments[at - 1]!.end >= end) end = text.slice(0, comments[--at]!.start).trimEnd().length;
  const gap = text.slice(end, start);
  return { end, sameLine: !gap.includes("\n"), apart: /\n[ \t]*\n/.test(gap), commented: at < index };
}

/** The code that a remark is about, if that can be told. */
function spotFor(
  remark: Remark,
  previous: Spot | undefined,
  before: Before,
  next: Spot | undefined,
  claimed: Set<Node>,
  { lineAt }: Source,
  last: Comment,
): Spot | undefined {
  if (remark.marker === "arrow" || remark.variable) return previous;
  const acts = (spot: Spot | undefined): spot is Spot => !!spot && !claimed.has(spot.node) && doesSomething(spot.node);
  if (before.sameLine) return acts(previous) || (remark.marker === "word" && previous) ? previous : undefined;
  const behind = acts(previous) && (!before.apart || remark.printed) && !(before.commented && remark.marker === "none");
  const ahead = acts(next) && lineAt(next.node.start) === lineAt(last.end) + 1 && remark.marker === "word";
  return ahead && (remark.ahead || !behind || before.apart) ? next : behind ? previous : undefined;
}

/** Whether there is anything to say of its result. A declaration that only spells a value out has none. */
function doesSomething(statement: Node): boolean {
  const node = unexport(statement);
  if (node.type !== "VariableDeclaration") return node.type.endsWith("Statement") || node.type.endsWith("Expression");
  const init = node.declarations.at(-1)!.init;
  return !!init && /^(?:Call|New|Await|Member|Chain|TaggedTemplate)Expression$/.test(uncast(init).type);
}

function valueOf(statement: Node): Node | null | undefined {
  const node = unexport(statement);
  if (node.type === "VariableDeclaration") return node.declarations.at(-1)!.init;
  if (node.type === "ExpressionStatement") return node.expression;
  if (node.type === "ReturnStatement") return node.argument;
  return /Statement$|Declaration$/.test(node.type) ? undefined : node;
}

function isLog(statement: Node): boolean {
  const value = valueOf(statement);
  return value?.type === "CallExpression" && LOGS.test(dottedPath(value.callee)?.join(".") ?? "");
}

/** `claim` is the first two arguments of each check. */
function editSpot(
  edit: MagicString,
  { node, tried }: Spot,
  remark: Remark & Pick<Claim, "turn">,
  claim: string,
  text: string,
): void {
  const value = valueOf(node);
  const around = (part: Node, open: string, close: string): unknown =>
    edit.appendRight(part.start, open).prependLeft(part.end, close);
  if (remark.variable)
    edit.appendLeft(
      node.end,
      `${text[node.end - 1] === ";" ? "" : ";"}$example.gives(${claim},$example.printed,${remark.variable});`,
    );
  else if (remark.throws && value) wrapLazily(edit, value, `$example.throws(${claim},${tried},`);
  else if (remark.throws)
    around(
      node,
      `try{`,
      `;$example.throws(${claim},false,()=>{})}catch($e){$example.throws(${claim},${tried},()=>{throw $e})}`,
    );
  else if (value?.type === "CallExpression" && isLog(node) && !remark.turn)
    around(value.callee, `$example.logs(${claim},`, ")");
  else if (value) around(value, `$example.gives(${claim},$example.printed,(`, "))");
  else around(node, "{const $from=$example.printed;", `;$example.gives(${claim},$from)}`);
}

/** Hands an expression over as a function, so that what it throws is seen. */
function wrapLazily(edit: MagicString, node: Node, call: string): void {
  let waits = false;
  walk(node, (inner) => {
    waits ||= inner.type === "AwaitExpression";
    return !isFunction(inner);
  });
  edit.appendRight(node.start, waits ? `await ${call}async()=>(` : `${call}()=>(`).prependLeft(node.end, "))");
}
