import { type Doc, parseDocComment } from "./doc-comment.ts";

export const TOMDOC = /^ ?(Public|Internal|Deprecated):/;
const RESULTS = new Map(Object.entries({ Returns: "returns", Yields: "yields", Raises: "throws" }));

/** `lines` are `//` comments without their slashes. */
export function parseLineComments(lines: string[], line: number): Doc {
  const status = TOMDOC.exec(lines[0]!)?.[1];
  const own = lines.map((text) => text.replace(/^ /, ""));
  const doc = parseDocComment((status ? asJsDoc(own, status) : own).map((text) => `* ${text}`).join("\n"), line);
  return status === "Internal" ? { ...doc, hidden: true } : doc;
}

/** Translates TomDoc line by line, so that line numbers stay the same. */
function asJsDoc(lines: string[], status: string): string[] {
  let part = "description";
  return lines.map((text, at) => {
    if (at === 0) return text.replace(/^\w+: */, status === "Deprecated" ? "@deprecated " : "");
    const [, name, about] = /^([\w$.[\]]+) +- +(.*)/.exec(text) ?? [];
    const result = RESULTS.get(text.split(" ", 1)[0]!);
    const starts = part !== "description" || !lines[at - 1]!.trim() || /[.:]$/.test(lines[at - 1]!);
    if (/^Examples?:?$/.test(text.trim())) {
      part = "example";
      return "@example";
    }
    if (starts && (result || name)) {
      part = "tags";
      return result ? `@${result} ${text.replace(/^\w+ */, "")}` : `@param ${name} ${about}`;
    }
    return part === "tags" ? text.trimStart() : text;
  });
}
