// Wrong specs are made from right ones, and none of them may pass.
import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { check } from "../support/project.ts";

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

const cases = await Array.fromAsync(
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
  const bodies = cases.flatMap((given) => {
    const parts = { ...given, call: `(await UT(${given.n}))`, value: given.n * 2 };
    const [wrong, before = `return ${parts.claim(parts.call, parts.value)};`] = mistake(parts);
    return [before, wrong];
  });
  const items = bodies.map((body) => `async ({ UT }) => { ${body} }`).join(",\n");
  const outcomes = (await check(`manage("./a.ts"); spec(".load", ${items});`, { "a.ts": CODE })).outcomes("load");
  expect(bodies.filter((body, at) => (outcomes[at] === "success") !== (at % 2 === 0))).toEqual([]);
});
