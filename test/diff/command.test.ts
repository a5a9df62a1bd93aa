import { expect, test } from "bun:test";
import { BINARY, Project, specOf } from "../support/project.ts";

const manifest = (fields = {}) =>
  JSON.stringify(
    { name: "pantry", version: "1.0.0", type: "module", exports: "./src/index.ts", ...fields },
    undefined,
    1,
  );
const UNITS = `/**
 * Converts to grams.
 * @example
 * grams(2, "kg"); // => 2000
 */
export function grams(amount: number, unit: "kg" | "oz"): number {
  return unit === "kg" ? amount * 1000 : round(amount * 28.35);
}
export function round(n: number): number { return Math.round(n); }
`;
const FILES = {
  "package.json": manifest(),
  "src/index.ts": 'export { grams } from "./units.ts";',
  "src/units.ts": UNITS,
};
const WITHOUT_OUNCES = { "src/units.ts": UNITS.replace(' | "oz"', "") };

async function released(files = {}) {
  const project = new Project({ ...FILES, ...files });
  await project.exec(["sh", "-c", "git init -q && git add . && git commit -qm one && git tag v1.0.0"]);
  return project;
}

async function diff(project, ...args) {
  const run = await project.manager("diff", ...args, "--json", "../diff.json");
  if (run.status === 2) throw new Error(run.output);
  const found = JSON.parse(project.read("../diff.json"));
  return { ...run, ...found, said: found.changes.map(({ level, message }) => `${level}: ${message.split("\n")[0]}`) };
}

test("a break fails against the latest tag, with its place, signatures and proof, and git is only read", async () => {
  const project = (await released()).write(WITHOUT_OUNCES);
  const state = async () => (await project.exec(["sh", "-c", "find . -type f | sort | xargs cksum"])).stdout;
  const before = await state();
  const { status, bump, changes, stdout } = await diff(project);
  expect(status).toBe(1);
  expect(bump).toBe("major");
  expect(changes).toMatchObject([
    { from: "pantry", path: "grams", kind: "changed", level: "major", location: { file: "src/units.ts", line: 6 } },
  ]);
  expect(stdout).toContain('The parameter `unit` no longer accepts "oz".');
  expect(stdout).toContain('+ function grams(amount: number, unit: "kg"): number');
  expect(stdout).toContain(
    'import { grams } from "pantry"; (amount: number, unit: "kg" | "oz"): number => grams(amount, unit);',
  );
  expect(await state()).toBe(before);
});

test.each([
  ["1.0.0", "2.0.0", [], 0],
  ["1.0.0", "1.1.0", [], 1],
  ["0.1.0", "0.2.0", [], 0],
  ["1.0.0", "1.0.0", ["--allow", "major"], 0],
])("a break from %s to %s with %p exits with %d", async (before, after, flags, status) => {
  const project = await released({ "package.json": manifest({ version: before }) });
  project.write({ ...WITHOUT_OUNCES, "package.json": manifest({ version: after }) });
  expect((await diff(project, "--no-tests", ...flags)).status).toBe(status);
});

test("an addition fails a patch release", async () => {
  const project = (await released()).write({ "src/index.ts": 'export * from "./units.ts";' });
  expect((await diff(project, "--no-tests")).status).toBe(0);
  project.write({ "package.json": manifest({ version: "1.0.1" }) });
  expect(await diff(project, "--no-tests")).toMatchObject({ status: 1, said: ["minor: `round` is added."] });
});

const TESTS = {
  "package.json": manifest({ scripts: { test: "bun test" } }),
  "spec.ts":
    specOf(`import { suite } from "manager"; import * as units from "./src/units.ts"; manage("./package.json"); suite("script");
spec(units, ".grams", ({ UT }) => UT(1, "kg") === 1000, ({ UT }) => UT(1, "oz") === 28);
spec(units, ".round", ({ UT }) => UT(1.5) === 2);`),
  "test/public.test.ts":
    'import { expect, test } from "bun:test"; import { grams } from "../src/index.ts";\ntest("kilos", () => expect(grams(3, "kg")).toBe(3000));',
  "test/private.test.ts":
    'import { expect, test } from "bun:test"; import { round } from "../src/units.ts";\ntest("rounds", () => expect(round(1.5)).toBe(2));',
};

