import { expect, test } from "bun:test";
import { readPage } from "../support/page.ts";
import { Project, specOf } from "../support/project.ts";

test("JUnit has a case for each test and each other failing finding", async () => {
  const project = new Project({
    "spec.ts": specOf(
      'spec(".f", "? Head", ({ UT }) => UT() === "\\0", ({ UT }) => UT() < "");\nspec(".absent");\n// __END__\nfunction f() { console.error("\\0\\ud800"); return "\\0"; }',
    ),
  });
  await project.manager("check", "--junit", "out/junit.xml");
  const xml = project.read("out/junit.xml");
  const { elements } = readPage(xml);
  expect(elements[0]).toMatchObject({ tag: "testsuites", tests: "3", failures: "2" });
  expect(
    elements.filter(({ tag }) => tag === "testcase").map(({ classname, name, line }) => [classname, name, line]),
  ).toEqual([
    ["f", 'Head > f() === "\\0"', "1"],
    ["f", 'Head > f() < ""', "1"],
    ["absent", "Unimplemented", "2"],
  ]);
  expect(xml).not.toMatch(/[^\P{Cc}\n]/u);
});
