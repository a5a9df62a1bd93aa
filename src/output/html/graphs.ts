import type { BenchmarkResult, Timing } from "../../model/report.ts";
import { byteSize, duration } from "../figures.ts";
import { h, type Html, type Part } from "./html.ts";

const PLOT = { width: 640, height: 280, left: 76, right: 604, top: 14, bottom: 236 };
/** The style sheet has so many looks for lines. */
const LOOKS = 6;
/** Values that span more than this factor get a logarithmic axis. */
const LINEAR_SPAN = 20;

/** Each benchmark that is timed over sizes, with all the rows of its `each`. */
export function seriesOf(benchmarks: BenchmarkResult[]): Map<BenchmarkResult, BenchmarkResult[]> {
  const all = Map.groupBy(benchmarks, ({ location, expression }) => JSON.stringify([location, expression]));
  const series = [...all.values()].filter((rows) => {
    const sizes = new Set(rows.map(({ row }) => (row && /^\d/.test(row) ? Number(row) : NaN)));
    return !sizes.has(NaN) && sizes.size === rows.length && rows.filter(({ results }) => results.length > 0).length > 1;
  });
  return new Map(series.flatMap((rows) => rows.map((one) => [one, rows] as const)));
}

/** One benchmark: a bar for each implementation. */
export function barGraph({ results, fastest }: BenchmarkResult): Html {
  if (results.length === 0) return h`<p class="note">Called once, untimed.</p>`;
  const best = Math.min(...results.map(({ nsPerCall }) => nsPerCall));
  const scale = Math.max(...results.map(({ high }) => high)) || 1;
  const share = (nanoseconds: number): string => `${((100 * nanoseconds) / scale).toFixed(1)}%`;
  const bars = results.map((timing) => {
    const { name, nsPerCall, low, high } = timing;
    const bar = h`<span class="bar" style="width:${share(nsPerCall)}"></span><span class="spread" style="left:${share(low)};width:${share(high - low)}"></span>`;
    const ratio = name === fastest && results.length > 1 ? "fastest" : `${(nsPerCall / best || 1).toFixed(2)}×`;
    return h`<tr${name === fastest && h` class="fastest"`}><th scope="row"><code>${name}</code></th><td class="track"><div role="img" aria-label="${duration(low)} to ${duration(high)}" title="${duration(low)} to ${duration(high)}">${bar}</div></td><td>${figures(timing)}</td><td>${ratio}</td></tr>`;
  });
  const tie = fastest === null && " A tie: the fastest are within the noise of each other.";
  return h`<table class="graph">${bars}</table><p class="note">${measures(results)}${tie}</p>`;
}

/** The rows of an `each` over sizes: a line for each implementation, and the same as a table. */
export function lineChart(series: BenchmarkResult[]): Html {
  const rows = series.toSorted((a, b) => Number(a.row) - Number(b.row));
  const timings = rows.flatMap(({ results }) => results);
  const names = [...new Set(timings.map(({ name }) => name))];
  const sizes = rows.map(({ row }) => Number(row));
  const x = axis(sizes, PLOT.left, PLOT.right);
  const times = timings.map(({ nsPerCall }) => nsPerCall);
  const ticks = ticksFor(Math.min(...times), Math.max(...times));
  const y = axis(ticks, PLOT.bottom, PLOT.top);

  const grid = ticks.map(
    (tick) =>
      h`<path class="grid" d="M${PLOT.left} ${y.at(tick)}H${PLOT.right}"/><text x="${PLOT.left - 8}" y="${y.at(tick) + 4}" text-anchor="end">${tick > 0 ? duration(tick) : 0}</text>`,
  );
  let labelled = -Infinity;
  const labels = sizes.map((size) => {
    if (x.at(size) - labelled < 70) return undefined;
    labelled = x.at(size);
    return h`<text x="${labelled}" y="${PLOT.bottom + 22}" text-anchor="middle">${size}</text>`;
  });
  const lines = names.map((name, number) => {
    const points = rows.flatMap(({ row, results }) =>
      results.filter((one) => one.name === name).map(({ nsPerCall }) => [x.at(Number(row)), y.at(nsPerCall)]),
    );
    return h`<g class="look-${number % LOOKS}"><polyline points="${points.join(" ")}"/>${points.map(([cx, cy]) => h`<circle cx="${cx}" cy="${cy}" r="3"/>`)}</g>`;
  });
  const head = names.map(
    (name, number) =>
      h`<th scope="col"><svg class="key look-${number % LOOKS}" viewBox="0 0 28 10" aria-hidden="true"><polyline points="0,5 28,5"/></svg> <code>${name}</code></th>`,
  );
  const body = rows.map(({ row, results, fastest }) => {
    const cells = names.map((name) => {
      const timing = results.find((one) => one.name === name);
      if (!timing) return h`<td>failed</td>`;
      return name === fastest && results.length > 1
        ? h`<td><strong>${duration(timing.nsPerCall)}</strong>${details(timing)}</td>`
        : h`<td>${figures(timing)}</td>`;
    });
    return h`<tr><th scope="row">${row}</th>${cells}</tr>`;
  });
  const scales = [x.logarithmic && "size", y.logarithmic && "time"].filter(Boolean).join(" and ");
  return h`<svg class="lines" viewBox="0 0 ${PLOT.width} ${PLOT.height}" role="img" aria-label="Time per call against size. The table below has the figures.">${grid}${labels}<text x="${(PLOT.left + PLOT.right) / 2}" y="${PLOT.height - 2}" text-anchor="middle">size</text>${lines}</svg><div class="table" tabindex="0"><table class="sizes"><tr><th scope="col">Size</th>${head}</tr>${body}</table></div><p class="note">${measures(timings)}${names.length > 1 && " The fastest is in bold, unless there is a tie."}${scales && ` The scale of ${scales} is logarithmic.`}</p>`;
}

function figures(timing: Timing): Part {
  return [duration(timing.nsPerCall), details(timing)];
}

function details({ bytesPerCall, emptyNs }: Timing): Part {
  return [
    bytesPerCall !== undefined && h`<small> ${byteSize(bytesPerCall)}</small>`,
    emptyNs !== undefined && h`<small> empty call: ${duration(emptyNs)}</small>`,
  ];
}

function measures(timings: Timing[]): string {
  return timings.some(({ bytesPerCall }) => bytesPerCall !== undefined) ? "Time and heap per call." : "Time per call.";
}

/** Spreads values from one coordinate to another. */
function axis(values: number[], from: number, to: number): { logarithmic: boolean; at(value: number): number } {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const logarithmic = least > 0 && most > least * LINEAR_SPAN;
  const scaled = logarithmic ? Math.log : Number;
  const span = scaled(most) - scaled(least) || 1;
  return { logarithmic, at: (value) => Math.round(from + ((to - from) * (scaled(value) - scaled(least))) / span) };
}

/** Round values that enclose a range: powers of ten, or equal steps from 0. */
function ticksFor(least: number, most: number): number[] {
  if (least > 0 && most > least * LINEAR_SPAN) {
    const first = Math.floor(Math.log10(least));
    return Array.from({ length: Math.ceil(Math.log10(most)) - first + 1 }, (_, at) => 10 ** (first + at));
  }
  const unit = 10 ** Math.floor(Math.log10(most / 5 || 1));
  const step = unit * [1, 2, 5, 10].find((factor) => unit * factor * 5 >= most)!;
  return Array.from({ length: Math.ceil(most / step) + 1 }, (_, at) => at * step);
}
