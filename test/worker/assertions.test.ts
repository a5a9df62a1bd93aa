import { expect, test } from "bun:test";
import { Project } from "../support/project.ts";
import { describeRows } from "../support/rows.ts";

const lib = `import assert from "node:assert";
export const exists = async (key: string) => key === "a";
export async function checked(n: number) { if (n < 0) throw new RangeError("negative"); return n; }
export const parse = (text: string) => JSON.parse(text.padEnd(2, "}"));
export function quietly(callback: () => void) { try { callback(); } catch {} }
export function positive(n: number) { assert(n > 0); return n; }
export function load() { return 1; }
export const twice = () => load() * 2;
export class Point { x = 1; }`;
const HELPERS = `import assert from "node:assert";
const isEven = (n) => expect(n % 2).toBe(0);
async function waitFor(check) { for (;;) try { return check(); } catch { await Bun.sleep(1); } }`;

for (const from of ["bun:test", "vitest", "@jest/globals"])
  describeRows(
    `the expect of ${from}`,
    {
      lib,
      top: `import { expect } from "${from}"; import { isOdd } from "./helper.ts"; ${HELPERS}`,
      files: { "helper.ts": `import { expect } from "${from}"; export function isOdd(n) { expect(n % 2).toBe(1); }` },
    },
    {
      success: [
        [".checked", "({ UT }) => expect(UT(1)).resolves.toBe(1)"],
        [".checked", "({ UT }) => { return expect(UT(-1)).rejects.toThrow(RangeError); }"],
        [".checked", "async ({ UT }) => { expect(UT(1)).resolves.toBe(1); }"],
        [".checked", "async ({ UT }) => { expect(UT(1)).toBeInstanceOf(Promise); }"],
        [
          ".checked",
          "async ({ UT }) => { const p = UT(1); expect(p).toBe(p); expect(p).toEqual(expect.any(Promise)); }",
        ],
        [".echo", "({ UT }) => expect(UT(1)).toBe(1)"],
        "isEven(UT(2));",
        "isOdd(UT(1));",
        "const fn = spy(); UT(fn)(1); expect(fn).toHaveBeenCalledWith(1); expect(fn).toHaveBeenCalledTimes(1);",
        "const max = spy(Math, 'max'); UT(Math.max(1, 2)); expect(max).toHaveReturnedWith(2);",
        "expect.assertions(1); expect(UT(1)).toBe(1);",
        "expect.hasAssertions(); expect(UT({ a: 1 })).toEqual(expect.objectContaining({ a: expect.any(Number) }));",
        "expect.soft(UT(1)).toBe(1);",
        "let n = UT(0); await expect.poll(() => n++, { interval: 1 }).toBe(2);",
        "let n = UT(0); await waitFor(() => expect(n++).toBe(2));",
        "expect(() => isEven(UT(1))).toThrow();",
        "await expect((async () => isOdd(UT(2)))()).rejects.toThrow();",
        "return raises(() => isEven(UT(1)));",
        "expect.extend({ toBeOne: (n) => ({ pass: n === 1, message: () => 'no' }) }); expect(UT(1)).toBeOne();",
      ],
      bug: [
        [".checked", "({ UT }) => expect(UT(1)).resolves.toBe(2)"],
        [
          ".checked",
          "async ({ UT }) => { try { await expect(UT(1)).resolves.toBe(2); } catch {} return true; }",
          /caught/,
        ],
        ["try { expect(UT(1)).toBe(2); } catch {} return true;", /An assertion failed, and something caught/],
        "try { isOdd(UT(2)); } catch {} return true;",
        "expect(() => { try { isEven(UT(1)); } catch {} }).not.toThrow();",
        [".quietly", "({ UT }) => { UT(() => expect(1).toBe(2)); return true; }"],
        [".quietly", "({ UT }) => { setTimeout(() => UT(() => expect(1).toBe(2)), 1); UT(() => {}); return true; }"],
        "const fn = spy(); UT(fn)(1); expect(fn).toHaveBeenCalledWith(2);",
        ["expect.assertions(2); expect(UT(1)).toBe(1);", /expects 2 assertions, and 1 ran/],
        "expect.hasAssertions(); return UT(true);",
        "expect.soft(UT(1)).toBe(2); return true;",
        "await expect.poll(() => UT(1), { timeout: 2, interval: 1 }).toBe(2);",
      ],
      "bad-test": [
        [".exists", 'async ({ UT }) => { expect(UT("x")).toBeTruthy(); }', /given a promise/],
        [".exists", 'async ({ UT }) => { expect(UT("x")).not.toBe(false); }'],
        [".exists", 'async ({ UT }) => { expect(UT("x")).toBeDefined(); }'],
        [".echo", "({ UT }) => expect(UT(1))", /not complete/],
        "expect(1).toBe(1); [1].forEach((n) => expect(UT(n)).not);",
        ["expect(UT(1)).toMatchInlineSnapshot(`1`);", /Write snapshot\(value\)/],
      ],
    },
  );

