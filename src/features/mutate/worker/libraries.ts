import { dirname, join } from "node:path";
import type { SuiteFile } from "../../../model/mutation.ts";
import { Declarations } from "./declarations.ts";

type Library = Record<string, any>;

/** These work only with the help of the project's own runner. A file or a test that calls one is left to that. */
const OF_THE_RUNNER = new Set(
  `mock doMock unmock doUnmock module hoisted resetModules isolateModules importActual requireActual importMock
  setMock soft`.split(/\s+/),
);
const LENT = ["vi", "jest", "assert", "expectTypeOf", "assertType"];
const GLOBALS = "test it describe xit xtest xdescribe beforeAll afterAll beforeEach afterEach expect vi jest".split(
  " ",
);

/** Gives test files Manager's own `test` and `describe`, and the `expect` and the mocks of a real library. */
export class Libraries {
  readonly declarations = new Declarations();
  /** How many assertions the running test has made, and how many it has promised. */
  assertions: { made: number; least: number; most: number } = { made: 0, least: 0, most: Infinity };
  readonly expect: unknown;
  readonly #bun: Library;
  #current: Library;

  /** It has to be made before the user's code imports `bun:test`. */
  constructor() {
    const bunTest: Library = require("bun:test");
    this.#bun = { ...bunTest, assertType: (): void => undefined };
    this.#current = this.#bun;
    this.expect = this.#counting(this.#forwarding("expect"));
    const api: Library = { ...this.declarations.api, expect: this.expect };
    for (const name of LENT) api[name] = this.#forwarding(name);
    for (const name of Object.keys(this.declarations.api)) bunTest[name] = api[name];
    bunTest.expect = this.expect;
    bunTest.mock.module = refuse;
    for (const name of GLOBALS) Reflect.set(globalThis, name, api[name]);
    Bun.plugin({
      name: "manager-mutants",
      setup(build) {
        build.module("vitest", () => ({ exports: api, loader: "object" }));
        build.module("@jest/globals", () => ({ exports: api, loader: "object" }));
      },
    });
  }

  async choose({ file, library }: SuiteFile): Promise<void> {
    if (library === "bun") this.#current = this.#bun;
    else
      this.#current = await import(
        join(dirname(Bun.resolveSync("vitest/package.json", dirname(file))), "dist/index.js")
      );
  }

  /** Undoes what the tests of a file have left in the library. */
  reset(): void {
    const { vi } = this.#current;
    vi.useRealTimers();
    vi.restoreAllMocks();
  }

  /** Stands for an export of whichever library is chosen. */
  #forwarding(name: string): Function {
    return new Proxy((): void => undefined, {
      apply: (_, self, args) => Reflect.apply(this.#current[name], self, args),
      get: (_, key) => {
        if (OF_THE_RUNNER.has(key as string)) return refuse;
        const holder = this.#current[name];
        const value: unknown = holder?.[key];
        return typeof value === "function" ? value.bind(holder) : value;
      },
    });
  }

  #counting(expect: Function): Function {
    const own: Library = {
      assertions: (count: number) => Object.assign(this.assertions, { least: count, most: count }),
      hasAssertions: () => Object.assign(this.assertions, { least: 1 }),
    };
    return new Proxy(expect, {
      apply: (_, self, args): unknown => {
        this.assertions.made++;
        return Reflect.apply(expect, self, args);
      },
      get: (_, key) => (Object.hasOwn(own, key) ? own[key as string] : Reflect.get(expect, key)),
    });
  }
}

function refuse(): never {
  throw new Error("Only the project's own runner can do this.");
}
