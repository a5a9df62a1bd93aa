import { expect, test } from "bun:test";
import { candidatesIn } from "../../src/features/mutate/code/candidates.ts";
import { withSwitches } from "../../src/features/mutate/code/switches.ts";

const FILE = "/lib.ts";
const mutantsOf = (code) => candidatesIn(new Map([[FILE, code]]));

test.each([
  ["a + b", ["a - b"]],
  ["a+-b", ["a- -b", "+b"]],
  ['"x" + b', ['""']],
  ["a < b", ["true", "false", "a <= b", "a >= b"]],
  ["a || b || c", ["true", "false", "(a || b) && c", "false", "a && b"]],
  ["a ?? b", ["a && b"]],
  ["a /* + */ + b", ["a /* + */ - b"]],
  ["a += 1", ["a -= 1"]],
  ["a++", ["a--"]],
  ["!a", ["a"]],
  ["f(true, [], [1], {}, { a })", ["false", '["mutated"]', "[]", "{}"]],
  ["f(``, `${a}`, '')", ["`mutated`", "``", '"mutated"']],
  ["(a, b).trim()", ["(a, b)"]],
  ["Math.min(a)", ["Math.max(a)"]],
  ["a?.b?.[0]?.()", ["a?.b?.[0]()", "a?.b[0]", "a.b"]],
  ["f(/^a+/)", ["/a+/", "/^a/"]],
  ["f(() => a)", ["() => undefined"]],
  ["while (a) {}", ["false"]],
  ["for (;;) break;", ["for (; false;) break;"]],
  ["switch (a) { case 1: case 2: f(); }", ["case 2:"]],
  ["f((a + b) as number)", ["a - b"]],
  ['"use strict"; import a from "a"; require("b"); type T = "c"; enum E { a = "d" } export * from "e";', []],
  ["class A extends B { x = 1; constructor() { super(); } }", []],
])("the mutants of %s", (code, replacements) => {
  expect(mutantsOf(code).map(({ replacement }) => replacement)).toEqual(replacements);
});

test("comments take mutants out, and the latest one decides", () => {
  const code = `// manager ignore next: only a log
if (a) {
  b++;
}
c++;
// Stryker disable next-line UpdateOperator: why
d++, !e;
// Stryker disable all
f++;
// Stryker restore all
g++;`;
  const live = mutantsOf(code).filter(({ reason }) => !reason);
  expect(live.map(({ replacement }) => replacement)).toEqual(["c--", "e", "g--"]);
  expect(mutantsOf(code)[0].reason).toBe("only a log");
});

const AWKWARD = `
const log = []
;[1, 2].forEach((n) => log.push(n))
const tag = (parts, ...values) => parts.join("|") + values
const box = { items: [3, 1], name() { return this.items }, inner: { gone: 1 } }
function pick({ a = "x" } = {}, f = () => 1) { return [a, f.name, f(), strict()] }
function strict() { "use strict"; return typeof this }
log.push(tag\`a\${1 + 2}\`, box?.name().slice(1).length, (box?.name)(), pick(), box.no?.deep.trim())
delete box?.inner.gone
switch (log.length) { case 7: log.push("seven"); default: log.push(typeof"x") }
for (let i = 0;;) { if (++i > 2) break; log.push(i) }
log.push(log.length > 2 && log.length < 4 || !log.length, box)
result(log)`;

test("each switch does what writing its mutant into the source does", () => {
  const candidates = mutantsOf(AWKWARD);
  const switched = withSwitches(candidates, new Map([[FILE, AWKWARD]]))[FILE];
  const outcome = (code, active) => {
    let result;
    try {
      const run = new Function("result", "$m_mutant", "$m_value", code);
      run(
        (log) => (result = JSON.stringify(log)),
        (id) => id === active,
        (value) => value,
      );
      return result;
    } catch (error) {
      return error.name;
    }
  };
  expect(outcome(AWKWARD)).toStartWith("[1,2,");
  expect(outcome(switched, -1)).toBe(outcome(AWKWARD));
  const loop = AWKWARD.indexOf("{ if (++i");
  const finite = candidates.filter(({ start }) => start < loop || start > loop + 15);
  expect(finite.length).toBeGreaterThan(30);
  for (const { id, start, end, replacement } of finite) {
    const written = `${AWKWARD.slice(0, start)} ${replacement}${AWKWARD.slice(end)}`;
    expect([replacement, outcome(switched, id)]).toEqual([replacement, outcome(written)]);
  }
});
