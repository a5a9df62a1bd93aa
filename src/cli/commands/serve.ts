import { basename } from "node:path";
import { type BuildNews, EVENTS_PATH, liveScript } from "../../output/html/live.ts";
import { renderPages } from "../../stages/write-outputs.ts";
import { specOrFirst } from "../../features/init/spec-file.ts";
import { ManagerError, messageOf } from "../../base/error.ts";
import { buildOnRequest, type Built, type RunAll } from "../builder.ts";
import type { Arguments } from "../flags.ts";
import { printResults } from "./run.ts";
import { stdout } from "../streams.ts";
import { onEachChange } from "../watching.ts";

/** The pages, by their paths on the server. The first is also the root. */
type Pages = Map<string, string>;

const PORT = 4747;
const WAITING =
  '<!doctype html><html lang="en"><meta charset="utf-8"><title>Manager</title><body><p>There are no pages yet.</p></body></html>';

/** Serves pages from memory, to this machine alone, and tells them of each build. */
class PageServer {
  pages: Pages = new Map([
    ["/CHART.html", WAITING],
    ["/MANUAL.html", WAITING],
  ]);
  readonly url: string;
  #news: BuildNews = { build: "", error: null };
  readonly #listeners = new Set<ReadableStreamDefaultController<string>>();

  constructor(port: number | undefined) {
    const listen = (on: number): string =>
      `http://127.0.0.1:${Bun.serve({ hostname: "127.0.0.1", port: on, idleTimeout: 0, development: false, fetch: (request) => this.#answer(request) }).port}`;
    try {
      this.url = listen(port ?? PORT);
    } catch (error) {
      if (port !== undefined)
        throw new ManagerError(`Cannot listen on port ${port}: ${messageOf(error)}`, "Give another --port, or none.");
      this.url = listen(0);
    }
  }

  tell(news: Partial<BuildNews>): void {
    this.#news = { ...this.#news, ...news };
    for (const listener of this.#listeners) listener.enqueue(this.#event());
  }

  #event(): string {
    return `data: ${JSON.stringify(this.#news)}\n\n`;
  }

  #answer({ url, headers, method }: Request): Response {
    // Another site's name that resolves to this machine must not get to read the chart.
    if (!/^(?:127\.0\.0\.1|localhost)(?::\d+)?$/.test(headers.get("host") ?? ""))
      return new Response("Forbidden", { status: 403 });
    const { pathname } = new URL(url);
    const reply = (body: string | ReadableStream, type: string): Response =>
      new Response(body, { headers: { "content-type": `${type}; charset=utf-8`, "cache-control": "no-store" } });
    if (pathname === EVENTS_PATH) {
      let own: ReadableStreamDefaultController<string>;
      const start = (listener: typeof own): void => {
        own = listener;
        this.#listeners.add(listener);
        listener.enqueue(this.#event());
      };
      return reply(new ReadableStream({ start, cancel: () => void this.#listeners.delete(own) }), "text/event-stream");
    }
    const page = pathname === "/" ? this.pages.values().next().value : this.pages.get(pathname);
    if (page === undefined || (method !== "GET" && method !== "HEAD"))
      return new Response("Not found", { status: 404 });
    return reply(
      page.slice(0, page.lastIndexOf("</body>")) +
        liveScript(this.#news.build) +
        page.slice(page.lastIndexOf("</body>")),
      "text/html",
    );
  }
}

/** `manager serve`. It writes no file. */
export async function serve(given: string | undefined, { options, own }: Arguments): Promise<never> {
  if (own.builder) return buildOnRequest(given, options, buildPages);
  const specFile = specOrFirst(given);
  const port = own.port === undefined ? undefined : Number(own.port);
  if (port !== undefined && !(Number.isInteger(port) && port >= 0 && port < 65_536))
    throw new ManagerError(`${own.port} is no port.`, "Give a number up to 65535, or 0 for a free one.");
  const server = new PageServer(port);
  let announced = "";
  return onEachChange<Pages>(specFile, (ending) => {
    if ("error" in ending) server.tell({ error: ending.error });
    else {
      server.pages = ending.product;
      server.tell({ build: crypto.randomUUID(), error: null });
    }
    const addresses = `Serving ${[...server.pages.keys()].map((path) => server.url + path).join(" and ")}. Ctrl+C ends.\n`;
    stdout.write(announced === addresses ? "\n" : `${addresses}\n`);
    announced = addresses;
  });
}

async function buildPages(runAll: RunAll): Promise<Built<Pages>> {
  const started = performance.now();
  const run = await runAll({ mayTime: true });
  const { settings } = run;
  const { manual, chart } = await renderPages(run);
  const pathOf = (file: string): string => `/${encodeURIComponent(basename(file))}`;
  const product = new Map([
    [pathOf(settings.dev), [...chart()].join("")],
    [pathOf(settings.user), [...manual()].join("")],
  ]);
  return { run, product, written: [], print: () => printResults(run, [], { started }) };
}
