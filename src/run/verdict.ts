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

export interface TestVerdict {
  outcome: Outcome;
  message?: string;
}

const badTest = (message: string): TestVerdict => ({ outcome: "bad-test", message });
const untestable = (message: string): TestVerdict => ({ outcome: "untestable", message });
const bug = (message: string): TestVerdict => ({ outcome: "bug", message });

type Judges = { [Event in Observation["event"]]: (seen: Observation & { event: Event }) => TestVerdict };

/** Every outcome is decided here. docs/findings.md describes them for users. */
const JUDGES: Judges = {
  answered: (seen) => faultOf(seen) ?? answerOf(seen),
  threw: ({ begun, thrown }) =>
    begun ? bug(`It threw ${thrown}`) : badTest(`Before the exercise, it threw ${thrown}`),
  "broke off": ({ phase, cause }) => {
    if (phase === Phase.setup) return badTest(`A setup ${cause}`);
    return bug(`${phase === Phase.import ? "Importing the code" : "It"} ${cause}`);
  },

  "did not wait for the clock": () =>
    badTest("It checks its result before time has moved. Write await before advanceAsync."),
  "misplaced a placeholder": ({ message }) => badTest(message),
  misused: ({ message }) => badTest(message),
  "lacks braces": ({ placeholder }) => badTest(`The braces are missing: write ({ ${placeholder} }) => ….`),
  "used a promise": ({ operand }) => {
    const inCallback = "an array method takes it for true. Await Promise.all(list.map(…)) first.";
    return badTest(`A promise is used as a value: ${operand ? `${operand}. Await it.` : inCallback}`);
  },
  "has a stale row": ({ opaque }) => {
    const why = opaque
      ? `holds an instance of ${opaque}, whose state is out of reach`
      : "was frozen or detached by a test";
    const fix = "Make the row a function that builds it, and call that in the test.";
    return badTest(`Its row ${why}, so it cannot be fresh for each implementation. ${fix}`);
  },
  "clean-up threw": ({ thrown }) => badTest(`A setup's clean-up threw ${thrown}`),

  "is unimplemented": () => untestable("The feature is not implemented."),
  "cannot reach": ({ feature, thrown }) => untestable(`${feature} cannot be reached: ${thrown}`),
  "is no function": ({ feature }) => untestable(`${feature} is not a function at run time.`),
  "has the wrong receiver": ({ feature, receiver }) =>
    untestable(`The receiver is ${receiver}, which has no ${feature}.`),
  "follows nothing": () => untestable("No completed exercise comes before this follow-up."),
  "follows a throw": () => untestable("The exercise threw, so there is no RETURN."),
  "was skipped": () => untestable("Skipped with Ctrl+C."),

  "dropped an answer": ({ line, explanation = "A comparison is false." }) =>
    bug(`${explanation.replace(/\.$/, "")}. That answer, on line ${line}, is dropped.`),
  "is refuted": ({ printed, explanation = "This is false." }) =>
    bug(printed === "false" ? explanation : `verify needs true, and was given ${printed}.`),
  "caught an assertion": ({ thrown }) => {
    const fix = "If it is meant to fail, put it in raises(() => …).";
    return bug(`An assertion failed, and something caught its error: ${thrown}\n${fix}`);
  },
  "states otherwise": ({ message }) => bug(message),
  "tried to exit": ({ call }) => bug(`It called ${call}.`),
  "left an error": ({ how, thrown }) =>
    bug(`It left ${how === "rejection" ? "a rejection unhandled" : "an error uncaught"}: ${thrown}`),
  "was lost": () => bug("Its result was lost with its thread."),
};

const FAILED_CHECKS = new Set<Observation["event"]>(["answered", "is refuted", "threw"]);

/** `isPending` says that a promise of the feature has not settled. A test may mean that, so it only adds a question. */
export function verdictOf(seen: Observation, isPending = false): TestVerdict {
  const verdict = (JUDGES[seen.event] as (seen: Observation) => TestVerdict)(seen);
  if (!isPending || verdict.outcome !== "bug" || !FAILED_CHECKS.has(seen.event)) return verdict;
  return bug(`${verdict.message}\nThe feature's promise had not settled yet. Does the test lack an await?`);
}

/** What is wrong with the way that a test is written, whatever it answered. */
function faultOf({ feature, role, byName, exercised, missedPromise, unawaited }: Answered): TestVerdict | undefined {
  if (role === "benchmark" && feature !== undefined) return badTest("A benchmark has to return BM(…).");
  if (!exercised && feature !== undefined) {
    const fix = " It calls that by name: take ({ UT }) and call UT, which stands for each implementation in turn.";
    const onReceiver = " It calls that by name: take ({ on }) and call on(receiver).UT.";
    const hint = feature.includes("#") ? onReceiver : fix;
    return badTest(`It never exercises ${feature}.${byName ? hint : ""}`);
  }
  if (missedPromise)
    return badTest("The exercise gave a promise and the test did not. Make the test async, and await it.");
  return unawaited ? badTest("It does not await the answer of raises, throws or succeeds.") : undefined;
}

function answerOf({ answer, printed, explanation }: Answered): TestVerdict {
  if (answer === "true") return { outcome: "success" };
  if (answer === "truthy")
    return badTest(`It answered ${printed}, which is not true or false. Compare the result with something.`);
  return bug(explanation ?? `The test answered ${printed}.${printed === "undefined" ? " Does it lack a return?" : ""}`);
}

export function overrun(milliseconds: number): string {
  return `ran past the timeout of ${milliseconds} ms.`;
}
