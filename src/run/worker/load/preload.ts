import { dirname, resolve } from "node:path";
import { ManagerError } from "../../../base/error.ts";
import { parse, walk } from "../../../syntax/parse.ts";
import { entryType } from "../../../base/paths.ts";
import { calleeName, literalKey } from "../../../syntax/nodes.ts";
import { lineFinder, readText } from "../../../base/text.ts";
import type { Session } from "../spec/session.ts";

/** The files that a spec's `config` wants run first. Its imports run before that call does, so they are read from its text. */
export function preloadsOf(file: string): string[] {
  const text = readText(file);
  if (!/\bpreload\b/.test(text)) return [];
  const paths: string[] = [];
  walk(parse(file, text).program, (node) => {
    const [options] = node.type === "CallExpression" && calleeName(node) === "config" ? node.arguments : [];
    for (const option of options?.type === "ObjectExpression" ? options.properties : []) {
      if (option.type !== "Property" || literalKey(option.key, option.computed) !== "preload") continue;
      for (const element of option.value.type === "ArrayExpression" ? option.value.elements : []) {
        const written = element && literalKey(element, true);
        if (!written) continue;
        const path = resolve(dirname(file), written);
        const location = { file, line: lineFinder(text)(element.start) };
        if (!entryType(path))
          throw new ManagerError(`Cannot find ${written} to preload.`, "Correct the path.", location);
        paths.push(path);
      }
    }
  });
  return paths;
}

/** Refuses a `preload` that could not be read in time. */
export function checkPreloaded({ configured }: Session, done: string[]): void {
  for (const { options, file } of configured) {
    const late = options.preload?.find((path) => !done.includes(resolve(dirname(file), path)));
    if (late)
      throw new ManagerError(
        `${late} was not preloaded, as the imports had run before it was named.`,
        'Write it out in the spec that is run: config({ preload: ["./dom.ts"] }).',
        { file, line: 1 },
      );
  }
}
