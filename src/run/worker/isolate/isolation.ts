import { changeTimeZone, currentTimeZone } from "../../../base/time-zone.ts";
import type { FileSurvey } from "../instrument/survey.ts";
import type { BuiltIns } from "./built-ins.ts";
import { gate } from "./gate.ts";
import { Mocks } from "./mocks.ts";
import { type PropertyChange, isSameChange, Properties } from "./properties.ts";

/** The globals that the runtime provides. Those that loading code adds are a library's own state. */
const PROVIDED = new Set(Object.getOwnPropertyNames(globalThis));
const { cwd, chdir } = process;
const { nanoseconds } = Bun;
const START = Date.now() - nanoseconds() / 1e6;

/** The prototypes that no global names. */
function hiddenPrototypes(): unknown[] {
  const made = [
    [].values(),
    new Map().keys(),
    new Set().keys(),
    ""[Symbol.iterator](),
    function* () {},
    async function* () {},
  ];
  return made.map((value) => Object.getPrototypeOf(value));
}

/**
 * Undoes what a test does to the runtime. Checking the whole runtime takes longer than most tests, so it watches only
 * what the loaded code can reach: the globals that it names, or everything once a file is open or comes from a package.
 */
export class Isolation {
  mocks: Mocks | undefined;
  readonly #properties: Properties;
  readonly #named = new Set<string>();
  /** What is yet to be watched. */
  readonly #wanted: (() => void)[] = [];
  #testing = false;
  #stale = true;
  #folder = "";
  #listeners: Map<string | symbol, Function[]> | undefined;
  #zone: { variable: string | undefined; initial: string } | undefined;
  /** The test's own changes, from before the modules that it is importing. */
  #before: PropertyChange[] | undefined;
  #importing = false;
  #onlyImports = false;

  constructor(builtIns: BuiltIns) {
    this.#properties = new Properties(
      (holder, key) => builtIns.guards(holder, key) || (holder === globalThis && /^\$[mc]_/.test(String(key))),
    );
  }

  willRun(survey: FileSurvey | undefined): void {
    const { globals = [], builtIns = ["node:fs"], open = true, streams = true, timeZone = false } = survey ?? {};
    const watch = (value: unknown, depth: number): void => this.#properties.watch(value, depth);
    if (timeZone && !this.#zone) this.#followTimeZone();
    if (open && !this.#named.has("everything")) {
      // Code that uses `bun:test` is open, and has not imported it yet.
      this.mocks = new Mocks();
      if (this.#testing) this.mocks.begin();
      this.#want("everything", () => [globalThis, ...hiddenPrototypes()].forEach((holder) => watch(holder, 0)));
      for (const name of PROVIDED) this.#wantGlobal(name);
    }
    for (const name of globals) if (PROVIDED.has(name)) this.#wantGlobal(name);
    if (streams) this.#want("streams", () => [process.stdout, process.stderr].forEach((stream) => watch(stream, 0)));
    for (const specifier of builtIns)
      if (specifier !== "bun:test") this.#want(`import ${specifier}`, () => watch(builtIn(specifier), 1));
    if (!this.#testing) return this.adopt();
    this.#widen();
    if (!this.#importing) this.#before = this.#properties.changes();
    this.#importing = true;
  }

  /** Keeps the changes that a module made as it loaded, even if a test imported it. An import may load many files. */
  hasRun(what: "file" | "import"): void {
    const before = this.#before;
    const all = what === "import";
    if (this.#onlyImports && !all) return;
    if (before)
      this.#properties.keep(
        this.#properties.changes().filter((change) => !before.some((own) => isSameChange(own, change))),
      );
    this.#importing = false;
    if (all) this.#before = undefined;
  }

  /** Waits for imports between which no code of a test runs, so that one look at their end is enough. */
  async duringImports<T>(importing: () => Promise<T>): Promise<T> {
    this.#onlyImports = true;
    try {
      return await importing();
    } finally {
      this.#onlyImports = false;
      this.hasRun("import");
    }
  }

  /** Milliseconds that no fake clock moves, and no wait for other threads. */
  realTime(): number {
    return (this.mocks?.realTime() ?? START + nanoseconds() / 1e6) - gate.waited;
  }

  /** Other code than the spec's has run, and what it has done stays. */
  adopt(): void {
    this.#stale = true;
  }

  /** Call it before a test, and `restore` after its follow-ups and clean-ups. */
  begin(): void {
    if (this.#stale) {
      this.#properties.keep(this.#properties.changes());
      this.#widen();
      this.#folder = cwd();
      if (this.#zone) this.#zone.variable = process.env.TZ;
      this.#stale = false;
    }
    if (this.#named.has("process"))
      this.#listeners = new Map(process.eventNames().map((name) => [name, process.rawListeners(name as string)]));
    this.mocks?.begin();
    this.#testing = true;
  }

  /** Gives false if something could not be put back. */
  restore(): boolean {
    if (!this.#testing) return true;
    this.#testing = false;
    this.#importing = false;
    this.#before = undefined;
    this.mocks?.restore();
    const zoned = this.#zone && process.env.TZ !== this.#zone.variable;
    const whole = this.#properties.restore();
    if (zoned) this.#setTimeZone();
    for (const name of this.#listeners ? process.eventNames() : []) {
      for (const listener of process.rawListeners(name as string))
        if (!this.#listeners!.get(name)?.includes(listener)) process.off(name as string, listener as () => void);
    }
    try {
      if (cwd() === this.#folder) return whole;
    } catch {
      // The test has removed the folder that it went to.
    }
    chdir(this.#folder);
    return whole;
  }

  #want(name: string, watch: () => unknown): void {
    if (!this.#named.has(name)) this.#wanted.push(watch);
    this.#named.add(name);
  }

  #wantGlobal(name: string): void {
    this.#want(name, () => {
      const value: unknown = Reflect.get(globalThis, name);
      this.#properties.watchGlobal(name);
      if (value !== globalThis) this.#properties.watch(value, 1);
    });
  }

  #widen(): void {
    for (const watch of this.#wanted.splice(0)) watch();
  }

  /** In a worker, assigning `process.env.TZ` does nothing by itself. */
  #followTimeZone(): void {
    this.#zone = { variable: process.env.TZ, initial: currentTimeZone() };
    const variables = process.env;
    this.#want("variables", () => this.#properties.watch(variables, 0));
    if (Bun.isMainThread) return;
    const follow = (key: PropertyKey, done: boolean): boolean => {
      if (key === "TZ") this.#setTimeZone();
      return done;
    };
    process.env = new Proxy(variables, {
      set: (_, key, value) => follow(key, Reflect.set(variables, key, value)),
      deleteProperty: (_, key) => follow(key, Reflect.deleteProperty(variables, key)),
    });
    this.#properties.keep(this.#properties.changes().filter(({ holder, key }) => holder === process && key === "env"));
  }

  #setTimeZone(): void {
    setTimeZone(process.env.TZ || this.#zone!.initial);
  }
}

export function setTimeZone(zone: string): void {
  if (gate.shared && zone === currentTimeZone()) return;
  gate.alone();
  changeTimeZone(zone);
}

function builtIn(specifier: string): unknown {
  try {
    return require(specifier);
  } catch {
    return undefined; // The user's import will fail too, and report the cause.
  }
}
