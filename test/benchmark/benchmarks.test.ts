import { expect, test } from "bun:test";
import { rank } from "../../src/features/benchmark/rank.ts";
import { duration } from "../../src/output/figures.ts";
import { Project, specOf } from "../support/project.ts";

async function bench(items, code, ...args) {
  const report = await new Project({
    "spec.ts": specOf(`const shared = [1]; spec(".f", ${items});\n// __END__\n${code}`),
  }).report("--bench-time", "30", ...args);
  return { ...report, benchmarks: report.feature("f").benchmarks };
}

const TAKE = 'function f(queue) { if (queue.length === 0) throw new Error("empty"); return queue.pop(); }';

test("a call never sees what an earlier one did to its inputs", async () => {
  const { benchmarks } = await bench(
    `({ BM }) => BM([1]), ({ BM }) => BM(shared), ({ BM }) => BM([...shared]),
     setup(() => ({ q: [1] })), ({ BM }) => BM(expr('q'))`,
    TAKE,
  );
  expect(benchmarks.map(({ outcome, results }) => [outcome, results.length])).toEqual([
    ["success", 1],
    ["success", 1],
    ["success", 1],
    ["success", 1],
  ]);
});

test("memory stays bounded for a cheap call on a large input", async () => {
  const { benchmarks, memory } = await bench(
    "({ BM }) => BM(new Uint8Array(2 ** 20).fill(1))",
    "function f(bytes) { return bytes[0]; }",
    "--bench-time",
    "200",
  );
  expect(benchmarks[0].outcome).toBe("success");
  expect(memory).toBeLessThan(600 * 2 ** 20);
});

test("cheap calls are measured, not optimised away", async () => {
  const { benchmarks } = await bench(
    "({ BM }) => BM(7)",
    "function f(n) { return n * n * n; } function f__power(n) { return n ** 3; }",
  );
  expect(benchmarks[0].results.map(({ name, nsPerCall }) => [name, nsPerCall > 0.05])).toEqual([
    ["f", true],
    ["f__power", true],
  ]);
});

test("a promise from a plain function is awaited", async () => {
  const { benchmarks } = await bench("({ BM }) => BM()", "function f() { return Bun.sleep(5); }");
  expect(benchmarks[0].results[0].nsPerCall).toBeGreaterThan(4e6);
});

test("many benchmarks keep memory flat, and the report holds no samples", async () => {
  const { benchmarks, memory } = await bench(
    "each(Array(200).keys(), ({ BM }, n) => BM(n))",
    "function f(n) { return n + 1; }",
    "--bench-time",
    "2",
  );
  expect(benchmarks.filter(({ results }) => results.length === 1)).toHaveLength(200);
  expect(JSON.stringify(benchmarks).length).toBeLessThan(200 * 500);
  expect(memory).toBeLessThan(500 * 2 ** 20);
});

test("an implementation that throws, at once or later, is a Bug without a bar", async () => {
  const code =
    "let calls = 0; function f() {} function f__now() { throw 1; } function f__later() { if (++calls > 5) throw 2; }";
  const { benchmarks, status } = await bench("({ BM }) => BM()", code);
  const [{ outcome, results, failures }] = benchmarks;
  expect(status).toBe(1);
  expect(outcome).toBe("bug");
  expect(results.map(({ name }) => name)).toEqual(["f"]);
  expect(failures.map(({ implementation }) => implementation)).toEqual(["f__now", "f__later"]);
});

test("the code is timed without counters", async () => {
  const code =
    'let calls = 0; function f() { if (++calls > 1 && /[$]c_/.test(String(f))) throw new Error("counted"); }';
  expect((await bench("({ BM }) => BM()", code)).benchmarks[0].outcome).toBe("success");
});

test.each([["check"], ["--no-bench"]])("%s calls a benchmark once, untimed", async (word) => {
  const { benchmarks } = await bench(
    "({ BM }) => BM()",
    'let calls = 0; function f() { if (++calls > 1) throw new Error("again"); }',
    word,
  );
  expect(benchmarks).toMatchObject([{ outcome: "success", fastest: null, results: [] }]);
});

test("the heap that a call takes is told, and left out where it cannot be", async () => {
  const { benchmarks } = await bench(
    "({ BM }) => BM(1000)",
    `function f(n) { return n + 1; }
     function f__garbage(n) { return new Array(n).fill(n).map((one) => one + 1).length; }
     function f__slow(n) { return Bun.sleepSync(20); }`,
    "--bench-time",
    "900",
  );
  const [none, garbage, slow] = benchmarks[0].results.map(({ bytesPerCall }) => bytesPerCall);
  expect(none).toBe(0);
  expect(slow).toEqual(undefined);
  expect(garbage).toBeWithin(12_000, 24_000);
});

test("each over sizes draws one line chart, with its figures as text, and other rows keep their bars", async () => {
  const project = new Project({
    "spec.ts": specOf(`spec(".f", each([1000, 1, 30], ({ BM }, n) => BM(n)),
      each(["a", "b"], ({ BM }, text) => BM(text)));
      // __END__
      function f(n) { return n; }
      function f__b(n) { if (n === 30) throw new Error("thirty"); return n; }`),
  });
  const { feature } = await project.report("--bench-time", "5");
  const chart = project.read("CHART.html");
  const pointsOf = ([, points]) => points.split(" ").length;
  expect([...chart.matchAll(/<g class="look-\d"><polyline points="([\d, ]+)"/g)].map(pointsOf)).toEqual([3, 2]);
  expect(chart.match(/<table class="graph">/g)).toHaveLength(2);
  expect(chart).toMatch(/data-tag="benchmark"[^>]*>Benchmark <span class="count">3</);
  const rows = /<table class="sizes">.*?<\/table>/.exec(chart)[0].split("<tr>").slice(2);
  expect(rows.map((row) => /\d+/.exec(row)[0])).toEqual(["1", "30", "1000"]);
  expect(rows[1]).toContain(duration(feature("f").benchmarks[2].results[0].nsPerCall));
  expect(rows[1]).toContain("<td>failed</td>");
  expect(chart).toContain("thirty");
});

const rounds = (times, floor = 1) => times.map((ns) => ({ ns, floor }));

test("the time of an empty call stands only beside a result that is near it", () => {
  const { results } = rank([
    ["near", rounds([12, 12, 12], 10)],
    ["far", rounds([90, 90, 90], 10)],
  ]);
  expect(results.map(({ emptyNs }) => emptyNs)).toEqual([10, undefined]);
});

test("the winner does not depend on the order", () => {
  const measured = [
    ["slow", rounds([200, 210, 220])],
    ["quick", rounds([100, 101, 102])],
  ];
  expect(rank(measured).fastest).toBe("quick");
  expect(rank(measured.toReversed()).fastest).toBe("quick");
});

test("a difference within the spread, or at the floor of an empty loop, is a tie", () => {
  expect(
    rank([
      ["a", rounds([100, 120, 190])],
      ["b", rounds([150, 180, 200])],
    ]).fastest,
  ).toBeNull();
  expect(
    rank([
      ["a", rounds([4, 4, 4], 4)],
      ["b", rounds([6, 6, 6], 4)],
    ]).fastest,
  ).toBeNull();
});

test("a difference that an empty loop shows too is the core's, and a tie", () => {
  const against = (floor) =>
    rank([
      ["a", rounds([200, 200, 200], 10)],
      ["b", rounds([320, 320, 320], floor)],
    ]).fastest;
  expect(against(10)).toBe("a");
  expect(against(16)).toBe(null);
});
