import { all, byId, flip, onClick } from "./dom.ts";

function fold(section: Element, folded: boolean): void {
  const button = section.querySelector(":scope > .head > .fold");
  if (!button || section.classList.contains("folded") === folded) return;
  section.classList.toggle("folded", folded);
  flip(button, "aria-expanded", !folded);
}

/** Unfolds an element and all that holds it. */
export function unfold(target: Element): void {
  for (let at: Element | null = target; at; at = at.parentElement) if (at.classList.contains("folded")) fold(at, false);
  if (!target.matches(".feature, .module")) target.closest(".module")?.classList.remove("brief");
}

/** Only the module in view is measured: to measure the topics of another, the browser has to lay it out. */
function topicInView(): HTMLElement | undefined {
  const below = (edge: "top" | "bottom") => (one: HTMLElement) =>
    one.checkVisibility() && one.getBoundingClientRect()[edge] > 0;
  const module = all(".module").find(below("bottom"));
  return module && ([module, ...all(".topic", module)].find(below("top")) ?? module);
}

export function startFolding(): void {
  onClick(".head", ({ parentElement: section }, { target }) => {
    if (!(target as Element).closest("a") && !getSelection()?.toString())
      fold(section!, !section!.classList.contains("folded"));
  });
  onClick("button[data-level]", ({ dataset: { level } }) => {
    const main = byId("main");
    const place = topicInView();
    const scrolled = scrollY > 0;
    // Taken out of the layout for a moment, the page forgets which topics were in view, and lays out only those that are.
    main.hidden = true;
    main.getBoundingClientRect();
    for (const module of all(".module")) {
      fold(module, level === "modules");
      module.classList.toggle("brief", level === "features");
    }
    for (const topic of all(".topic"))
      fold(topic, level === "features" || (level === "modules" && !!topic.closest(".main")));
    main.hidden = false;
    if (scrolled) (level === "modules" ? place?.closest(".module") : place)?.scrollIntoView();
  });
}
