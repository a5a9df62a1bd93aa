import { expect, test } from "bun:test";
import { overrun, Phase, verdictOf } from "../../src/run/verdict.ts";

const answered = (changes) => ({
  event: "answered",
  feature: "f",
  role: "exercise",
  byName: false,
  exercised: true,
  missedPromise: false,
  unawaited: false,
  answer: "true",
  printed: "true",
  explanation: undefined,
  ...changes,
});

test.each([
  ["bad-test", "never exercises f", answered({ exercised: false })],
  ["bad-test", "never exercises f", answered({ exercised: false, answer: "falsy" })],
  ["bad-test", "Before the exercise", { event: "threw", begun: false, thrown: "E" }],
  ["bad-test", "It answered 1", answered({ answer: "truthy", printed: "1" })],
  ["bad-test", "gave a promise", answered({ missedPromise: true })],
  ["bad-test", "used as a value: f(1)", { event: "used a promise", operand: "f(1)" }],
  ["bad-test", "does not await", answered({ unawaited: true })],
  ["bad-test", "does not await", answered({ feature: undefined, unawaited: true })],
  ["bad-test", "instance of Socket", { event: "has a stale row", opaque: "Socket" }],
  ["bad-test", "frozen", { event: "has a stale row" }],
  ["bad-test", "Wrong.", { event: "misused", message: "Wrong." }],
  ["bad-test", "A setup threw", { event: "broke off", phase: Phase.setup, cause: "threw E" }],
  ["bad-test", "clean-up threw E", { event: "clean-up threw", thrown: "E" }],
  ["bad-test", "return BM", answered({ role: "benchmark" })],
  ["bad-test", "by name", answered({ exercised: false, byName: true })],
  ["bad-test", "({ on })", { event: "lacks braces", placeholder: "on" }],
  ["bad-test", "call UT,", answered({ exercised: false, byName: true })],
  ["bad-test", "on(receiver).UT", answered({ feature: "A#f", exercised: false, byName: true })],
  ["bad-test", "Promise.all", { event: "used a promise" }],
  ["bad-test", "await before advanceAsync", { event: "did not wait for the clock" }],
  ["bad-test", "Here.", { event: "misplaced a placeholder", message: "Here." }],
  ["bug", "caught its error: E", { event: "caught an assertion", thrown: "E" }],
  ["bug", "This is false.", { event: "is refuted", printed: "false" }],
  ["bug", "They differ.", { event: "is refuted", printed: "false", explanation: "They differ." }],
  ["bug", "1.5 is not 2. That answer", { event: "dropped an answer", line: 3, explanation: "1.5 is not 2." }],
  ["bug", "timeout of 5 ms", { event: "broke off", phase: Phase.test, cause: overrun(5) }],
  ["bug", "needs true", { event: "is refuted", printed: "1" }],
  ["untestable", "not implemented", { event: "is unimplemented" }],
  ["untestable", "cannot be reached", { event: "cannot reach", feature: "f", thrown: "E" }],
  ["untestable", "not a function", { event: "is no function", feature: "f" }],
  ["untestable", "The receiver is null", { event: "has the wrong receiver", feature: "f", receiver: "null" }],
  ["untestable", "No completed exercise", { event: "follows nothing" }],
  ["untestable", "no RETURN", { event: "follows a throw" }],
  ["untestable", "Ctrl+C", { event: "was skipped" }],
  ["bug", "It threw E", { event: "threw", begun: true, thrown: "E" }],
  ["bug", "answered false", answered({ answer: "falsy", printed: "false" })],
  ["bug", "lack a return", answered({ answer: "falsy", printed: "undefined" })],
  ["bug", "They differ.", answered({ answer: "falsy", explanation: "They differ." })],
  ["bug", "on line 3, is dropped", { event: "dropped an answer", line: 3 }],
  ["bug", "It ran past", { event: "broke off", phase: Phase.test, cause: "ran past" }],
  ["bug", "Importing the code threw", { event: "broke off", phase: Phase.import, cause: "threw E" }],
  ["bug", "process.exit(1)", { event: "tried to exit", call: "process.exit(1)" }],
  ["bug", "rejection unhandled", { event: "left an error", how: "rejection", thrown: "E" }],
  ["bug", "error uncaught", { event: "left an error", how: "exception", thrown: "E" }],
  ["bug", "stated: 5", { event: "states otherwise", message: "stated: 5" }],
  ["bug", "lost", { event: "was lost" }],
])("%s: %s", (outcome, said, seen) => {
  expect(verdictOf(seen)).toEqual({ outcome, message: expect.stringContaining(said) });
});

test.each([
  ["an exercise", {}],
  ["one with a false predicate that was negated", { explanation: "They differ." }],
  ["a test in a section that mentions BM", { feature: undefined, role: "benchmark" }],
  ["a test in a section", { feature: undefined, exercised: false }],
])("success: %s that answers true", (_, changes) => {
  expect(verdictOf(answered(changes))).toEqual({ outcome: "success" });
});

test("a hint is given only where it fits", () => {
  expect(verdictOf(answered({ exercised: false })).message).toBe("It never exercises f.");
  expect(verdictOf(answered({ answer: "falsy", printed: "0" })).message).toBe("The test answered 0.");
});
