// What makes the pages a library's own: its logo, its links, and what a preview of a link shows.
import { eachBlock, plainText } from "../../model/content.ts";
import type { Report } from "../../model/report.ts";
import { oneLine } from "../../base/text.ts";
import { h, type Html, type Part } from "./html.ts";
import type { View } from "./view.ts";

const HOSTS: Record<string, string> = { "github.com": "GitHub", "gitlab.com": "GitLab", "bitbucket.org": "Bitbucket" };
const DESCRIPTION_CHARACTERS = 200;

export interface PageBranding {
  /** A `data:` URL. */
  logo: string | undefined;
  links: [label: string, address: string][];
}

/** The links of package.json, and then the spec's. A link of the spec replaces one with the same label or address. */
export function linksOf({ package: info }: Report, given: Record<string, string> = {}): PageBranding["links"] {
  const { repository, homepage } = info ?? {};
  const own: PageBranding["links"] = [];
  // npm makes up a homepage that is the repository's README.
  if (homepage && homepage.replace(/\/?(?:#readme)?$/i, "") !== repository) own.push(["Website", homepage]);
  if (repository) own.push([HOSTS[new URL(repository).host] ?? "Repository", repository]);
  const kept = own.filter(
    ([label, address]) => !Object.hasOwn(given, label) && !Object.values(given).includes(address),
  );
  return [...kept, ...Object.entries(given)];
}

export function linkList(links: PageBranding["links"]): Part {
  return links.map(([label, address]) => h`<a href="${address}">${label}</a>`);
}

/** The tags of the page's head that name it. */
export function headTags(view: View, { logo }: PageBranding): Html {
  const title = `${view.report.title}: ${view.dev ? "Developer's Chart" : "User's Manual"}`;
  const about = view.subject?.description ?? openingOf(view);
  const description =
    about && h`<meta name="description" content="${about}"><meta property="og:description" content="${about}">`;
  return h`<title>${title}</title><meta property="og:title" content="${title}">${description}<link rel="icon" href="${logo ?? "data:,"}">`;
}

/** The first paragraph of the manual that is a sentence. */
function openingOf({ report }: View): string | undefined {
  let opening: string | undefined;
  const items = report.sections.filter(({ inManual }) => inManual).flatMap((section) => section.items);
  eachBlock(
    items,
    (item) => {
      const isText =
        item.type === "paragraph" && item.content.some((inline) => typeof inline === "string" && /\p{L}/u.test(inline));
      if (isText) opening ??= oneLine(plainText(item.content)).trim();
    },
    { forUsers: true },
  );
  return opening?.slice(0, DESCRIPTION_CHARACTERS).toWellFormed();
}

/** The top of the main column. Where guides come first, it has a link past them, as a phone shows no sidebar. */
export function masthead(view: View, { links }: PageBranding): Html {
  const { dev, report, subject, modules } = view;
  const api = !dev && report.sections.length > 0 && modules.find(({ kind }) => kind !== "main");
  const start =
    (api || links.length > 0) &&
    h`<p class="start">${api && h`<a class="to-api" href="#${api.anchor}">API reference</a>`}${linkList(links)}</p>`;
  const lead = !dev && subject?.description && h`<p class="lead">${subject.description}</p>`;
  return h`<div class="masthead"><p class="label">${dev ? "Developer's chart" : "User's manual"}</p><h1>${report.title}</h1>${lead}${start}</div>`;
}
