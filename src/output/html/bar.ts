import { h, type Html } from "./html.ts";
import { type PageBranding, linkList } from "./identity.ts";
import { countTags, GROUPS } from "./tags.ts";
import type { View } from "./view.ts";

function icon(path: string): Html {
  return h`<svg viewBox="0 0 20 20" aria-hidden="true"><path d="${path}"/></svg>`;
}

/** The top bar, with its toggles in a panel that opens under it, and the search dialog. */
export function topBar(view: View, { logo, links }: PageBranding): Html {
  const { title } = view.report;
  const counts = countTags(view);
  const groups = GROUPS.map(([name, labels]) => {
    const toggles = Object.entries(labels).filter(([tag]) => counts.has(tag));
    const buttons = toggles.map(
      ([tag, label]) =>
        h`<button data-tag="${tag}" aria-pressed="true">${label} <span class="count">${counts.get(tag)}</span></button>`,
    );
    const steps = h`<span class="steps"><button data-step="-1" aria-label="Previous by ${name}">‹</button><button data-step="1" aria-label="Next by ${name}">›</button><output></output></span>`;
    return (
      toggles.length > 0 &&
      h`<div class="toggles" role="group" aria-label="${name}"><span class="label">${name}</span><span class="buttons">${buttons}</span>${steps}</div>`
    );
  });
  const levels = ["Modules", "Features", "Full"].map(
    (level) => h`<button data-level="${level.toLowerCase()}">${level}</button>`,
  );
  const userItems = view.dev && h`<button id="ui-user-items" aria-pressed="true">User Items</button>`;
  return h`<header class="top-bar"><a class="skip" href="#main">Skip to the content</a><div class="bar-row">${[
    h`<button id="ui-menu" aria-label="Contents" aria-expanded="false" aria-controls="ui-side">${icon("M3 5h14M3 10h14M3 15h14")}</button>`,
    h`<a class="brand" href="#top">${logo && h`<img src="${logo}" alt="">`}<span class="title">${title}</span><span class="edition">${view.dev ? "Chart" : (view.subject?.version ?? "Manual")}</span></a>`,
    links.length > 0 && h`<span class="links">${linkList(links)}</span>`,
    h`<button id="ui-search" aria-label="Search" aria-haspopup="dialog">${icon("M9 15A6 6 0 1 0 9 3a6 6 0 0 0 0 12zm4.5-1.5L17 17")}<span>Search</span><kbd>/</kbd></button>`,
    h`<button id="ui-view" aria-label="View" aria-expanded="false" aria-controls="ui-panel">${icon("M3 5h14M6 10h8M8.5 15h3")}<span>View</span></button>`,
    h`<button id="ui-scheme" aria-label="Switch between light and dark">${icon("M16.5 11.5A7 7 0 0 1 8.5 3.5a7 7 0 1 0 8 8z")}</button>`,
  ]}</div><div id="ui-panel" hidden><div class="toggles" role="group" aria-label="Detail"><span class="label">Detail</span><span class="buttons">${levels}${userItems}</span></div>${groups}</div></header>${[
    h`<dialog id="ui-finder" aria-label="Search"><input type="text" role="combobox" aria-label="Search names and text" aria-controls="ui-results" aria-expanded="false" aria-autocomplete="list" placeholder="Search names and text" autocomplete="off" spellcheck="false">`,
    h`<div id="ui-results" role="listbox" aria-label="Results" hidden></div><p role="status"></p></dialog>`,
  ]}`;
}
