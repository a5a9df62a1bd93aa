import { all, byId, create, onClick } from "./dom.ts";
import { rank, type Searchable } from "./ranking.ts";

const SHOWN = 30;
const SLICE = 50;

interface Entry extends Searchable {
  id: string;
  kind: string;
  written: string;
  lead: string;
}

/** The index is the page's own text, so it cannot hold what the page does not. */
function entryOf(element: HTMLElement): Entry {
  const name =
    element.dataset.name ??
    element.closest<HTMLElement>(".module")!.dataset.name ??
    document.querySelector("h1")!.textContent;
  const body = element.querySelector(element.matches(".module") ? ":scope > .body > .own" : ":scope > .body");
  const written = [...(body?.querySelectorAll("p:not(.verdict, .label), dt, td, th, pre:not(.source *)") ?? [])]
    .map(({ textContent }) => textContent)
    .join(" ")
    .replace(/\s+/g, " ");
  const path = name.toLowerCase();
  return {
    id: element.id,
    name,
    kind: element.dataset.kind ?? "section",
    path,
    last: path.slice(path.search(/[^.#/:]*$/)),
    written,
    lead: body?.querySelector(":scope > p, :scope > .user-items > p")?.textContent ?? "",
    text: `${path} ${written.toLowerCase()}`,
  };
}

/** Reads the page a little at a time once it has loaded. The function that it gives reads all that is left. */
function startIndex(): () => Entry[] {
  const elements = all(".module[id], .topic");
  const index: Entry[] = [];
  const read = (count: number): Entry[] => {
    for (const element of elements.slice(index.length, index.length + count)) index.push(entryOf(element));
    return index;
  };
  const goOn = (): void => {
    if (read(SLICE).length < elements.length) setTimeout(goOn, 10);
  };
  addEventListener("load", () => setTimeout(goOn, 10));
  return () => read(Infinity);
}

/** The text around the first word of the query; or, if the name was what matched, its beginning. */
function excerpt({ written, lead, path }: Entry, query: string): (Node | string)[] {
  const word = query.trim().toLowerCase().split(/\s+/, 1)[0]!;
  const at = path.includes(word) ? -1 : written.toLowerCase().indexOf(word);
  if (at < 0) return [lead.slice(0, 140)];
  return [
    `${at > 40 ? "…" : ""}${written.slice(Math.max(0, at - 40), at)}`,
    create("mark", "", written.slice(at, at + word.length)),
    written.slice(at + word.length, at + 120),
  ];
}

export function startSearch(go: (id: string) => void): void {
  const dialog = byId("ui-finder") as HTMLDialogElement;
  const input = dialog.querySelector("input")!;
  const list = byId("ui-results");
  const index = startIndex();
  let found: Entry[] = [];
  let chosen = 0;

  const choose = (next: number): void => {
    list.children[chosen]?.setAttribute("aria-selected", "false");
    chosen = (next + found.length) % found.length;
    const option = list.children[chosen];
    option?.setAttribute("aria-selected", "true");
    option?.scrollIntoView({ block: "nearest" });
    input.setAttribute("aria-activedescendant", option?.id ?? "");
  };
  const accept = (entry: Entry | undefined): void => {
    if (!entry) return;
    dialog.close();
    go(entry.id);
  };
  const open = (): void => {
    if (!dialog.open) dialog.showModal();
    input.select();
  };
  input.addEventListener("input", () => {
    const matches = rank(index(), input.value);
    found = matches.slice(0, SHOWN);
    list.replaceChildren(
      ...found.map((entry, number) => {
        const option = create(
          "div",
          "",
          create("span", "found", entry.name),
          create("span", "chip", entry.kind),
          create("span", "excerpt", ...excerpt(entry, input.value)),
        );
        return Object.assign(option, { id: `ui-result-${number}`, role: "option", onclick: () => accept(entry) });
      }),
    );
    list.hidden = found.length === 0;
    input.ariaExpanded = String(found.length > 0);
    const status = matches.length === 0 ? "Nothing found." : `${matches.length} found. ↑ ↓ to choose, Enter to go.`;
    dialog.querySelector("p")!.textContent = input.value.trim() ? status : "";
    choose(0);
  });
  input.addEventListener("keydown", (event) => {
    if (event.key === "Enter") accept(found[chosen]);
    else if (event.key === "ArrowDown" || event.key === "ArrowUp")
      choose(chosen + (event.key === "ArrowDown" ? 1 : -1));
    else return;
    event.preventDefault();
  });
  document.addEventListener("keydown", (event) => {
    if (!((event.key === "/" && event.target !== input) || (event.key === "k" && (event.ctrlKey || event.metaKey))))
      return;
    event.preventDefault();
    open();
  });
  onClick("#ui-search", open);
  onClick("#ui-finder", (_, { target }) => target === dialog && dialog.close());
}
