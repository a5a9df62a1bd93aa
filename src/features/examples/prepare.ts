import { MagicString } from "magic-string";
import type { ImportDeclaration, Node } from "oxc-parser";
import { type Entity, isType } from "../../analyze/program/entity.ts";
import { reachOf } from "../../analyze/program/reach.ts";
import type { SourceFile } from "../../analyze/program/resolver.ts";
import type { ExampleModule } from "../../model/example.ts";
import { ManagerError } from "../../base/error.ts";
import { DECLARATION_FILE, importsManager, parseSnippet, type Source, walk } from "../../syntax/parse.ts";
import { literalKey, requiredBy } from "../../syntax/nodes.ts";
import type { Outline, OutlineExample } from "../../outline/outline.ts";
import { checkClaims } from "./claims.ts";
import { collectExamples, LANGUAGES } from "./collect.ts";
import { isSketch, openScopes, parseBlock, type Piece, withEarlier } from "./compose.ts";
import { namesIn } from "./names.ts";
import { ExampleScope } from "./scope.ts";

const SKIPPING = new Set(["ignore", "skip", "no-test"]);
/** What an example has without importing it, beside the globals. */
const GIVEN: Record<string, string> = {
  assert: 'import assert from "node:assert";',
  expect: 'import { expect } from "bun:test";',
  module: "const module={exports:{}};",
  exports: "const exports={};",
  require: "",
  arguments: "",
  __dirname: "",
  __filename: "",
};

/** Finds the examples, and makes a module of each, or says why it is not run. */
export function prepareExamples(outline: Outline): void {
  const scope = new ExampleScope(outline);
  const pages = new Map<string, OutlineExample[]>();
  const all = collectExamples(outline);
  for (const example of all.toSorted((a, b) => a.location.line - b.location.line)) {
    const { file } = example.location;
    const earlier = (example.page && pages.get(file)) || [];
    new Preparation(outline, scope, example).run(earlier);
    if (example.page) pages.set(file, [...earlier, example]);
  }
  outline.examples.push(...all.filter(({ entry }) => outline.chosen?.has(entry) ?? true));
}

function pieceOf({ blocks, location }: OutlineExample): Piece {
  return { text: blocks[0]!.text, line: location.line };
}

class Preparation {
  readonly #outline: Outline;
  readonly #scope: ExampleScope;
  readonly #example: OutlineExample;
  readonly #module: ExampleModule;

