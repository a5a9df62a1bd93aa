import type { Link } from "../../model/content.ts";
import {
  type Ancestor,
  type Feature,
  isFeature,
  type Mention,
  type Module,
  type Section,
  type Topic,
} from "../../model/report.ts";
import { importLines, inUse, optionsOf } from "../usage.ts";
import { oneLine } from "../../base/text.ts";
import { h, type Html, joined, type Part } from "./html.ts";
import { groupOf, inPageOrder } from "./order.ts";
import { block, blocks, example, firstSentence, inlines } from "./prose.ts";
import { developerItem, findingBox, place } from "./reports.ts";
import type { SourceListings } from "./code/source.ts";
import { LABELS, tagsOf } from "./tags.ts";
import { colour } from "./code/tokens.ts";
import { TYPE_KINDS, type View } from "./view.ts";

const IMPORT_LINES = 3;
/** More fields of an options parameter than this start folded. */
const OPEN_FIELDS = 12;
/** A longer summary is several lists, so that the browser lays out only those in view. */
const LIST_ROWS = 20;
/** The main column, a topic at a time. */
export function* modules(view: View, sources: SourceListings | undefined): Generator<Html> {
  for (const module of view.modules) {
    const entries = view.entriesOf(module);
    const own = view.topics.get(module.anchor) as Feature | undefined;
    const main = module.kind === "main";
    if (main && entries.length === 0) continue;
    if (main) yield h`<section class="module main"><div class="body">`;
    else {
      const after = own ? chips(view, own) : view.dev && h`<span class="chip">module</span>`;
      const head = header(view, { level: 2, anchor: module.anchor, name: module.name, title: module.name, after });
      yield h`<section class="module" id="${module.anchor}" data-name="${module.name}" data-kind="${own?.kind ?? "module"}">${head}<div class="body">`;
    }
    if (own)
      yield h`<div class="feature own" data-tags="${tagsOf(view, own).join(" ")}">${featureBody(view, own, sources)}${relations(view, module)}</div>`;

    const features = entries.filter(isFeature);
    const { plain, modules: inner } = inPageOrder(view, module);
    const ordered = [...plain.filter(isFeature), ...inner];
    let level = main ? 2 : 3;
    for (const topic of entries) {
      if (topic === features[0]) yield summary(view, ordered, own ? [own, ...entries] : entries);
      if (!isFeature(topic)) {
        yield section(view, topic, main ? 1 : 2);
        if (topic.title !== null) level = 3;
      } else if (!view.isModule(topic)) {
        const owner = topic.path.slice(0, topic.path.length - topic.name.length);
        const title = [owner && h`<span class="owner">${owner}</span>`, topic.name];
        const head = header(view, { level, anchor: topic.anchor, name: topic.path, title, after: chips(view, topic) });
        yield h`<section class="topic feature" id="${topic.anchor}" data-name="${topic.path}" data-kind="${topic.kind}" data-tags="${tagsOf(view, topic).join(" ")}">${head}<div class="body">${featureBody(view, topic, sources)}</div></section>`;
      }
    }
    yield h`</div></section>`;
  }
}

interface Header {
  level: number;
  anchor: string;
  /** The title as plain text. */
  name: string;
  title: Part;
  after: Part;
  /** An empty topic has nothing to fold. */
  empty?: boolean;
}

function header(view: View, { level, anchor, name, title, after, empty }: Header): Html {
  const fold = !empty && h`<button class="fold" aria-expanded="true" aria-label="${name.trim() || "Fold"}"></button>`;
  return h`<div class="head">${fold}${view.heading(level, h`<a href="#${anchor}">${title}</a>`)}${after}</div>`;
}