test("the base's tests, examples and suite run on today's code, but not those of private features", async () => {
  const project = await released(TESTS);
  expect(await diff(project)).toMatchObject({ status: 0, changes: [], tests: { compared: 4, notRun: [] } });
  const changed = (text) => text.replace(/(\d)000\b/g, "$1024").replace("Math.round", "Math.floor");
  project.write(
    Object.fromEntries(
      Object.entries({ ...TESTS, "src/units.ts": UNITS }).map(([file, text]) => [file, changed(text)]),
    ),
  );
  const { said, changes } = await diff(project);
  expect(said).toEqual([
    'major: A test of the base fails now: grams(1, "kg") === 1000',
    'major: An example of the base fails now: grams(2, "kg"); // => 2000',
    "major: A test of the base fails now: kilos.",
  ]);
  expect(changes[0]).toMatchObject({ kind: "behaviour", path: "grams", message: expect.stringContaining("1024") });
  expect(changes[2]).toMatchObject({
    message: expect.stringContaining("3072"),
    location: { file: "test/public.test.ts", line: 2 },
  });
  expect((await diff(project, "--no-tests")).changes).toEqual([]);
});

test("the tests of a script that prints TAP are compared one by one", async () => {
  const project = await released({
    "package.json": manifest({ scripts: { test: "bun test/tap.ts" } }),
    "test/tap.ts": `import { grams } from "../src/index.ts"; const got = grams(1, "oz");
console.log(["TAP version 13", "# units", "ok 1 kilos", (got === 28 ? "" : "not ") + "ok 2 ounces", "  ---", "    actual: " + got, "  ..."].join("\\n"));`,
  });
  const { changes, tests } = await diff(project.write({ "src/units.ts": UNITS.replace("28.35", "30") }));
  expect(changes.map(({ message }) => message)).toEqual(["A test of the base fails now: units > ounces.\nactual: 30"]);
  expect(tests.compared).toBe(3);
});

test("what cannot be run is named, and what the spec hides is no promise", async () => {
  const project = await released({
    "src/index.ts": 'export * from "./units.ts";',
    "spec.ts": specOf(`import * as units from "./src/units.ts"; manage("./package.json");
hide(spec(units, ".round")); spec(units, ".grams", ({ UT }) => UT(1, "kg") === 1000);`),
  });
  const { said, tests } = await diff(project.write({ "src/units.ts": "export const other = 1;" }));
  expect(said).toContain("major: `grams` is removed.");
  expect(said.join()).not.toContain("round");
  expect(tests.notRun[0]).toStartWith("grams at spec.ts:2");
});

test("a tarball of built files is compared with source, and its examples run on that", async () => {
  const project = new Project({
    ...FILES,
    "../package/package.json": manifest({ exports: { types: "./dist/index.d.ts", default: "./dist/index.js" } }),
    "../package/dist/index.js": "function g(a, u) { return u === 'kg' ? a * 1000 : 0; }\nexport { g as grams };",
    "../package/dist/index.d.ts": `${UNITS.split("export")[0]}declare function grams(amount: number, unit: "oz" | "kg"): number;\nexport { grams };`,
  });
  await project.exec(["tar", "czf", "base.tgz", "package"], { cwd: ".." });
  expect(await diff(project, "../base.tgz")).toMatchObject({ changes: [], tests: { compared: 1 } });
  project.write({ "src/units.ts": UNITS.replace("1000", "100") });
  expect((await diff(project, "../package")).changes).toMatchObject([{ kind: "behaviour", path: "grams" }]);
});

test("source that is not strict has the types that its build has", async () => {
  const project = new Project({
    "package.json": manifest(),
    "tsconfig.json": '{ "compilerOptions": { "strict": false } }',
    "src/index.ts":
      "export function isSet(text: string) {\n  return text && text !== '/';\n}\n\n\nexport const find = (): string | null => null;",
    "../built/package.json": manifest({ exports: { types: "./a.d.ts" } }),
    "../built/a.d.ts": "export declare function isSet(text: string): boolean; export declare const find: () => string;",
  });
  expect((await diff(project, "../built", "--no-tests")).changes).toMatchObject([
    { path: "find", location: { line: 6 } },
  ]);
});

test("a published version is fetched by the package manager, without its scripts", async () => {
  const project = new Project({ ...FILES, ...WITHOUT_OUNCES, "bun.lock": "" });
  const scripts = { postinstall: `touch ${project.path("ran")}` };
  const files = { ...FILES, "package.json": manifest({ scripts }) };
  const tarball = await new Bun.Archive(
    Object.fromEntries(Object.entries(files).map(([file, text]) => [`package/${file}`, text])),
    { compress: "gzip" },
  ).bytes();
  using registry = Bun.serve({
    port: 0,
    hostname: "127.0.0.1",
    fetch({ url }) {
      const version = {
        name: "pantry",
        version: "1.0.0",
        scripts,
        dist: { tarball: `${new URL(url).origin}/pantry.tgz` },
      };
      return url.endsWith(".tgz")
        ? new Response(tarball)
        : Response.json({ name: "pantry", "dist-tags": { latest: "1.0.0" }, versions: { "1.0.0": version } });
    },
  });
  project.write({ ".npmrc": `registry=${registry.url}` });
  expect((await diff(project, "npm:1.0.0", "--no-tests")).bump).toBe("major");
  expect(project.has("ran")).toBe(false);
  expect((await project.manager("diff", "npm:9.0.0")).stderr).toContain("could not fetch pantry@9.0.0");
});

