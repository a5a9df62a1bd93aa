import { afterAll, afterEach, expect, test } from "bun:test";
import { chromium } from "playwright-core";
import { executablePath, QUIET } from "./chromium.ts";

if (!executablePath && process.env.CI) throw new Error("The browser tests need Chromium on the PATH.");
if (!executablePath) console.log("There is no Chromium on the PATH, so the browser tests are skipped.");

export const browserTest = test.skipIf(!executablePath);

const launch = () => chromium.launch({ executablePath, args: QUIET });

/** Gives the function that opens a page. A test fails if its pages log an error or ask for anything but `origin`. */
export function useBrowser() {
  let browser;
  const problems = [];
  afterEach(async () => {
    for (const context of browser?.contexts() ?? []) await context.close();
    expect(problems.splice(0)).toEqual([]);
  });
  afterAll(() => browser?.close());
  return async (url, options = {}) => {
    const page = await (browser ??= await launch()).newPage({ viewport: { width: 1280, height: 800 }, ...options });
    const own = url.startsWith("file:") ? url.split("#")[0] : new URL(url).origin;
    page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("dialog", (dialog) => problems.push(`A script ran: ${dialog.message()}`) && dialog.dismiss());
    page.on(
      "request",
      (request) => request.url().startsWith(own) || request.url().startsWith("data:") || problems.push(request.url()),
    );
    await page.goto(url);
    return page;
  };
}
