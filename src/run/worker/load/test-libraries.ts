/**
 * Vitest 2 and 3 refuse to be imported without the state of a Vitest worker, and `vi` reads its settings there in every
 * version. This gives them the little that `expect` and `vi` need.
 */
export function lendVitestState(specFile: string): void {
  if ("__vitest_worker__" in globalThis) return;
  const toFake = "setTimeout clearTimeout setInterval clearInterval setImmediate clearImmediate Date performance".split(
    " ",
  );
  const state = {
    filepath: specFile,
    environment: { name: "node" },
    ctx: { pool: "threads" },
    providedContext: {},
    moduleCache: new Map(),
    config: {
      expect: {},
      sequence: {},
      fakeTimers: { loopLimit: 10_000, shouldClearNativeTimers: true, toFake },
    },
  };
  Object.defineProperty(globalThis, "__vitest_worker__", { value: state, configurable: true, writable: true });
}

/** Gives `import.meta.env` in the project's files the names that it has under `bun test`. */
export function lendImportMeta(): void {
  // The build would put its own value in place of `process.env.NODE_ENV`.
  const { NODE_ENV } = process.env;
  const production = NODE_ENV === "production";
  const own = { MODE: "test", DEV: !production, PROD: production, SSR: true, BASE_URL: "/" };
  const holderOf = (key: PropertyKey): object => (Object.hasOwn(own, key) && !(key in process.env) ? own : process.env);
  const env = new Proxy(
    {},
    {
      get: (_, key) => Reflect.get(holderOf(key), key),
      set: (_, key, value) => Reflect.set(holderOf(key), key, value),
      has: (_, key) => key in holderOf(key),
      deleteProperty: (_, key) => Reflect.deleteProperty(holderOf(key), key),
      ownKeys: () => [...new Set([...Object.keys(process.env), ...Object.keys(own)])],
      getOwnPropertyDescriptor: (_, key) => Object.getOwnPropertyDescriptor(holderOf(key), key),
    },
  );
  Object.defineProperty(globalThis, "$m_meta", { value: { env }, configurable: true });
}
