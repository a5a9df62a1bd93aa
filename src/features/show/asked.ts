import { join } from "node:path";
import type { Node } from "typescript/ast";
import {
  type Checker,
  ModuleKind,
  ModuleResolutionKind,
  SignatureKind,
  type Symbol as CompilerSymbol,
  SymbolFlags,
  TypeFormatFlags,
} from "typescript/async";
import { Compiler } from "../../analyze/types/compiler.ts";
import { packageOf } from "../../base/paths.ts";
import { lineFinder } from "../../base/text.ts";
import type { Foreign } from "./installed.ts";

const NAME = "found";
const OPTIONS = { module: ModuleKind.Preserve, moduleResolution: ModuleResolutionKind.Bundler };

/**
 * Asks the checker for a name that reading does not find, such as a member that comes from another package. The answer is
 * a file with that one declaration. `member` is what follows the specifier, such as `Response#status`, or is empty.
 */
export async function askedFor(
  specifier: string,
  member: string,
  folder: string,
  cached: boolean,
): Promise<Foreign | undefined> {
  const compiler = new Compiler(cached);
  const file = join(folder, "manager-show.ts");
  const code = `import whole = require(${JSON.stringify(specifier)});`;
  const find = async (): Promise<Foreign | undefined> => {
    const { checker } = (await compiler.open(new Map([[file, code]]), undefined, folder, OPTIONS)).getProject();
    let symbol = await real(checker, await checker.getSymbolAtPosition(file, code.indexOf("whole")));
    for (const [, sign, name] of `.${member}`.matchAll(/([.#])([^.#]+)/g))
      symbol = symbol && (await real(checker, await memberOf(checker, symbol, sign!, name!)));
    const node = await symbol?.declarations[0]?.resolve();
    return symbol && node && symbol.flags & SymbolFlags.Value ? described(checker, symbol, node) : undefined;
  };
  return compiler.finish(find());
}

async function real(checker: Checker, symbol: CompilerSymbol | undefined): Promise<CompilerSymbol | undefined> {
  return symbol && symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

async function memberOf(
  checker: Checker,
  owner: CompilerSymbol,
  sign: string,
  name: string,
): Promise<CompilerSymbol | undefined> {
  const exported =
    sign === "." && owner.flags & SymbolFlags.Module ? await checker.getMemberInModuleExports(owner, name) : undefined;
  const isOfInstance = sign === "#" || !(owner.flags & SymbolFlags.Value);
  return (
    exported ??
    checker.getPropertyOfType(
      await (isOfInstance ? checker.getDeclaredTypeOfSymbol(owner) : checker.getTypeOfSymbol(owner)),
      name,
    )
  );
}

async function described(checker: Checker, symbol: CompilerSymbol, node: Node): Promise<Foreign> {
  const type = await checker.getTypeOfSymbol(symbol);
  const calls = await checker.getSignaturesOfType(type, SignatureKind.Call);
  const name =
    /^[a-z_$][\w$]*$/i.test(symbol.name) && !/^(?:default|delete|catch|finally)$/.test(symbol.name)
      ? symbol.name
      : NAME;
  const signatures = await Promise.all(
    calls.map((call) => checker.signatureToString(call, undefined, TypeFormatFlags.NoTruncation)),
  );
  const declarations =
    calls.length > 0
      ? signatures.map((text) => `function ${name}${text}`)
      : [`const ${name}: ${await checker.typeToString(type)}`];
  const { fileName, text } = node.getSourceFile();
  const trivia = text.slice(node.pos, node.getStart());
  const comment = trivia.includes("/**") ? trivia.slice(trivia.lastIndexOf("/**")).trim() : "";
  // It stands on the line of the real one, which is the place that is shown.
  const padding = "\n".repeat(Math.max(0, lineFinder(text)(node.getStart()) - comment.split("\n").length - 1));
  const written = `${padding}${comment}\n${declarations.map((one) => `export declare ${one};`).join("\n")}`;
  return {
    files: [fileName],
    base: packageOf(fileName)?.folder ?? fileName,
    names: [name],
    texts: new Map([[fileName, written]]),
  };
}
