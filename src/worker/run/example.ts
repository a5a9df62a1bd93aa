import { dirname } from "node:path";
import type { Doctest } from "../../model/plan.ts";
import { eq } from "../../spec/predicates.ts";
import { runningTest } from "../../spec/session.ts";
import type { LiveTest } from "../load/describe.ts";
import type { Loader } from "../load/loader.ts";

const AsyncFunction = (async () => {}).constructor as FunctionConstructor;
const MISMATCH = Symbol("mismatch");

/** Makes a test of a code block. It is true if the block runs to its end and every `// =>` holds. */
export function liveDoctest({ code, file, line, scope }: Doctest, loader: Loader): LiveTest {
  const helpers = {
    import: (specifier: string): Promise<unknown> =>
      import(specifier === "manager" ? specifier : Bun.resolveSync(specifier, dirname(file))),
    check(text: string, actual: unknown, expected: unknown): unknown {
      if (eq(actual, expected)) return actual;
      runningTest()?.explain(`${text} is not what its comment says.`, { actual, expected });
      throw MISMATCH;
    },
  };
  async function test(): Promise<boolean> {
    let run: Function;
    try {
      const body = new Bun.Transpiler({ loader: "ts", deadCodeElimination: false }).transformSync(code);
      run = new AsyncFunction("$doctest", ...scope.map(([name]) => name), `"use strict"; {${body}\n}`);
    } catch {
      return runningTest()!.reject("The code block cannot be parsed. Mend it, or write `ignore` after its language.");
    }
    try {
      await run(helpers, ...scope.map(([, reach]) => loader.reach(reach)));
      return true;
    } catch (thrown) {
      if (thrown === MISMATCH) return false;
      throw thrown;
    }
  }
  return {
    test,
    source: { text: code, line, role: "exercise", calls: false, idle: false },
    row: [],
    setups: [],
    example: true,
  };
}
