import { MagicString } from "magic-string";
import type { ImportDeclaration, Node } from "oxc-parser";
import { isType } from "../../analyze/program/entity.ts";
import { reachOf } from "../../analyze/program/reach.ts";
import type { SourceFile } from "../../analyze/program/resolver.ts";
import type { ExampleModule } from "../../model/example.ts";
import { ManagerError } from "../../base/error.ts";
import type { FileReach } from "../../model/spec.ts";
import { DECLARATION_FILE, importsManager, parseSnippet, type Source, walk } from "../../syntax/parse.ts";
import { literalKey, requiredBy } from "../../syntax/nodes.ts";
import type { Outline, OutlineExample } from "../../outline/outline.ts";
import { checkClaims } from "./claims/claims.ts";
import { collectExamples, LANGUAGES } from "./collect.ts";
import { parseBlock, type Piece, withEarlier } from "./compose.ts";
import { namesIn, type Use } from "./names.ts";
import { linesMarkedWrong, markOwnErrors } from "./on-purpose.ts";
import { ExampleScope, type Imported } from "./scope.ts";
import { importedName, importsType, openScopes } from "./scopes.ts";

const SKIPPING = new Set(["ignore", "skip", "no-test"]);
const TEST_RUNNER = /^(?:bun:test|node:test|vitest|@jest\/globals|mocha|ava|tape|uvu)$/;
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

/** Finds the examples. It makes a module of each one, or records why it is not run. */
export function prepareExamples(outline: Outline): OutlineExample[] {
  const scope = new ExampleScope(outline);
  const pages = new Map<string, OutlineExample[]>();
  const all = collectExamples(outline);
  for (const example of all.toSorted((a, b) => a.location.line - b.location.line)) {
    const { file } = example.location;
    const earlier = (example.page && pages.get(file)) || [];
    new Preparation(outline, scope, example).run(earlier);
    if (example.page) pages.set(file, [...earlier, example]);
  }
  return all.filter(({ entry }) => outline.chosen?.has(entry) ?? true);
}

function pieceOf({ blocks, location, module }: OutlineExample): Piece {
  return {
    text: blocks[0]!.text,
    line: location.line,
    unusable: !module || !!module.fault || module.unknown.length > 0,
  };
}

