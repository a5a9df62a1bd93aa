import { all, flip, onClick } from "./dom.ts";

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
  if (document.body.dataset.level === "modules") document.body.dataset.level = "";
}

export function startFolding(): void {
  onClick(".head", ({ parentElement: section }, { target }) => {
    if (!(target as Element).closest("a") && !getSelection()?.toString())
      fold(section!, !section!.classList.contains("folded"));
  });
  onClick("button[data-level]", ({ dataset: { level } }) => {
    document.body.dataset.level = level;
    for (const module of all(".module")) {
      fold(module, level === "modules");
      module.classList.toggle("brief", level === "features");
    }
    for (const topic of all(".topic")) fold(topic, level === "features");
  });
}
