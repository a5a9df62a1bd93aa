import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { readPage } from "../support/page.ts";
import { Project, specOf } from "../support/project.ts";

const PIECES = [
  "<x-evil>",
  "</script>",
  "<script>",
  "</style>",
  "</title>",
  "</pre>",
  "<!--",
  "-->",
  '" onx="',
  "' onx='",
  "<img src=x onx=1>",
  "&amp;",
  "&",
  "<",
  ">",
  '"',
  "]]>",
  "é😀",
  "$&",
  "a",
];
const hostile = fc
  .array(fc.constantFrom(...PIECES), { minLength: 3, maxLength: 10 })
  .map((pieces) => `a${pieces.join("")}z`);

test("any text in any position stays text", async () => {
  const property = fc.property(hostile, async (text) => {
    const t = JSON.stringify(text);
    const title = JSON.stringify(text.replaceAll("=", ""));
    const project = new Project({
      "package.json": JSON.stringify({
        name: text,
        version: text,
        description: text,
        homepage: `https://example.com/${text}`,
      }),
      "a.svg": "<svg/>",
      "a.md": `# ${text}\n\n${text} [x](<${text}>) ![${text}](a.svg)`,
      "a.ts": `/** ${text}\n@param ${text}\n@category ${text} */\nexport class K { ${t}() { //! ${text}\nconsole.log(${t}); throw new Error(${t}); } }`,
      "spec.ts": specOf(`import { K } from "./a.ts"; manage("./a.ts"); config({ title: ${t} });
        spec("=" + ${title}, "Paragraph " + ${t}, [["Cell " + ${t}]], code("Code " + ${t}, ${t}), image("Caption " + ${t}, "./a.svg", { color: ${t} }), "{x, https://example.com/" + ${t} + "}", page("./a.md"));
        spec(K, "#" + ${t}, { [${t}]: ${t} }, "? " + ${t}, each([${t}], ({ on }) => on(new K()).UT()));`),
    });
    await project.report("--junit", "junit.xml");
    for (const file of ["MANUAL.html", "CHART.html"]) {
      const page = readPage(project.read(file));
      expect(
        page.elements.filter((element) => element.tag === "x-evil" || "onx" in element || element.src === "x"),
      ).toEqual([]);
      expect(page.elements.filter(({ tag }) => tag === "script" || tag === "style")).toHaveLength(3);
      for (const lead of [
        "Paragraph ",
        "Cell ",
        "Code ",
        "Caption ",
        "K#",
        ...(file === "CHART.html" ? ["Output", "Error: "] : []),
      ])
        expect(page.text).toContain(lead + text);
    }
    expect(new Set(readPage(project.read("junit.xml")).elements.map(({ tag }) => tag))).toEqual(
      new Set(["testsuites", "testsuite", "testcase", "failure"]),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 25, endOnFailure: true });
});
