import { beforeAll, describe, expect, test } from "bun:test";
import { readPage } from "../support/page.ts";
import { Project, specOf } from "../support/project.ts";

const MANIFEST = {
  name: "kit",
  description: "Small tools.",
  exports: "./a.ts",
  repository: "github:example/kit",
  homepage: "https://kit.example",
};
const CODE = `/** A pile. */ export class Stack {}
/** Piles up. */ export function stack(): Stack { return new Stack(); }
/** Adds. */ export function add(a: number, b: number): number { return a + b; }`;
const README = `# kit

[![Build](https://ci.example/b.svg)](https://ci.example) ![](https://ci.example/c.svg)

It adds.[^1]

${["One", "Two", "Three", "Four", "Five", "Six"].map((title) => `## ${title}\n\nText.`).join("\n\n")}

[^1]: And more.`;
const LOGO = '<svg xmlns="http://www.w3.org/2000/svg"/>';

const kit = (body = "", files = {}) =>
  new Project({
    "package.json": JSON.stringify(MANIFEST),
    "a.ts": CODE,
    "README.md": README,
    "logo.svg": LOGO,
    "spec.ts": specOf(`import * as kit from "./a.ts"; manage("./package.json"); ${body}`),
    ...files,
  });
async function pagesOf(project, ...args) {
  const report = await project.report(...args);
  return { report, manual: project.read("MANUAL.html"), chart: project.read("CHART.html") };
}
const between = (html, start, end) => html.split(start)[1].split(end)[0];
const linksIn = (html) => readPage(html).elements.flatMap(({ tag, href }) => (tag === "a" ? href : []));

describe("a manual with a README", () => {
  let report, manual, nav;
  beforeAll(async () => {
    ({ report, manual } = await pagesOf(kit('spec(null, page("./README.md")); spec("=Own section", "Text.");')));
    nav = between(manual, "<nav", "</nav>");
  });

  test("has guides and the API as two groups, and folds the long page", () => {
    const [guides, api] = nav.split('<p class="part">API</p>');
    expect(guides).toMatch(/Guides<\/p><ul><li data-for="[^"]+" class="holder page"><a [^>]+>Overview</);
    expect(guides.includes("#Stack")).toBe(false);
    expect(api.includes("#Stack")).toBe(true);
  });

  test("numbers only the spec's sections", () =>
    expect(report.sections.flatMap(({ number, title }) => (number ? `${number} ${title}` : []))).toEqual([
      "1. Own section",
    ]));

  test("has the package's name as its title, once, and keeps the heading's anchor", () => {
    const { elements } = readPage(manual);
    expect(report.title).toBe("kit");
    expect(elements.some(({ id }) => id === report.sections.find(({ title }) => title === "kit").anchor)).toBe(true);
    expect(readPage(manual, "main h1, main .section h2").text.match(/kit/g)).toHaveLength(1);
  });

  test("lists the features in the order of the page", () => {
    const anchors = ["#Stack", "#stack", "#add"];
    const inPage = readPage(manual).elements.map(({ id }) => `#${id}`);
    expect(linksIn(nav).filter((one) => anchors.includes(one))).toEqual(inPage.filter((one) => anchors.includes(one)));
  });

  test("shows a badge as a label, and loads nothing for it", () => {
    expect(readPage(manual, ".badges").text.trim()).toBe("Build");
    expect(readPage(manual).elements.filter(({ src }) => src?.startsWith("http"))).toEqual([]);
  });

  test("links a footnote's mark to its note", () => {
    const [, id] = /<sup><a href="#([^"]+)">\[1\]/.exec(manual);
    expect(readPage(manual, `[id="${id}"]`).text).toContain("And more.");
  });
});

test("a README's layout in HTML, and the badges and links in its headings, read as on GitHub", async () => {
  const readme = `# kit · [![Build](https://ci.example/b.svg)](https://ci.example)

<div><h2>Small</h2> a <span>•</span> b</div>

<br/>

## [The site](https://kit.example/docs)`;
  const { report, manual } = await pagesOf(kit('spec(null, page("./README.md"));', { "README.md": readme }));
  const main = between(manual, "<main", "</main>");
  expect(readPage(manual, ".badges").text.trim()).toBe("Build");
  expect(main.includes("kit ·")).toBe(false);
  expect(report.sections.map(({ anchor }) => anchor)).toContain("kit--build");
  expect(main).toContain("<p><strong>Small</strong><br> a • b</p></div>");
  expect(linksIn(main)).toContain("https://kit.example/docs");
});

test("a signature links a type that is named through its module", async () => {
  const files = {
    "a.ts": 'import * as core from "./core.ts"; export function open(box: core.Box<1>, key: core.Key): void {}',
    "core.ts": "export interface Box<T> { item: T }\nexport type Key = string;",
  };
  const { manual } = await pagesOf(kit("", files));
  expect(manual).toMatch(/<a class="f" href="#Box">core\.Box<\/a>&lt;.*<a class="f" href="#Key">core\.Key<\/a>/);
});

