type Body = (...args: unknown[]) => unknown;

/** A call of `describe`, or the file itself. */
export interface DescribeBlock {
  parent: DescribeBlock | undefined;
  marks: Marks;
  /** What it declares, in order. A block is filled after the one that holds it. */
  children: (Case | { block: DescribeBlock; body: Body })[];
  hooks: Record<HookName, Body[]>;
}

/** A call of `test`, or one row of `test.each`. */
export interface Case {
  block: DescribeBlock;
  marks: Marks;
  body: Body;
  /** The arguments that come before the runner's own. */
  row: unknown[];
}

interface Marks {
  skip?: boolean;
  only?: boolean;
  fails?: boolean;
}

type HookName = "beforeAll" | "afterAll" | "beforeEach" | "afterEach";
type Declare = (body: Body, marks: Marks, row: unknown[]) => void;

const MARKS: Record<string, Marks> = {
  skip: { skip: true },
  todo: { skip: true },
  only: { only: true },
  fails: { fails: true },
  failing: { fails: true },
  concurrent: {},
  sequential: {},
  serial: {},
};

/** Collects what a test file declares, through the functions that Vitest, Jest and `bun test` have in common. */
export class Declarations {
  #block = newBlock(undefined, {});

  /** The functions to give to test files. */
  readonly api: Record<string, unknown> = {};

  constructor() {
    const test = declaring((body, marks, row) => this.#block.children.push({ block: this.#block, marks, body, row }));
    const describe = declaring((body, marks, row) =>
      this.#block.children.push({ block: newBlock(this.#block, marks), body: () => body(...row) }),
    );
    Object.assign(this.api, { test, it: test, describe, suite: describe });
    Object.assign(this.api, { xit: test.skip, xtest: test.skip, xdescribe: describe.skip });
    for (const name of Object.keys(this.#block.hooks) as HookName[])
      this.api[name] = (body: Body): void => void this.#block.hooks[name].push(body);
  }

  /** The tests of a file that are to run, in order. */
  async of(file: string): Promise<Case[]> {
    const root = newBlock(undefined, {});
    const cases = await this.#fill(root, () => import(file));
    const has = (one: Case, mark: keyof Marks): boolean =>
      !!one.marks[mark] || blocksAround(one).some(({ marks }) => marks[mark]);
    const chosen = cases.filter((one) => has(one, "only"));
    return (chosen.length > 0 ? chosen : cases).filter((one) => !has(one, "skip"));
  }

  async #fill(block: DescribeBlock, body: Body): Promise<Case[]> {
    this.#block = block;
    await body();
    const cases: Case[] = [];
    for (const child of block.children)
      cases.push(...("row" in child ? [child] : await this.#fill(child.block, child.body)));
    return cases;
  }
}

/** From the file inwards. */
export function blocksAround({ block }: Case): DescribeBlock[] {
  const blocks: DescribeBlock[] = [];
  for (let at: DescribeBlock | undefined = block; at; at = at.parent) blocks.unshift(at);
  return blocks;
}

function newBlock(parent: DescribeBlock | undefined, marks: Marks): DescribeBlock {
  return { parent, marks, children: [], hooks: { beforeAll: [], afterAll: [], beforeEach: [], afterEach: [] } };
}

/** Makes `test` or `describe`, with `.skip`, `.each` and the like. */
function declaring(declare: Declare, marks: Marks = {}): Body & { each: unknown; skip?: Body } {
  const withRows =
    (rows: unknown[][]): Body =>
    (_, ...rest) => {
      const body = rest.find((one) => typeof one === "function") as Body | undefined;
      if (body) for (const row of rows) declare(body, marks, row);
    };
  const skipIf = (condition: unknown): Body => declaring(declare, condition ? { ...marks, skip: true } : marks);
  const runIf = (condition: unknown): Body => skipIf(!condition);
  const each = (table: unknown[], ...values: unknown[]): Body =>
    withRows(rowsOf(table, values).map((row) => (Array.isArray(row) ? row : [row])));
  const forEach = (table: unknown[], ...values: unknown[]): Body => withRows(rowsOf(table, values).map((row) => [row]));
  const declarer = Object.assign(withRows([[]]), { each, for: forEach, skipIf, todoIf: skipIf, runIf, if: runIf });
  for (const [name, more] of Object.entries(MARKS))
    Object.defineProperty(declarer, name, { get: () => declaring(declare, { ...marks, ...more }) });
  return declarer;
}

/** A table is a list of rows, or a template whose first line names the columns. */
function rowsOf(table: unknown[], values: unknown[]): unknown[] {
  if (!("raw" in table)) return [...table];
  const names = String(table[0])
    .split("|")
    .map((name) => name.trim());
  return Array.from({ length: values.length / names.length }, (_, row) =>
    Object.fromEntries(names.map((name, column) => [name, values[row * names.length + column]])),
  );
}
