import type { Annotation, ContentItem } from "../../model/content.ts";
import {
  type BenchmarkResult,
  type Failure,
  type Finding,
  FINDING_NAMES,
  hasAlternatives,
  type Location,
  placeText,
  type TestResult,
  type Topic,
} from "../../model/report.ts";
import { failuresOf, markedLines, toneOfChange } from "../explain.ts";
import { ranges } from "../figures.ts";
import { barGraph, lineChart } from "./graphs.ts";
import { h, type Html, joined, type Part } from "./html.ts";
import { inlines } from "./prose.ts";
import { colour } from "./code/tokens.ts";
import type { View } from "./view.ts";

export function place(location: Location | null): Part {
  return location && h`<span class="place">${placeText(location)}</span>`;
}

/** The id of a finding's box. No anchor holds a colon. */
export function findingId({ anchor, result }: Pick<Finding, "anchor" | "result">): string {
  return result ? `${anchor}:${result.type}-${result.index + 1}` : anchor;
}

/** The chart's own items: tests, benchmarks, their headers and setups, and annotations. */
export function developerItem(view: View, item: ContentItem, topic: Topic): Part {
  switch (item.type) {
    case "test":
    case "benchmark": {
      const named = hasAlternatives(topic);
      const id = findingId({ anchor: topic.anchor, result: { type: item.type, index: item.index } });
      return item.type === "test"
        ? test(topic.tests[item.index]!, id, named)
        : benchmark(view, topic.benchmarks[item.index]!, id, named);
    }
    case "test-header":
      return h`<p class="test-header"><span class="number">${item.number}</span> ${inlines(view, item.content)}</p>`;
    case "setup":
      return h`<div class="setup"><span class="label">Setup</span><pre><code>${colour(item.text)}</code></pre></div>`;
    case "teardown":
      return h`<div class="setup"><span class="label">Teardown</span></div>`;
    case "annotation":
      return annotation(view, item);
    default:
      return undefined;
  }
}

/** A finding that has no item of its own. */
export function findingBox(view: View, { code, message, location, skeleton, result, others, suite }: Finding): Part {
  if (result || code === "agenda") return undefined;
  if (suite) return suiteFailure(code, suite, message, location);
  const tags = /^(?:missing|bad|weak)-/.test(code) && h` data-tags="${code}"`;
  const start =
    skeleton &&
    h`<details><summary>A spec to start from</summary><div class="code"><pre tabindex="0"><code>${view.typed(skeleton)}</code></pre></div></details>`;
  const places =
    others && h`<details><summary>The other places</summary><p>${joined(others.map(place), ", ")}</p></details>`;
  return h`<div class="report finding ${code}"${tags}><p class="line"><strong class="label">${FINDING_NAMES[code]}</strong> <span class="message">${message}</span>${place(location)}</p>${places}${start}</div>`;
}

/** The first line of the message names the test, and the rest is what its runner has printed. */
function suiteFailure(code: Finding["code"], suite: string, message: string, location: Location | null): Html {
  const [title, ...rest] = message.split("\n");
  const lines = rest.map((line) => h`<span class="${toneOfChange(line) ?? "same"}">${line}\n</span>`);
  const details = lines.length > 0 && h`<pre class="diff" tabindex="0">${lines}</pre>`;
  return h`<div class="report finding ${code}" data-tags="${code}"><p class="line"><strong class="label">${FINDING_NAMES[code]}</strong> <span class="row">in <code>${suite}</code></span>${place(location)}</p><div class="failure"><p class="message">${title}</p>${details}</div></div>`;
}

function row({ row: text }: TestResult): Part {
  return text !== null && h`<span class="row">for <code>${colour(text)}</code></span>`;
}

function printed(output: string): Part {
  return output && h`<p class="label">Output</p><pre class="output" tabindex="0"><samp>${output}</samp></pre>`;
}