test("the manifest is compared", async () => {
  const exports = {
    ".": { import: "./src/index.ts", require: "./a.cjs" },
    "./units": "./src/units.ts",
    "./a.css": "./a.css",
  };
  const fields = {
    main: "./a.cjs",
    engines: { node: ">=18" },
    bin: { weigh: "w.js" },
    peerDependencies: { react: "^18 || ^19" },
  };
  const project = await released({ "package.json": manifest({ exports, ...fields }) });
  project.write({
    "package.json": manifest({
      exports: { import: "./src/index.ts" },
      engines: { node: ">=18.3" },
      peerDependencies: { react: "^19", vue: "*" },
    }),
  });
  expect((await diff(project, "--no-tests")).said).toEqual([
    "major: The entry point pantry/units is removed.",
    "major: package.json no longer has `main`, which tools without support for `exports` need.",
    "major: pantry can no longer be loaded with `require`.",
    "major: pantry/a.css is no longer exported.",
    "major: It now needs node >=18.3. It was >=18.",
    "major: The peer react now has to be ^19. It was ^18 || ^19.",
    "major: It now needs the peer vue.",
    "major: The command weigh is removed.",
  ]);
});

test("each public package of a workspace is compared, by its own version", async () => {
  const member = (name, code, fields) => ({
    [`${name}/package.json`]: manifest({ name, ...fields }),
    [`${name}/src/index.ts`]: code,
  });
  const all = (code, version) => ({
    ...member("a", code, { version }),
    ...member("b", code),
    ...member("c", code, { private: true }),
  });
  const project = await released({
    "package.json": '{ "private": true, "workspaces": ["a", "b", "c"] }',
    ...all("export const x = 1, y = 2;", "1.0.0"),
  });
  const { changes, stdout } = await diff(project.write(all("export const x = 1;", "2.0.0")));
  expect(changes.map(({ from, path }) => `${from} ${path}`)).toEqual(["a y", "b y"]);
  expect(stdout).toContain("Failed: 1 change not allowed");
});

test("an accepted change passes, another fails, and `accept` keeps it", async () => {
  const project = (await released()).write(WITHOUT_OUNCES);
  expect((await diff(project, "--accept")).status).toBe(0);
  await project.manager("accept");
  expect(await diff(project)).toMatchObject({ status: 0, bump: "major", changes: [{ accepted: true }] });
  project.write({ "src/index.ts": "export {};" });
  expect((await diff(project)).status).toBe(1);
});

test("it writes notes, and annotations for GitHub", async () => {
  const project = (await released()).write(WITHOUT_OUNCES);
  const { stdout } = await project.exec([BINARY, "diff", "--notes", "notes.md"], { env: { GITHUB_ACTIONS: "true" } });
  expect(stdout).toContain("::error file=src/units.ts,line=6,title=Major change%3A grams::The parameter");
  expect(project.read("notes.md")).toContain(
    '### Breaking changes\n\n- `grams`: The parameter `unit` no longer accepts "oz".',
  );
  project.write({ "CHANGELOG.md": "Mine" });
  expect((await project.manager("diff", "--notes", "CHANGELOG.md")).status).toBe(2);
  expect(project.read("CHANGELOG.md")).toBe("Mine");
});

test("--bench races the two releases", async () => {
  const project = await released({
    "spec.ts": specOf(
      'import * as units from "./src/units.ts"; manage("./package.json"); spec(units, ".grams", ({ BM }) => BM(1, "kg"));',
    ),
  });
  project.write({ "src/units.ts": UNITS.replace("  return unit", "  Bun.sleepSync(1);\n  return unit") });
  expect((await diff(project, "--bench")).changes).toMatchObject([
    { path: "grams", level: "patch", message: expect.stringContaining("× slower") },
  ]);
});

test("a base that is not there gets the fix", async () => {
  const project = await released();
  await project.exec([
    "sh",
    "-c",
    `git commit -qm two --allow-empty && git clone -q --depth 1 file://${project.folder} ../shallow`,
  ]);
  const shallow = await project.exec([BINARY, "diff"], { cwd: "../shallow" });
  expect(shallow.status).toBe(2);
  expect(shallow.stderr).toContain("git fetch --tags --unshallow");
  expect((await project.manager("diff", "v7")).stderr).toContain("v7 is no file, no folder and no git ref");
  expect((await new Project(FILES).manager("diff")).stderr).toContain("no git repository");
});
