// Tells a limit of Manager from a fault of the library. An example fails only if the library is shown to disagree with it.
import type { ExampleModule, ExampleResult } from "../../../model/example.ts";
import { type Observation, Phase } from "../../../run/verdict.ts";
import { thrownText } from "../../../run/worker/load/failure.ts";
import { dataOf, isInstance, isObject } from "../../../run/worker/value/privates.ts";
import type { Checks } from "./checks.ts";
import { ENGINE_WORDING } from "./texts.ts";

const OTHER_HOSTS = new Set(
  "window document location history localStorage sessionStorage alert confirm requestAnimationFrame matchMedia getComputedStyle customElements indexedDB caches chrome browser define HTMLElement Element Node XMLHttpRequest EventSource IntersectionObserver MutationObserver ResizeObserver FileReader Image Deno".split(
    " ",
  ),
);
const TEST_RUNNERS = new Set("describe it test beforeEach afterEach beforeAll afterAll jest vi".split(" "));

/** The example's module, once that has started to run. */
export interface Running {
  path: string;
  checks: Checks;
}

const notRun = (reason: string, line?: number): ExampleResult => ({ status: "not-run", reason, line });
const ran = (reason: string, line?: number): ExampleResult => ({ status: "ran", reason, line });

export function isOfOtherHost(name: string): boolean {
  return OTHER_HOSTS.has(name) || TEST_RUNNERS.has(name);
}

/** The result of an example that uses these names, and defines none of them. */
export function lackingNames(example: ExampleModule, names: { name: string; line: number }[]): ExampleResult {
  const foreign = names.find(({ name }) => isOfOtherHost(name));
  if (foreign && TEST_RUNNERS.has(foreign.name)) return notRun("It is written for a test runner.", foreign.line);
  if (foreign) return notRun(`It needs ${foreign.name}, which Bun does not have.`, foreign.line);
  const builtIn = names.find(({ name }) => /^(?:fs|os|path|http|https|util|zlib)$/.test(name));
  if (builtIn && names.length === 1) return notRun(`It uses ${builtIn.name} without importing it.`, builtIn.line);
  const own = names.filter(({ line }) => line >= example.line);
  // The earlier block has a finding of its own.
  if (!own[0]) return notRun(`It depends on an earlier block, which does not define ${names[0]!.name}.`);
  const about = own.map(({ name }) => name).join(", ");
  return {
    ...notRun(`It uses ${about}, which it does not define.`, own[0].line),
    about,
    badDoc: !example.illustration,
  };
}

/** The result to give in place of a failure, if what was observed proves nothing against the library. */
export function limitOf(
  seen: Observation,
  thrown: unknown,
  example: ExampleModule,
  running: Running | undefined,
): ExampleResult | undefined {
  if (seen.event === "tried to exit") return ran(`It ends with ${seen.call}.`);
  if (seen.event === "broke off" && (seen.phase !== Phase.import || thrown === undefined))
    return notRun("It runs for longer than the timeout.");

  const isBareRejection = seen.event === "left an error" && !isObject(thrown);
  if (isBareRejection || running?.checks.ownErrors.has(thrown)) return ran("It ends with an error of its own.");
  return (
    (running && limitOfCode(thrown, example, running)) ?? limitOfMachine(thrown) ?? limitOfEarlier(thrown, example)
  );
}

function limitOfCode(thrown: unknown, example: ExampleModule, { path, checks }: Running): ExampleResult | undefined {
  const line = checks.refuted?.line ?? lineIn(thrown, path);
  if (isObject(thrown) && /^(?:BuildMessage|AggregateError: \d+ errors building)/.test(thrownText(thrown)))
    return notRun(`Bun cannot compile it: ${firstLine(thrown)}`);
  if (line === undefined) return undefined;
  const name = undefinedName(thrown);
  if (name && firstFrame(thrown).includes(path)) return lackingNames(example, [{ name, line }]);
  if (line < example.line) return notRun(`It depends on an earlier block, which throws on line ${line}.`);
  if (checks.refuted)
    return ENGINE_WORDING.test(thrownText(thrown))
      ? ran(`Line ${line} depends on how Node words an error.`, line)
      : undefined;
  if (!example.usesCode && !thrownText(thrown).startsWith("AssertionError"))
    return notRun(`It does not use the library, and throws ${firstLine(thrown)}`, line);
  const [, receiver, member] = /([\w$]*)\.([\w$]+) is not a function/.exec(firstLine(thrown)) ?? [];
  // An export that is declared and is not there at run time is a true fault.
  const isOfLibrary = example.scope.some(([bound, reach]) => bound === receiver && reach.path.join() === "*");
  if (member && !isOfLibrary && example.knownMembers.includes(member))
    return notRun(
      `It does not show where ${member} comes from. The library has that name, but not on this object.`,
      line,
    );
  const isMarked = example.markedWrong.some(([from, to]) => from <= line && line <= to);
  return isMarked ? ran(`Line ${line} throws, and its comment marks it as wrong.`, line) : undefined;
}

/** What this machine or this runtime lacks: a package, a global, a file or a server. */
function limitOfMachine(thrown: unknown): ExampleResult | undefined {
  if (!isObject(thrown)) return undefined;
  const missing = /Cannot find (?:package|module) ['"]([^'"./][^'"]*)/.exec(firstLine(thrown))?.[1];
  if (missing) return notRun(`It needs ${missing}, which is not installed.`);
  const name = undefinedName(thrown);
  // A global of a host or of a compiler has such a name. Any other is more likely a mistake in the library.
  if (name && (isOfOtherHost(name) || /^[A-Z$]|^__/.test(name)))
    return notRun(`It needs ${name}, which Bun does not have.`);
  const code = String(dataOf(thrown, "code"));
  if (/^E[A-Z]+$|^ConnectionRefused$|NOT_IMPLEMENTED$/.test(code))
    return notRun(`It needs something that is not here: ${firstLine(thrown)}`);
  const cause = dataOf(thrown, "cause");
  return isObject(cause) && !dataOf(cause, "cause") ? limitOfMachine(cause) : undefined;
}

/** Manager has chosen which earlier blocks to run, so the library may have thrown because of that choice. */
function limitOfEarlier(thrown: unknown, { continues }: ExampleModule): ExampleResult | undefined {
  const text = firstLine(thrown);
  if (!continues || /is not a (?:function|constructor)|^AssertionError|expect\(/.test(text)) return undefined;
  return notRun(`It continues earlier blocks, and together they throw ${text}`);
}

function firstLine(thrown: unknown): string {
  return thrownText(thrown).split("\n", 1)[0]!;
}

function undefinedName(thrown: unknown): string | undefined {
  if (!isInstance(thrown, ReferenceError)) return undefined;
  return /^(?:Can't find variable: |Cannot access '|(?=\S+ is not defined))([\w$]+)/.exec(thrown.message)?.[1];
}

function stackOf(thrown: unknown): string {
  return isInstance(thrown, Error) ? String(dataOf(thrown, "stack")) : "";
}

function firstFrame(thrown: unknown): string {
  return /^\s+at .*:\d+/m.exec(stackOf(thrown))?.[0] ?? "";
}

/** The example's own line in a backtrace. The library's code may be in the same file. */
export function lineIn(thrown: unknown, path: string): number | undefined {
  return Number(new RegExp(`${RegExp.escape(path)}:(\\d+)`).exec(stackOf(thrown))?.[1]) || undefined;
}
