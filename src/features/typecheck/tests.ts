import { dirname } from "node:path";
import type { Location } from "../../api.d.ts";
import { pointerTo, type Unchecked } from "../../model/report.ts";
import {
  type Entry,
  type Found,
  joinFound,
  type Outline,
  type OutlineFinding,
  type OutlineTest,
} from "../../outline/outline.ts";
import { failuresOf } from "../../output/explain.ts";
import { messageOf } from "../../base/error.ts";
import { findUp } from "../../base/paths.ts";
import { plural, readText } from "../../base/text.ts";
import type { Settings } from "../../model/settings.ts";
import type { FileCheck, TypeFault } from "./check.ts";

/** A test need not use all that it declares, and may end without an answer. */
const LENIENT = { noUnusedLocals: false, noUnusedParameters: false, noImplicitReturns: false };

/** `verify` narrows a count to one value, and the compiler does not see a callback change it. */
const NARROWED = /^This comparison .* types '(?:\d+|true|false|".*")' and '(?:\d+|true|false|".*")' have no overlap/;

/** A test, and the entry that it belongs to. */
interface Placed {
  entry: Entry;
  one: OutlineTest;
}

/** Makes a type error in a test a Bad test. It also says which checks of types were not made. */
export async function typecheckTests(outline: Outline, { typecheck, cache }: Settings): Promise<Found> {
  const { spec, program } = outline;
  const listed = new Set([...program.listed].map(({ path }) => path));
  const testCode = [...spec.specFiles, ...spec.helperFiles.filter((file) => !listed.has(file))];
  const files = typecheck ? testCode.filter((file) => /\.[cm]?tsx?$/.test(file)) : [];
  const tests = outline.described.flatMap((entry) =>
    entry.tests.filter(({ test }) => typecheck || test.types).map((one): Placed => ({ entry, one })),
  );
  const { length: count } = tests.filter(({ one }) => one.test.types && !files.includes(one.test.location.file));
  const unchecked: Unchecked[] = [];
  if (count > 0) {
    const reason = `The types in ${plural(count, "test")} were not checked. That takes --typecheck, and a spec in TypeScript.`;
    unchecked.push({ reason, count });
  } else if (typecheck && files.length === 0 && testCode.length > 0)
    unchecked.push({ reason: "--typecheck has checked no test, as the spec is not in TypeScript.", count: 1 });
  const gaps: Found = { findings: [], notes: [], unchecked };
  if (files.length === 0) return gaps;

  const byFile = Map.groupBy(tests, ({ one }) => one.test.location.file);
  try {
    const { specifiers } = program.resolver;
    // The resolver passes over a tsconfig.json that is broken, and the compiler can say what is wrong with it.
    const tsconfigOf = (path: string): string | undefined =>
      specifiers.tsconfigFor(path)[0] ?? specifiers.brokenTsconfig(findUp(dirname(path), "tsconfig.json"));
    const checked = files.map((path) => ({ path, text: readText(path), tsconfig: tsconfigOf(path) }));
    // Loaded on demand: only --typecheck needs the compiler's client here.
    const results = await (await import("./check.ts")).typeErrors(checked, LENIENT, cache);
    const found = checked.map((file, at) => foundIn(outline, file, results[at]!, byFile.get(file.path) ?? []));
    return joinFound(gaps, ...found);
  } catch (error) {
    const message = `No test is type-checked, as the compiler failed: ${messageOf(error)}`;
    return { ...gaps, findings: refuse(outline, message, { file: files[0]!, line: 1 }, tests.filter(checksTypes)) };
  }
}

function checksTypes({ one }: Placed): boolean {
  return !!one.test.types;
}

function foundIn(
  outline: Outline,
  { path, text }: { path: string; text: string },
  check: FileCheck,
  tests: Placed[],
): Found {
  if (check.unchecked) {
    const message = `The types in ${outline.relative(path)} were not checked: ${check.unchecked}`;
    const typed = tests.filter(checksTypes);
    if (typed.length > 0 || /\b(?:expectTypeOf|assertType)\b/.test(text))
      return { findings: refuse(outline, message, { file: path, line: 1 }, typed), notes: [] };
    return { findings: [], notes: [], unchecked: [{ reason: message, count: 1 }] };
  }
  for (const { one } of tests) one.typeChecked = true;
  const holds = ({ offset }: TypeFault, { test: { location, range } }: OutlineTest): boolean =>
    location.file === path && !!range && range[0] <= offset && offset < range[1];
  const skipped = outline.described.flatMap(({ unrun = [] }) => unrun);
  const lines = text.split("\n");
  const faults = check.faults.filter(({ message }) => !NARROWED.test(message));
  const findings = faults.flatMap((fault) => {
    const hit = tests.filter(({ one }) => holds(fault, one));
    const isLeftOut = hit.length === 0 && (outline.chosen || skipped.some((one) => holds(fault, one)));
    const { line, message } = fault;
    if (isLeftOut) return [];
    return refuse(outline, `Type error: ${message}`, { file: path, line }, hit, lines[line - 1]!.trim());
  });
  return { findings, notes: [] };
}

/** Makes some tests Bad tests. If there are none, the finding stands by itself. `code` is the line that is wrong. */
function refuse(
  outline: Outline,
  message: string,
  location: Location,
  tests: Placed[],
  code?: string,
): OutlineFinding[] {
  const fault = { rule: "test-type-error", message, location } as const;
  if (tests.length === 0) return [outline.finding(outline.entries[0]!, fault)];
  return tests.flatMap(({ entry, one }) => {
    const { shown } = one;
    if (shown.outcome !== "success") return [];
    Object.assign(shown, { outcome: "bad-test", message });
    if (code && shown.expression.includes("\n")) shown.failures = [{ ...failuresOf(shown)[0]!, expression: code }];
    return outline.finding(entry, { ...fault, result: pointerTo(entry.topic, shown) });
  });
}
