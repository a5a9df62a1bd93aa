import {
  type BenchmarkResult,
  type Feature,
  type Finding,
  isFeature,
  type Mention,
  type Module,
  type PackageInfo,
  type Report,
  type Section,
  type Topic,
  topicsOf,
  wordsOf,
} from "../../model/report.ts";
import type { Colours } from "./code/colours.ts";
import { seriesOf } from "./graphs.ts";
import type { Highlighted } from "./code/highlight.ts";
import { h, type Html, type Part } from "./html.ts";
import { withLinks } from "./code/tokens.ts";

export const TYPE_KINDS = new Set(["class", "interface", "type", "enum"]);

function lettersOf(text: string): string {
  return text.toLowerCase().replace(/^@.*\/|[^\p{L}\d]/gu, "");
}

/** One page's view of the report. The manual is the chart without what is the developer's. */
export class View {
  readonly report: Report;
  readonly dev: boolean;
  readonly highlighted: Highlighted;
  readonly modules: Module[];
  readonly features: Feature[];
  /** Only those that are on this page. */
  readonly topics: Map<string, Feature | Section>;
  /** The aliases that have no place of their own, by the anchor of their original. */
  readonly aliases: Map<string, Feature[]>;
  readonly findings: Map<string, Finding[]>;
  /** For a benchmark over sizes, all the rows of its line chart. */
  readonly series: Map<BenchmarkResult, BenchmarkResult[]>;
  /** The ids of the footnotes that are on the page so far. A comment may be shown twice. */
  readonly footnotes = new Set<string>();
  readonly #modules: Map<string, Module>;
  readonly #places: Map<string, number>;
  /** The anchor of each type whose name is one type's alone. */
  readonly #types = new Map<string, string | undefined>();
  readonly #colours: Colours;
  readonly #leftOut: Set<string>;
  readonly #joined: Set<Feature>;
  #level = 1;

  constructor(report: Report, dev: boolean, highlighted: Highlighted, colours: Colours) {
    const shown = ({ inManual }: { inManual: boolean }): boolean => dev || inManual;
    this.report = report;
    this.dev = dev;
    this.highlighted = highlighted;
    this.#colours = colours;
    this.modules = report.modules.filter(shown);
    this.features = report.features.filter(shown);
    this.topics = new Map([...topicsOf(report)].filter(([, topic]) => shown(topic)));
    this.findings = Map.groupBy(dev ? report.findings : [], ({ anchor }) => anchor);
    this.series = new Map(
      [...this.topics.values()].flatMap(({ benchmarks }) =>
        dev && benchmarks.length > 1 ? [...seriesOf(benchmarks)] : [],
      ),
    );
    this.#modules = new Map(this.modules.map((module) => [module.anchor, module]));
    this.#places = new Map(this.modules.map(({ anchor }, at) => [anchor, at]));
    this.#leftOut = new Set(report.features.map(({ path }) => path)).difference(
      new Set(this.features.map(({ path }) => path)),
    );
    const joins = ({ onlyAlias, aliasOf, anchor }: Feature): boolean =>
      !!onlyAlias && this.topics.has(aliasOf!.anchor!) && !this.findings.has(anchor);
    this.#joined = new Set(this.features.filter(joins));
    this.aliases = Map.groupBy(this.#joined, ({ aliasOf }) => aliasOf!.anchor!);
    this.features = this.features.filter((feature) => !this.#joined.has(feature));
    for (const { kind, path, anchor, visibility } of this.features) {
      const name = path.slice(path.lastIndexOf(":") + 1);
      if (TYPE_KINDS.has(kind) && visibility !== "private")
        this.#types.set(name, this.#types.has(name) ? undefined : anchor);
    }
  }

  /** The package, if the title says that the page is about it, and not about an example inside it. */
  get subject(): PackageInfo | undefined {
    const { package: info, title } = this.report;
    return info?.name && lettersOf(title).includes(lettersOf(info.name)) ? info : undefined;
  }

  entriesOf({ entries }: Module): (Feature | Section)[] {
    return entries
      .flatMap((anchor) => this.topics.get(anchor) ?? [])
      .filter((topic) => !this.#joined.has(topic as Feature));
  }

  /** How many modules come before one on the page. */
  placeOf({ anchor }: { anchor: string }): number {
    return this.#places.get(anchor)!;
  }

  /** Whether a section is the first heading of a page, and only says the title again. */
  repeatsTitle(section: Section): boolean {
    const isFirst = !!section.page && this.report.sections.find(({ title }) => title !== null) === section;
    return (
      isFirst &&
      [this.report.title, this.subject?.name].some((name) => name && lettersOf(name) === lettersOf(wordsOf(section)))
    );
  }

  /** Whether a benchmark has a graph. Of a series, the first row has it. */
  isDrawn(benchmark: BenchmarkResult): boolean {
    const series = this.series.get(benchmark);
    return series ? series[0] === benchmark : benchmark.outcome === "success" || benchmark.results.length > 0;
  }

  moduleAt(anchor: string | undefined): Module | undefined {
    return this.#modules.get(anchor!);
  }

  isModule({ anchor }: { anchor: string }): boolean {
    return this.#modules.has(anchor);
  }

  has(anchor: string | null | undefined): anchor is string {
    return !!anchor && (this.topics.has(anchor) || this.#modules.has(anchor));
  }

  /** Whether a path is that of a feature which this page must not name. */
  isLeftOut(path: string): boolean {
    return this.#leftOut.has(path);
  }

  /** Where a type's name leads, as it is meant in a topic. */
  typeAnchor(name: string, topic: Topic): string | undefined {
    const meant = isFeature(topic) && Object.hasOwn(topic.types, name) ? topic.types[name] : undefined;
    const anchor = meant ?? this.#types.get(name);
    return anchor !== topic.anchor && this.has(anchor) ? anchor : undefined;
  }

  /** A signature or a type in colour. With a topic, the types that it means there are links. */
  typed(code: string, topic?: Topic): Html {
    return withLinks(this.#colours.of(code), (name) => topic && this.typeAnchor(name, topic));
  }

  mention({ name, anchor }: Mention): Html {
    return this.has(anchor) ? h`<a href="#${anchor}"><code>${name}</code></a>` : h`<code>${name}</code>`;
  }

  /** Starts a part of the page, at the level that is wanted or as near to it as skips none. */
  heading(wanted: number, content: Part): Html {
    this.#level = Math.min(wanted, this.#level + 1, 6);
    return h`<h${this.#level} class="name">${content}</h${this.#level}>`;
  }

  /** A heading inside the part that was started last. */
  subheading(name: string, content: Part): Html {
    const level = Math.min(this.#level + 1, 6);
    return h`<h${level} class="${name}">${content}</h${level}>`;
  }
}
