import { all, byId, flip, onClick } from "./dom.ts";

const OPENING_PIXELS = 300;

/** Marks the entry of what is being read, and opens and closes the sidebar on a phone. */
export function startSidebar(): void {
  const side = byId("ui-side");
  const main = byId("main");
  const entries = new Map(all("[data-for]", side).map((entry) => [entry.dataset.for, entry]));
  let current: HTMLElement | undefined;
  let waiting = false;

  const follow = (): void => {
    waiting = false;
    const top = document.querySelector(".top-bar")!.getBoundingClientRect().bottom;
    const from = beingRead(main, top);
    const topic = from?.closest(".topic");
    // At the top of the page nothing is opened, so that the API is in sight.
    if (scrollY < OPENING_PIXELS && !location.hash) return;
    const entry = entries.get(topic?.id) ?? entries.get(from?.closest(".module")?.id);
    if (!entry || entry === current || (current && entry.contains(current) && from?.matches(".module > .body"))) return;
    current?.firstElementChild!.removeAttribute("aria-current");
    for (const holder of all(".holder.open", side)) holder.classList.remove("open");
    current = entry;
    entry.firstElementChild!.setAttribute("aria-current", "location");
    for (let at = entry.closest(".holder"); at; at = at.parentElement!.closest(".holder")) at.classList.add("open");
    const box = entry.firstElementChild!.getBoundingClientRect();
    if (box.top < top || box.bottom > innerHeight) side.scrollTop += box.top - innerHeight / 3;
  };
  const soon = (): void => {
    if (!waiting) requestAnimationFrame(follow);
    waiting = true;
  };
  for (const event of ["scroll", "hashchange", "load"]) addEventListener(event, soon, { passive: true });

  const showMenu = (on?: boolean): void =>
    void side.classList.toggle("open", flip(byId("ui-menu"), "aria-expanded", on));
  onClick("#ui-menu", () => showMenu());
  onClick("#ui-side nav a, #main", () => showMenu(false));
  document.addEventListener("keydown", ({ key }) => key === "Escape" && showMenu(false));
}

/** The element just below the top bar, which ends at `top`. */
function beingRead(main: HTMLElement, top: number): Element | null {
  // The last topics of a page cannot scroll to its top, so there the target of the last link counts.
  const isAtEnd = scrollY + innerHeight >= document.documentElement.scrollHeight - 2;
  const target = isAtEnd ? document.querySelector(":target") : null;
  if (target && target.getBoundingClientRect().top >= top) return target;
  const { left, width } = main.getBoundingClientRect();
  return document.elementFromPoint(left + width / 2, top + 48);
}
