import { ManagerError } from "../../base/error.ts";
import { IMAGE_EXTENSIONS, imageData } from "../../base/images.ts";
import type { Report } from "../../model/report.ts";
import { Cache } from "../../base/cache.ts";
import { topBar } from "./bar.ts";
import { Colours } from "./code/colours.ts";
import { highlightAll } from "./code/highlight.ts";
import { h, Html } from "./html.ts";
import { headTags, linksOf, masthead } from "./identity.ts";
import { overview } from "./overview.ts";
import { sidebar } from "./sidebar.ts";
import { SourceListings } from "./code/source.ts";
import { browserScript, styleSheet } from "./themes.ts";
import { modules } from "./topics.ts";
import { View } from "./view.ts";

export interface PageSettings {
  theme: string;
  highlight: string;
  bdir: string;
  specFile: string;
  cache: boolean;
  logo?: string | undefined;
  links?: Record<string, string> | undefined;
}

/** Runs before the first paint, so that a chosen scheme does not flash. */
const EARLY_SCRIPT =
  'document.documentElement.className="js";try{document.documentElement.dataset.scheme=localStorage.getItem("manager-scheme")||""}catch{}';
/** The page loads nothing. Its one connection is that of live reload, to where it was served from. */
const POLICY =
  "default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'; connect-src 'self'; base-uri 'none'";
/** From this many topics on, the browser is told to lay out only those in view. */
const LONG_PAGE = 150;

/** Does what both pages share. Each is then a stream of text. `texts` has the listed files' source. */
export async function preparePages(
  report: Report,
  texts: Map<string, string>,
  settings: PageSettings,
): Promise<Record<"manual" | "chart", () => Iterable<string>>> {
  const cache = new Cache("highlight", settings.cache ? settings.specFile : undefined);
  const css = styleSheet(settings);
  const [script, highlighted] = await Promise.all([browserScript(), highlightAll(report, cache)]);
  const colours = new Colours(cache);
  const identity = { logo: settings.logo && logoAt(settings.logo), links: linksOf(report, settings.links) };
  function* page(dev: boolean): Generator<string> {
    const view = new View(report, dev, highlighted, colours);

    yield h`<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="${POLICY}"><meta name="viewport" content="width=device-width,initial-scale=1">`
      .markup;
    yield h`<meta name="generator" content="Manager">${headTags(view, identity)}`.markup;
    yield h`<script>${new Html(EARLY_SCRIPT)}</script><style>${new Html(css)}</style></head>\n<body id="${dev ? "dev" : "user"}">${topBar(view, identity)}${sidebar(view, settings.bdir)}\n`
      .markup;
    yield h`<main id="main"${view.topics.size > LONG_PAGE && h` class="long"`}>${masthead(view, identity)}${dev && overview(view)}`
      .markup;
    for (const { markup } of modules(view, dev ? new SourceListings(report, texts, cache) : undefined))
      yield `${markup}\n`;
    yield `</main><script>${script}</script></body></html>\n`;
    if (dev) cache.save();
  }
  return { manual: () => page(false), chart: () => page(true) };
}

function logoAt(file: string): string {
  const data = imageData(file);
  if (!data)
    throw new ManagerError(`The logo ${file} is no image that browsers show.`, `Use one of ${IMAGE_EXTENSIONS}.`);
  return data;
}
