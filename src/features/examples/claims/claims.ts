// Finds what the comments of an example state, and edits its code to check that.
import type MagicString from "magic-string";
import type { Comment, Node } from "oxc-parser";
import { LIMITS } from "../../../base/limits.ts";
import type { Claim } from "../../../model/example.ts";
import { dottedPath, isFunction, unexport } from "../../../syntax/nodes.ts";
import { type Source, walk } from "../../../syntax/parse.ts";
import { readRemark, type Remark } from "./remarks.ts";
import { type Before, changedBy, codeBefore, isLog, type Spot, Spots, valueOf } from "./spots.ts";

const TAKES_CONDITION = /^(?:assert(?:\.ok)?|console\.assert)$/;

interface Placed {
  claim: Claim;
  remark: Remark;
  spot: Spot | undefined;
}

interface Edit {
  node: Node;
  apply(): void;
}

/**
 * Returns the claims, and the expressions in their values. `declared` has the names that the code declares. The code
 * before `firstLine` belongs to earlier blocks of the page.
 */
export function checkClaims(
  source: Source,
  edit: MagicString,
  declared: ReadonlySet<string>,
  firstLine: number,
): { claims: Claim[]; code: string[] } {
  const spots = new Spots(source);
  const placed = placeClaims(source, spots, declared, firstLine);
  numberSeries(placed);

  const edits: Edit[] = [];
  placed.forEach((one, number) => {
    if (one.spot) edits.push({ node: one.spot.node, apply: () => editSpot(edit, one, number, source.text) });
  });
  for (const node of spots.assertions) {
    const line = source.lineAt(node.start);
    if (!spots.claimed.has(node) && line >= firstLine)
      edits.push({ node, apply: () => watchAssertion(edit, valueOf(node)!, line) });
  }
  // An edit goes inside the earlier edits at the same place, so outer nodes come first.
  for (const { apply } of edits.toSorted((a, b) => a.node.start - b.node.start || b.node.end - a.node.end)) apply();
  return {
    claims: placed.map(({ claim }) => claim),
    code: placed.flatMap(({ remark, spot }) => (spot ? remark.code : [])),
  };
}

function placeClaims(source: Source, spots: Spots, declared: ReadonlySet<string>, firstLine: number): Placed[] {
  const placed: Placed[] = [];
  for (let index = 0; index < source.comments.length; index++) {
    const comment = source.comments[index]!;
    const group = groupAt(source, index);
    const lines = linesOf(group);
    const remark = readRemark(lines, (name) => declared.has(name));
    if (!remark) continue;
    const before = codeBefore(source, index);
    const spot = spots.find(remark, before, group.at(-1)!);
    // "Rejects at once" above `assertRejects(…)` explains the assertion, which does not throw by itself.
    const explainsAssertion =
      remark.throws && spot && /^(?:await )?(?:assert\.?(?:throws|rejects)|expect\b)/i.test(codeOf(spot, source));
    if (!isClaim(remark, spot, before) || explainsAssertion) continue;

    if (comment.type === "Line") index += linesTaken(remark, lines[0]!) - 1;
    if (spot && !remark.variable) spots.claimed.add(spot.node);
    const line = source.lineAt(comment.start);
    const claim = { ...claimOf(source, remark, spot, before), line, earlier: line < firstLine };
    placed.push({ claim, remark, spot });
  }
  return placed;
}

function codeOf({ node }: Spot, { text }: Source): string {
  const { start, end } = valueOf(node) ?? node;
  return text.slice(start, end);
}

function isClaim(remark: Remark, spot: Spot | undefined, before: Before): boolean {
  if (!spot) return remark.marker === "arrow";
  // Plain text without a marker can only state what a log on the same line prints.
  return remark.marker !== "none" || !!remark.value || (before.sameLine && isLog(spot.node));
}

function claimOf(source: Source, remark: Remark, spot: Spot | undefined, before: Before): Omit<Claim, "line"> {
  const { text, written, value, force, printed, throws } = remark;
  const code = spot ? source.text.slice(spot.node.start, spot.node.end).replace(/;$/, "") : "";
  return {
    text,
    written,
    value,
    // An error beside `const a: Type = …` may be the compiler's.
    force: throws && /^(?:const|let|var) \w+:/.test(code) ? "loose" : force,
    printed,
    throws,
    subject: remark.variable ?? code,

    ofType: source.program.body.some((node) => node.end === before.end && unexport(node).type.startsWith("TS")),
  };
}

