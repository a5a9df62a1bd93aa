import { dirname } from "node:path";
import { callSite } from "../spec/session.ts";

type BunTest = typeof import("bun:test");
type Mock = import("bun:test").Mock<(...args: unknown[]) => unknown>;

interface Lasting {
  implementation: ReturnType<Mock["getMockImplementation"]>;
  calls: number;
}

/** The mocks and the clock of `bun:test`. What a test does to them is undone, and what loading code does stays. */
export class Mocks {
  readonly #api: BunTest = require("bun:test");
  readonly #jest = this.#api.jest as BunTest["jest"] & {
    getMockedSystemTime(): Date | null;
    getRealSystemTime(): number;
  };
  readonly #lasting = new Map<Mock, Lasting>();
  #made: Mock[] = [];
  #undoModules: (() => void)[] = [];
  #clock = { fake: false, time: null as Date | null };
  #testing = false;

  /** It has to be made before the user's code imports `bun:test`. */
  constructor() {
    const api = this.#api as BunTest & { vi: object };
    const noting = (holder: object, key: string): void => {
      const make = Reflect.get(holder, key) as Function;
      const apply = (_: Function, self: unknown, args: unknown[]): Mock => {
        const made: Mock = Reflect.apply(make, self, args);
        this.#made.push(made);
        return made;
      };
      Reflect.set(holder, key, new Proxy(make, { apply }));
    };
    const replace = api.mock.module;
    const module = (specifier: string, factory: () => unknown): unknown => {
      const file = resolved(specifier, dirname(callSite(module).file));
      const original = this.#testing ? exportsOf(file) : undefined;
      if (original) this.#undoModules.push(() => void replace(file, () => original));
      return replace(file, factory);
    };
    api.mock.module = module as typeof replace;
    noting(api, "mock");
    for (const holder of [api, api.jest, api.vi]) noting(holder, "spyOn");
    for (const holder of [api.jest, api.vi]) noting(holder, "fn");
  }

  /** Whether a timer that is set now would be a fake one. */
  get faked(): boolean {
    return this.#jest.isFakeTimers();
  }

  /** Milliseconds that no fake clock moves. */
  realTime(): number {
    return this.#jest.getRealSystemTime();
  }

  /** Takes the present state for the one that every test starts from. */
  begin(): void {
    for (const made of [...this.#lasting.keys(), ...this.#made.splice(0)])
      this.#lasting.set(made, { implementation: made.getMockImplementation(), calls: made.mock.calls.length });
    this.#clock = { fake: this.faked, time: this.#jest.getMockedSystemTime() };
    this.#testing = true;
  }

  /** After the last test, timers are real. */
  end(): void {
    if (this.faked) this.#jest.useRealTimers();
  }

  restore(): void {
    this.#testing = false;
    for (const made of this.#made.splice(0).toReversed()) if (!this.#lasting.has(made)) made.mockRestore();
    for (const undo of this.#undoModules.splice(0).toReversed()) undo();
    for (const [mock, { implementation, calls }] of this.#lasting) {
      if (mock.mock.calls.length === calls && mock.getMockImplementation() === implementation) continue;
      mock.mockReset();
      if (implementation) mock.mockImplementation(implementation);
    }
    const { fake, time } = this.#clock;
    if (!fake && !this.faked && Number(this.#jest.getMockedSystemTime() ?? -1) === Number(time ?? -1)) return;
    this.#jest.useRealTimers();
    if (fake) this.#jest.useFakeTimers();
    if (time || !fake) this.#api.setSystemTime(time ?? undefined);
  }
}

function resolved(specifier: string, folder: string): string {
  try {
    return Bun.resolveSync(specifier, folder);
  } catch {
    return specifier; // A module that is not there may be mocked too.
  }
}

function exportsOf(file: string): object | undefined {
  try {
    return { ...require(file) };
  } catch {
    return undefined;
  }
}
