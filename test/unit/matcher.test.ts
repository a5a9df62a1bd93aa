// What a comment states, against the true value.
import { expect, test } from "bun:test";
import { readStated } from "../../src/features/examples/claims/stated.ts";
import { Matcher } from "../../src/features/examples/worker/matches.ts";

function match(text, actual) {
  const { value, code } = readStated(text);
  return new Matcher(code.map((expression) => new Function(`return (${expression});`))).match(value, actual);
}

// Each row has the stated text, a value that it fits, and one that it does not.
test.each([
  ["3", 3, 4],
  ["-0.5", -0.5, 0.5],
  ["3.14...", Math.PI, 3.2],
  ["'a'", "a", "b"],
  ['"ab..."', "abc", "bc"],
  ["true", true, false],
  ["null", null, undefined],
  ["NaN", Number.NaN, 0],
  ["[1, 2]", [1, 2], [2, 1]],
  ["[1, ...]", [1, 2, 3], [2, 3]],
  ["{ a: 1 }", { a: 1 }, { a: 1, b: 2 }],
  ["{ a: 1, ... }", { a: 1, b: 2 }, { a: 2, b: 2 }],
  ["{ a: [{ b: 'c' }] }", { a: [{ b: "c" }] }, { a: [{ b: "d" }] }],
  ["Map(1) { 'a' => 1 }", new Map([["a", 1]]), new Map([["a", 2]])],
  ["Set(2) { 1, 2 }", new Set([1, 2]), new Set([1])],
  ["[Function: f]", function f() {}, 1],
  ["2020-01-02T03:04:05.000Z", new Date("2020-01-02T03:04:05Z"), new Date("2021-01-02T03:04:05Z")],
])("%s", (text, right, wrong) => {
  expect(match(text, right)).toBe("yes");
  expect(match(text, wrong)).toBe("no");
});

test("nothing is known of a value whose getter throws", () => {
  const actual = {
    get a() {
      throw new Error("no");
    },
  };
  expect(match("{ a: 1 }", actual)).toBe("unknown");
});