/** How many comment lines a remark takes. Its value may start on the line after its marker. */
function linesTaken({ written, text }: Remark, firstLine: string): number {
  const startsBelow = text !== "" && !firstLine.includes(text.split("\n", 1)[0]!);
  return (written ?? text).split("\n").length + Number(startsBelow);
}

/** Several results after one statement state its printed lines in turn. */
function numberSeries(placed: Placed[]): void {
  const results = placed.filter(({ remark, spot }) => spot && !remark.variable && !remark.throws);
  for (const all of Map.groupBy(results, ({ spot }) => spot!.node).values()) {
    // In `f(); // => 1` followed by `// logs 2`, the first states what the call returns.
    const logs = all.filter(({ claim }) => claim.printed);
    const series = logs.length > 0 && !isLog(all[0]!.spot!.node) ? logs : all;
    if (series.length === 1 || series.some(({ claim }) => claim.force !== "firm")) continue;
    for (const [index, { claim }] of series.entries()) claim.turn = { index, count: series.length };
  }
}

/** A comment, and the line comments that stand alone on the lines right after it. */
function groupAt({ comments, text }: Source, index: number): Comment[] {
  const group = [comments[index]!];
  if (group[0]!.type !== "Line") return group;
  for (const next of comments.slice(index + 1, index + LIMITS.statedLines)) {
    if (next.type !== "Line" || !/^\n[ \t]*$/.test(text.slice(group.at(-1)!.end, next.start))) break;
    group.push(next);
  }
  return group;
}

function linesOf(group: Comment[]): string[] {
  // The space after `//` is no part of a string that goes on over several lines.
  if (group[0]!.type === "Line") return group.map(({ value }) => value.replace(/^ /, ""));
  return group[0]!.value.split("\n").map((line) => line.replace(/^\s*\*(?= |$)/, ""));
}

/** Wraps the code of a claim in a call of `$example`, which is an instance of `Checks`. */
function editSpot(edit: MagicString, { claim, remark, spot }: Placed, number: number, text: string): void {
  const { node, tried } = spot!;
  const value = valueOf(node);
  const expressions = remark.code.map((one) => `()=>(${one.replaceAll("\n", " ")})`);
  const head = `${number},()=>[${expressions.join()}]`;
  const wrap = (part: Node, open: string, close: string): void => {
    edit.appendRight(part.start, open).prependLeft(part.end, close);
  };

  if (remark.variable) {
    const separator = text[node.end - 1] === ";" ? "" : ";";
    edit.appendLeft(node.end, `${separator}$example.gives(${head},$example.printed,${remark.variable});`);
  } else if (remark.throws && value) {
    wrapLazily(edit, value, `$example.throws(${head},${tried},`);
  } else if (remark.throws) {
    const returned = `$example.throws(${head},false,()=>{})`;
    const threw = `$example.throws(${head},${tried},()=>{throw $e})`;
    wrap(node, "try{", `;${returned}}catch($e){${threw}}`);
  } else if (value?.type === "CallExpression" && isLog(node) && !claim.turn) {
    wrap(value.callee, `$example.logs(${head},`, ")");
  } else if (value) {
    const changed = claim.value?.form === "list" || claim.value?.form === "braces" ? changedBy(node) : [];
    const start = changed.length > 0 ? `$example.before(${head},()=>[${changed.join()}])` : "$example.printed";
    wrap(value, `$example.gives(${head},${start},(`, "))");
  } else {
    wrap(node, "{const $from=$example.printed;", `;$example.gives(${head},$from)}`);
  }
}

function watchAssertion(edit: MagicString, statement: Node, line: number): void {
  const node = statement.type === "AwaitExpression" ? statement.argument : statement;
  const callee = node.type === "CallExpression" ? dottedPath(node.callee)?.join(".") : undefined;
  const form = node.type === "CallExpression" ? "call" : "value";
  wrapLazily(edit, statement, `$example.asserts(${line},"${callee === "expect" ? "subject" : form}",`);
  const condition = node.type === "CallExpression" && TAKES_CONDITION.test(callee ?? "") && node.arguments[0];
  if (condition && condition.type !== "SpreadElement")
    edit.appendRight(condition.start, `$example.condition(${line},`).prependLeft(condition.end, ")");
}

/** Passes an expression to `call` as a function, so that `call` can catch what it throws. */
function wrapLazily(edit: MagicString, node: Node, call: string): void {
  let waits = false;
  walk(node, (inner) => {
    waits ||= inner.type === "AwaitExpression";
    return !isFunction(inner);
  });
  edit.appendRight(node.start, waits ? `await ${call}async()=>(` : `${call}()=>(`).prependLeft(node.end, "))");
}