  constructor(outline: Outline, scope: ExampleScope, example: OutlineExample) {
    this.#outline = outline;
    this.#scope = scope;
    this.#example = example;
    const network = example.blocks[0]!.fence!.flags.includes("network");
    this.#module = {
      ...example.location,
      code: "",
      jsx: false,
      claims: [],
      scope: [],
      imports: [],
      unknown: [],
      mutates: false,
      network,
    };
  }

  run(earlier: OutlineExample[]): void {
    const example = this.#example;
    const { language, fence, text } = example.blocks[0]!;
    const flag = fence!.flags.find((one) => SKIPPING.has(one));
    if (language && !LANGUAGES.has(language)) return void (example.unrun = `It is written in ${language}.`);
    if (flag) example.unrun = `Its fence says ${flag}.`;
    const own = parseBlock(text);
    if (own instanceof ManagerError) {
      if (isSketch(text)) example.unrun ??= "It is a sketch, and no whole program.";
      const message = `The code block cannot be parsed: ${own.message.replace("Syntax error: ", "")}. Fix it, or write \`ignore\` after its language.`;
      const fault = { message, line: example.location.line + (own.location?.line ?? 1) - 1, unparsed: true };
      return void (example.module = example.unrun ? undefined : { ...this.#module, fault });
    }
    if (own.program.body.length === 0) example.unrun ??= "It has no code.";
    if (
      own.program.body.some(
        (node) => /^(?:Variable|Class|TSDeclareF)/.test(node.type) && "declare" in node && node.declare,
      )
    )
      example.unrun ??= "It only declares what it uses.";
    if (importsManager(own) && /\b(?:spec|manage|config|suite|packageJson)\(/.test(text))
      example.unrun ??= "It is a spec.";
    const pieces = earlier.map(pieceOf);
    const whole = withEarlier(pieceOf(example), pieces);
    const joined = parseBlock(whole.text);
    const source =
      joined instanceof ManagerError ? (parseBlock(withEarlier(pieceOf(example), []).text) as Source) : joined;
    const rests = whole.rests.map((piece) => earlier[pieces.indexOf(piece)]!);
    const skipped = rests.find(({ unrun }) => unrun);
    if (skipped) example.unrun ??= `It rests on the block at line ${skipped.location.line}, which is not run.`;
    this.#compile(source);
    if (!example.unrun) example.module = this.#module;
  }

  #compile(source: Source): void {
    const module = this.#module;
    const { entity } = this.#example.entry;
    const { declared, free, words, mutates } = namesIn(source.program);
    const edit = new MagicString(source.text);
    const { claims, code } = checkClaims(source, edit, declared, module.line);
    const { head, tail } = openScopes(
      source,
      edit,
      (node) => this.#runtimePath(this.#imported(node, source)) ?? node.source.value,
    );
    walk(source.program, (node) => this.#locateCall(node, edit, source));

    let given = "";
    let typed = "";
    const stated = code
      .flatMap((text) => [...namesIn(parseSnippet(`(${text}\n)`)!.program).free.keys()])
      .filter((name) => !declared.has(name));
    for (const name of new Set([...free.keys(), ...stated])) {
      const use = free.get(name);
      const feature = use?.assigned ? undefined : this.#scope.feature(name, entity);
      const namespace = feature || use?.assigned ? undefined : this.#scope.namespace(name, source.text);
      const reach = namespace
        ? { file: this.#runtimePath(namespace)!, path: ["*"] }
        : feature && !isType(feature) && reachOf(feature);
      const way = feature && this.#scope.wayTo(feature);
      if (way) typed += `import {${way.name} as ${name}} from ${JSON.stringify(typedPath(way.file))};`;
      if (reach && DECLARATION_FILE.test(reach.file)) this.#example.unrun ??= `There are only declarations of ${name}.`;
      else if (reach && reach.file) module.scope.push([name, reach]);
      else if (Object.hasOwn(GIVEN, name)) given += GIVEN[name];
      else if (use?.assigned) given += `var ${name};`;
      else if (use && !use.weak && !(name in globalThis)) {
        const fault = this.#faultOf(name, use.called, words, entity);
        module.unknown.push({ name, line: source.lineAt(use.at), fault });
      }
    }
    const bound = module.scope.map(([name]) => name).join();
    const start = `${head}${given}const $example=globalThis.$m_example.enter();let[${bound}]=$example.scope;`;
    Object.assign(module, { code: `${start}${edit}\n${tail}`, jsx: source.file.endsWith("x"), claims, mutates });

    const checked = new MagicString(source.text);
    const typedImports = openScopes(source, checked, (node) => {
      const target = this.#scope.module(node.source.value, module.file);
      return typeof target === "object" ? typedPath(target.path) : node.source.value;
    });
    this.#example.typed = {
      code: `${typedImports.head}${typed}export{};${checked}\n${typedImports.tail}`,
      jsx: module.jsx,
      throwing: claims.flatMap(({ throws, subject }) => (throws ? subject : [])),
    };
  }

  /** Why an unknown name is more than a sign of a fragment. */
  #faultOf(name: string, called: boolean, words: Set<string>, entity: Entity | undefined): string | undefined {
    const near = called ? this.#scope.nearMiss(name) : undefined;
    if (near) return `${name} is not defined. Did you mean ${near}?`;
    if (!called || !entity || isType(entity) || isType(entity.parent) || entity.name.startsWith("[")) return undefined;
    const own = entity.kind === "constructor" ? entity.parent! : entity;
    const names = [own.name, ...own.aliases, ...own.exports.map((way) => way.name), own.aliasOf?.name];
    const mentioned = names.some((one) => one && words.has(one.split(/[.#]/).at(-1)!));
    return mentioned
      ? undefined
      : `${name} is not defined, and the example never mentions ${own.name}. Was that renamed?`;
  }

  /** The listed file that an import leads to. It notes what is wrong with the import. */
  #imported(node: ImportDeclaration, source: Source): SourceFile | undefined {
    const line = source.lineAt(node.start);
    const values =
      node.importKind !== "type" &&
      (node.specifiers.length === 0 ||
        node.specifiers.some((part) => !("importKind" in part) || part.importKind !== "type"));
    const file = this.#located(node.source.value, line, values);
    for (const part of node.specifiers) {
      const name =
        part.type === "ImportSpecifier"
          ? literalKey(part.imported, false)!
          : part.type === "ImportDefaultSpecifier"
            ? "default"
            : undefined;
      if (!file || !name || !this.#outline.program.resolver.lacks(file, name)) continue;
      // Declarations often leave out a default that is there.
      if (name === "default" && DECLARATION_FILE.test(file.path)) continue;
      const near = name === "default" ? undefined : this.#scope.nearMiss(name);
      const message =
        name === "default"
          ? `${node.source.value} has no default export.`
          : `${node.source.value} does not export ${name}.${near && near !== name ? ` Did you mean ${near}?` : ""}`;
      this.#module.fault ??= { message, line };
    }
    return file;
  }

  #located(specifier: string, line: number, needed: boolean): SourceFile | undefined {
    const target = this.#scope.module(specifier, this.#module.file);
    if (target === "own") this.#module.fault ??= { message: `The package has no entry point ${specifier}.`, line };
    if (target === "absent" && needed)
      this.#example.unrun ??= `It imports ${specifier}, which is not ${specifier.startsWith(".") ? "there" : "installed"}.`;
    if (typeof target !== "object") return undefined;
    const path = this.#runtimePath(target)!;
    if (needed && DECLARATION_FILE.test(path)) this.#example.unrun ??= `There are only declarations of ${specifier}.`;
    else if (needed) this.#module.imports.push(path);
    return target;
  }

  /** `require("…")` and `import("…")` lead where an import would. */
  #locateCall(node: Node, edit: MagicString, source: Source): void {
    const literal =
      node.type === "ImportExpression"
        ? node.source
        : node.type === "CallExpression" && requiredBy(node)
          ? node.arguments[0]
          : undefined;
    const specifier = literal && literalKey(literal, true);
    const path = specifier && this.#runtimePath(this.#located(specifier, source.lineAt(node.start), true));
    if (path) edit.update(literal.start, literal.end, JSON.stringify(path));
  }

  #runtimePath(file: SourceFile | undefined): string | undefined {
    return file && (this.#outline.program.resolver.codeOf(file) ?? file).path;
  }
}

/** The compiler imports a declaration file by the name of its code. */
function typedPath(file: string): string {
  return file.replace(/\.d\.([cm]?)ts$/, ".$1js");
}
