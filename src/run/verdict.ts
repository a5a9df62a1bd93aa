import type { Outcome } from "../model/report.ts";
import type { Role } from "../model/spec.ts";

/** What kind of the user's code is running. */
export const Phase = { import: 0, setup: 1, test: 2 } as const;
export type Phase = (typeof Phase)[keyof typeof Phase];

/** A test that has come to its end, and how it had used its placeholders by then. */
export interface Answered {
  event: "answered";
  /** The name of its feature, or undefined in a section. */
  feature: string | undefined;
  role: Role;
  /** Whether its text calls the feature by its name. */
  byName: boolean;
  /** Whether it exercised the feature, or as a follow-up read an earlier exercise. */
  exercised: boolean;
  /** Whether the exercise gave a promise and the test did not. */
  missedPromise: boolean;
  /** Whether a predicate's promise was left alone. */
  unawaited: boolean;
  answer: "true" | "truthy" | "falsy";
  /** The answer as text. */
  printed: string;
  /** Why its last predicate was false. */
  explanation: string | undefined;
}

/** What was seen of a trial. The first that is no success decides it. Values are given as text. */
export type Observation =
  | Answered
  /** `begun` says that the exercise had started. */
  | { event: "threw"; begun: boolean; thrown: string }
  /** `cause` completes a sentence: "ran past the timeout of 5 ms." */
  | { event: "broke off"; phase: Phase; cause: string }
  | { event: "clean-up threw"; thrown: string }
  | { event: "left an error"; how: "rejection" | "exception"; thrown: string }
  | { event: "tried to exit"; call: string }
  | { event: "dropped an answer"; line: number; explanation: string | undefined }
  /** A verification statement got something other than `true`. */
  | { event: "is refuted"; printed: string; explanation: string | undefined }
  | { event: "lacks braces"; placeholder: string }
  | { event: "used a promise"; operand: string | undefined }
  | { event: "has a stale row"; opaque: string | undefined }
  /** A placeholder, a predicate or a setup was used in a way that it refuses. */
  | { event: "misused" | "misplaced a placeholder"; message: string }
  /** An assertion failed, and its error did not end the test. */
  | { event: "caught an assertion"; thrown: string }
  | { event: "did not wait for the clock" }
  /** An example says something that is not so. */
  | { event: "states otherwise"; message: string }
  | { event: "has the wrong receiver"; feature: string; receiver: string }
  | { event: "cannot reach"; feature: string; thrown: string }
  | { event: "is no function"; feature: string }
  | { event: "is unimplemented" | "follows nothing" | "follows a throw" | "was skipped" | "was lost" };

export interface Verdict {
  outcome: Outcome;
  message?: string;
}

const badTest = (message: string): Verdict => ({ outcome: "bad-test", message });
const untestable = (message: string): Verdict => ({ outcome: "untestable", message });
const bug = (message: string): Verdict => ({ outcome: "bug", message });

/** Every outcome is decided here, in the order of the table in docs/spec.md. */
export function verdictOf(seen: Observation): Verdict {
  switch (seen.event) {
    case "answered":
      return faultOf(seen) ?? answerOf(seen);
    case "threw":
      return seen.begun ? bug(`It threw ${seen.thrown}`) : badTest(`Before the exercise, it threw ${seen.thrown}`);
    case "broke off":
      if (seen.phase === Phase.setup) return badTest(`A setup ${seen.cause}`);
      return bug(`${seen.phase === Phase.import ? "Importing the code" : "It"} ${seen.cause}`);

    case "did not wait for the clock":
      return badTest("It checks its result before time has moved. Write await before advanceAsync.");
    case "misplaced a placeholder":
    case "misused":
      return badTest(seen.message);
    case "lacks braces":
      return badTest(`The braces are missing: write ({ ${seen.placeholder} }) => ….`);
    case "used a promise":
      return badTest(
        `A promise is used as a value: ${seen.operand ? `${seen.operand}. Await it.` : "an array method takes it for true. Await Promise.all(list.map(…)) first."}`,
      );
    case "has a stale row": {
      const why = seen.opaque
        ? `holds an instance of ${seen.opaque}, whose state is out of reach`
        : "was frozen or detached by a test";
      return badTest(
        `Its row ${why}, so it cannot be fresh for each implementation. Make the row a function that builds it, and call that in the test.`,
      );
    }
    case "clean-up threw":
      return badTest(`A setup's clean-up threw ${seen.thrown}`);

    case "is unimplemented":
      return untestable("The feature is not implemented.");
    case "cannot reach":
      return untestable(`${seen.feature} cannot be reached: ${seen.thrown}`);
    case "is no function":
      return untestable(`${seen.feature} is not a function at run time.`);
    case "has the wrong receiver":
      return untestable(`The receiver is ${seen.receiver}, which has no ${seen.feature}.`);
    case "follows nothing":
      return untestable("No completed exercise comes before this follow-up.");
    case "follows a throw":
      return untestable("The exercise threw, so there is no RETURN.");
    case "was skipped":
      return untestable("Skipped with Ctrl+C.");

    case "dropped an answer": {
      const why = seen.explanation ?? "A comparison is false.";
      return bug(`${why}${why.endsWith(".") ? "" : "."} That answer, on line ${seen.line}, is dropped.`);
    }
    case "is refuted":
      return bug(
        seen.printed === "false"
          ? (seen.explanation ?? "This is false.")
          : `verify needs true, and was given ${seen.printed}.`,
      );
    case "caught an assertion":
      return bug(
        `An assertion failed, and something caught its error: ${seen.thrown}\nIf it is meant to fail, put it in raises(() => …).`,
      );
    case "states otherwise":
      return bug(seen.message);
    case "tried to exit":
      return bug(`It called ${seen.call}.`);
    case "left an error":
      return bug(`It left ${seen.how === "rejection" ? "a rejection unhandled" : "an error uncaught"}: ${seen.thrown}`);
    case "was lost":
      return bug("Its result was lost with its thread.");
  }
}

/** What is wrong with the way that a test is written, whatever it answered. */
function faultOf({ feature, role, byName, exercised, missedPromise, unawaited }: Answered): Verdict | undefined {
  if (role === "benchmark" && feature !== undefined) return badTest("A benchmark has to return BM(…).");
  if (!exercised && feature !== undefined) {
    const fix = " It calls that by name: take ({ UT }) and call UT, which stands for each implementation in turn.";
    const onReceiver = " It calls that by name: take ({ on }) and call on(receiver).UT.";
    return badTest(`It never exercises ${feature}.${byName ? (feature.includes("#") ? onReceiver : fix) : ""}`);
  }
  if (missedPromise)
    return badTest("The exercise gave a promise and the test did not. Make the test async, and await it.");
  return unawaited ? badTest("It does not await the answer of raises, throws or succeeds.") : undefined;
}

function answerOf({ answer, printed, explanation }: Answered): Verdict {
  if (answer === "true") return { outcome: "success" };
  if (answer === "truthy")
    return badTest(`It answered ${printed}, which is not true or false. Compare the result with something.`);
  return bug(explanation ?? `The test answered ${printed}.${printed === "undefined" ? " Does it lack a return?" : ""}`);
}

export function overrun(milliseconds: number): string {
  return `ran past the timeout of ${milliseconds} ms.`;
}
