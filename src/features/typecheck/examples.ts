import { dirname, join } from "node:path";
import {
  type Found,
  joinFound,
  type Outline,
  type OutlineExample,
  type OutlineFinding,
} from "../../outline/outline.ts";
import { messageOf } from "../../base/error.ts";
import type { Settings } from "../../model/settings.ts";
import type { Checked, TypeFault } from "./check.ts";
import { typecheckTests } from "./tests.ts";

/** Examples leave things unused and untyped, as they are for reading. */
const LENIENT = {
  noUnusedLocals: false,
  noUnusedParameters: false,
  noImplicitAny: false,
  allowUnreachableCode: true,
  verbatimModuleSyntax: false,
  erasableSyntaxOnly: false,
  useUnknownInCatchVariables: false,
  noUncheckedSideEffectImports: false,
};
/** The compiler's codes for a name that it cannot find, and for a module. */
const NO_NAME = new Set([2304, 2503, 2552, 2580, 2581, 2582, 2583, 2584, 2591, 2592, 2593, 2867, 2868, 2693, 18004]);
const NO_MODULE = new Set([2307, 2792, 2875, 2882, 7016, 7026, 2686]);

/** With `--typecheck`, returns what the compiler finds in the tests and the examples. */
export async function typecheck(outline: Outline, settings: Settings): Promise<Found> {
  return joinFound(...(await Promise.all([typecheckTests(outline, settings), typecheckExamples(outline, settings)])));
}

async function typecheckExamples(outline: Outline, settings: Settings): Promise<Found> {
  const { program } = outline;
  const examples = settings.typecheck
    ? outline.examples.filter(
        ({ typed, blocks }) => typed && !/^(?:[cm]?jsx?|javascript|node)$/.test(blocks[0]!.language),
      )
    : [];
  if (examples.length === 0) return joinFound();
  const files = examples.map(({ location, typed }, at): Checked => {
    const path = join(dirname(location.file), `example-${at}.manager.${typed!.jsx ? "tsx" : "ts"}`);
    return {
      path,
      text: typed!.code,
      tsconfig: program.resolver.specifiers.tsconfigFor(program.entryFiles[0]?.path ?? location.file)[0],
    };
  });
  try {
    // Loaded on demand: only --typecheck needs the compiler's client here.
    const checks = await (await import("./check.ts")).typeErrors(files, LENIENT, settings.cache);
    const reasons = Map.groupBy(
      checks.flatMap(({ unchecked }) => unchecked || []),
      String,
    );
    return {
      findings: examples.flatMap((example, at) => findingsIn(outline, example, checks[at]!.faults, settings)),
      notes: [],
      unchecked: [...reasons].map(([reason, { length }]) => ({
        reason: `The types in some examples may not be checked: ${reason}`,
        count: length,
      })),
    };
  } catch (error) {
    const { entry, location } = examples[0]!;
    const message = `No example is type-checked, as the compiler failed: ${messageOf(error)}`;
    const findings = [outline.finding(entry, { rule: "examples-not-type-checked", message, location })];
    return { findings, notes: [], unchecked: [{ reason: message, count: examples.length }] };
  }
}

function findingsIn(
  outline: Outline,
  example: OutlineExample,
  faults: TypeFault[],
  { doctests }: Settings,
): OutlineFinding[] {
  const { entry, location, typed, unrun, module } = example;
  // Running an example reports the names that it lacks, and a wrong import.
  const isRun = doctests && !unrun;
  const lines = typed!.code.split("\n");
  const isReportedElsewhere = ({ code, text }: TypeFault): boolean => {
    if (!NO_NAME.has(code)) return NO_MODULE.has(code);
    return isRun || !!unrun || !module?.unknown.some(({ name }) => name === text);
  };
  const isMeantToThrow = ({ line }: TypeFault): boolean => {
    const code = lines[line - 1]!.replace(/;?\s*\/\/.*|;\s*$/, "").trim();
    return typed!.throwing.some((subject) => subject.includes(code));
  };
  return faults.flatMap((fault) => {
    // The imports were moved to the first line. Other lines before the example belong to earlier blocks.
    const isInImport = fault.line === 1 && location.line > 1;
    const isOwn = isInImport ? !isRun : fault.line >= location.line;
    if (!isOwn || isReportedElsewhere(fault) || isMeantToThrow(fault)) return [];
    return outline.finding(entry, {
      rule: "example-type-error",
      about: fault.message,
      message: `Type error in an example: ${fault.message}`,
      location: { file: location.file, line: isInImport ? location.line : fault.line },
    });
  });
}
