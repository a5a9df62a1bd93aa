/** The hooks that wrap a value of the user's, and the position of that value among their arguments. */
const WRAPPERS = new Map(
  Object.entries({
    see: 1,
    drop: 2,
    dropEach: 1,
    test: 1,
    setup: 1,
    at: 1,
    here: 1,
    asked: 0,
    ended: 0,
    retried: 0,
    watch: 0,
  }),
);
const CALL = /\$m_(\w+)\(/;
const COUNTER = /typeof \$c_\w+ ?===? ?"object" ?&& ?\$c_\w+\[\d+\]\+\+(?:;\n? *|, ?)?/g;
const OPTIONAL_COUNTER = /\(\(?\$c_\)? ?=> ?\(typeof \$c_\w+ [^]*?\+\+, ?\$c_\)\)\((?:([\w$.]+)\))?/g;
const CONDITION_COUNTER = / ?\? ?\(typeof \$c_[^,]*, ?(?:true|!0)\) ?: ?\(typeof \$c_[^,]*, ?(?:false|!1)\)/g;
const DYNAMIC_IMPORT = /\.finally\(\(\) ?=> ?typeof \$m_\w+ ?===? ?"object" ?&& ?\$m_\w+\.loaded\(\S+?\)\)/g;
const IMPORT_META = /Object\(globalThis\.\$m_meta ?\?\? ?import\.meta\)/g;
const TOKEN = /"(?:[^"\\\n]|\\.)*"|`(?:[^`\\]|\\[^])*`|[()[\]{},]/g;

/** Takes the loader's edits out of code, or out of a message in which the engine quotes code. */
export function withoutEdits(given: string): string {
  if (!given.includes("$m_") && !given.includes("$c_")) return given;
  let text = given
    .replace(OPTIONAL_COUNTER, (_, path: string | undefined) => path ?? "(")
    .replace(CONDITION_COUNTER, "")
    .replace(COUNTER, "")
    .replace(DYNAMIC_IMPORT, "")
    .replace(IMPORT_META, "import.meta")
    .replaceAll("$m_real_", "");
  for (let call = CALL.exec(text); call; call = CALL.exec(text)) {
    const start = call.index + call[0].length;
    const { parts, end } = argumentsAt(text, start);
    const kept = parts[WRAPPERS.get(call[1]!) ?? parts.length] ?? "";
    // A step is wrapped as `(mark, step)`, and the mark leaves its comma behind.
    text = text.slice(0, call.index) + kept.trim().replace(/^\(\$m_see\(\d+\), ?([^]*)\)$/, "$1") + text.slice(end);
  }
  return text;
}

/** Splits the arguments that start at an offset. The engine may have cut them short. */
function argumentsAt(text: string, start: number): { parts: string[]; end: number } {
  const parts: string[] = [];
  let from = start;
  let depth = 0;
  for (const { 0: token, index } of text.slice(start).matchAll(TOKEN)) {
    const at = start + index;
    if ("([{".includes(token)) depth++;
    else if (")]}".includes(token)) depth--;
    if (depth > 0 || (depth === 0 && token !== ",")) continue;
    parts.push(text.slice(from, at));
    from = at + 1;
    if (depth < 0) return { parts, end: from };
  }
  return { parts: [...parts, text.slice(from)], end: text.length };
}
