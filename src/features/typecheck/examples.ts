import { dirname, join } from "node:path";
import type { Outline } from "../../outline/outline.ts";
import { messageOf } from "../../base/error.ts";
import type { Checked } from "./check.ts";
import type { Settings } from "../../pipeline/settings.ts";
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

/** With `--typecheck`, reports what the compiler finds in the tests and the examples. */
export async function typecheck(outline: Outline, settings: Settings): Promise<void> {
  await Promise.all([typecheckTests(outline, settings), typecheckExamples(outline, settings)]);
}

async function typecheckExamples(outline: Outline, settings: Settings): Promise<void> {
  const { program } = outline;
  const examples = settings.typecheck
    ? outline.examples.filter(
        ({ typed, blocks }) => typed && !/^(?:[cm]?jsx?|javascript|node)$/.test(blocks[0]!.language),
      )
    : [];
  if (examples.length === 0) return;
  const files = examples.map(({ location, typed }, at): Checked => {
    const path = join(dirname(location.file), `example-${at}.manager.${typed!.jsx ? "tsx" : "ts"}`);
    return {
      path,
      text: typed!.code,
      tsconfig: program.resolver.specifiers.tsconfigFor(program.entryFiles[0]?.path ?? location.file)[0],
    };
  });
  try {
    // Lazy: only --typecheck needs the compiler's client here.
    const found = await (await import("./check.ts")).typeErrors(files, LENIENT, settings.cache);
    examples.forEach(({ entry, location, typed, unrun, module }, at) => {
      // Running it reports the names that it lacks, and a wrong import.
      const told = settings.doctests && !unrun;
      const lines = typed!.code.split("\n");
      const { faults, unchecked } = found[at]!;
      const note = `The types in some examples may not be checked: ${unchecked}`;
      if (unchecked && !outline.notes.includes(note)) outline.notes.push(note);
      for (const { code, line, message, text } of faults) {
        const known = NO_NAME.has(code)
          ? told || !!unrun || !module?.unknown.some(({ name }) => name === text)
          : NO_MODULE.has(code);
        const throws = typed!.throwing.some((subject) =>
          subject.includes(lines[line - 1]!.replace(/;?\s*\/\/.*|;\s*$/, "").trim()),
        );
        const imported = line === 1 && location.line > 1;
        if (known || throws || (imported ? told : line < location.line)) continue;
        outline.find("bad-doc", entry, `Type error in an example: ${message}`, {
          file: location.file,
          line: imported ? location.line : line,
        });
      }
    });
  } catch (error) {
    const { entry, location } = examples[0]!;
    outline.find("bad-doc", entry, `No example is type-checked, as the compiler failed: ${messageOf(error)}`, location);
  }
}
