import { expect, test } from "bun:test";
import { check } from "../support/project.ts";

const FILES = {
  "package.json": '{ "name": "sums" }',
  "lib.ts": `/**
 * Adds.
 * @example
 * add(1, 2) // => 3
 * @example
 * \`\`\`ts
 * import { add as plus } from "sums";
 * const list: number[] = [plus(1, 1)]; // => [2]
 * await Promise.resolve({ a: 1 });
 * // => {
 * //   a: 1 }
 * \`\`\`
 * @example
 * add(1, 2) // => 4
 */
export function add(a: number, b: number): number { return a + b; }`,
  "GUIDE.md":
    "# Guide\n\n```ts\nadd(2, 2); // => 4\n```\n\n```ts ignore\nnot code\n```\n\n```ts\nnot code\n```\n\n```ts\nconst sum = add(1, 1);\nif (sum !== 3) throw new Error('x');\n```\n",
};
const SPEC = 'manage("./lib.ts"); spec(null, page("./GUIDE.md"));';

test("examples and pages run with --doctests", async () => {
  const report = await check(SPEC, FILES, "--doctests");
  expect(report.outcomes("add")).toEqual(["success", "success", "bug"]);
  expect(report.sections.flatMap(({ tests }) => tests.map(({ outcome }) => outcome))).toEqual([
    "success",

    "bug",
  ]);
  expect(report.found("bug").map(({ location }) => location)).toEqual([
    { file: "GUIDE.md", line: 17 },
    { file: "lib.ts", line: 14 },
  ]);
});

test("nothing runs without it", async () => {
  const report = await check(SPEC, FILES);
  expect(report.status).toBe(0);
  expect(report.outcomes("add")).toEqual([]);
});
