import { type Feature, isFeature, type Module, type Section, wordsOf } from "../../model/report.ts";
import { h, type Html, type Part } from "./html.ts";
import { groupOf, inPageOrder, REFERENCED } from "./order.ts";
import type { View } from "./view.ts";

/** With more entries than this, only those of the module being read are listed. */
const SHORT_LIST = 40;
/** A page with more headings than this shows them only while it is being read. */
const SHORT_PAGE = 5;
/** Fewer features than this are not split by kind. */
const FEW_FEATURES = 8;
const WIDEST_NAME = 26;

/** A section with those below it. A page that has no one heading on top has a branch of its own, with no section. */
interface Branch {
  name: string;
  anchor: string;
  section?: Section;
  branches: Branch[];
}

/** The sidebar's links, in the order of the page: the guides, and then the API. */
export function contents(view: View): Html {
  const nested = new Set(view.modules.flatMap(({ entries }) => entries));
  const roots = view.modules.filter(({ anchor }) => !nested.has(anchor));
  const [main, entryPoints] = [roots.find(({ kind }) => kind === "main"), roots.filter(({ kind }) => kind !== "main")];
  const own = main ? inPageOrder(view, main) : { plain: [], modules: [] };
  const guides = treeOf(view, own.plain).map((branch) => branchEntry(view, branch));
  // Readers of a package with one entry point should not have to open it.
  const look = entryPoints.length === 1 ? "holder entry always" : "holder entry";
  const api = [
    ...featureEntries(view, own.plain.filter(isFeature), own.modules),
    ...entryPoints.map(
      (module) =>
        h`<li class="${look}" data-for="${module.anchor}"><a href="#${module.anchor}">${module.name}</a>${listOf(view, module)}</li>`,
    ),
  ];
  const part = (title: string, entries: Part[]): Part =>
    entries.length > 0 && h`<p class="part">${title}</p><ul>${entries}</ul>`;
  return h`<nav aria-label="Contents"${view.topics.size > SHORT_LIST && h` class="long"`}>${part("Guides", guides)}${part("API", api)}</nav>`;
}

function link(view: View, anchor: string, name: string, more?: Part): Html {
  const fails = view.findings.get(anchor)?.some((finding) => finding.fails);
  return h`<a href="#${anchor}"${more}${name.length > WIDEST_NAME && h` title="${name}"`}>${name}${fails && h` <span class="fails" role="img" aria-label="fails">✗</span>`}</a>`;
}

function treeOf(view: View, topics: (Feature | Section)[]): Branch[] {
  const roots: Branch[] = [];
  const open: Branch[] = [];
  for (const section of topics.filter((topic): topic is Section => !isFeature(topic) && topic.title !== null)) {
    while (open.length > 0 && open.at(-1)!.section!.depth >= section.depth) open.pop();
    const name = view.repeatsTitle(section)
      ? "Overview"
      : `${section.number} ${wordsOf(section).replaceAll("`", "")}`.trim();
    const branch = { name, anchor: section.anchor, section, branches: [] };
    (open.at(-1)?.branches ?? roots).push(branch);
    open.push(branch);
  }
  return [...Map.groupBy(roots, (branch) => branch.section!.page ?? branch)].flatMap(([page, branches]) => {
    if (typeof page !== "string" || branches.length === 1) return branches;
    const file = page.replace(/^.*\/|\.\w+$/g, "");
    return [{ name: /^readme$/i.test(file) ? "Overview" : file, anchor: branches[0]!.anchor, branches }];
  });
}

function sizeOf({ branches }: Branch): number {
  return branches.reduce((sum, branch) => sum + 1 + sizeOf(branch), 0);
}

function branchEntry(view: View, branch: Branch): Html {
  const { name, anchor, section, branches } = branch;
  const look = branches.length > 0 && (sizeOf(branch) > SHORT_PAGE ? "holder page" : "holder always");
  const inner = branches.length > 0 && h`<ul>${branches.map((one) => branchEntry(view, one))}</ul>`;
  return h`<li${section && h` data-for="${anchor}"`}${look && h` class="${look}"`}>${link(view, anchor, name)}${inner}</li>`;
}

function listOf(view: View, module: Module): Part {
  const { plain, modules } = inPageOrder(view, module);
  const entries = [
    ...treeOf(view, plain).map((branch) => branchEntry(view, branch)),
    ...featureEntries(view, plain.filter(isFeature), modules),
  ];
  return entries.length > 0 && h`<ul>${entries}</ul>`;
}

/** Runs of one kind get a label, unless a spec's order has scattered the kinds. */
function featureEntries(view: View, plain: Feature[], modules: Feature[]): Part[] {
  const entry = ({ anchor, name, deprecated }: Feature): Html => {
    const inner = view.moduleAt(anchor);
    return h`<li data-for="${anchor}"${inner && h` class="holder"`}>${link(view, anchor, name || '""', deprecated && h` class="deprecated"`)}${inner && listOf(view, inner)}</li>`;
  };
  return [plain, modules].flatMap((features) => {
    const runs: [title: string, members: Feature[]][] = [];
    for (const feature of features) {
      if (runs.at(-1)?.[0] !== groupOf(feature)) runs.push([groupOf(feature), []]);
      runs.at(-1)![1].push(feature);
    }
    const isScattered = runs.length > 2 * new Set(runs.map(([title]) => title)).size;
    if (plain.length + modules.length < FEW_FEATURES || isScattered) return features.map(entry);
    return runs.map(([title, members]) =>
      // These are not exported, and would push the classes off the first screen.
      title === REFERENCED
        ? h`<li class="holder page"><a href="#${members[0]!.anchor}">${title}</a><ul>${members.map(entry)}</ul></li>`
        : h`<li class="group"><span class="label">${title}</span><ul>${members.map(entry)}</ul></li>`,
    );
  });
}
