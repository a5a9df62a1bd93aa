import { expect, test } from "bun:test";
import manifest from "../../package.json";
import { BINARY, check, Project, specOf } from "../support/project.ts";

const SPEC =
  specOf(`spec(".one", "One.", "? Small", ({ UT }) => UT() === 1, ({ RETURN }) => RETURN === 1, "? Wrong", ({ UT }) => UT() === 2);
spec(".two", ({ UT }) => UT() === 2);
// __END__
function one() { return 1; }
function two() { return 2; } // TODO: more`);
const project = () => new Project({ "spec.ts": SPEC });

test("a failing run writes the pages, and prints each failure and then a summary", async () => {
  const here = project();
  const { status, stdout } = await here.manager();
  expect(status).toBe(1);
  expect(here.has("MANUAL.html")).toBe(true);
  expect(here.has("CHART.html")).toBe(true);
  expect(stdout).toMatch(
    /^Bug {2}one › Wrong {2}spec\.ts:1\n {2}one\(\) === 2\n[^]*3 passed, 1 failed[^]*Failed: 1 finding\n$/,
  );
});

test("check writes no pages", async () => {
  const here = project();
  expect((await here.manager("check")).status).toBe(1);
  expect(here.has("MANUAL.html")).toBe(false);
});

test.each([
  [["--filter", "two"], 0],
  [["--filter", "small"], 0],
  [["--filter", "two", "--strict"], 1],
  [["--fail-on", "unimplemented"], 0],
  [["--fail-on", "agenda,bad-doc"], 1],
  [["--fail-on=missing-doc", "--filter=two"], 1],
])("%j exits with %d", async (args, status) => {
  expect((await project().manager("check", ...args)).status).toBe(status);
});

test("a filter on a header keeps the follow-ups", async () => {
  const report = await project().report("--filter", "Small");
  expect(report.outcomes("one")).toEqual(["success", "success"]);
  expect(report.outcomes("two")).toEqual([]);
});

test.each([
  [["--strcit"], "Did you mean --strict?"],
  [["--no-benchs"], "Did you mean --no-bench?"],
  [["--title"], "lacks its value"],
  [["--quiet=yes"], "takes no value"],
  [["--timeout", "soon"], "a number of milliseconds"],
  [["--fail-on", "bugs"], "Did you mean bug?"],
  [["--filter", "three"], "matches no feature"],
  [["--theme", "2026c"], "Did you mean 2026a.css?"],
  [["--highlight", "./gone.css"], "no such file"],
  [["--spell-check", "tlh"], "no dictionary for tlh"],
  [["--source-url", "javascript:1"], "no web address"],
  [["--port", "1"], "has no option --port"],
  [["chekc"], "Did you mean check?"],
  [["chekc", "spec.ts"], "Did you mean check?"],
  [["hook", "instal"], "Did you mean install?"],
])("%j is refused", async (args, said) => {
  const { status, stderr } = await project().manager(...args);
  expect(status).toBe(2);
  expect(stderr).toContain(said);
});

test.each([
  [["--version"], manifest.version],
  [["--help"], "--fail-on <codes>"],
  [["serve", "--help"], "--port <number>"],
  [["--theme-list"], "2026b.css [A printed book"],
  [["--highlight-list"], "ember.css"],
  [["--highlight-list"], "ruby"],
  [["--spell-check-list"], "en\n"],
  [["--spell-check-filter", "en", "prefix", "prepnd"], ":\nprepnd\n"],
])("%j prints %j", async (args, said) => {
  const { status, stdout } = await new Project().manager(...args);
  expect(status).toBe(0);
  expect(stdout).toContain(said);
});

test("--quiet prints only what fails", async () => {
  expect((await project().manager("--quiet", "--filter", "two")).output).toBe("");
  expect((await project().manager("--quiet")).output).not.toContain("Coverage");
});

test("config sets options from its own file, and the command line wins", async () => {
  const here = new Project({
    "package.json": '{ "manager": "docs/main.ts" }',
    "docs/main.ts": specOf(
      'import "./parts/more.ts"; config({ title: "Mine", user: "index.html", bdir: ".." }); spec(null, `Named ${config("title")}.`);',
    ),
    "docs/parts/more.ts": specOf('config({ odir: "./out" }); manage("../../lib.ts");'),
    "lib.ts": "export const a = 1;",
  });
  const report = await here.report("--title", "007", "--dev", "dev.html");
  expect(report.title).toBe("007");
  expect(report.feature("a").location.file).toBe("lib.ts");
  expect(here.has("docs/parts/out/dev.html")).toBe(true);
  expect(here.read("docs/parts/out/index.html")).toContain("Named 007.");
  await here.manager("--odir", "../site");
  expect(here.has("site/index.html")).toBe(true);
});

test("a terminal gets progress and colour, unless NO_COLOR is set", async () => {
  const here = new Project({
    "spec.ts": specOf(
      'spec(".f", ({ UT }) => UT());\n// __END__\nasync function f() { await Bun.sleep(1400); return true; }',
    ),
  });
  const { stdout } = await here.exec([BINARY, "check"], { terminal: true });
  expect(stdout.includes("Testing 1/1")).toBe(true);
  expect(stdout.includes("\x1b[1;32mPassed")).toBe(true);
  expect((await here.exec([BINARY, "check"], { terminal: true, env: { NO_COLOR: "1" } })).stdout).not.toMatch(
    /\[[\d;]*m/,
  );
});

const HOSTILE = String.raw`spec(".f", ({ UT }) => UT());
// __END__
function f() { console.error("\x1b[2J\n::error::fake"); throw new Error("]]></failure>\0\x1b]0;x\x07 100%\n::stop-commands::x"); }`;

test("users' text cannot drive the terminal", async () => {
  const { output } = await check(HOSTILE);
  expect(output.includes("\x1b")).toBe(false);
  expect(output.includes("\\u001b[2J")).toBe(true);
});

test("GitHub Actions gets an annotation for each finding, and no command of the user's", async () => {
  const here = new Project({ "pkg/spec.ts": specOf(HOSTILE) });
  const { stdout } = await here.exec([BINARY, "check"], {
    cwd: "pkg",
    env: { GITHUB_ACTIONS: "true", GITHUB_WORKSPACE: here.folder },
  });
  const commands = stdout.split("\n").filter((line) => line.trimStart().startsWith("::"));
  expect(commands.map((line) => line.split("::")[1])).toEqual([
    "error file=pkg/spec.ts,line=1,title=Bug%3A f",
    "warning file=pkg/spec.ts,line=1,title=Missing doc%3A f",
  ]);
  expect(commands[0]).toContain("100%25");
});

test("the binary resolves the user's tsconfig paths, and runs no preload of theirs", async () => {
  const report = await check('import { f } from "@/f"; manage("./src"); spec(".f", ({ UT }) => UT() === f());', {
    "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
    "bunfig.toml": 'preload = ["./boom.ts"]',
    "boom.ts": "process.exit(9);",
    "src/f.ts": "export function f() { return 1; }",
  });
  expect(report.outcomes("f")).toEqual(["success"]);
});