/** Why a block that parses is no example to run. */
function whyNoProgram(source: Source): string | undefined {
  const { body } = source.program;
  if (body.length === 0) return "It has no code.";
  if (body.some((node) => /^(?:Variable|Class|TSDeclareF)/.test(node.type) && "declare" in node && node.declare))
    return "It only declares what it uses.";
  if (importsManager(source) && /\b(?:spec|manage|config|suite|packageJson)\(/.test(source.text))
    return "It is a spec.";
  if (body.some(importsTestFunction)) return "It is written for a test runner.";
  return undefined;
}

function importsTestFunction(node: Node): boolean {
  if (node.type !== "ImportDeclaration" || !TEST_RUNNER.test(node.source.value)) return false;
  return node.specifiers.some(({ local }) => ["test", "it", "describe", "suite", "bench"].includes(local.name));
}

/** The declarations of the names that an example uses without declaring them. */
interface Preamble {
  /** For running it. */
  given: string;
  /** For checking its types. */
  typed: string;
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
      usesCode: false,
      knownMembers: [],
      continues: false,
      markedWrong: [],
      illustration: example.illustration,
    };
  }

  run(earlier: OutlineExample[]): void {
    const example = this.#example;
    const { language, fence, text } = example.blocks[0]!;
    const flag = fence!.flags.find((one) => SKIPPING.has(one));
    this.#example.isOptedOut = !!flag || (!!language && !LANGUAGES.has(language));
    if (language && !LANGUAGES.has(language)) return this.#skip(`It is written in ${language}.`);
    if (flag) this.#skip(`Its fence says ${flag}.`);
    const own = parseBlock(text);
    if (own instanceof ManagerError)
      return this.#skip(`It does not parse as a program: ${own.message.replace("Syntax error: ", "")}.`);
    this.#skip(whyNoProgram(own));

    const pieces = earlier.map(pieceOf);
    const whole = withEarlier(pieceOf(example), pieces);
    const joined = parseBlock(whole.text);
    const source =
      joined instanceof ManagerError ? (parseBlock(withEarlier(pieceOf(example), []).text) as Source) : joined;
    const rests = whole.rests.map((piece) => earlier[pieces.indexOf(piece)]!);
    const skipped = rests.find(({ unrun }) => unrun);
    if (skipped) this.#skip(`It depends on the block at line ${skipped.location.line}, which is not run.`);
    this.#module.continues = rests.length > 0;
    this.#module.lacksBlock = whole.leftOut?.line;
    this.#compile(source);
    if (!example.unrun) example.module = this.#module;
  }

  /** Keeps the first reason why the example is not run. */
  #skip(reason: string | undefined): void {
    this.#example.unrun ??= reason;
  }

  #compile(source: Source): void {
    const module = this.#module;
    const { declared, free, words, mutates } = namesIn(source.program);
    const edit = new MagicString(source.text);
    const { claims, code } = checkClaims(source, edit, declared, module.line);
    markOwnErrors(source, edit);
    module.markedWrong = linesMarkedWrong(source);
    const { head, tail } = openScopes(source, edit, (node) => this.#imported(node, source));
    walk(source.program, (node) => this.#locateCall(node, edit, source));

    const stated = code
      .flatMap((text) => [...namesIn(parseSnippet(`(${text}\n)`)!.program).free.keys()])
      .filter((name) => !declared.has(name));
    const preamble = { given: "", typed: "" };
    for (const name of new Set([...free.keys(), ...stated])) {
      const use = free.get(name);
      if (this.#provide(name, use, source, preamble) || !use || use.weak || name in globalThis) continue;
      const line = source.lineAt(use.at);
      const isOwnCall = use.called && line >= module.line && !module.illustration;
      module.unknown.push({ name, line, fault: isOwnCall ? this.#faultOf(name, words) : undefined });
    }
    const { given, typed } = preamble;
    module.usesCode ||= module.scope.length > 0;
    const isWhole = module.scope.length === 0 && source.text.trim() === this.#example.blocks[0]!.text.trim();
    if (!isWhole) module.knownMembers = [...words].filter((word) => this.#scope.hasAnywhere(word));
    const bound = module.scope.map(([name]) => name).join();
    const start = `${head}${given}const $example=globalThis.$m_example.enter();let[${bound}]=$example.scope;`;
    Object.assign(module, { code: `${start}${edit}\n${tail}`, jsx: source.file.endsWith("x"), claims, mutates });

    const checked = new MagicString(source.text);
    const typedImports = openScopes(source, checked, (node) => {
      const target = this.#scope.module(node.source.value, module.file);
      return target.kind === "listed" ? typedPath(target.file.path) : node.source.value;
    });
    this.#example.typed = {
      code: `${typedImports.head}${typed}export{};${checked}\n${typedImports.tail}`,
      jsx: module.jsx,
      throwing: claims.flatMap(({ throws, subject }) => (throws ? subject : [])),
    };
  }

  /** Gives the example a name that it does not declare. It returns false if Manager has nothing of that name. */
  #provide(name: string, use: Use | undefined, source: Source, preamble: Preamble): boolean {
    const reach = use?.assigned ? undefined : this.#featureNamed(name, source, preamble);
    if (reach && DECLARATION_FILE.test(reach.file)) this.#skip(`There are only declarations of ${name}.`);
    else if (reach?.file) this.#module.scope.push([name, reach]);
    else if (Object.hasOwn(GIVEN, name)) preamble.given += GIVEN[name];
    else if (use?.assigned) preamble.given += `var ${name};`;
    else return false;
    return true;
  }

  #featureNamed(name: string, source: Source, preamble: Preamble): FileReach | undefined {
    const feature = this.#scope.feature(name, this.#example.entry.entity);
    if (!feature) {
      const namespace = this.#scope.namespace(name, source.text);
      return namespace && { file: this.#scope.runtimeOf(namespace), path: this.#scope.pathOfLibrary(namespace) };
    }
    const way = this.#scope.wayTo(feature);
    const setUp = way && this.#scope.setUpBy(way.file);
    if (setUp) this.#module.imports.push(setUp);
    if (way) preamble.typed += `import {${way.name} as ${name}} from ${JSON.stringify(typedPath(way.file))};`;
    return isType(feature) ? undefined : reachOf(feature);
  }

  /** Why calling an unknown name is a mistake, and not just the sign of a fragment. */
  #faultOf(name: string, words: Set<string>): string | undefined {
    const { entity } = this.#example.entry;
    const near = this.#scope.nearMiss(name);
    if (near) return `${name} is not defined. Did you mean ${near}?`;
    if (!entity || isType(entity) || isType(entity.parent) || entity.name.startsWith("[")) return undefined;
    const own = entity.kind === "constructor" ? entity.parent! : entity;
    const names = [own.name, ...own.aliases, ...own.exports.map((way) => way.name), own.aliasOf?.name];
    const mentioned = names.some((one) => one && words.has(one.split(/[.#]/).at(-1)!));
    return mentioned
      ? undefined
      : `${name} is not defined, and the example never mentions ${own.name}. Was that renamed?`;
  }

  /** Returns the specifier to run an import with, and records what is wrong with the import. */
  #imported(node: ImportDeclaration, source: Source): string {
    const line = source.lineAt(node.start);
    const { specifiers } = node;
    const needed = node.importKind !== "type" && (!specifiers[0] || specifiers.some((one) => !importsType(node, one)));
    const target = this.#located(node.source.value, line, { needed });
    const missing = target.kind === "listed" && specifiers.map(importedName).find((name) => this.#lacks(target, name));
    if (missing && line < this.#module.line)
      this.#skip(`It depends on an earlier block, which cannot import ${missing}.`);
    else if (missing) {
      const about = `${node.source.value} ${missing}`;
      this.#module.fault ??= { message: this.#missingExport(node.source.value, missing), about, line };
    }
    return "runtime" in target ? target.runtime : node.source.value;
  }

  #lacks({ file }: { file: SourceFile }, name: string): boolean {
    // Declarations often leave out a default export that the code has.
    if (name === "*" || (name === "default" && DECLARATION_FILE.test(file.path))) return false;
    return this.#outline.program.resolver.lacks(file, name);
  }

  #missingExport(specifier: string, name: string): string {
    if (name === "default") return `${specifier} has no default export.`;
    const near = this.#scope.nearMiss(name);
    const hint = near && near !== name ? ` Did you mean ${near}?` : "";
    return `${specifier} does not export ${name}.${hint}`;
  }

  /** An import of types alone is not `needed` to run the example. */
  #located(specifier: string, line: number, { needed }: { needed: boolean }): Imported {
    const target = this.#scope.module(specifier, this.#module.file);
    this.#module.usesCode = true;
    if (target.kind === "not exported")
      this.#module.fault ??= { message: `The package has no entry point ${specifier}.`, about: specifier, line };
    if (!needed) return target;
    if (target.kind === "absent")
      this.#skip(`It imports ${specifier}, which is not ${specifier.startsWith(".") ? "there" : "installed"}.`);
    if (target.kind !== "listed") return target;
    if (DECLARATION_FILE.test(target.runtime)) this.#skip(`There are only declarations of ${specifier}.`);
    else this.#module.imports.push(target.runtime);
    return target;
  }

  /** `require("…")` and `import("…")` lead where an import would. */
  #locateCall(node: Node, edit: MagicString, source: Source): void {
    const required = node.type === "CallExpression" && requiredBy(node) ? node.arguments[0] : undefined;
    const literal = node.type === "ImportExpression" ? node.source : required;
    const specifier = literal && literalKey(literal, true);
    if (!specifier) return;
    const target = this.#located(specifier, source.lineAt(node.start), { needed: true });
    if (!("runtime" in target)) return;
    // Only the CommonJS build shows whether `require` returns the default export itself.
    const hasDefault = target.kind === "listed" && this.#scope.hasDefaultExport(target.file);
    const path = (required && hasDefault && this.#scope.requiredFile(specifier)) || target.runtime;
    edit.update(literal.start, literal.end, JSON.stringify(path));
  }
}

/** The compiler imports a declaration file by the name of its code. */
function typedPath(file: string): string {
  return file.replace(/\.d\.([cm]?)ts$/, ".$1js");
}
