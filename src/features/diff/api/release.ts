import { dirname, join, normalize, sep } from "node:path";
import { DiagnosticCategory, ModuleKind, ModuleResolutionKind, type Program, ScriptTarget } from "typescript/async";
import type { Package } from "../../../analyze/packages/entry-points.ts";
import { fieldsOf, subpathsOf } from "../../../analyze/packages/manifest.ts";
import { Compiler } from "../../../analyze/types/compiler.ts";
import { entryType } from "../../../base/paths.ts";
import { readText } from "../../../base/text.ts";
import { DECLARATION_FILE } from "../../../syntax/parse.ts";
import { Specifiers, tsconfigOf } from "../../../syntax/specifier.ts";
import { type Audience, Printer, Unwritable } from "./print.ts";
import { readApi, withPlacesOf } from "./read-api.ts";
import type { Api } from "./shape.ts";
import type { Code } from "./site.ts";

/** Both releases are read as a strict program of a user's would read them, whatever their own settings are. */
const OPTIONS = {
  target: ScriptTarget.ESNext,
  lib: undefined,
  module: ModuleKind.Preserve,
  moduleResolution: ModuleResolutionKind.Bundler,
  allowImportingTsExtensions: true,
  strictNullChecks: true,
  strictFunctionTypes: true,
  strictBindCallApply: true,
  exactOptionalPropertyTypes: false,
  noUnusedLocals: false,
  noUnusedParameters: false,
  isolatedModules: false,
  isolatedDeclarations: false,
  verbatimModuleSyntax: false,
  erasableSyntaxOnly: false,
  declaration: false,
  noCheck: false,
  maxNodeModuleJsDepth: 0,
};

/** The compiler's codes for a value that does not fit a type, and for a call that does not fit a signature. */
const MISFITS = new Set([
  2322, 2345, 2349, 2351, 2375, 2379, 2554, 2555, 2556, 2559, 2560, 2575, 2684, 2719, 2739, 2740, 2741, 2769, 2820,
  4104,
]);

/** A line of code with its imports. */
export interface Line {
  imports: Map<string, Map<string, string>>;
  code: string;
}

/** `misfit` means that its only faults are values or calls that do not fit. */
export type Compiled = "compiles" | "misfit" | "fails";

/** Writes some code. It gives undefined if a type in it cannot be written. */
export function lineOf(code: Code, audience: Audience): Line | undefined {
  const printer = new Printer(audience);
  try {
    return { code: code(printer), imports: printer.imports };
  } catch (error) {
    if (error instanceof Unwritable) return undefined;
    throw error;
  }
}

export function lineText({ imports, code }: Line, specifierOf: (from: string) => string): string {
  const statements = [...imports].map(([from, names]) => {
    const list = [...names].map(([name, local]) => (name === local ? name : `${name} as ${local}`));
    return `import { ${list.join(", ")} } from ${JSON.stringify(specifierOf(from))};`;
  });
  return [...statements, code].join(" ").trim();
}

/** One release of one package, as the compiler sees it. */
export class Release {
  readonly folder: string;
  /** The file with the types of each import path. */
  readonly entries: Map<string, string>;
  /** The namespaces that `read` has left out. */
  readonly tooDeep = new Set<string>();
  readonly #tsconfig: string | undefined;
  readonly #cached: boolean;
  /** Declarations that stand in for source files. */
  #emitted = new Map<string, string>();

  constructor(found: Package, { cached }: { cached: boolean }) {
    this.folder = dirname(found.manifest);
    this.entries = new Map(found.points.map(({ from, file }) => [from, handWrittenTypes(found, from, file) ?? file]));
    this.#cached = cached;
    const source = this.entries.values().find((file) => !DECLARATION_FILE.test(file));
    this.#tsconfig =
      source &&
      new Specifiers()
        .tsconfigFor(source)
        .find((file) => file.startsWith(this.folder + sep) || this.folder.startsWith(dirname(file)));
  }

