import { expect, test } from "bun:test";
import { BINARY, Project, specOf } from "../support/project.ts";

const LIB = `/**
 * Doubles.
 * @example
 * twice(2) // => 5
 */
export const twice = (n: number): number => n * 2;
export const bare = 1;
`;
const projectOf = (body = "") => new Project({ "lib.ts": LIB, "spec.ts": specOf(`manage("./lib.ts"); ${body}`) });
const ALL = ["--doctests", "--strict"];

test("after accept only new findings fail, also when lines move, and those that are gone are reported", async () => {
  const project = projectOf();
  expect((await project.manager("check", ...ALL)).status).toBe(1);
  expect((await project.manager("accept", "--doctests")).status).toBe(0);
  const stored = project.read("manager-baseline.json");
  expect(JSON.parse(stored)).toMatchObject({
    format: 1,
    findings: [{ subject: "bare" }, { subject: "twice", code: "bug" }],
  });

  project.write({ "lib.ts": `\n\n${LIB}` });
  expect(await project.manager("check", ...ALL)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("accepts 2 findings"),
  });
  expect((await project.manager("check")).stdout).not.toContain("gone");
  await project.manager("accept");
  expect(project.read("manager-baseline.json")).toBe(stored);

  project.write({ "lib.ts": LIB.replace("bare", "naked").replace("=> 5", "=> 4") });
  const report = await project.report("check", ...ALL);
  expect(report.findings.filter(({ fails }) => fails).map(({ feature }) => feature)).toEqual(["naked"]);
  expect(report.stdout).toContain("2 accepted findings are gone");
});

test("a failing test of the spec cannot be accepted, not even by hand", async () => {
  const project = projectOf('spec(".twice", ({ UT }) => UT(1) === 3);');
  expect(await project.manager("accept")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("cannot be accepted"),
  });
  const findings = [{ file: "spec.ts", subject: "twice", code: "bug", message: "The test answered false." }];
  project.write({ "manager-baseline.json": JSON.stringify({ format: 1, findings }) });
  expect((await project.manager("check")).status).toBe(1);
});

test.each([
  [undefined, "no such baseline"],
  ["<<<<<<<", "This is no baseline"],
  ['{ "format": 2 }', "later release"],
])("the baseline %p is refused, and not overwritten", async (text, said) => {
  const project = projectOf().write(text ? { "known.json": text } : {});
  for (const command of text ? ["check", "accept"] : ["check"])
    expect(await project.manager(command, "--baseline", "known.json")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(said),
    });
});

test("check --watch runs again when a file that it read changes, also after an error", async () => {
  const project = projectOf('import { n } from "./data.ts"; spec(".twice", ({ UT }) => UT(1) === n);').write({
    "data.ts": "export const n = 2;",
  });
  const { child, until, done } = project.start([BINARY, "check", "--watch"]);
  await until(/Passed\nWaiting/);
  project.write({ "data.ts": "export const n = ;" });
  await until(/Waiting[^]*Waiting/);
  project.write({ "data.ts": "export const n = 33;" });
  expect(await until(/n → 33/)).toBeTruthy();
  child.kill();
  await done;
});

test("a baseline from a release that stored no ids still accepts every finding, though messages are reworded", async () => {
  const project = new Project();
  for (const file of ["lib.ts", "more.ts", "spec.ts", "manager-baseline.json"])
    project.copy(`test/cli/stored/baseline-format-1/${file}.txt`, file);
  const stored = JSON.parse(project.read("manager-baseline.json")).findings;
  const report = await project.report("check", ...ALL, "--typecheck");

  expect(report.findings.filter(({ fails }) => fails).map(({ message }) => message)).toEqual([]);
  // A block that does not parse, and a result that is never reached, are no longer findings.
  expect(report.stdout).toContain(`accepts ${stored.length - 2} findings`);
  expect(stored.map(({ message }) => message)).toContain("It has no test.");
  expect(report.found("missing-test")[0].message).toBe("This feature has no test.");
});

test("a finding of the same rule about other text is not accepted", async () => {
  const project = projectOf('spec(".twice", "See {nowhere}.", ({ UT }) => UT(1) === 2);');
  await project.manager("accept");
  project.write({ "spec.ts": project.read("spec.ts").replace("nowhere", "elsewhere") });
  const report = await project.report("check", "--strict");
  expect(report.findings.filter(({ fails }) => fails)).toMatchObject([{ code: "bad-doc", feature: "twice" }]);
});
