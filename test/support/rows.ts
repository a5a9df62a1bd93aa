import { describe, expect, test } from "bun:test";
import { once } from "./once.ts";
import { Project } from "./project.ts";

const API = "spec, manage, setup, each, eq, raises, verify, near, like, snapshot, spy, clock, forAll, agree";

/**
 * Runs one spec with many tests, and checks the outcome of each. `rows` lists, by outcome, either the body of an async
 * test of `echo`, or a feature's label and an item. A row may end with a pattern for its message.
 */
export function describeRows(title, { top = "", lib, files = {}, args = [] }, rows) {
  describe(title, () => {
    const all = Object.entries(rows).flatMap(([outcome, list]) =>
      list.map((row) => {
        const parts = [row].flat();
        const message = parts.at(-1) instanceof RegExp ? parts.pop() : undefined;
        const [label, item] = parts.length === 2 ? parts : [".echo", `async ({ UT }) => { ${parts[0]} }`];
        return { outcome, label, item, message };
      }),
    );
    const calls = all.map(({ label, item }, at) => `spec(lib, "${label}", "? ${at}", ${item});`);
    const reported = once(() =>
      new Project({
        "lib.ts": `export const echo = (value: any): any => value;\n${lib ?? ""}`,
        "spec.ts": `import { ${API} } from "manager"; import * as lib from "./lib.ts"; manage("./lib.ts");\n${top}\n${calls.join("\n")}`,
        ...files,
      })
        .linkPackages()
        .report("check", ...args),
    );
    all.forEach(({ outcome, item, message }, at) =>
      test(`${outcome}: ${item}`, async () => {
        const results = (await reported()).features.flatMap(({ tests }) => tests);
        const result = results.find(({ headers }) => headers[0] === String(at));
        expect(`${result.outcome}: ${result.message}`).toStartWith(outcome);
        if (message) expect(result.message).toMatch(message);
        expect(JSON.stringify(result)).not.toMatch(/\$[mc]_/);
      }),
    );
  });
}
