import { expect, test } from "bun:test";
import { check, listing, Project, specOf } from "../support/project.ts";

const coverageOf = (report, file) => report.files.find((entry) => entry.file === file).coverage;

test("a file of types has no executable lines", async () => {
  const report = await listing({ "a.ts": "export interface A { x: 1 }\nexport type B = 2;" });
  expect(coverageOf(report, "a.ts")).toMatchObject({ covered: 0, total: 0 });
  expect(report.stdout).toContain("no executable lines");
});

test("comments and blank lines are not counted", async () => {
  const report = await listing({ "a.ts": "export function never() {\n  // A comment.\n\n  return 1;\n}" });
  expect(coverageOf(report, "a.ts").lines).toEqual([[4, 0]]);
});

test("a function's text still runs elsewhere", async () => {
  const report = await check(
    'import { twice } from "./a.ts"; manage("./a.ts"); spec(".twice", ({ UT }) => new Function("return " + twice)()(4) === UT(4));',
    { "a.ts": "export function twice(n) { return n * 2; }" },
  );
  expect(report.outcomes("twice")).toEqual(["success"]);
});

test("a throw on line 3 is on line 3", async () => {
  const report = await check('manage("./a.ts"); spec(".f", ({ UT }) => UT() === 1);', {
    "a.ts": "export function f() {\n  if (f)\n    throw new Error();\n}",
  });
  expect(report.feature("f").tests[0].failures[0].backtrace[0]).toEqual({ name: "f", file: "a.ts", line: 3 });
});

const LIB = `export function sign(n) {
  if (n < 0) {
    return -1;
  }
  return 1;
}
export function unused() {
  return 0;
}
export const arrow = (n) =>
  n + 1;
export class Tab {
  add() {
    return 1;
  }
  drop() {
    return 2;
  }
}
`;

test("covered lines and functions agree with bun test --coverage", async () => {
  const calls = "lib.arrow(1) + new lib.Tab().add()";
  const project = new Project({
    "lib.js": LIB,
    "spec.ts": specOf(
      `import * as lib from "./lib.js"; manage("./lib.js"); spec(lib, ".sign", ({ UT }) => UT(${calls}) === 1);`,
    ),
    "lib.test.js": `import { test } from "bun:test"; import * as lib from "./lib.js"; test("calls", () => void lib.sign(${calls}));`,
  });
  const { functions, lines } = coverageOf(await project.report("check", "--lcov", "ours.info"), "lib.js");
  await project.exec([process.execPath, "test", "--coverage", "--coverage-reporter=lcov"]);
  const theirs = project.read("coverage/lcov.info");
  const theirCounts = new Map(
    [...theirs.matchAll(/^DA:(\d+),(\d+)/gm)].map(([, line, count]) => [Number(line), Number(count)]),
  );
  expect(functions.filter(({ calls: count }) => count === 0).map(({ name }) => name)).toEqual(["unused", "drop"]);
  for (const { line, calls: count } of functions) expect([line, count > 0]).toEqual([line, theirCounts.get(line) > 0]);
  expect(lines.filter(([, count]) => count === 0).map(([line]) => line)).toEqual([3, 8, 17]);
  expect(project.read("ours.info")).toMatch(
    /^SF:lib\.js$[^]*^FNDA:0,unused$[^]*^DA:3,0$[^]*^LF:7\nLH:4\nend_of_record$/m,
  );
});

test("semver's results are the same with coverage on and off", async () => {
  const project = new Project().copy("examples/semver").copy("node_modules/semver", "node_modules/semver");
  const [on, off] = [await project.report("check"), await project.report("check", "--no-coverage")];
  expect(off.features).toEqual(on.features);
  expect(on.files.some(({ coverage }) => coverage?.covered > 50)).toBe(true);
  expect(off.files.some(({ coverage }) => coverage)).toBe(false);
});

test("the files are listed by category, with the versions of packages", async () => {
  const files = {
    "node_modules/dep/package.json": '{ "version": "1.2.3" }',
    "node_modules/dep/index.js": "module.exports = 1;",
    "a.ts": 'import n from "dep"; export const a = n;',
  };
  const report = await check('manage("./a.ts"); spec("::a", ({ UT }) => UT === 1);', files);
  expect(report.files.map(({ category, file, version }) => [category, file, version])).toEqual([
    ["depended", "bun", Bun.version],
    ["depended", "dep", "1.2.3"],
    ["specification", "spec.ts", null],
    ["program", "a.ts", null],
  ]);
  expect(report.status).toBe(0);
});

test("the last of hundreds of files is counted, opened and loaded afresh like the first", async () => {
  const file = (n) =>
    `let calls = 0;\n/** @example\n * f${n}(); // => 1\n * @example\n * f${n}(); // => 1 */\nexport function f${n}() {\n  return ++calls;\n}`;
  const files = Object.fromEntries(Array.from({ length: 220 }, (_, n) => [`src/m${n}.ts`, file(n)]));
  const imports = Object.keys(files).map((path) => `import "./${path}";`);
  const report = await check(
    `${imports.join("")} manage("./src/m0.ts"); manage("./src/m219.ts"); spec("./src/m219.ts", "::calls", ({ UT }) => UT === 0);`,
    files,
    "--doctests",
  );
  expect(report.examples.map(({ status }) => status)).toEqual(Array(4).fill("verified"));
  expect(report.features.find(({ name, tests }) => name === "calls" && tests.length > 0).tests[0].outcome).toBe(
    "success",
  );
  const [first, last] = report.files.filter(({ category }) => category === "program");
  expect(first.coverage.functions[0].calls).toBe(2);
  expect(last.coverage.functions[0].calls).toBe(2);
});
