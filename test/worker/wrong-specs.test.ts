// Wrong specs are made from right ones, and none of them may pass.
import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { check, Project } from "../support/project.ts";

const CODE = `export const scale = (n) => n * Number(process.env.FACTOR ?? globalThis.factor ?? Math.factor ?? 2);
export async function load(n) { await 0; return scale(n); }`;

const CLAIMS = [
  (call, value) => `${call} === ${value}`,
  (call, value) => `eq([${call}], [${value}])`,
  (call, value) => `!(${call} !== ${value})`,
  (call, value) => `!(${call} < ${value}) && !(${call} > ${value})`,
  (call, value) => `${call} !== ${value + 1} && ${call} !== ${value - 1} && ${call} !== ${(value * 2) / 3}`,
];
const STATEMENTS = [
  (claim) => `${claim};`,
  (claim) => `[1].forEach(async () => ${claim});`,
  (claim) => `const unread = ${claim};`,
  (claim) => `for (const _ of [1]) if (true) ${claim};`,
  (claim) => `await Promise.resolve().then(async () => ${claim});`,
];
const STUBS = ['process.env.FACTOR = "3"', "globalThis.factor = 3", "Math.factor = 3"];

/** Each gives the body of a wrong test, and perhaps of one that comes before it. */
const MISTAKES = {
  "a changed value": ({ claim, call, value }) => [`return ${claim(call, value + 1)};`],
  "a dropped await": ({ claim, n, value }) => [`return ${claim(`UT(${n})`, value)};`],
  "a dropped return": ({ claim, call, value }) => [`${claim(call, value)};`],
  "a false statement": ({ claim, call, value, statement }) => [
    `${statement(claim(call, value + 1))} return ${claim(call, value)};`,
  ],
  "a stub left behind": ({ claim, call, n, stub }) => [
    `return ${claim(call, n * 3)};`,
    `${stub}; return ${claim(call, n * 3)};`,
  ],
};

const cases = () =>
  Array.fromAsync(
    fc.sample(
      fc.record({
        n: fc.integer({ min: 2, max: 99 }),
        claim: fc.constantFrom(...CLAIMS),
        statement: fc.constantFrom(...STATEMENTS),
        stub: fc.constantFrom(...STUBS),
      }),
      { seed: 20_261, numRuns: 100 },
    ),
  );

test.each(Object.entries(MISTAKES))("%s never passes", async (_, mistake) => {
  const bodies = (await cases()).flatMap((given) => {
    const parts = { ...given, call: `(await UT(${given.n}))`, value: given.n * 2 };
    const [wrong, before = `return ${parts.claim(parts.call, parts.value)};`] = mistake(parts);
    return [before, wrong];
  });
  const items = bodies.map((body) => `async ({ UT }) => { ${body} }`).join(",\n");
  const outcomes = (await check(`manage("./a.ts"); spec(".load", ${items});`, { "a.ts": CODE })).outcomes("load");
  expect(bodies.filter((body, at) => (outcomes[at] === "success") !== (at % 2 === 0))).toEqual([]);
});

const ASSERTIONS = [
  (actual, value) => `expect(${actual}).toBe(${value})`,
  (actual, value) => `expect(${actual}).not.toBe(${value + 1}); expect(${actual}).not.toBe(${value - 1})`,
  (actual, value) => `chai(${actual}).to.equal(${value})`,
  (actual, value) => `assert.equal(${actual}, ${value})`,
  (actual, value) => `assert(${actual} === ${value})`,
  (actual, value) => `snapshot(${actual}, \`${value}\`)`,
];
const HIDING = [
  (statement) => `try { ${statement} } catch {}`,
  (statement) => `await (async () => { ${statement} })().catch(() => {})`,
  (statement) => `await Promise.allSettled([1].map(async (_) => { ${statement} }))`,
  (statement) => `done: try { ${statement} } finally { break done; }`,
];
const FORMS = [
  (body) => `async ({ UT }) => { ${body} }`,
  (body) => `forAll([fc.nat()], async ({ UT }) => { ${body} })`,
  (body) =>
    `forAll([fc.array(fc.nat(), { maxLength: 2 })], async ({ UT }, list) => { for (const _ of list) { ${body} } })`,
];
const ASSERTING_MISTAKES = {
  "a changed value": ({ assertion, call, value }) => assertion(call, value + 1),
  "a dropped await": ({ assertion, n, value }) => assertion(`UT(${n})`, value),
  "a hidden failure": ({ assertion, call, value, hide }) =>
    `${hide(assertion(call, value + 1))}; ${assertion(call, value)}`,
};
const assertingCases = () =>
  fc.sample(
    fc.record({
      n: fc.integer({ min: 2, max: 99 }),
      assertion: fc.constantFrom(...ASSERTIONS),
      hide: fc.constantFrom(...HIDING),
      form: fc.constantFrom(...FORMS),
    }),
    { seed: 20_262, numRuns: 60 },
  );

test.each(Object.entries(ASSERTING_MISTAKES))(
  "in an assertion, a snapshot or a property test, %s never passes",
  async (_, mistake) => {
    const items = (await assertingCases()).flatMap((given) => {
      const parts = { ...given, call: `(await UT(${given.n}))`, value: given.n * 2 };
      return [parts.assertion(parts.call, parts.value), mistake(parts)].map(given.form);
    });
    const spec = `import { forAll, manage, snapshot, spec } from "manager"; import * as fc from "fast-check";
    import { expect } from "bun:test"; import { expect as chai } from "chai"; import assert from "node:assert";
    manage("./a.ts"); spec(".load", ${items.join(",\n")});`;
    const outcomes = (await new Project({ "spec.ts": spec, "a.ts": CODE }).linkPackages().report("check")).outcomes(
      "load",
    );
    expect(items.filter((item, at) => (outcomes[at] === "success") !== (at % 2 === 0))).toEqual([]);
  },
);
