import type { Node } from "typescript/ast";
import { type Checker, type Program, type Symbol as CompilerSymbol, SymbolFlags } from "typescript/async";
import { LIMITS } from "../../../base/limits.ts";
import { packageOf } from "../../../base/paths.ts";
import { isUntyped, marksOf, nodesOf } from "./declarations.ts";
import { TypeReader } from "./read-types.ts";
import { ANY, type Api, type ExportPath, type ApiExport, type Marks, type Named } from "./shape.ts";

/**
 * Reads all that the entry points export. `entries` has the file of each import path, and `folder` is the package's.
 * `tooDeep` gains the names of the namespaces that are not read.
 */
export async function readApi(
  program: Program,
  entries: Map<string, string>,
  folder: string,
  tooDeep: Set<string>,
): Promise<Api> {
  const { checker } = program.getProject();
  // The compiler's paths have forward slashes, and may be in lower case.
  const root = `${folder.replaceAll("\\", "/").toLowerCase()}/`;
  const isOwn = (file: string): boolean =>
    file.toLowerCase().startsWith(root) && !packageOf(file.slice(root.length - 1));
  const types = new TypeReader(checker, isOwn);
  const reader = new ExportReader(checker, types, tooDeep);
  const api: Api = new Map();
  for (const [from, file] of entries) {
    const module = await checker.getSymbolOfSourceFile(file);
    api.set(from, module ? await reader.ofModule(module, { from, names: [] }, []) : new Map());
  }
  await types.finish();
  return api;
}

class ExportReader {
  readonly #checker: Checker;
  readonly #types: TypeReader;
  readonly #tooDeep: Set<string>;

  constructor(checker: Checker, types: TypeReader, tooDeep: Set<string>) {
    this.#tooDeep = tooDeep;
    this.#checker = checker;
    this.#types = types;
  }

  /**
   * What `export =` gives counts as the default export, as it does for those who import it.
   * `aliased` are the namespaces on the way here that were reached through an alias, such as `export * as`.
   */
  async ofModule(module: CompilerSymbol, at: ExportPath, aliased: CompilerSymbol[]): Promise<Map<string, ApiExport>> {
    const own = at.names.length === 0 ? await module.getExports() : undefined;
    const whole = own?.values().find(({ name }) => name === "export=");
    const named = (await this.#checker.getExportsOfModule(module)).filter(
      ({ name }) => !/^(?:export=|prototype|__esModule)$/.test(name),
    );
    const symbols = new Map(named.map((symbol) => [symbol.name, symbol]));
    if (whole) symbols.set("default", whole);
    const read = [...symbols].map(async ([name, symbol]): Promise<[string, ApiExport]> => {
      const exported = await this.#exported(symbol, { from: at.from, names: [...at.names, name] }, aliased);
      return [name, symbol === whole ? { ...exported, inner: new Map() } : exported];
    });
    return new Map((await Promise.all(read)).filter(([, { value, type, inner }]) => value || type || inner.size > 0));
  }

  /** The type that a symbol declares, which now knows of one more way to import it. */
  #typeOf(symbol: CompilerSymbol, at: ExportPath): Named | undefined {
    if (!(symbol.flags & SymbolFlags.Type) || symbol.flags & SymbolFlags.EnumMember) return undefined;
    const type = this.#types.named(symbol);
    if (type.flavour !== "foreign") type.exports.push(at);
    return type;
  }

  async #exported(symbol: CompilerSymbol, at: ExportPath, aliased: CompilerSymbol[]): Promise<ApiExport> {
    const checker = this.#checker;
    const isAlias = !!(symbol.flags & SymbolFlags.Alias);
    const real = isAlias ? await checker.getAliasedSymbol(symbol) : symbol;
    const nodes = await nodesOf(real, this.#checker);
    const own = marksOf(nodes);
    const isOwn = !!own.location && this.#types.isOwn(own.location.file);
    const marks = isAlias ? withMarksOfExport(own, await nodesOf(symbol, this.#checker), isOwn) : own;
    // What a package that is not installed exports is known only by its name.
    if (nodes.length === 0) return { ...marks, value: ANY, isVariable: true, type: undefined, inner: new Map() };

    const meanings = isAlias ? await checker.getSymbolFlags(symbol, true) : real.flags;
    const type = this.#typeOf(real, at);
    const hasValue = at.names.length === 1 && !!(meanings & SymbolFlags.Value);
    const value = hasValue ? await this.#types.shape(await checker.getTypeOfSymbol(real), 0) : undefined;
    const isVariable = !!(real.flags & (SymbolFlags.Variable | SymbolFlags.Property));
    const isGuessed = isVariable && isUntyped(nodes[0]) && !["object", "named"].includes(String(value?.kind));
    const inner = isOwn ? await this.#innerExports(real, isAlias, at, aliased) : new Map();
    return { ...marks, value: value && isGuessed ? ANY : value, isVariable, type, inner };
  }

  async #innerExports(
    symbol: CompilerSymbol,
    isAlias: boolean,
    at: ExportPath,
    aliased: CompilerSymbol[],
  ): Promise<Map<string, ApiExport>> {
    // A namespace may export itself, or one that holds it.
    if (!(symbol.flags & SymbolFlags.Module) || aliased.some(({ id }) => id === symbol.id)) return new Map();
    if (!isAlias) return this.ofModule(symbol, at, aliased);
    if (aliased.length < LIMITS.namespaceDepth) return this.ofModule(symbol, at, [...aliased, symbol]);
    this.#tooDeep.add(at.names.join("."));
    return new Map();
  }
}

/** An export statement may have a comment of its own. It is also the only place to show for what another package declares. */
function withMarksOfExport(own: Marks, specifiers: Node[], isOwn: boolean): Marks {
  const outer = marksOf(specifiers.flatMap((node) => [node, node.parent?.parent ?? node]));
  return {
    location: isOwn ? own.location : outer.location,
    unstable: own.unstable ?? outer.unstable,
    deprecated: !!(own.deprecated || outer.deprecated),
  };
}

/** Gives an API that was read from emitted declarations the places that its features have in the source. */
export function withPlacesOf(source: Api, emitted: Api): Api {
  const membersOf = ({ value, type }: ApiExport): Map<string, Marks>[] =>
    [type?.body, value?.kind === "named" ? value.named.body : value].map((body) =>
      body?.kind === "object" ? body.members : new Map(),
    );
  const move = (from: Map<string, Marks> | undefined, to: Map<string, Marks>): void => {
    for (const [name, marks] of to) marks.location = from?.get(name)?.location ?? marks.location;
  };
  for (const [path, exports] of emitted) {
    move(source.get(path), exports);
    for (const [name, exported] of exports) {
      const twin = source.get(path)?.get(name);
      if (twin) membersOf(exported).forEach((members, at) => move(membersOf(twin)[at], members));
    }
  }
  return emitted;
}
