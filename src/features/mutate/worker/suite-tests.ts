import type { SuiteFile } from "../../../model/mutation.ts";
import { Phase } from "../../../run/verdict.ts";
import type { Runtime } from "../../../run/worker/runtime.ts";
import { isThenable } from "../../../run/worker/spec/predicates.ts";
import { type DescribeBlock, blocksAround, type Case } from "./declarations.ts";
import { Libraries } from "./libraries.ts";
import type { MutantTests } from "./tests.ts";

// Taken now, as a test may replace the globals.
const { setTimeout, clearTimeout, setImmediate, Promise } = globalThis;

let libraries: Libraries | undefined;

/** One file of a Vitest, Jest or Bun suite, run without its runner. */
export class SuiteTests implements MutantTests {
  spent = false;
  readonly #runtime: Runtime;
  readonly #cases: Case[];
  readonly #isVitest: boolean;
  readonly #tick: (phase: Phase) => void;
  /** The blocks whose `beforeAll` has run, each with what to call when it is left. */
  readonly #entered: { block: DescribeBlock; cleanUps: Function[] }[] = [];
  #timeout = 0;
  #failed = false;
  #abandon: (() => void) | undefined;

  static async load(runtime: Runtime, group: SuiteFile, tick: (phase: Phase) => void): Promise<SuiteTests> {
    libraries ??= new Libraries();
    try {
      await libraries.choose(group);
      libraries.reset();
      const cases = await libraries.declarations.of(group.file);
      return new SuiteTests(runtime, cases, group.runner === "vitest", tick);
    } finally {
      runtime.patches = runtime.builtIns.restore();
    }
  }

  private constructor(runtime: Runtime, cases: Case[], isVitest: boolean, tick: (phase: Phase) => void) {
    this.#runtime = runtime;
    this.#cases = cases;
    this.#isVitest = isVitest;
    this.#tick = tick;
  }

  get count(): number {
    return this.#cases.length;
  }

  async alone(test: number, timeout: number): Promise<boolean> {
    await this.#run(this.#cases[test]!, undefined, timeout);
    await this.end();
    return !this.#failed;
  }

  async next(test: number, timeout: number): Promise<boolean> {
    await this.#run(this.#cases[test]!, this.#cases[test + 1], timeout);
    return !this.#failed;
  }

  async end(): Promise<void> {
    await this.#leaveBlocks(undefined);
    this.#runtime.builtIns.restore();
    if (!this.#runtime.isolation.restore()) this.spent = true;
  }

  stray(): void {
    this.#failed = true;
    this.#abandon?.();
  }

  /** Runs a test with its hooks, and leaves the blocks that the `following` test is not in. */
  async #run(one: Case, following: Case | undefined, timeout: number): Promise<void> {
    const blocks = blocksAround(one);
    this.#timeout = timeout;
    this.#failed = false;
    if (this.#entered.length === 0) {
      this.#runtime.isolation.begin();
      this.#runtime.builtIns.apply(this.#runtime.patches);
    }
    for (const block of blocks.slice(this.#entered.length))
      this.#entered.push({ block, cleanUps: await this.#setUp(block.hooks.beforeAll) });
    const cleanUps = await this.#setUp(blocks.flatMap(({ hooks }) => hooks.beforeEach));
    if (!this.#failed) await this.#test(one);
    await this.#tearDown([...blocks.toReversed().flatMap(({ hooks }) => this.#ordered(hooks.afterEach)), ...cleanUps]);
    await this.#leaveBlocks(following);
    // An unhandled rejection is only told of after a turn of the event loop.
    await new Promise((resolve) => setImmediate(resolve));
  }

  async #test({ body, row, marks }: Case): Promise<void> {
    const assertions = { made: 0, least: 0, most: Infinity };
    libraries!.assertions = assertions;
    await this.#call(body, row);
    if (assertions.made < assertions.least || assertions.made > assertions.most) this.#failed = true;
    if (marks.fails) this.#failed = !this.#failed;
  }

  async #leaveBlocks(following: Case | undefined): Promise<void> {
    const staying = following ? blocksAround(following) : [];
    while (this.#entered.length > 0 && !staying.includes(this.#entered.at(-1)!.block)) {
      const { block, cleanUps } = this.#entered.pop()!;
      await this.#tearDown([...this.#ordered(block.hooks.afterAll), ...cleanUps]);
    }
  }

  /** Returns the clean-ups that Vitest's hooks may give. */
  async #setUp(hooks: Function[]): Promise<Function[]> {
    const cleanUps: Function[] = [];
    for (const hook of hooks) {
      const given = await this.#call(hook, []);
      if (this.#isVitest && typeof given === "function") cleanUps.unshift(given);
    }
    return cleanUps;
  }

  async #tearDown(hooks: Function[]): Promise<void> {
    for (const hook of hooks) await this.#call(hook, []);
  }

  /** Vitest runs the later `after` hooks of a block first. */
  #ordered(hooks: Function[]): Function[] {
    return this.#isVitest ? hooks.toReversed() : hooks;
  }

  /** Calls a test or a hook, waits for its end, and notes if it fails. */
  async #call(body: Function, row: unknown[]): Promise<unknown> {
    let timer: Timer | undefined;
    this.#tick(Phase.test);
    try {
      const value = this.#start(body, row);
      if (!isThenable(value)) return value;
      return await new Promise((resolve, reject) => {
        this.#abandon = reject;
        // A test could run a fake timer out. Without one, it is the supervisor that ends it.
        if (!this.#runtime.isolation.mocks?.faked) timer = setTimeout(reject, this.#timeout);
        value.then(resolve, reject);
      });
    } catch {
      this.#failed = true;
      return undefined;
    } finally {
      this.#abandon = undefined;
      if (timer) clearTimeout(timer);
    }
  }

  /** One more parameter than the row fills is Vitest's context, or the `done` of the others. */
  #start(body: Function, row: unknown[]): unknown {
    if (body.length <= row.length) return body(...row);
    if (this.#isVitest) return row.length > 0 ? body(...row) : body({ expect: libraries!.expect });
    return new Promise<void>((resolve, reject) => {
      body(...row, (error: unknown) => (error ? reject(error) : resolve()));
    });
  }
}
