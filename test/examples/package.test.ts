import { beforeAll, describe, expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { BINARY, CHECKOUT, Project, specOf } from "../support/project.ts";
import { typeErrors } from "../support/types.ts";

const BUN = process.execPath;
// Installing needs the machine's own registry settings and cache.
const INSTALLING = {
  env: Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !name.startsWith("npm_package") && !name.startsWith("GIT_")),
  ),
};
const FILES = {
  "package.json": '{ "name": "user", "private": true }',
  "lib.ts":
    "export function add(a: number, b: number): number { return a + b; }\nfunction add__swapped(a: number, b: number): number { return b + a; }",
  "spec.ts": specOf(
    'import * as lib from "./lib.ts"; manage("./lib.ts"); spec(lib, ".add", "Adds.", code`add(1, 2)`, "? Small", ({ UT }) => UT(1, 2) === 3, ({ RETURN }) => RETURN > 0, ({ BM }) => BM(1, 2));',
  ),
};

let tarball;
beforeAll(async () => {
  const store = new Project();
  tarball = store.path("manager.tgz");
  await Bun.$`${BUN} pm pack --filename ${tarball}`.cwd(CHECKOUT).quiet();
});

async function installed(command) {
  const project = new Project(FILES);
  const { status, output } = await project.exec(command, INSTALLING);
  expect(status === 0 ? "" : output).toBe("");
  return project;
}

async function expectUsable(project) {
  const { status, stdout } = await project.exec([BUN, "x", "--no-install", "manager", "spec.ts", "--bench-time", "10"]);
  expect(status).toBe(0);
  expect(stdout).toContain("2 passed");
  expect(project.has("CHART.html")).toBe(true);
  expect(await typeErrors(project)).toBe("");
}

test("npm installs the tarball, and it ships only what it needs", async () => {
  const project = await installed([
    "npm",
    "install",
    "--ignore-scripts",
    "--no-audit",
    "--no-fund",
    "--prefer-offline",
    tarball,
  ]);
  await expectUsable(project);
  expect(readdirSync(project.path("node_modules/manager")).toSorted()).toEqual([
    "LICENSE",
    "README.md",
    "package.json",
    "src",
    "themes",
  ]);
});

test("bun installs from a git URL", async () => {
  const origin = new Project().copy("src", "src").copy("themes", "themes").copy("package.json", "package.json");
  await origin.exec(["sh", "-c", "git init -q && git add -A && git commit -qm x"]);
  await expectUsable(await installed([BUN, "add", `git+file://${origin.folder}`]));
});

describe("installed by bun from the tarball", () => {
  let project;
  const bunTest = (...args) => project.exec([BUN, "test", ...args]);
  beforeAll(async () => {
    project = await installed([BUN, "add", tarball]);
  });

  test("bunx runs it", () => expectUsable(project));

  test("the binary works beside it", async () => {
    expect((await project.exec([BINARY, "check"])).stdout).toContain("2 passed");
  });

  test("run() gives the report, and lets its program end", async () => {
    project.write({
      "use.ts":
        'import { run } from "manager"; const report = await run("spec.ts", { pages: false }); console.log(report.failed, report.features[0].path);',
    });
    expect((await project.exec([BUN, "use.ts"])).output).toBe("false add\n");
  });

  test("without the preload, bun test says what to add", async () => {
    const { status, output } = await bunTest("./spec.ts");
    expect(status).toBe(1);
    expect(output).toContain('preload = ["manager/bun-test"]');
  });

  test("with it, specs run beside ordinary tests", async () => {
    project.write({
      "bunfig.toml": '[test]\npreload = ["manager/bun-test"]',
      "main.test.ts": 'import "./spec.ts";',
      "own.spec.ts": specOf(
        'spec(".say", ({ UT }) => UT(), ({ OUTPUT }) => OUTPUT === "hush\\n");\n// __END__\nfunction say() { console.log("hush"); return true; }',
      ),
      "plain.test.ts":
        'import { expect, test } from "bun:test"; test("plain", () => { console.log("loud"); expect(1).toBe(1); });',
    });
    const { status, output } = await bunTest();
    expect(status).toBe(0);
    expect(output).toContain(" 9 pass");
    expect(output).toContain("(pass) add > Small > add(1, 2) === 3 [add__swapped]");
    expect(output.match(/^(?:loud|hush)$/gm)).toEqual(["loud"]);
  });

  test("-t selects a follow-up alone", async () => {
    const { status, output } = await bunTest("-t", "RETURN > 0");
    expect(status).toBe(0);
    expect(output).toContain(" 2 pass");
  });

  test("failures are explained, and failing findings fail", async () => {
    project.write({
      "bad.spec.ts": specOf(
        'spec(".f", ({ UT }) => UT(2) === 5);\nspec(".absent");\n// __END__\nfunction f(n) { return n * 2; }',
      ),
    });
    const { status, output } = await bunTest("bad");
    expect(status).toBe(1);
    for (const text of ["f(2) → 4", "bad.spec.ts:1", "(fail) absent > Unimplemented", " 2 fail"])
      expect(output).toContain(text);
  });

  test("a spec error fails", async () => {
    project.write({ "invalid.spec.ts": specOf("spec(null, 3);") });
    const { status, output } = await bunTest("invalid");
    expect(status).toBe(1);
    expect(output).toContain("3 is not an item");
  });
});
