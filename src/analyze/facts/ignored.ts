import { type Source, walk } from "../../syntax/parse.ts";

const HINT =
  /^\s*(istanbul|c8|v8|node:coverage) (?:ignore (next|start|stop|file|if|else)|(disable|enable))\b(?: +(\d+))?/;

/** Tells the offsets that a comment of istanbul, c8 or v8 takes out of coverage. */
export function ignoredIn({ comments, program, text, lineAt }: Source): (offset: number) => boolean {
  const ranges: [from: number, to: number][] = [];
  const lines: [first: number, last: number][] = [];
  const before = new Map<number, string>();
  let open: [number, number] | undefined;
  for (const { value, start, end } of comments) {
    const [, tool, hint, toggle, count] = HINT.exec(value) ?? [];
    if (hint === "file") return () => true;
    if (hint === "start" || toggle === "disable") ranges.push((open = [start, Infinity]));
    else if ((hint === "stop" || toggle) && open) open[1] = end;
    if (hint !== "next" && hint !== "if" && hint !== "else") continue;
    const trails = /\S/.test(text.slice(text.lastIndexOf("\n", start) + 1, start));
    if (hint === "next" && tool !== "istanbul")
      lines.push([lineAt(start) + Number(!trails), lineAt(start) + (trails ? 0 : Number(count ?? 1))]);
    if (count || (trails && tool !== "istanbul")) continue;
    let at = end + text.slice(end).search(/\S|$/);
    for (const later of comments) if (later.start === at) at = later.end + text.slice(later.end).search(/\S|$/);
    before.set(at, hint);
  }
  if (before.size > 0)
    walk(program, (node, parent) => {
      const hint = parent && before.get(node.start);
      const branch = node.type === "IfStatement" ? (hint === "if" ? node.consequent : node.alternate) : undefined;
      const part = hint === "next" ? node : hint && branch;
      if (part) ranges.push([part.start, part.end]);
    });
  return (offset) =>
    ranges.some(([from, to]) => from <= offset && offset < to) ||
    lines.some(([first, last]) => first <= lineAt(offset) && lineAt(offset) <= last);
}