describeRows(
  "Chai and node:assert",
  {
    lib,
    top: `import { expect, assert as chai } from "chai"; import * as whole from "chai"; import { strictEqual as same } from "node:assert"; ${HELPERS}`,
  },
  {
    success: [
      [".checked", "({ UT }) => assert.rejects(UT(-1))"],
      [".checked", "({ UT }) => { return assert.rejects(UT(-1), RangeError); }"],
      [".positive", "({ UT }) => { try { UT(-1); } catch (error) { return error instanceof assert.AssertionError; } }"],
      [".echo", "({ UT }) => expect(UT([1])).to.be.an('array').that.includes(1)"],
      "expect(UT(true)).to.be.true;",
      "expect(UT([1])).to.have.length.above(0).and.not.be.empty;",
      "whole.expect(UT(1)).to.equal(1);",
      "chai.isTrue(UT(true));",
      "assert.strict.equal(UT(1), 1);",
      "assert.throws(() => same(UT(1), 2), assert.AssertionError);",
      "const Made = spy(lib.Point); assert(new (UT(Made))() instanceof lib.Point);",
      "const load = spy(lib, 'load', () => 4); same(UT(lib.twice()), 8); same(load.calls.length, 1);",
      "same(UT(lib.twice()), 2);",
    ],
    bug: [
      [
        ".parse",
        '({ UT }) => { try { UT("{"); assert.fail("should throw"); } catch (e) { assert(e instanceof Error); } }',
        /should throw/,
      ],
      [".quietly", "({ UT }) => { UT(() => same(1, 2)); return true; }"],
      "try { expect(UT(1)).to.be.true; } catch {} return true;",
      "try { whole.assert.equal(UT(1), 2); } catch {} return true;",
      "try { require('node:assert').ok(UT(0)); } catch {} return true;",
    ],
    "bad-test": [
      [".exists", 'async ({ UT }) => { assert(UT("x")); }', /given a promise/],
      [".exists", 'async ({ UT }) => { assert.notEqual(false, UT("x")); }'],
      [".exists", 'async ({ UT }) => { expect(UT("x")).to.be.ok; }'],
      "same(UT(1), 1); assert.ok;",
      "same(UT(1), 1); expect(1).to.be;",
      ["const fn = spy(); UT(fn)(); expect(fn).to.have.been.called;", /fn\.calls/],
    ],
  },
);

describeRows(
  "a name of another runner",
  { top: 'import { expect as own } from "bun:test";' },
  {
    "bad-test": [
      ["expect(UT(1)).toBe(1);", /Import it from "bun:test"/],
      ["own(UT(1)).to.equal(1);", /import expect from "chai"/],
    ],
  },
);

const faked =
  "vi.useFakeTimers(); const fn = vi.fn(); setTimeout(fn, 5); vi.advanceTimersByTime(UT(5)); expect(fn).toHaveBeenCalled();";
describeRows(
  "Vitest's fake timers and spies end with the test",
  { top: 'import { expect, vi } from "vitest"; const box = { get: () => 1 };' },
  {
    success: [
      faked,
      `${faked} vi.spyOn(box, "get").mockReturnValue(2);`,
      "expect(UT(box.get())).toBe(1); await new Promise((done) => setTimeout(done));",
    ],
  },
);

test("Vitest 2 and 3, which need the state of their own worker, can be imported", async () => {
  const { status, stdout } = await new Project({
    "node_modules/vitest/index.js": `if (!globalThis.__vitest_worker__.config) throw new Error("no state");
      export { expect } from "bun:test";`,
    "spec.ts": 'import { spec } from "manager"; import { expect } from "vitest"; spec("=A", () => expect(1).toBe(1));',
  }).manager("check");
  expect(status).toBe(0);
  expect(stdout).toContain("1 passed");
});
