import type { Location } from "../api.d.ts";
import { pointerTo } from "../model/report.ts";
import type { Entry, Outline, OutlineTest } from "../reconcile/outline.ts";
import { failuresOf } from "../report/explain.ts";
import { messageOf } from "../source/error.ts";
import { plural, readText } from "../source/text.ts";
import type { Settings } from "./settings.ts";

/** A test need not use all that it declares, and may end without an answer. */
const LENIENT = { noUnusedLocals: false, noUnusedParameters: false, noImplicitReturns: false };

/** `verify` narrows a count to one value, and the compiler does not see a callback change it. */
const NARROWED = /^This comparison .* types '(?:\d+|true|false|".*")' and '(?:\d+|true|false|".*")' have no overlap/;

type Placed = OutlineTest & { entry: Entry };

/** Makes a type error in a test a Bad test. Without `--typecheck`, it says which checks of types were not made. */
export async function typecheckTests(outline: Outline, { typecheck, cache }: Settings): Promise<void> {
  const files = typecheck ? outline.spec.specFiles.filter((file) => /\.[cm]?tsx?$/.test(file)) : [];
  const placed = outline.described.flatMap((entry) =>
    [...entry.tests, ...(entry.unrun ?? [])]
      .filter(({ test }) => typecheck || test.types)
      .map((one): Placed => Object.assign({ entry }, one)),
  );
  const tests = placed.filter(({ shown }) => shown.outcome !== "skipped");
  const skipped = placed.filter(({ test }) => test.skipped !== undefined);
  const unchecked = tests.filter(({ test }) => test.types && !files.includes(test.location.file));
  for (const { test, shown } of unchecked)
    if (test.types === "only") Object.assign(shown, { outcome: "skipped", message: "It checks only types." });
  if (unchecked.length > 0)
    outline.notes.push(
      `The types in ${plural(unchecked.length, "test")} were not checked. That takes --typecheck, and a spec in TypeScript.`,
    );
  if (files.length === 0) return;

  const refuse = (message: string, location: Location, hit: Placed[], code?: string): void => {
    if (hit.length === 0) outline.find("bad-test", outline.entries[0]!, message, location);
    for (const { entry, shown } of hit.filter((one) => one.shown.outcome === "success")) {
      Object.assign(shown, { outcome: "bad-test", message });
      if (code && shown.expression.includes("\n")) shown.failures = [{ ...failuresOf(shown)[0]!, expression: code }];
      outline.find("bad-test", entry, message, location, { result: pointerTo(entry.topic, shown) });
    }
  };
  try {
    const { specifiers } = outline.program.resolver;
    const checked = files.map((path) => ({ path, text: readText(path), tsconfig: specifiers.tsconfigFor(path)[0] }));
    const found = await (await import("../types/check.ts")).typeErrors(checked, LENIENT, cache);
    files.forEach((file, at) => {
      const holds = (line: number, { test: { location, endLine = location.line } }: Placed): boolean =>
        location.file === file && location.line <= line && line <= endLine;
      const lines = checked[at]!.text.split("\n");
      for (const { line, message } of found[at]!.filter((fault) => !NARROWED.test(fault.message))) {
        const hit = tests.filter((one) => holds(line, one));
        const elsewhere = hit.length === 0 && (outline.chosen || skipped.some((one) => holds(line, one)));
        if (!elsewhere) refuse(`Type error: ${message}`, { file, line }, hit, lines[line - 1]!.trim());
      }
    });
  } catch (error) {
    const message = `No test is type-checked, as the compiler failed: ${messageOf(error)}`;
    refuse(
      message,
      { file: files[0]!, line: 1 },
      tests.filter(({ test }) => test.types),
    );
  }
}
