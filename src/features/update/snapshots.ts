import type { CallExpression } from "oxc-parser";
import type { Correction } from "../../model/example.ts";
import { parse, walk } from "../../syntax/parse.ts";
import { calleeName } from "../../syntax/nodes.ts";

/** Gives a spec's text with a snapshot's text in place. It is left alone where the call cannot be told from another. */
export function writeSnapshot(file: string, text: string, { line, now }: Correction): string {
  const { program, lineAt } = parse(file, text);
  const calls: CallExpression[] = [];
  walk(program, (node) => {
    if (node.type === "CallExpression" && calleeName(node) === "snapshot" && lineAt(node.callee.end) === line)
      calls.push(node);
  });
  const [value, written] = calls.length === 1 ? calls[0]!.arguments : [];
  const literal =
    !written || written.type === "Literal" || (written.type === "TemplateLiteral" && written.expressions.length === 0);
  if (!value || !literal) return text;
  const call = calls[0]!;
  const indent = /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", call.start) + 1))![0];
  const end = text.includes("\r\n") ? "\r\n" : "\n";
  const lines = now.replace(/\\|`|\$(?=\{)/g, "\\$&").split("\n");
  const template = `\`${lines.length > 1 ? `${lines.map((one) => `${end}${indent}  ${one}`).join("")}${end}${indent}` : lines[0]}\``;
  if (written) return text.slice(0, written.start) + template + text.slice(written.end);
  const after = text.slice(0, call.end - 1).replace(/,?\s*$/, "");
  const at = /^[\s)]*$/.test(text.slice(value.end, after.length)) ? after.length : value.end;
  return `${text.slice(0, at)}, ${template}${text.slice(at)}`;
}