describe("identity", () => {
  test("the header has the logo and the links, and the head a description", async () => {
    const project = kit('config({ links: { Changes: "https://kit.example/changes" } });');
    const { manual } = await pagesOf(project, "--logo", "logo.svg");
    const header = between(manual, "<header", "</header>");
    expect(header).toContain(`<img src="data:image/svg+xml;base64,${btoa(LOGO)}"`);
    expect(linksIn(between(header, 'class="links"', "</span>"))).toEqual([
      "https://kit.example",
      "https://github.com/example/kit",
      "https://kit.example/changes",
    ]);
    expect(manual).toContain('<meta property="og:description" content="Small tools.">');
  });

  test.each([
    ['config({ logo: "./none.png" });', "none.png"],
    ['config({ logo: "./a.ts" });', "no image that browsers show"],
    ['config({ links: { Run: "javascript:alert(1)" } });', "web addresses by their labels"],
  ])("%s is refused", async (body, said) => {
    const { status, stderr } = await kit(body).manager();
    expect(status).toBe(2);
    expect(stderr).toContain(said);
  });
});

describe("the spec's text and examples", () => {
  test("Markdown links and {@link} are links", async () => {
    const { report, manual } = await pagesOf(
      kit('spec(kit, ".add", "See [the site](https://kit.example/add) and {@link stack}.");'),
    );
    expect(report.found("bad-doc")).toEqual([]);
    expect(linksIn(between(manual, "<p>See", "</p>"))).toEqual(["https://kit.example/add", "#stack"]);
  });

  test("an example shows the helpers that it uses, and no others", async () => {
    const { manual } = await pagesOf(
      kit(`const base = 20;
        const twice = () => base * 2;
        const unused = 3;
        spec(kit, ".add", example(({ UT }) => UT(twice(), 2) === 42));`),
    );
    const { text } = readPage(manual);
    expect(text).toMatch(/const base = 20;\s+const twice = \(\) => base \* 2;\s+add\(twice\(\), 2\)/);
    expect(text).not.toContain("unused");
  });

  test("an example that only an alternative fails is true in the manual, and fails the run", async () => {
    const files = { "a.ts": `${CODE}\nfunction add__wrong(a: number, b: number): number { return a - b; }` };
    const { report, manual } = await pagesOf(kit('spec(kit, ".add", example(({ UT }) => UT(1, 2) === 3));', files));
    expect(report.status).toBe(1);
    expect(readPage(manual, ".verdict").text).toBe("✓ Verified");
  });
});

test("the chart has its contents above the files, and says why 100% can come with a Missing doc", async () => {
  const files = { "a.ts": "export function add(a: number, b: number): number { return a + b; }" };
  const { report, chart } = await pagesOf(kit('spec(kit, ".add", ({ UT }) => UT(1, 2) === 3);', files));
  const side = between(chart, "<aside", "</aside>");
  expect(side.indexOf("<nav")).toBeLessThan(side.indexOf("<table"));
  expect(report.found("missing-doc")).toHaveLength(1);
  expect(report.stdout).toContain("100% (1 of 1 public feature; 1 description is incomplete)");
});

describe("--markdown", () => {
  test("keeps a class and a function apart whose names differ only in case", async () => {
    const project = kit();
    await project.manager("--markdown", "out");
    const text = project.read("out/kit.md");
    const headings = [...text.matchAll(/^#+ (.+)/gm)].map(([, title]) => title.toLowerCase());
    expect(headings).toContain("stack (class)");
    expect(headings.filter((title) => title === "stack").length).toBe(1);
    expect(text.includes('<a id="Stack">')).toBe(true);
  });

  test("replaces and removes the files of the first release, which end in an HTML comment", async () => {
    const old = "# Old\n\n<!-- Written by Manager (format 1). Changes here are lost. -->\n";
    const project = kit("", { "out/kit.md": old, "out/gone.md": old });
    await project.manager("--markdown", "out");
    expect(project.read("out/kit.md").includes("Piles up.")).toBe(true);
    expect(project.has("out/gone.md")).toBe(false);
  });

  test("gives its own address to a file that Docusaurus would take for the folder's index", async () => {
    const project = kit('spec(null, page("./README.md"));');
    await project.manager("--markdown", "docs/Kit");
    const starts = ["readme", "kit", "index"].map((name) => project.read(`docs/Kit/${name}.md`).split("\n\n")[0]);
    expect(starts).toEqual(['---\nslug: "readme"\n---', '---\nslug: "kit"\n---', "# kit"]);
  });

  test("writes nothing that MDX refuses", async () => {
    const page = "# Guide\n\nimport it first.\n\nexport it then.\n\nOne<br>two {a} {{ b }}\n\n| a |\n|---|\n| x<br>y |";
    const project = kit('spec(null, page("./README.md"));', { "README.md": page });
    await project.manager("--markdown", "out");
    const text = project.read("out/readme.md");
    expect(text).toContain("it first.");
    expect(text).not.toMatch(/<!--|<w?br>|^(?:import|export) |(?<!\\)\{/m);
  });
});
