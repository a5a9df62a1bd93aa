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
  expect(project.read("MANUAL.html")).toContain("Verified");
  expect(project.read("CHART.html")).toContain("Time per call");
  return { status, ...JSON.parse(project.read("report.json")) };
}

test("the lone binary runs the tutorial", async () => {
  const { status, findings, features } = await runAlone(new Project().copy("examples/tutorial"));
  expect(status).toBe(0);
  expect(findings).toEqual([]);
  expect(features[0].benchmarks.map(({ results }) => results.length)).toEqual([3, 3]);
});

test("the smoke test of releases passes, with the executable as its Bun", async () => {
  const { status, output } = await new Project().exec([BINARY, `${CHECKOUT}/test/smoke/main.ts`, BINARY], {
    env: { BUN_BE_BUN: "1" },
  });
  expect(status).toBe(0);
  expect(output.match(/^passed/gm)?.length).toBe(6);
  expect(output).toEqual(expect.not.stringContaining("FAILED"));
});

test("the lone binary runs the semver example where only semver is installed", async () => {
  const { status, findings, features } = await runAlone(
    new Project().copy("examples/semver").copy("node_modules/semver", "node_modules/semver"),
  );
  expect(status).toBe(0);
  expect(new Set(findings.map(({ code }) => code))).toEqual(new Set(["undocumented", "agenda"]));
  expect(features.filter(({ tests }) => tests.some(({ example }) => example)).length).toBeGreaterThanOrEqual(15);
  expect(features.find(({ path }) => path === "compare").implementations.map(({ name }) => name)).toEqual([
    "compare",
    "compare__plain",
  ]);
});

test("the gallery has one of every finding, status and item", async () => {
  const { status, findings, features, sections } = await runAlone(new Project().copy("examples/gallery"));
  const ofPlainRun = FINDING_CODES.filter((code) => code !== "weak-test" && code !== "below-minimum");
  expect(status).toBe(1);
  expect([...new Set(findings.map(({ code }) => code))]).toEqual(ofPlainRun);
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
  expect(report.status).toBe(0);
  expect(report.features[0].tests.length > 0).toBe(true);
});

test("the tutorial's class and async method pass", async () => {
  const report = await new Project().copy("examples/tutorial").report("check", "tally.ts", "--strict");
  expect(report.status).toBe(0);
  expect(report.outcomes("Tally#addAll")).toEqual(["success", "success"]);
});
