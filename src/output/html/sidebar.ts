import { resolve } from "node:path";
import { type Feature, type FileEntry } from "../../model/report.ts";
import { percent } from "../figures.ts";
import { listingId } from "./code/source.ts";
import { h, type Html, type Part } from "./html.ts";
import { contents } from "./contents.ts";
import type { View } from "./view.ts";

const CATEGORIES = { specification: "Specification", program: "Program", depended: "Depended" };
/** The contents; in the chart, also the package and its files. `base` is the base directory. */
export function sidebar(view: View, base: string): Html {
  return h`<aside id="ui-side" aria-label="Sidebar">${contents(view)}${view.dev && [project(view, base), files(view, base)]}</aside>`;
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
