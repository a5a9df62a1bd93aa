import { dirname, join } from "node:path";
import { DiagnosticCategory, flattenDiagnosticMessage, ModuleKind, ModuleResolutionKind } from "typescript/async";
import { publicTypes } from "../source/build.ts";
import { lineFinder } from "../source/text.ts";
import { Compiler } from "./compiler.ts";

/** A file to check. It need not exist. */
export interface Checked {
  path: string;
  text: string;
  tsconfig: string | undefined;
}

export interface TypeFault {
  code: number;
  line: number;
  message: string;
  /** The code that it points at. */
  text: string;
}

/** The errors in each file. "manager" has its types, whether or not it is installed. */
export async function typeErrors(files: Checked[], options: object, cached: boolean): Promise<TypeFault[][]> {
  const compiler = new Compiler(cached);
  const found = new Map<Checked, TypeFault[]>();
  const work = [...Map.groupBy(files, ({ tsconfig }) => tsconfig)].map(async ([tsconfig, own]) => {
    const folder = dirname(own[0]!.path);
    const texts = new Map([
      ...own.map(({ path, text }): [string, string] => [path, text]),
      [join(folder, "manager.types.d.ts"), publicTypes()],
    ]);
    const program = await compiler.open(texts, tsconfig, folder, {
      ...options,
      allowImportingTsExtensions: true,
      module: ModuleKind.Preserve,
      moduleResolution: ModuleResolutionKind.Bundler,
    });
    const all = Map.groupBy(await program.getSemanticDiagnostics(own.map(({ path }) => path)), ({ fileName }) =>
      String(fileName),
    );
    for (const file of own) {
      const lineAt = lineFinder(file.text);
      const errors = (all.get(file.path.replaceAll("\\", "/")) ?? []).filter(
        ({ category }) => category === DiagnosticCategory.Error,
      );
      found.set(
        file,
        errors.map((error) => ({
          code: error.code,
          line: lineAt(error.pos),
          message: flattenDiagnosticMessage(error, "\n"),
          text: file.text.slice(error.pos, error.end),
        })),
      );
    }
  });
  await compiler.finish(Promise.all(work));
  return files.map((file) => found.get(file)!);
}
