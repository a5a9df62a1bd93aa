import { basename, dirname, join } from "node:path";
import { DiagnosticCategory, flattenDiagnosticMessage, ModuleKind, ModuleResolutionKind } from "typescript/async";
import { publicTypes } from "../../base/build.ts";
import { lineFinder } from "../../base/text.ts";
import { Compiler } from "../../analyze/types/compiler.ts";

/** A file to check. It need not exist. */
export interface Checked {
  path: string;
  text: string;
  tsconfig: string | undefined;
}

export interface TypeFault {
  code: number;
  line: number;
  offset: number;
  message: string;
  /** The code that it points at. */
  text: string;
}

export interface FileCheck {
  faults: TypeFault[];
  /** Why the compiler has not checked the file as its project would. */
  unchecked?: string | undefined;
}

/** A line that is added to each file. If the compiler finds no error in it, it has not looked. */
const CANARY = '\n;{ const $canary: number = ""; $canary; }\n';

/** The errors in each file. "manager" has its types, whether or not it is installed. */
export async function typeErrors(files: Checked[], options: object, cached: boolean): Promise<FileCheck[]> {
  const compiler = new Compiler(cached);
  const found = new Map<Checked, FileCheck>();
  const work = [...Map.groupBy(files, ({ tsconfig }) => tsconfig)].map(async ([tsconfig, own]) => {
    const folder = dirname(own[0]!.path);
    const texts = new Map([
      ...own.map(({ path, text }): [string, string] => [path, text + CANARY]),
      [join(folder, "manager.types.d.ts"), publicTypes()],
    ]);
    const program = await compiler.open(texts, tsconfig, folder, {
      ...options,
      noCheck: false,
      allowImportingTsExtensions: true,
      module: ModuleKind.Preserve,
      moduleResolution: ModuleResolutionKind.Bundler,
    });
    const all = Map.groupBy(await program.getSemanticDiagnostics(own.map(({ path }) => path)), ({ fileName }) =>
      String(fileName),
    );
    const [configFault] = tsconfig ? await compiler.faultsIn(tsconfig) : [];
    for (const file of own) {
      const lineAt = lineFinder(file.text);
      const errors = (all.get(file.path.replaceAll("\\", "/")) ?? []).filter(
        ({ category }) => category === DiagnosticCategory.Error,
      );
      const faults = errors
        .filter(({ pos }) => pos < file.text.length)
        .map((error) => ({
          code: error.code,
          line: lineAt(error.pos),
          offset: error.pos,
          message: flattenDiagnosticMessage(error, "\n"),
          text: file.text.slice(error.pos, error.end),
        }));
      let unchecked = configFault && `${basename(tsconfig!)} is faulty. ${configFault}`;
      if (faults.length === errors.length) unchecked ??= "the file turns checking off. Remove its @ts-nocheck comment.";
      found.set(file, { faults, unchecked });
    }
  });
  await compiler.finish(Promise.all(work));
  return files.map((file) => found.get(file)!);
}
