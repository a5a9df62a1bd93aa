import type { Location } from "../../api.d.ts";
import type { SuiteCase } from "../../model/suite.ts";
import { ManagerError } from "../../base/error.ts";
import { parse, walk } from "../../syntax/parse.ts";
import { dottedPath } from "../../syntax/nodes.ts";
import { readText } from "../../base/text.ts";

const TEST_FUNCTIONS = new Set(["test", "it", "describe"]);

/** Finds `.only` in the files of some cases. Bun's report does not mention the tests that `.only` leaves out. */
export function focusedTests(cases: SuiteCase[]): Location[] {
  const found: Location[] = [];
  for (const file of new Set(cases.flatMap((one) => one.file ?? []))) {
    try {
      const text = readText(file);
      if (!text.includes(".only")) continue;
      const { program, lineAt } = parse(file, text);
      walk(program, (node) => {
        const path = node.type === "MemberExpression" ? dottedPath(node) : undefined;
        if (path?.at(-1) === "only" && TEST_FUNCTIONS.has(path[0]!)) found.push({ file, line: lineAt(node.start) });
      });
    } catch (error) {
      // Bun has reported a file that cannot be parsed.
      if (!(error instanceof ManagerError)) throw error;
    }
  }
  return found;
}
