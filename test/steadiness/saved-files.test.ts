import { beforeAll, expect, test } from "bun:test";
import { symlinkSync } from "node:fs";
import { Project, specOf } from "../support/project.ts";

const CLEAN = {
  "spec.ts": `${specOf('config({ title: "Été", theme: "./own.css" });')}\nmanage("./src");\nspec(null, page("./GUIDE.md"), code\`\n  a\n  b\n\`);\nspec(".greet", "Grüße.", ({ UT }) => UT() === "é\\n日", ({ UT }) => UT() === "");\n`,
  "src/a.ts":
    "/**\n * Über.\n */\nexport function greet(): string {\n  return `é\n日`;\n}\n/** Ça. */\nexport const b = 1;\n",
  "GUIDE.md": "# Größe\n\nTéxt.\n",
  "own.css": 'h1::after {\n  content: "é";\n}\n',
  "package.json": '{\n  "name": "été",\n  "description": "Déjà"\n}\n',
};
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");
const WAYS = {
  "a BOM": (text) => `\uFEFF${text}`,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "UTF-16": utf16,
  "big-endian UTF-16": (text) => utf16(text).swap16(),
  "no final newline": (text) => text.trimEnd(),
};

async function resultOf(project) {
  const { features, findings } = await project.report();
  return { features, findings, manual: project.read("MANUAL.html").replace("\n</style>", "</style>") };
}

let clean;
beforeAll(async () => {
  clean = await resultOf(new Project(CLEAN));
  expect(clean.features[0].tests.map(({ outcome }) => outcome)).toEqual(["success", "bug"]);
});

test.concurrent.each(Object.keys(CLEAN).flatMap((file) => Object.keys(WAYS).map((way) => [file, way])))(
  "%s with %s",
  async (file, way) => {
    expect(await resultOf(new Project({ ...CLEAN, [file]: WAYS[way](CLEAN[file]) }))).toEqual(clean);
  },
);

test.each(Object.keys(CLEAN))("%s in a legacy code page is refused", async (file) => {
  const { status, stderr } = await new Project({
    ...CLEAN,
    [file]: Buffer.from(CLEAN[file].replaceAll("日", "x"), "latin1"),
  }).manager();
  expect(status).toBe(2);
  expect(stderr).toMatch(new RegExp(`${file}:\\d+.*Save it as UTF-8`, "s"));
});

test("a shebang moves lines and nothing else", async () => {
  const project = new Project({
    ...CLEAN,
    "spec.ts": `#!/usr/bin/env manager\n${CLEAN["spec.ts"]}`,
    "src/a.ts": `#!/usr/bin/env bun\n${CLEAN["src/a.ts"]}`,
  });
  const { manual, features } = await resultOf(project);
  expect(manual).toEqual(clean.manual);
  expect(features[0].location.line).toEqual(clean.features[0].location.line + 1);
});

test.each(["my project", "проект 日本 😀", "it's (a) [b] $c #d %20 &e"])("a folder named %s", async (name) => {
  expect(await resultOf(new Project(CLEAN, name))).toEqual(clean);
});

test("symbolic links and their loops list each file once", async () => {
  const project = new Project(CLEAN);
  for (const [target, link] of [
    ["..", "src/up"],
    [".", "src/self"],
    ["loop.ts", "src/loop.ts"],
    ["gone.ts", "src/dangling.ts"],
    ["a.ts", "src/z.ts"],
    ["spec.ts", "link.ts"],
  ])
    symlinkSync(target, project.path(link));
  expect(await resultOf(project)).toEqual(clean);
  expect((await project.report("link.ts")).features).toEqual(clean.features);
});
