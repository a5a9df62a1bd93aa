import { resolve } from "node:path";
import { type Feature, type FileEntry, isFeature, type Module, type Section } from "../../model/report.ts";
import { percent } from "../figures.ts";
import { listingId } from "./code/source.ts";
import { h, type Html, type Part } from "./html.ts";
import { grouped } from "./topics.ts";
import type { View } from "./view.ts";

const CATEGORIES = { specification: "Specification", program: "Program", depended: "Depended" };
/** With more entries than this, only those of the module being read are listed. */
const SHORT_LIST = 40;

/** The contents; in the chart, also the package and its files. `base` is the base directory. */
export function sidebar(view: View, base: string): Html {
  const nested = new Set(view.modules.flatMap(({ entries }) => entries));
  const roots = view.modules.filter(({ anchor }) => !nested.has(anchor));
  const entry = (topic: Feature | Section): Html => {
    const fails = view.findings.get(topic.anchor)?.some((finding) => finding.fails);
    const name = isFeature(topic) ? topic.name || '""' : `${topic.number} ${topic.title!.replaceAll("`", "")}`.trim();
    const inner = view.moduleAt(topic.anchor);
    const look = isFeature(topic) ? inner && "holder" : `depth-${topic.depth}`;
    return h`<li data-for="${topic.anchor}"${look && h` class="${look}"`}><a href="#${topic.anchor}"${isFeature(topic) && topic.deprecated && h` class="deprecated"`}${name.length > 26 && h` title="${name}"`}>${name}${fails && h` <span class="fails" role="img" aria-label="fails">✗</span>`}</a>${inner && listOf(inner)}</li>`;
  };
  const entriesOf = (module: Module): Part[] => {
    const topics = view.entriesOf(module).filter((topic) => isFeature(topic) || topic.title !== null);
    const features = topics.filter(isFeature);
    if (features.length < 8) return topics.map(entry);
    const groups = grouped(features).map(
      ([title, members]) => h`<li class="group"><span class="label">${title}</span><ul>${members.map(entry)}</ul></li>`,
    );
    return [...topics.filter((topic) => !isFeature(topic)).map(entry), ...groups];
  };
  const listOf = (module: Module, entries = entriesOf(module)): Part => entries.length > 0 && h`<ul>${entries}</ul>`;
  // Readers of a package with one entry point should not have to open it.
  const look = roots.filter(({ kind }) => kind !== "main").length === 1 ? "holder entry always" : "holder entry";
  const modules = roots.map((module) =>
    module.kind === "main"
      ? entriesOf(module)
      : h`<li class="${look}" data-for="${module.anchor}"><a href="#${module.anchor}">${module.name}</a>${listOf(module)}</li>`,
  );
  const contents = h`<nav aria-label="Contents"${view.topics.size > SHORT_LIST && h` class="long"`}><ul>${modules}</ul></nav>`;
  return h`<aside id="ui-side" aria-label="Sidebar">${contents}${view.dev && [project(view, base), files(view, base)]}</aside>`;
}

function project({ report }: View, base: string): Html {
  const { name, version, description, license, homepage, repository, author, keywords, engines } = report.package ?? {};
  const address = (url: string | null | undefined): Part =>
    url && h`<a href="${url}">${url.replace(/^https?:\/\//, "")}</a>`;
  const rows: [string, Part][] = [
    ["Name", name],
    ["Version", version],
    ["About", description],
    ["Author", author],
    ["Keywords", keywords],
    ["Runs on", engines],
    ["Licence", license],
    ["Home", address(homepage)],
    ["Source", address(repository)],
    ["Base", base],
  ];
  return h`<details class="project"><summary>Package${name && h` <span class="note">${name} ${version}</span>`}</summary><dl>${rows.map(([label, value]) => value && h`<div><dt>${label}</dt><dd>${value}</dd></div>`)}</dl></details>`;
}

/** The listing to open for a file: the first that has code which no test has run, or else the first of all. */
function listingIn({ coverage }: FileEntry, features: Feature[] = []): string | undefined {
  const lines = [
    ...(coverage?.lines ?? []).filter(([, count]) => count === 0).map(([line]) => line),
    ...(coverage?.missed ?? []).map(({ line }) => line),
  ];
  const holds = ({ implementations: [first] }: Feature, line: number): boolean =>
    first!.location!.line <= line && line <= first!.endLine!;
  const feature = features.find((one) => lines.some((line) => holds(one, line))) ?? features[0];
  return feature && listingId(feature);
}

function files(view: View, base: string): Html {
  const entries = view.report.files;
  const listed = view.features.filter((one) => !view.isModule(one) && one.implementations[0]?.endLine);
  const features = Map.groupBy(listed, ({ implementations }) => implementations[0]!.location?.file);
  const newest = entries.reduce((latest, { modified }) => (modified && modified > latest ? modified : latest), "");
  const groups = Object.entries(CATEGORIES).map(([category, title]) => {
    const rows = entries
      .filter((entry) => entry.category === category)
      .map((entry) => {
        const { file, version, modified, coverage } = entry;
        const listing = category === "program" && listingIn(entry, features.get(file));
        const time = modified && h`<time datetime="${modified}">${modified.slice(0, 16).replace("T", " ")} UTC</time>`;
        const share =
          coverage &&
          (coverage.total > 0
            ? h`<span title="${coverage.covered} of ${coverage.total} lines, ${coverage.branches.covered} of ${coverage.branches.total} branches">${percent(coverage.covered, coverage.total)}</span>`
            : category === "program" && h`<small>no executable lines</small>`);
        const shorter = file.startsWith("../") && resolve(base, file).length < file.length ? resolve(base, file) : file;
        return h`<tr><td>${listing ? h`<a href="#${listing}">${shorter}</a>` : shorter}${modified && h`<small>${modified === newest ? h`<em>${time}, newest</em>` : time}</small>`}</td><td>${version}${share}</td></tr>`;
      });
    return (
      rows.length > 0 &&
      h`<tbody><tr><th scope="col">${title}</th><th scope="col">${category === "depended" ? "Version" : "Coverage"}</th></tr>${rows}</tbody>`
    );
  });
  return h`<details class="files"${entries.length <= 8 && h` open`}><summary>Files <span class="note">${entries.length}</span></summary><table>${groups}</table></details>`;
}
