import { expect, test } from "bun:test";
import { join } from "node:path";
import { BINARY, CHECKOUT, check, listing, Project, specOf } from "../support/project.ts";

const TREE = {
  "tsconfig.json": JSON.stringify({
    compilerOptions: { module: "preserve", noEmit: true, paths: { "@/*": ["./src/*"] } },
  }),
  "package.json": JSON.stringify({ imports: { "#x/*": "./src/*.ts" } }),
  ...Object.fromEntries(
    ["util.ts", "util/index.ts", "view.tsx", "only/index.ts", "m.mts", "a.b.ts"].map((file) => [
      `src/${file}`,
      `export const where = "${file}";`,
    ]),
  ),
};

test.each(["./util/", "./util", "./util.js", "./view.js", "./only", "./m.mjs", "./a.b", "@/util/", "#x/util"])(
  "%s is the file that Bun and tsc choose",
  async (specifier) => {
    const project = new Project({
      ...TREE,
      "src/index.ts": `export * from "${specifier}";`,
      "spec.ts": specOf('manage("./src/index.ts");'),
    });
    const { file } = (await project.report("check")).feature("where").location;
    const bun = await project.exec([process.execPath, "-p", 'require("./src/index.ts").where']);
    const tsc = await project.exec([join(CHECKOUT, "node_modules/.bin/tsc"), "--traceResolution"]);
    expect(`src/${bun.stdout.trim()}`).toBe(file);
    expect(tsc.stdout).toContain(`'${specifier}' was successfully resolved to '${project.path(file)}'`);
  },
);

test.each([
  'export * from "@/gone";',
  'export * from "#gone";',
  'export { a } from "not-installed";',
  'import { a } from "./gone"; export { a };',
  'export { gone } from "./util.ts";',
])("%s is a Bad doc", async (line) => {
  const report = await listing({ "src/index.ts": `\n${line}\nexport { join } from "node:path";`, ...TREE });
  expect(report.found("bad-doc").map(({ location }) => location)).toEqual([{ file: "src/index.ts", line: 2 }]);
});

test("a failed import names the specifier and the file that asked for it", async () => {
  const report = await check('manage("./a.ts"); spec(".f", ({ UT }) => UT());', {
    "a.ts": 'import "./b.ts"; export function f() { return true; }',
    "b.ts": '\nimport "./nope.ts";',
  });
  expect(report.found("bug")[0].message).toBe("Importing the code failed at b.ts:2: Cannot find ./nope.ts.");
});

test("a component is exercised as a tag, and shown by its name", async () => {
  const project = new Project({
    "tsconfig.json": '{ "compilerOptions": { "jsx": "react", "jsxFactory": "h" } }',
    "spec.tsx": specOf(`const h = (type, props) => ({ type, props }); const html = ({ type, props }) => type(props);
      spec(".Pill", example(({ UT }) => html(<UT label="a"></UT>) === "<i>a</i>"));
      // __END__
      function Pill({ label }) { return "<i>" + label + "</i>"; }`),
  });
  const [{ outcome, expression }] = (await project.report("check", "spec.tsx")).feature("Pill").tests;
  expect(outcome).toBe("success");
  expect(expression).toBe('html(<Pill label="a"></Pill>) === "<i>a</i>"');
});

test("a benchmark has the built-ins that its setup and the spec replace", async () => {
  const project = new Project({
    "spec.ts": specOf(`Math.random = () => 2; spec(".f", setup(() => { Date.now = () => 1; }), ({ BM }) => BM());
      // __END__
      function f() { if (Date.now() + Math.random() !== 3) throw new Error("real"); }`),
  });
  const [{ outcome, results }] = (await project.report("--bench-time", "10")).feature("f").benchmarks;
  expect(outcome).toBe("success");
  expect(results.length).toBe(1);
});

test("serve rebuilds when an imported JSON file changes", async () => {
  const project = new Project({
    "data/n.json": "1",
    "spec.ts": specOf(
      'import n from "./data/n.json"; spec(".f", ({ UT }) => UT() === n);\n// __END__\nconst f = () => 1;',
    ),
  });
  const { child, until, done } = project.start([BINARY, "serve", "--port", "0"]);
  await until(/Serving/);
  project.write({ "data/n.json": "22" });
  await until(/1 failed/).finally(() => child.kill());
  expect((await done).stdout).toContain("n → 22");
});
