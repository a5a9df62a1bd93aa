import { SWITCH } from "../../model/mutation.ts";

/** The environment variable that holds an `Order`, as JSON. */
export const ORDER_VARIABLE = "MANAGER_MUTANT";

/** What the switches do in the project's own runner. */
export interface Order {
  /** The mutant that is on. Without one, each mutant that a test file reaches is written to `log`. */
  mutant?: number;
  limit?: number;
  /** A file of lines: `reached MUTANT FILE`, `steps COUNT` and `overran`. */
  log: string;
}

/** It is written for any runner and compiler, in ES5. Vitest, Jest, Bun and Node each tell the test file in their way. */
const PRELUDE = `
function ${SWITCH.value}(value) { return value; }
function ${SWITCH.isOn}(mutant) {
  var all = globalThis, process = all.process;
  var state = all.$m_state;
  if (!state) {
    state = { order: JSON.parse(process.env.${ORDER_VARIABLE} || "{}"), steps: 0, seen: {} };
    Object.defineProperty(all, "$m_state", { value: state });
  }
  var order = state.order;
  function log(line) {
    var fs = process.getBuiltinModule ? process.getBuiltinModule("fs") : require("fs");
    fs.appendFileSync(order.log, line + "\\n");
  }
  state.steps++;
  if (state.steps > order.limit) {
    if (state.steps === order.limit + 1) log("overran");
    throw new RangeError("The mutant does not end.");
  }
  if (order.mutant !== undefined || !order.log) return mutant === order.mutant;
  if ((state.steps & (state.steps - 1)) === 0) log("steps " + state.steps);
  var jest = all[Symbol.for("$$jest-matchers-object")];
  var file = all.__vitest_worker__ ? all.__vitest_worker__.filepath
    : (jest && jest.state.testPath) || (all.Bun ? all.Bun.main : process.argv[1]);
  var line = "reached " + mutant + " " + file;
  if (!state.seen[line]) log(line);
  state.seen[line] = true;
  return false;
}
`;

/** A file with switches, as the project's own tools can run it. Functions are hoisted, so they can come last. */
export function withPrelude(code: string): string {
  const [, hashbang = "", rest = ""] = /^(#!.*\n)?([^]*)$/.exec(code)!;
  return `${hashbang}/* eslint-disable */ // @ts-nocheck\n${rest}\n${PRELUDE}`;
}
