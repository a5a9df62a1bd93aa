import { all, byId, create, flip, onClick } from "./dom.ts";
import { startFolding, unfold } from "./folding.ts";
import { startSearch } from "./search.ts";
import { startSidebar } from "./sidebar.ts";
import { Toggles } from "./toggles.ts";

const root = document.documentElement;
const toggles = new Toggles();
const SETTLING_FRAMES = 8;
/** Where the page is scrolling to, until the reader does anything. */
let heading: Element | null = null;

/** A link's target is shown, whatever was folded or toggled off. */
function reveal(hash: string): HTMLElement | null {
  let target: HTMLElement | null = null;
  try {
    target = document.getElementById(decodeURIComponent(hash.slice(1)));
  } catch {
    // An address that was cut in the middle of a character.
  }
  if (!target || !byId("main").contains(target)) return null;
  toggles.reveal(target);
  unfold(target);
  return target;
}

/** A long page guesses the height of what has not been in view. So it takes some frames until a target stays in place. */
function travelTo(target: Element | null): void {
  let frames = SETTLING_FRAMES;
  const again = (): void => {
    if (frames-- <= 0 || target !== heading) return;
    target?.scrollIntoView();
    requestAnimationFrame(again);
  };
  heading = target;
  again();
}

startFolding();
startSidebar();
startSearch((id) => {
  const target = reveal(`#${encodeURIComponent(id)}`);
  location.hash = id;
  travelTo(target);
  target?.querySelector<HTMLElement>(".name a")?.focus({ preventScroll: true });
});
onClick('a[href^="#"]', (link) => reveal((link as HTMLAnchorElement).hash));
addEventListener("hashchange", () => travelTo(reveal(location.hash)));
const stopTravelling = (): void => {
  heading = null;
};
for (const event of ["wheel", "keydown", "pointerdown"])
  addEventListener(event, stopTravelling, { passive: true, capture: true });
// After a reload, the browser goes back to where the reader was.
if ((performance.getEntriesByType("navigation")[0] as PerformanceNavigationTiming | undefined)?.type === "navigate")
  addEventListener("load", () => travelTo(reveal(location.hash)));

onClick("#ui-view", (button) => {
  byId("ui-panel").hidden = !flip(button, "aria-expanded");
  const { offsetHeight } = button.closest("header")!;
  root.style.scrollPaddingTop = `${offsetHeight + 16}px`;
  byId("ui-side").style.top = `${offsetHeight}px`;
});

onClick("#ui-scheme", () => {
  const dark = root.dataset.scheme
    ? root.dataset.scheme === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.scheme = dark ? "light" : "dark";
  try {
    localStorage.setItem("manager-scheme", root.dataset.scheme);
  } catch {
    // Without storage the choice lasts as long as the page.
  }
});

for (const block of all(".code, .example")) block.append(create("button", "copy", "Copy"));
onClick(".copy", async (button) => {
  const code = button.parentElement!.querySelector("code")!;
  try {
    await navigator.clipboard.writeText(code.textContent);
    button.textContent = "Copied";
  } catch {
    getSelection()?.selectAllChildren(code);
    button.textContent = document.execCommand("copy") ? "Copied" : "Selected";
  }
  setTimeout(() => button.replaceChildren("Copy"), 1500);
});