  /** Source that is not strict has other inferred types than a strict reading finds. Its build's are those that count. */
  async read(): Promise<Api> {
    const reading = (): Promise<Api> =>
      this.#withProgram(new Map(), (program) => readApi(program, this.entries, this.folder, this.tooDeep));
    const [api, emitted] = await Promise.all([reading(), this.#looseDeclarations()]);
    if (emitted.size === 0) return api;
    this.#emitted = emitted;
    return withPlacesOf(api, await reading());
  }

  /** The declarations that a build writes for each TypeScript file, if the project has no strict null checks. */
  async #looseDeclarations(): Promise<Map<string, string>> {
    const { strict, strictNullChecks = strict } = this.#tsconfig ? tsconfigOf(this.#tsconfig) : { strict: true };
    if (strictNullChecks) return new Map();
    const compiler = new Compiler(this.#cached);
    const emit = async (): Promise<Map<string, string>> => {
      const options = {
        noEmit: false,
        declaration: true,
        declarationMap: false,
        removeComments: false,
        stripInternal: false,
        noEmitOnError: false,
      };
      const program = await compiler.open(this.#entryTexts(), this.#tsconfig, this.folder, options);
      const used = program.getCompilerOptions();
      if (used.strictNullChecks ?? used.strict ?? true) return new Map();
      const files = (await program.getSourceFileNames()).filter(
        (file) => /tsx?$/.test(file) && !DECLARATION_FILE.test(file),
      );
      const { outputFiles } = await program.getDeclarationEmit(files);
      return new Map(
        [...outputFiles.values()].flatMap(({ sourceFileName, text }) =>
          sourceFileName ? [[normalize(sourceFileName), text]] : [],
        ),
      );
    };
    return compiler.finish(emit());
  }

  #entryTexts(): Map<string, string> {
    return new Map([...this.entries.values()].map((file) => [file, readText(file)]));
  }

  /** Compiles each line as a file of its own in the package. */
  compile(lines: Line[]): Promise<Compiled[]> {
    if (lines.length === 0) return Promise.resolve([]);
    const specifierOf = (from: string): string =>
      (this.entries.get(from) ?? from).replace(/\.d\.([cm]?)ts$/, ".$1js").replaceAll("\\", "/");
    const paths = lines.map((_, at) => join(this.folder, `manager-probe-${at}.ts`));
    const files = new Map(lines.map((line, at) => [paths[at]!, `${lineText(line, specifierOf)}\nexport {};`]));
    return this.#withProgram(files, async (program) => {
      const all = await Promise.all([program.getSyntacticDiagnostics(paths), program.getSemanticDiagnostics(paths)]);
      const errors = Map.groupBy(
        all.flat().filter(({ category }) => category === DiagnosticCategory.Error),
        ({ fileName }) => String(fileName),
      );
      return paths.map((path): Compiled => {
        const own = errors.get(path.replaceAll("\\", "/"));
        if (!own) return "compiles";
        return own.every(({ code }) => MISFITS.has(code)) ? "misfit" : "fails";
      });
    });
  }

  #withProgram<T>(more: Map<string, string>, work: (program: Program) => Promise<T>): Promise<T> {
    const compiler = new Compiler(this.#cached);

    return compiler.finish(
      compiler
        .open(new Map([...this.#entryTexts(), ...this.#emitted, ...more]), this.#tsconfig, this.folder, OPTIONS)
        .then(work),
    );
  }
}

/** A declaration file that the manifest names in the folder of the source is what users get, and no build. */
function handWrittenTypes({ manifest, name }: Package, from: string, source: string): string | undefined {
  const targets = subpathsOf(fieldsOf(manifest)).get(`.${from.slice(name.length)}`) ?? [];
  const stem = source.replace(/\.\w+$/, ".");
  return targets
    .map((target) => join(dirname(manifest), target))
    .find(
      (file) =>
        DECLARATION_FILE.test(file) && dirname(file) === dirname(source) && !file.startsWith(stem) && entryType(file),
    );
}
