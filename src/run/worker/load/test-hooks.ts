import type { Location } from "../../../api.d.ts";
import { currentSession } from "../spec/session.ts";
import type { AssertionKind, AssertionWatcher } from "../assertions/watcher.ts";
import type { Operand } from "../instrument/tests/operands.ts";
import type { TestSource } from "../instrument/tests/test-source.ts";
import type { SpecSource } from "../instrument/tests/tests.ts";

/**
 * What a dropped value is. "answer" is a comparison's result, and "given" is the answer of a callback of the feature.
 * For a call, it is the number of predicates that had answered before it.
 */
export type DropMark = "answer" | "given" | number;

/** The running test, which the edits in test code report to. */
export interface TestWatcher extends AssertionWatcher {
  /** How many predicates have answered. */
  readonly answers: number;
  see(id: number, operand: Operand, value: unknown): void;
  drop(value: unknown, mark: DropMark, location: Location): void;
  /** An array method takes a callback's result for an answer. */
  asked(answer: unknown): void;
}

export interface TestFile {
  file: string;
  source: SpecSource;
  watcher(): TestWatcher | undefined;
  onTest(test: Function, source: TestSource): void;
  onSetup(make: Function, text: string): void;
}

/** Loaded on demand: many specs use no assertion library. */
function assertions(): typeof import("../assertions/watch.ts") {
  return require("../assertions/watch.ts");
}

/** The functions that the edits in a spec or a test helper call, as `$m_see` and so on. */
export function testHooks({ file, source, watcher, onTest, onSetup }: TestFile): object {
  const session = currentSession();
  const mark = (): number => watcher()?.answers ?? 0;
  const drop = (line: number, how: DropMark, value: unknown): unknown => {
    watcher()?.drop(value, how, { file, line });
    return value;
  };
  return {
    mark,
    drop,
    dropEach: (line: number, callback: unknown): unknown => around(callback, (call) => drop(line, mark(), call())),
    at(line: number, last: unknown): unknown {
      session.site = { file, line };
      return last;
    },
    here(line: number, callee: Function): Function {
      return (...args: unknown[]): unknown => {
        session.site = { file, line };
        return callee(...args);
      };
    },
    test(id: number, test: Function): Function {
      onTest(test, source.tests[id]!);
      return test;
    },
    setup(id: number, make: Function): Function {
      onSetup(make, source.setups[id]!);
      return make;
    },
    see(id: number, value: unknown): unknown {
      watcher()?.see(id, source.operands[id]!, value);
      return value;
    },
    asked: (callback: unknown): unknown =>
      around(callback, (call, [item, , list]) => {
        const answer = call();
        if (Array.isArray(list)) watcher()?.asked(callback === Boolean ? item : answer);
        return answer;
      }),
    watch: (value: unknown, kind: AssertionKind, name: string): unknown =>
      assertions().watch(value, kind, name, watcher),
    ended: (value: unknown): unknown => assertions().ended(value, watcher()),
    retried: (callback: Function): Function => assertions().retried(callback, watcher),
  };
}

function around(callback: unknown, wrapper: (call: () => unknown, args: unknown[]) => unknown): unknown {
  if (typeof callback !== "function") return callback;
  return new Proxy(callback, { apply: (_, self, args) => wrapper(() => Reflect.apply(callback, self, args), args) });
}