/** `named` says that there are several implementations to tell apart. */
function test(result: TestResult, id: string, named: boolean): Html {
  const { outcome, expression, location, output } = result;
  if (outcome === "success") {
    const shown =
      output &&
      h`<details><summary>Output</summary><pre class="output" tabindex="0"><samp>${output}</samp></pre></details>`;
    return h`<div class="report success" data-tags="success"><div class="line"><span class="mark" role="img" aria-label="${result.status === "ran" ? "Ran" : "Success"}">${result.status === "ran" ? "○" : "✓"}</span><pre><code>${colour(expression)}</code></pre>${row(result)}${place(location)}</div>${shown}</div>`;
  }
  if (outcome === "skipped") {
    const code = expression && h`<pre><code>${colour(expression)}</code></pre>`;
    return h`<div class="report finding agenda" id="${id}" data-tags="agenda"><p class="line"><strong class="label">${expression ? "Skipped" : "To test"}</strong> <span class="message">${result.message}</span>${row(result)}${place(location)}</p>${code}</div>`;
  }
  const body = failuresOf(result).map((one) => failure(one, named && outcome === "bug"));
  return h`<div class="report finding ${outcome}" id="${id}" data-tags="${outcome}"><p class="line"><strong class="label">${FINDING_NAMES[outcome]}</strong> ${row(result)}${place({ ...location, line: result.failures[0]?.line ?? location.line })}</p>${body}</div>`;
}

function failure(
  { implementation, message, expression, whole, operands, diff, output, backtrace }: Failure,
  named: boolean,
): Html {
  const changes = diff.map((line) => h`<span class="${toneOfChange(line) ?? "same"}">${line}\n</span>`);
  const frames = backtrace.map((frame) => h`<li>${frame.name && h`<code>${frame.name}</code> `}${place(frame)}</li>`);
  const code = whole
    ? markedLines(whole).map(([isStep, line]) => h`<span${isStep && h` class="step"`}>${colour(line)}\n</span>`)
    : colour(expression);
  return h`<div class="failure"><pre class="expression"><code>${code}</code></pre><p class="message">${named && implementation && h`<code>${implementation}</code>: `}${message}</p>${[
    operands.length > 0 &&
      h`<dl class="operands">${operands.map(({ text, value }) => h`<div><dt><code>${colour(text)}</code></dt><dd><pre><code>${colour(value)}</code></pre></dd></div>`)}</dl>`,
    diff.length > 0 &&
      h`<p class="label">Difference (− expected, + actual)</p><pre class="diff" tabindex="0">${changes}</pre>`,
    printed(output),
    frames.length > 0 && h`<p class="label">Backtrace</p><ol class="backtrace">${frames}</ol>`,
  ]}</div>`;
}

function benchmark(view: View, result: BenchmarkResult, id: string, named: boolean): Part {
  const { outcome, expression, location } = result;
  const series = view.series.get(result);
  return [
    view.isDrawn(result) &&
      h`<div class="report benchmark" data-tags="benchmark"><div class="line"><strong class="label">Benchmark</strong><pre><code>${colour(expression)}</code></pre>${!series && row(result)}${place(location)}</div>${series ? lineChart(series) : barGraph(result)}</div>`,
    outcome !== "success" && test(result, id, named),
  ];
}

function rangeText(from: number, to: number): string {
  return from === to ? String(from) : `${from}–${to}`;
}

/** The places are compacted by file, and the lines that the text comes from are in emphasis. */
function annotation(view: View, { kind, tag, content, places }: Annotation): Html {
  const files = [...Map.groupBy(places, ({ file }) => file)].map(([file, all]) => {
    const quoted = new Set(all.filter((one) => one.quoted).map(({ line }) => line));
    const plain = ranges(
      all
        .map(({ line }) => line)
        .filter((line) => !quoted.has(line))
        .toSorted((a, b) => a - b),
    );
    const runs = [...plain, ...[...quoted].map((line) => [line, line] as const)].toSorted((a, b) => a[0] - b[0]);
    return h`${file}:${joined(
      runs.map(([from, to]) => (quoted.has(from) ? h`<em>${from}</em>` : rangeText(from, to))),
      ", ",
    )}`;
  });
  return h`<div class="report annotation ${kind}" data-tags="${kind}"><p class="line"><strong class="label">${kind === "log" ? "Log" : "Agenda"}</strong> <span class="message">${inlines(view, content)}</span><span class="place">${joined(files, "; ")}${tag && h` <span class="chip">${tag}</span>`}</span></p></div>`;
}
