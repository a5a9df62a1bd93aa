import type MagicString from "magic-string";
import type { CallExpression, Node } from "oxc-parser";
import { type Source, walk } from "../../../../syntax/parse.ts";
import { type Callable, calleeName, isFunction, uncast } from "../../../../syntax/nodes.ts";
import { unindent } from "../../../../base/text.ts";
import { captureOperands, type Operand } from "./operands.ts";
import { managerImports, markTypeChecks, stepsOf, type Verifiers, verifiersIn } from "./steps.ts";
import { destructures, readTest, takenPlaceholders, type TestSource } from "./test-source.ts";

/** What the loader knows of a file's tests. The edits refer to these lists by index. */
export interface SpecSource {
  tests: TestSource[];
  operands: Operand[];
  /** For each call of `spec`: its line, then the line of each argument. */
  calls: number[][];
  setups: string[];
}

const TAKING_TESTS = new Set(["spec", "example", "each", "skip", "only", "forAll"]);

/** Registers each test's source with its function. With `operands`, the values of its operands are captured too. */
export class TestMarker {
  readonly #spec: SpecSource = { tests: [], operands: [], calls: [], setups: [] };
  /** The arguments of the calls that take tests. */
  readonly #items = new Set<Node>();
  readonly #source: Source;
  readonly #edit: MagicString;
  readonly #operands: boolean;
  readonly #verifiers: Verifiers;
  readonly #importsSpec: boolean;

  constructor(source: Source, edit: MagicString, { operands }: { operands: boolean }) {
    this.#source = source;
    this.#edit = edit;
    this.#operands = operands;
    this.#verifiers = verifiersIn(source.program);
    this.#importsSpec = managerImports(source.program).has("spec");
  }

  /** Marks the tests that stand before `end`. `visit` sees the nodes outside them. */
  mark(end: number, visit?: (node: Node) => void): SpecSource {
    walk(this.#source.program, (node, parent) => {
      if (parent && node.start >= end) return false;
      visit?.(node);
      if (node.type === "CallExpression") this.#markCall(node);
      if (!isFunction(node) || !node.body || isMethod(parent)) return true;
      if (!this.#items.has(node) && takenPlaceholders(node.params[0]).size === 0) return true;
      if (node.type !== "FunctionDeclaration") this.#markTest(node);
      // A declaration cannot be wrapped, so its text is only guessed. Its operands are still watched.
      else if (this.#operands)
        captureOperands(node, readTest(node, this.#source.text), this.#edit, this.#spec.operands);
      return false;
    });
    return this.#spec;
  }

  #markCall(call: CallExpression): void {
    const { text, lineAt } = this.#source;
    const name = calleeName(call);
    if (TAKING_TESTS.has(name!)) for (const item of call.arguments) this.#items.add(uncast(item));
    const [make] = call.arguments;
    if (name === "setup" && isFunction(make)) {
      const id = this.#spec.setups.push(unindent(text, make.start, text.slice(make.start, make.end))) - 1;
      this.#edit.appendRight(make.start, `$m_setup(${id},`).prependLeft(make.end, ")");
    }
    if (name !== "spec") return;
    const spread = call.arguments.findIndex(({ type }) => type === "SpreadElement");
    const placed = spread < 0 ? call.arguments : call.arguments.slice(0, spread);
    this.#spec.calls.push([call, ...placed].map(({ start }) => lineAt(start)));
    const last = spread < 0 && call.callee.type === "Identifier" && this.#importsSpec ? placed.at(-1) : undefined;
    if (last) this.#edit.appendRight(last.start, `$m_at(${lineAt(call.start)},(`).prependLeft(last.end, "))");
  }

  #markTest(test: Callable): void {
    const { text, lineAt } = this.#source;
    const reading = readTest(test, text);
    const { role, calls, idle, unbraced, wrapsExercise } = reading;
    const nodes = stepsOf(test, this.#verifiers);
    const several = nodes.size > 1 || (test.body!.type === "BlockStatement" && test.body!.body.length > 1);
    const source: TestSource = {
      text: reading.text,
      line: lineAt(test.start),
      range: [test.start, test.end],
      role,
      calls,
      idle,
      unbraced,
      wrapsExercise,
      onlyAnswers: (!several && [...nodes.values()][0] === "answer") || undefined,
      types: markTypeChecks(test, text, this.#verifiers, this.#edit),
      destructures: destructures(test),
    };
    const id = this.#spec.tests.push(source) - 1;
    this.#edit.appendRight(test.start, `$m_test(${id},`).prependLeft(test.end, ")");
    if (this.#operands && role !== "benchmark")
      captureOperands(test, reading, this.#edit, this.#spec.operands, several ? { nodes, lineAt } : undefined);
  }
}

function isMethod(parent: Node | undefined): boolean {
  return (
    parent?.type === "MethodDefinition" || (parent?.type === "Property" && (parent.method || parent.kind !== "init"))
  );
}
