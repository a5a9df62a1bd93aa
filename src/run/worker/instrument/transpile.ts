import { dirname, join } from "node:path";
import type MagicString from "magic-string";
import type { TsconfigCompilerOptions } from "oxc-resolver";
import type { Counted } from "../../../syntax/counted.ts";
import { entryType } from "../../../base/paths.ts";
import { tsconfigOf } from "../../../syntax/specifier.ts";
import type { FileSurvey } from "./survey.ts";

const LINE = /\$m_line\((\d+)\);?/g;

/** What the executable has to apply by itself, as it ignores both of these files when it transpiles. */
export interface Transpiling {
  /** Of tsconfig.json. */
  compilerOptions: object;
  /** The `[define]` table of bunfig.toml. */
  define: Record<string, string>;
}

/** The options of the working directory's tsconfig.json, which is the one that Bun honours. */
export function compilerOptionsIn(folder: string): TsconfigCompilerOptions {
  return entryType(join(folder, "tsconfig.json")) ? tsconfigOf(join(folder, "tsconfig.json")) : {};
}

/** Whether options that an executable ignores change what a file means, so that the loader has to transpile it. */
export function dependsOn(
  options: TsconfigCompilerOptions,
  { hasMembers, hasJsx }: Pick<FileSurvey, "hasMembers" | "hasJsx">,
): boolean {
  const { experimentalDecorators, emitDecoratorMetadata, useDefineForClassFields, jsx, jsxFactory, jsxImportSource } =
    options;
  const classes = experimentalDecorators || emitDecoratorMetadata || useDefineForClassFields === false;
  return !!((hasMembers && classes) || (hasJsx && (jsx || jsxFactory || jsxImportSource)));
}

/** Marks the line of each statement. `moved` are the ranges that transpiling takes elsewhere. */
export function markLines(places: Counted[], moved: { start: number; end: number }[], edit: MagicString): void {
  for (const { form, start, line } of places) {
    if (form === "statement" && !moved.some((range) => range.start <= start && start < range.end))
      edit.prependRight(start, `;$m_line(${line});`);
  }
}

/** Transpiles to one line, and breaks that again so that each marked statement is on its own line of the source. */
export function transpile(file: string, code: string, { compilerOptions, define }: Transpiling): string {
  const output = new Bun.Transpiler({
    loader: loaderOf(file),
    target: "node",
    minifyWhitespace: true,
    deadCodeElimination: false,
    autoImportJSX: true,
    trimUnusedImports: true,
    tsconfig: JSON.stringify({ compilerOptions }),
    // These would be filled in for no file in particular.
    define: {
      "process.env.NODE_ENV": "process.env.NODE_ENV",
      "process.env.BUN_ENV": "process.env.BUN_ENV",
      __dirname: JSON.stringify(dirname(file)),
      __filename: JSON.stringify(file),
      ...define,
    },
  }).transformSync(code);
  let line = 1;
  let done = 0;
  return output.replace(LINE, (_, wanted: string, at: number) => {
    line += output.slice(done, at).split("\n").length - 1;
    done = at;
    const breaks = Math.max(0, Number(wanted) - line);
    line += breaks;
    return `;${"\n".repeat(breaks)}`;
  });
}

export function loaderOf(file: string): "ts" | "tsx" | "jsx" {
  if (file.endsWith(".tsx")) return "tsx";
  return file.endsWith("ts") ? "ts" : "jsx";
}
