import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { FINDING_CODES } from "../../src/model/report.ts";
import { BINARY, CHECKOUT, Project } from "../support/project.ts";

/** Runs a copy of the executable, with no Bun and no Node to be found. */
async function runAlone(project) {
  await project.exec(["cp", BINARY, "manager"]);
  const { status } = await project.exec([project.path("manager"), "--json", "report.json", "--bench-time", "20"], {
    env: { PATH: "/nowhere" },
  });
  await project.exec(["rm", "manager"]);
  expect([project.read("MANUAL.html"), project.read("CHART.html")]).toEqual([
    expect.stringContaining("Verified"),
    expect.stringContaining("Time per call"),
  ]);
  return { status, ...JSON.parse(project.read("report.json")) };
}

test("the lone binary runs the tutorial", async () => {
  const { status, findings, features } = await runAlone(new Project().copy("examples/tutorial"));
  expect([status, findings, features[0].benchmarks.map(({ results }) => results.length)]).toEqual([0, [], [3, 3]]);
});

test("the smoke test of releases passes, with the executable as its Bun", async () => {
  const { status, output } = await new Project().exec([BINARY, `${CHECKOUT}/test/smoke/main.ts`, BINARY], {
    env: { BUN_BE_BUN: "1" },
  });
  expect([status, output.match(/^passed/gm)?.length, output]).toEqual([0, 6, expect.not.stringContaining("FAILED")]);
});

test("the lone binary runs the semver example where only semver is installed", async () => {
  const { status, findings, features } = await runAlone(
    new Project().copy("examples/semver").copy("node_modules/semver", "node_modules/semver"),
  );
  expect([status, new Set(findings.map(({ code }) => code))]).toEqual([0, new Set(["undocumented", "agenda"])]);
  expect(features.filter(({ tests }) => tests.some(({ example }) => example)).length).toBeGreaterThanOrEqual(15);
  expect(features.find(({ path }) => path === "compare").implementations.map(({ name }) => name)).toEqual([
    "compare",
    "compare__plain",
  ]);
});

test("the gallery has one of every finding, status and item", async () => {
  const { status, findings, features, sections } = await runAlone(new Project().copy("examples/gallery"));
  const ofPlainRun = FINDING_CODES.filter((code) => code !== "weak-test" && code !== "below-minimum");
  expect([status, [...new Set(findings.map(({ code }) => code))]]).toEqual([1, ofPlainRun]);
  expect(new Set(features.map((feature) => feature.status))).toEqual(
    new Set([null, "undocumented", "misplaced", "hidden", "moved"]),
  );
  const types = new Set([...features, ...sections].flatMap(({ items }) => items.map(({ type }) => type)));
  expect([...types].toSorted().join(" ")).toBe(
    "annotation benchmark code figure list paragraph quote rule setup signature table tag teardown test test-header",
  );
});

test("the README's spec passes", async () => {
  const [, spec] = /```ts\n(import [^]*?)```/.exec(readFileSync(join(CHECKOUT, "README.md"), "utf8"));
  const report = await new Project({ "spec.ts": spec }).report("check", "--strict");
  expect([report.status, report.features[0].tests.length > 0]).toEqual([0, true]);
});

test("the tutorial's class and async method pass", async () => {
  const report = await new Project().copy("examples/tutorial").report("check", "tally.ts", "--strict");
  expect([report.status, report.outcomes("Tally#addAll")]).toEqual([0, ["success", "success"]]);
});
