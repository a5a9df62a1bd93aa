import type { Subject } from "../../../model/plan.ts";
import { isObject } from "../value/privates.ts";
import type { LiveTest } from "../load/describe.ts";
import { thrownText } from "../load/failure.ts";
import type { TrialPlaceholders } from "./placeholders.ts";
import type { Trial } from "./trial.ts";

/** How a stretch of the user's code has ended. It is undefined if it had to be cut off. */
export type TestEnding = { value: unknown; promised: boolean } | { thrown: unknown } | undefined;

/** The names that other runners provide without an import. */
const MISSING_GLOBAL = /^ReferenceError: (expect|expectTypeOf|jest|vi) is not defined/;

/** Why a test cannot do what its author meant, whatever the feature does. */
export function misuseOf({ test, row, source }: LiveTest): string | undefined {
  if (source.wrapsExercise)
    return "BM takes the feature's arguments, and not a function that calls it. Write BM(…) as you would write UT(…).";
  if (row.length === 0 || test.length <= 2) return undefined;
  return "each gives a row as one argument, so the further parameters are undefined. Write ({ UT }, [first, second]) => ….";
}

/** Tells a trial how its test has ended. */
export function observeEnding(
  trial: Trial,
  ending: NonNullable<TestEnding>,
  { source }: LiveTest,
  watch: TrialPlaceholders,
  subject: Subject,
): void {
  const feature = subject.kind === "section" ? undefined : subject.name;
  if (source.unbraced && !watch.own) return trial.observe({ event: "lacks braces", placeholder: source.unbraced });
  if ("thrown" in ending) {
    const thrown = thrownText(ending.thrown);
    const missing = MISSING_GLOBAL.exec(thrown)?.[1];
    if (missing && !trial.forCompiler)
      trial.observe({ event: "misused", message: `${missing} is no global here. Import it from "bun:test".` });
    trial.observe({ event: "threw", begun: !!watch.own || watch.followed || feature === undefined, thrown }, ending);
    if (!trial.forCompiler) return;
  }
  const { role, idle, types, onlyAnswers } = source;
  const exercised = !idle && (!!watch.own || (watch.followed && role === "follow-up"));
  const name = !exercised && feature?.split(/[.#]/).at(-1);
  trial.answered("value" in ending ? answerIn(ending.value, trial) : undefined, {
    feature,
    role,
    exercised,
    byName: !!name && new RegExp(`(?<![\\w$])${RegExp.escape(name)}[(<]`).test(source.text),
    missedPromise: watch.gavePromise && "promised" in ending && !ending.promised,
    checksTypes: !!types,
    onlyAnswers: !!onlyAnswers,
  });
}

/** An assertion that a test returns stands for no answer. */
function answerIn(value: unknown, trial: Trial): unknown {
  if (!isObject(value)) return value;
  try {
    // Loaded on demand: few tests return an object.
    return (require("../assertions/watch.ts") as typeof import("../assertions/watch.ts")).ended(value, trial);
  } catch {
    return value; // The assertion is not complete, which has settled the trial; or the value is a revoked proxy.
  }
}
