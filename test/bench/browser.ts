import { chromium } from "playwright-core";
import { executablePath, QUIET } from "../support/chromium.ts";

/** The time until a page has loaded, and for each of its controls the longest time from its event to the next painted frame, in milliseconds. */
export async function responseTimes(file: string): Promise<Record<string, number>> {
  const browser = await chromium.launch({ executablePath, args: QUIET });
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    await page.goto(`file://${file}`);
    await page.click("#ui-view");
    return await page.evaluate(async () => {
      const worst = { open: performance.getEntriesByType("navigation")[0].loadEventEnd };
      const sizeOf = (module) => module.querySelectorAll(".topic").length;
      const [largest] = [...document.querySelectorAll(".module")].toSorted((a, b) => sizeOf(b) - sizeOf(a));
      const time = async (name, action) => {
        largest.scrollIntoView();
        await new Promise((resolve) => setTimeout(resolve, 200));
        const start = performance.now();
        action();
        await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
        worst[name] = Math.max(worst[name] ?? 0, performance.now() - start);
      };
      for (const toggle of document.querySelectorAll("[data-tag], #ui-user-items"))
        for (const _ of ["off", "on"]) await time("toggle", () => toggle.click());
      for (const level of document.querySelectorAll("button[data-level]")) await time("level", () => level.click());
      await time("search", () => document.querySelector("#ui-search").click());
      const input = document.querySelector("input");
      for (const value of ["m", "me", "merge", "mergeMap", "swtchmap", "emits each value"])
        await time("search", () => Object.assign(input, { value }).dispatchEvent(new Event("input")));
      return worst;
    });
  } finally {
    await browser.close();
  }
}
