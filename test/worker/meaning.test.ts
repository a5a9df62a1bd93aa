import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { check } from "../support/project.ts";

// `t(x)` records that it ran, so that order, repetition and short-circuits show in the trace.
const PRELUDE =
  "const trace = []; const t = (x) => (trace.push(x), x); let a = 1, b = 0; const o = { k: 2, n: null, m() { return this?.k; }, tag(s, v) { return this.k + s[0] + v; } };";
const join = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part)))
    .map((texts) => texts.join(""));

const { expression, statement } = fc.letrec((tie) => {
  const [e, s] = [tie("expression"), tie("statement")];
  const leaves = [
    "a",
    "b",
    "t(1)",
    "t(0)",
    "t(null)",
    "t('s')",
    "o.k",
    "o.m()",
    "o['m']()",
    "(o.m)()",
    "(0, o.m)()",
    "o.n?.x.y",
    "o.n?.()",
    "o?.m()",
    "typeof nowhere",
    "a++",
    "--b",
    "delete o.k",
    "o.n.x",
    "(() => {}).name",
    "eval('a')",
  ];
  return {
    expression: fc.oneof(
      { maxDepth: 4, depthSize: "large" },
      fc.constantFrom(...leaves),
      join("(", e, fc.constantFrom(" + ", " && ", " || ", " ?? ", " === ", " < ", ", "), e, ")"),
      join("(", e, " ? ", e, " : ", e, ")"),
      join(
        fc.constantFrom(
          "(a = ",
          "(b ||= ",
          "(o.k += ",
          "(!",
          "(typeof ",
          "(void ",
          "t(",
          "(() => o.m)()(",
          "String(",
          "new Array(1, ",
        ),
        e,
        ")",
      ),
      join("([a, b = t(7)] = [", e, "])"),
      join("({ a, b } = { a: ", e, ", b })"),
      join("({ a, [t('k')]: ", e, " }).k"),
      join("[...[", e, "], , a]"),
      join(fc.constantFrom("`x${", "o.tag`x${"), e, "}`"),
      join("(() => ", e, ")()"),
      join("new (class { f = ", e, "; #p = this.f; get p() { return this.#p; } })().p"),
    ),
    statement: fc.oneof(
      { maxDepth: 3, depthSize: "large" },
      join("t(", e, ")", fc.constantFrom(";", "\n")),
      join("if (", e, ") ", s),
      join("if (", e, ") ", s, " else ", s),
      join("for (let i = 0; i < 2; i++) ", s),
      join("do ", s, " while (0);"),
      join("{", s, s, "}"),
      join("{ (() => { l: for (const x of [1, 2]) { if (", e, ") continue l; ", s, " } })(); }"),
      join("switch (", e, ") { case 1: ", s, " default: ", s, " break; case 0: }"),
      join("try {", s, "} catch { t('caught') } finally {", s, "}"),
      join("{ t(hoisted()); function hoisted() { 'use strict'; return ", e, " } }"),
      join("{ const named = () => ", e, ", C = class {}; t(named.name + C.name + named()); }"),
      join("if (", e, ") return t('early');"),
    ),
  };
});

const guarded = (body) => `${PRELUDE} try { (() => { ${body} })(); } catch (error) { trace.push(error.name); }`;
const TRACE = "JSON.stringify([trace, a, b, o.k])";
const plainResult = (body) => new Function(`"use strict"; ${guarded(body)} return ${TRACE};`)();
const failing = (tests) =>
  tests.filter(({ outcome }) => outcome !== "success").map(({ expression: text, message }) => `${message} ${text}`);

test("generated programs give the same results with counters", async () => {
  const bodies = await fc.sample(statement, { seed: 1, numRuns: 300 });
  const lib = bodies.map((body, n) => `export function f${n}() { ${guarded(body)} return ${TRACE}; }`).join("\n");
  const specs = bodies.map((body, n) => `spec(".f${n}", ({ UT }) => UT() === ${JSON.stringify(plainResult(body))});`);
  const report = await check(`manage("./lib.js"); ${specs.join("\n")}`, { "lib.js": lib });
  expect(failing(report.features.flatMap(({ tests }) => tests))).toEqual([]);
  expect(report.features.length).toBe(300);
  expect(report.files.at(-1).coverage.covered).toBeGreaterThanOrEqual(300);
});

test("generated expressions give the same results with operand capture", async () => {
  const tests = (await fc.sample(expression, { seed: 2, numRuns: 400 })).map((text) => {
    const expected = plainResult(`trace.push(${text});`);
    return `({ UT }) => { ${PRELUDE} try { return UT(trace.push(${text}), ${TRACE}) === ${JSON.stringify(expected)}; } catch (error) { return UT(trace.push(error.name), ${TRACE}) === ${JSON.stringify(expected)}; } }`;
  });
  const report = await check(
    `spec(".second", ${tests.join(",\n")});\n// __END__\nfunction second(_, value) { return value; }`,
  );
  expect(failing(report.features[0].tests)).toEqual([]);
  expect(report.features[0].tests.length).toBe(400);
});

test("each of many tests runs once, also an async one and one with a default for its placeholder", async () => {
  const many = Array.from(
    { length: 150 },
    (_, n) => `${n % 2 ? "async " : ""}({ UT }) => (runs.push(${n}), UT(${n}) === ${n}),`,
  );
  const { outcomes } = await check(`const runs = [];
    spec(".f", ${many.join("\n")} ({ [(runs.push("key"), "UT")]: f }) => f(1) === 1, ({ UT = runs.push("default") }) => UT(runs.length) === 151);
    // __END__
    const f = (n) => n;`);
  expect(outcomes("f")).toEqual(Array(152).fill("success"));
});
