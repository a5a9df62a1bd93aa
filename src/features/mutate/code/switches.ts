import { MagicString } from "magic-string";
import type { Node } from "oxc-parser";
import { SWITCH } from "../../../model/mutation.ts";
import { afterDirectives, isFunction } from "../../../syntax/nodes.ts";
import type { Candidate, Texts } from "./candidates.ts";
import { type CodeReplacement, missingTestOf, type MutationSite } from "./mutators.ts";

/** How a mutant is put into the code, to be turned on as that runs. */
export type Switch =
  /** `code` is evaluated in place of the span. */
  | { form: "value"; start: number; end: number; code: string }
  /** `statements` are passed over, a function has a `return` at `start`, or a loop gets a `test` there. */
  | { form: "statements" | "return" | "test"; start: number; end: number };

export function switchFor(site: MutationSite, { mutator, replacement }: CodeReplacement): Switch {
  const { node, parent, text } = site;
  const { start, end } = node;
  if (node.type === "BlockStatement")
    return isFunction(parent)
      ? { form: "return", start: afterDirectives(node.body, start + 1), end }
      : { form: "statements", start: start + 1, end: end - 1 };
  if (node.type === "SwitchCase") return { form: "statements", start: node.consequent[0]!.start, end };
  if (node.type === "ForStatement") return { form: "test", start: missingTestOf(node, text), end };
  // With the switch inside, the function keeps its name, and the mutant needs no fresh load.
  if (node.type === "ArrowFunctionExpression" && mutator === "ArrowFunction")
    return { form: "value", start: node.body.start, end: node.body.end, code: "undefined" };
  const host = hostOf(site);
  const code = text.slice(host.start, start) + replacement + text.slice(end, host.end);
  return { form: "value", start: host.start, end: host.end, code };
}

/** The smallest expression around a node that means the same when it stands in brackets. */
function hostOf({ node, parent, parentOf }: MutationSite): Node {
  let host = parent.type === "TaggedTemplateExpression" && parent.quasi === node ? parent : node;
  let link = host;
  while (continuesChain(parentOf(link)!, link)) link = parentOf(link)!;
  if (parentOf(link)!.type === "ChainExpression") host = parentOf(link)!;
  if (host.type !== "ChainExpression") return host;
  const above = parentOf(host)!;
  const needsReference = above.type === "UnaryExpression" ? above.operator === "delete" : continuesChain(above, host);
  return needsReference ? hostOf({ node: above, parent: parentOf(above)!, parentOf, text: "" }) : host;
}

function continuesChain(parent: Node, child: Node): boolean {
  if (parent.type === "MemberExpression") return parent.object === child;
  return parent.type === "CallExpression" ? parent.callee === child : parent.type === "TSNonNullExpression";
}

/** The files that have mutants, with all of those in them. */
export function withSwitches(candidates: Candidate[], texts: Texts): Record<string, string> {
  const placed = candidates.filter(({ reason }) => !reason);
  const files = [...Map.groupBy(placed, ({ file }) => file)];
  return Object.fromEntries(files.map(([file, own]) => [file, fileWithSwitches(own, texts.get(file)!)]));
}

function fileWithSwitches(candidates: Candidate[], text: string): string {
  const edit = new MagicString(text);
  const spans = Map.groupBy(candidates, ({ switch: { form, start, end } }) => `${form} ${start} ${end}`);
  // Edits at one place nest in the order in which they are made.
  const outerFirst = [...spans.values()].toSorted(
    ([a], [b]) => a!.switch.start - b!.switch.start || b!.switch.end - a!.switch.end,
  );
  for (const together of outerFirst) {
    const { form, start, end } = together[0]!.switch;
    const isOn = `${SWITCH.isOn}(${together[0]!.id})`;
    if (form === "return") edit.appendLeft(start, `;if(${isOn})return;`);
    else if (form === "test") edit.appendLeft(start, `!${isOn}`);
    else if (form === "statements") edit.appendLeft(start, `if(!${isOn}){`).prependLeft(end, "}");
    // Unlike a bracket, a call cannot be taken for the rest of the line above.
    else edit.appendRight(start, ` ${SWITCH.value}(${together.map(choice).join("")}(`).prependLeft(end, "))");
  }
  return edit.toString();
}

function choice({ id, switch: placed }: Candidate): string {
  return placed.form === "value" ? `${SWITCH.isOn}(${id})?(${placed.code}):` : "";
}
