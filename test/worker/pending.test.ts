import { expect, test } from "bun:test";
import { Project, specOf } from "../support/project.ts";

const CODE = "// __END__\nasync function fill(list: number[]) { await Bun.sleep(20); list.push(1); }";
const HINT = "Does the test lack an await?";

test.each([
  ["UT(list); return list.length === 1;", true],
  ["UT(list); verify(list.length === 1);", true],
  ["await UT(list); return list.length === 2;", false],
])("a failing async test is asked about await only while its promise is pending: %s", async (body, isAsked) => {
  const spec = `${specOf(`spec(".fill", async ({ UT }) => { const list = []; ${body} });`)}\n${CODE}`;
  const { stdout } = await new Project({ "spec.ts": spec }).manager("check");
  expect(/^Bug {2}fill/m.test(stdout)).toBe(true);
  expect(stdout.includes(HINT)).toEqual(isAsked);
});
