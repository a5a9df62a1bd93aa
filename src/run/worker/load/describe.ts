import type { Location } from "../../../api.d.ts";
import type { Spec, SpecBlock, SpecItem } from "../../../model/spec.ts";
import { ManagerError } from "../../../base/error.ts";
import { cut } from "../../../base/limits.ts";
import type { ContentItem, Property, SetupItem, TestFunction, TestsItem } from "../spec/items.ts";
import type { Call, Session } from "../spec/session.ts";
import { isPromised, type Promised, promisedText } from "../spec/signature.ts";
import { inspect } from "../value/inspect.ts";
import { isObject } from "../value/privates.ts";
import { guessTest, type TestSource } from "../instrument/tests/test-source.ts";
import type { Loader } from "./loader.ts";
import { Owners, reflect } from "./owners.ts";

export interface LiveTest {
  test: TestFunction;
  source: TestSource;
  /** Empty, or the one row of an `each`. */
  row: unknown[];
  setups: SetupItem[];
  property: Property | undefined;
}

/** The side of a spec that cannot leave its thread. Blocks and tests have the same numbers as in `Spec`. */
export interface LiveSpec {
  blocks: { owner: unknown; promised: Promised[] }[];
  tests: LiveTest[];
}

const ITEM_FORMS =
  "An item is a string, a test, a signature, a table, or what code, image, page, dev, example, each or setup gives.";

/** Parts what the spec's calls were given into plain data and live values, and refuses what is no item. */
export function describe(session: Session, loader: Loader, calls = session.calls): { spec: Spec; live: LiveSpec } {
  const live: LiveSpec = { blocks: [], tests: [] };
  const owners = new Owners(loader);
  const linesOf = argumentLines(loader);
  let setups: SetupItem[] = [];

  function addTests(tests: Omit<TestsItem, "managerItem">, at: Location): SpecItem[] {
    const { test, rows, example, skipped, only, property, text } = tests;
    const known = loader.tests.get(test);
    const source = known ?? { ...guessTest(test, at.line), ...(text !== undefined && { text, calls: true }) };
    const location = known ? { file: known.file, line: known.line } : at;
    return (rows?.map((row) => [row]) ?? [[]]).map((row): SpecItem => {
      const id = live.tests.push({ test, source, row, setups, property }) - 1;
      const shown = row.length > 0 ? cut(inspect(row[0]), 400) : undefined;
      return {
        type: "test",
        id,
        role: source.role,
        text: source.text,
        row: shown,
        example: example || undefined,
        skipped,
        only,
        types: source.types,
        range: source.range,
        location,
      };
    });
  }

  function convert(item: unknown, location: Location, promised: Promised[], last: boolean): SpecItem[] {
    if (typeof item === "string") return [{ type: "text", text: item, location }];
    if (typeof item === "function")
      return addTests({ test: item as TestFunction, rows: undefined, example: false }, location);
    if (Array.isArray(item)) return [{ type: "table", rows: checkTable(item, location), location }];
    const branded = item as ContentItem | TestsItem | SetupItem | undefined;
    switch (branded?.managerItem) {
      case "tests":
        return addTests(branded, location);
      case "setup":
        setups = [...setups.filter((active) => active !== branded), branded];
        return [{ type: "setup", text: loader.setups.get(branded.make) ?? branded.make.name, location }];
      case "content": {
        const { content } = branded;
        if (content.type === "dev")
          return convert(content.item, location, promised, last).map((inner) => Object.assign(inner, { dev: true }));
        if (content.type === "teardown") setups = [];
        if (content.type !== "coda") return [{ ...content, location: branded.location ?? location }];
        if (last) return [];
        throw new ManagerError("An item follows coda.", "Put coda last, or leave it out.", location);
      }
      default:
        return [{ type: "signature", usages: checkSignature(item, location, promised), location }];
    }
  }

  const blocks = calls.map((call): SpecBlock => {
    const { owner, label, mark, location, items, leading } = call;
    const promised: Promised[] = [];
    const lines = linesOf(call);
    live.blocks.push({ owner, promised });
    return {
      owner: owners.describe(call),
      label,
      mark,
      location,
      items: items.flatMap((item, index) => {
        const at = { file: location.file, line: lines?.[1 + leading + index] ?? location.line };
        return convert(item, at, promised, index === items.length - 1);
      }),
      reflection: isObject(owner) && label.form === "feature" ? reflect(owner, label) : undefined,
    };
  });
  const { listings, suites, packageJson, configured } = session;
  const files = {
    specFiles: [...loader.specFiles.keys()],
    helperFiles: [...loader.helperFiles],
    plainFiles: [...loader.plainFiles],
  };
  return { spec: { blocks, listings, suites, packageJson, configured, ...files }, live };
}

function argumentLines({ specFiles }: Loader): (call: Call) => number[] | undefined {
  const byFile = new Map(
    [...specFiles].map(([file, { calls }]) => [file, new Map(calls.map((lines) => [lines[0], lines]))]),
  );
  return ({ location }) => byFile.get(location.file)?.get(location.line);
}

function checkTable(rows: unknown[], location: Location): string[][] {
  if (rows.length > 0 && rows.every((row) => Array.isArray(row) && row.every((cell) => typeof cell === "string")))
    return rows as string[][];
  const fix = "A table is an array of arrays of strings. To give several items, spread them: ...items.";
  throw new ManagerError(`${cut(inspect(rows), 80)} is not a table.`, fix, location);
}

function checkSignature(
  item: unknown,
  location: Location,
  promised: Promised[],
): { parameters: string; results: string[] }[] {
  const plain = isObject(item) && Object.getPrototypeOf(item) === Object.prototype && !("managerItem" in item);
  const entries = plain ? Object.entries(item) : [];
  if (entries.length === 0) {
    const fix = typeof item === "boolean" ? "A test is a function: write ({ UT }) => … around it." : ITEM_FORMS;
    throw new ManagerError(`${cut(inspect(item), 80)} is not an item.`, fix, location);
  }
  return entries.map(([parameters, result]) => {
    const alternatives: unknown[] = [result].flat();
    if (alternatives.length === 0 || !alternatives.every(isPromised)) {
      const fix = "Give a class, a type as text, value(x), error(Class), or an array of these.";
      throw new ManagerError(`The signature ${parameters} cannot give ${cut(inspect(result), 80)}.`, fix, location);
    }
    promised.push(...alternatives);
    return { parameters, results: alternatives.map(promisedText) };
  });
}