function chips(view: View, feature: Feature): Part {
  const [visibility, kind, status] = tagsOf(view, feature);
  // The signature tells the kind, so the manual marks only what is unusual.
  const tags = [
    (view.dev || kind === "static-method") && kind,
    !feature.statusInherited && status,
    (view.dev || visibility !== "public") && !(feature.referenced && !TYPE_KINDS.has(feature.kind)) && visibility,
  ].filter((tag): tag is string => !!tag);
  const source = feature.sourceUrl && h`<a class="source-link" href="${feature.sourceUrl}">Source</a>`;
  return [
    tags.map(
      (tag) =>
        h`<span class="chip ${tag}">${tag === "private" && feature.referenced ? "not exported" : LABELS[tag]}</span>`,
    ),
    feature.deprecated && h`<span class="chip deprecated">deprecated</span>`,
    feature.stage && h`<span class="chip deprecated">${feature.stage}</span>`,
    source,
  ];
}

function section(view: View, topic: Section, above: number): Html {
  const { anchor, title, number, depth, inManual } = topic;
  const body = (): Html =>
    h`<div class="body">${(view.findings.get(anchor) ?? []).map((one) => findingBox(view, one))}${items(view, topic)}</div>`;
  if (title === null || view.repeatsTitle(topic))
    return h`<section class="topic section" id="${anchor}">${body()}</section>`;
  const head = header(view, {
    level: above + depth,
    anchor,
    name: title,
    title: [
      number && h`<span class="number">${number}</span> `,
      topic.heading ? inlines(view, topic.heading, "link") : title,
    ],
    after: [outwardLink(topic), !inManual && h`<span class="chip hidden">Hidden</span>`],
    empty: !view.findings.has(anchor) && topic.items.every(({ dev }) => dev && !view.dev),
  });
  return h`<section class="topic section depth-${depth}" id="${anchor}" data-name="${title}">${head}${body()}</section>`;
}

function featureBody(view: View, feature: Feature, sources: SourceListings | undefined): Part {
  const { aliases, aliasOf, inheritedFrom, anchor } = feature;
  const others = view.aliases.get(anchor) ?? [];
  const imports = [
    ...importLines(feature).slice(0, IMPORT_LINES),
    ...others.flatMap((one) => importLines(one).slice(0, 1)),
  ];
  const shown = [...new Set([...aliases, ...others.map(({ path }) => path)])].filter((alias) => !view.isLeftOut(alias));
  const notes = [
    aliasOf && !view.isLeftOut(aliasOf.name) && h`Alias of ${view.mention(aliasOf)}. `,
    shown.length > 0 &&
      h`Also named ${joined(
        shown.map((name) => h`<code>${name}</code>`),
        ", ",
      )}. `,
    view.dev && inheritedFrom && h`Inherited from <code>${inheritedFrom}</code>. `,
    view.dev && view.isModule(feature) && place(feature.location),
  ].filter(Boolean);
  return [
    (view.findings.get(anchor) ?? []).map((one) => findingBox(view, one)),
    others.map((one) => h`<span id="${one.anchor}"></span>`),
    imports.length > 0 && h`<div class="import"><code>${view.typed(imports.join("\n"))}</code></div>`,
    items(view, feature),
    options(view, feature),
    notes.length > 0 && h`<p class="note">${notes}</p>`,
    sources?.score(feature),
    sources?.implementations(feature, view.isModule(feature)),
  ];
}

