import { expect, test } from "bun:test";
import { compare } from "../../src/run/worker/value/equal.ts";

class Sealed {
  #state;
  constructor(state) {
    this.#state = state;
  }
  get state() {
    return this.#state;
  }
}

function ring(value) {
  const node = { value };
  node.next = node;
  return node;
}

test.each([
  ["NaN", NaN, NaN, "equal"],
  ["a missing key and undefined", {}, { a: undefined }, "different"],
  ["an array and an object", [], {}, "different"],
  ["cycles", ring(1), ring(1), "equal"],
  ["cycles that differ", ring(1), ring(2), "different"],
  ["sets in another order", new Set([{ a: 1 }, 2]), new Set([2, { a: 1 }]), "equal"],
  ["maps", new Map([[1, [1]]]), new Map([[1, [2]]]), "different"],
  ["dates", new Date(0), new Date(1), "different"],
  ["patterns", /a/g, /a/i, "different"],
  ["errors", new Error("a"), new Error("b"), "different"],
  ["bytes", Uint8Array.of(1), Uint8Array.of(1), "equal"],
  ["buffers", Uint8Array.of(1).buffer, Uint8Array.of(2).buffer, "different"],
  ["addresses", new URL("https://example.com/a"), new URL("https://example.com/b"), "different"],
  ["promises", Promise.resolve(1), Promise.resolve(2), "unknown"],
  ["private state out of reach", new Sealed(1), new Sealed(2), "unknown"],
])("%s", (_, a, b, verdict) => {
  expect(compare(a, b).verdict).toEqual(verdict);
  expect(compare(b, a).verdict).toEqual(verdict);
});