function options(view: View, feature: Feature): Part {
  return optionsOf(feature, (type) => view.moduleAt(view.typeAnchor(type, feature))).map(
    ([parameter, module, anchors]) => {
      const fields = anchors.flatMap((anchor) => view.topics.get(anchor) ?? []).filter(isFeature);
      const rows = fields.map((field) => {
        const type = oneLine(field.signatures[0] ?? "").replace(/^[^:(]*(?::\s*)?/, "");
        return h`<div><dt><a href="#${field.anchor}"><code>${field.name}</code></a>${type.length <= 60 && h`<code class="type">${view.typed(type)}</code>`}</dt><dd>${firstSentence(view, field)}</dd></div>`;
      });
      const open = rows.length <= OPEN_FIELDS && h` open`;
      return (
        rows.length > 0 &&
        h`<details class="tag-block options"${open}><summary>The fields of <code>${parameter}: ${module.name}</code></summary><dl>${rows}</dl></details>`
      );
    },
  );
}

/** In the chart, each run of user items is wrapped, so that it can be marked and toggled. */
function items(view: View, topic: Topic): Part {
  const parts: Part[] = [];
  let open = false;
  if (!view.dev)
    return inUse(topic).map((item) =>
      item.type === "usage" ? example(colour(item.text), item.holds ? "verified" : "failed") : block(view, item, topic),
    );
  for (const item of topic.items) {
    const report = developerItem(view, item, topic);
    // A list with entries of both kinds marks each one itself.
    const forUsers = !report && !item.dev && !(item.type === "list" && item.entries.some(({ dev }) => dev));
    if (open !== forUsers) parts.push(forUsers ? h`<div class="user-items">` : h`</div>`);
    open = forUsers;
    parts.push(report ?? (item.dev ? h`<div class="dev">${block(view, item, topic)}</div>` : block(view, item, topic)));
  }
  return [parts, open && h`</div>`];
}

/** `topics` may have introductions to its categories. */
function summary(view: View, features: Feature[], topics: Topic[]): Html {
  const introductions = topics.flatMap(({ items: all }) =>
    all.flatMap((item) => (item.type === "tag" && item.tag === "categoryDescription" ? item.definitions : [])),
  );
  if (features.length <= 2 && introductions.length === 0 && !features.some((feature) => view.isModule(feature)))
    return h``;
  const groups = [...Map.groupBy(features, groupOf)].map(([title, members]) => {
    const rows = members.map(
      (feature) =>
        h`<div data-for="${feature.anchor}"><dt><a href="#${feature.anchor}"${feature.deprecated && h` class="deprecated"`}>${feature.name || '""'}</a></dt><dd>${firstSentence(view, feature)}</dd></div>`,
    );
    const lists = Object.values(Object.groupBy(rows, (_, at) => Math.floor(at / LIST_ROWS))).map(
      (some) => h`<dl>${some}</dl>`,
    );
    const introduction = blocks(view, introductions.find(({ name }) => name === title)?.blocks ?? [], members[0]!);
    return h`<div class="group"><p class="label">${title}</p>${introduction}${lists}</div>`;
  });
  return h`<div class="summary">${groups}</div>`;
}

function relations(view: View, { diagram, inherited }: Module): Part {
  const visible = ({ anchor }: Mention): boolean => anchor === null || view.has(anchor);
  const chain = (title: string, ancestors: Ancestor[]): Part => {
    const links = ancestors
      .filter(visible)
      .map(
        (one) =>
          h`<li class="${one.role}">${one.role !== "class" && h`<span class="role">${one.role}</span> `}${view.mention(one)}</li>`,
      );
    return links.length > 1 && h`<div class="diagram"><span class="label">${title}</span><ol>${links}</ol></div>`;
  };
  const lists = inherited
    .filter(({ from }) => visible(from))
    .map(({ from, members }) => {
      const shown = members.filter(visible);
      return (
        shown.length > 0 &&
        h`<p class="note">Inherited from ${view.mention(from)}: ${joined(
          shown.map((member) => view.mention(member)),
          ", ",
        )}</p>`
      );
    });
  const ancestry =
    diagram?.instance.filter(
      ({ name, role }, index) =>
        index === 0 || (name !== "Object" && (role !== "interface" || diagram.static.length === 0)),
    ) ?? [];
  return [
    diagram &&
      (view.dev
        ? [chain("Instance side", diagram.instance), chain("Static side", diagram.static)]
        : chain("Hierarchy", ancestry)),
    lists,
  ];
}

/** A heading links to itself, so a link that was written in it stands after it. */
function outwardLink({ heading = [], title }: Section): Part {
  const link = heading.find((inline): inline is Link => typeof inline !== "string" && inline.type === "link");
  return link?.href && h`<a href="${link.href}" aria-label="${title}">↗</a>`;
}
