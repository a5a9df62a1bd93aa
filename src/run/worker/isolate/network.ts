const LOCAL = /^(?:localhost|.+\.localhost|127(?:\.\d+){3}|0\.0\.0\.0|\[?::1?\]?|)$/i;

type Refuse = (what: string) => void;

function hostOf(address: unknown): string {
  const url = URL.parse(String((address as Request)?.url ?? address));
  return url && /^(?:https?|wss?|s3):$/.test(url.protocol) ? url.hostname || url.protocol : "";
}

/** The host in the arguments of `net.connect` or `http.request`, in any of their forms. */
function hostAmong(args: unknown[]): string {
  const all = args.flat() as any[];
  const options = all.find(
    (one) => typeof one === "object" && one && !(one instanceof URL) && (one.hostname ?? one.host),
  );
  const [first, second] = all;
  if (options) return String(options.hostname ?? options.host);
  const isPort = /^\d+$/.test(String(first));
  if (!isPort) return hostOf(first);
  return typeof second === "string" ? second : "";
}

/** `where` gives the host that a call would reach, or undefined if that cannot be told. */
function guard(holder: object, key: string, refuse: Refuse, where?: (args: unknown[]) => string): void {
  const original: unknown = Reflect.get(holder, key);
  if (typeof original !== "function") return;
  const check = (args: unknown[]): void => {
    const host = where?.(args);
    if (host === undefined || !LOCAL.test(host))
      refuse(host === undefined ? `It uses ${key}, which may reach beyond this machine.` : `It would reach ${host}.`);
  };
  const guarded: Function = new Proxy(original, {
    apply: (_, self, args) => {
      check(args);
      return Reflect.apply(original, self, args);
    },
    construct: (_, args, as) => {
      check(args);
      return Reflect.construct(original, args, as === guarded ? original : as);
    },
  });
  Reflect.set(holder, key, guarded);
}

/** Calls `refuse`, which may throw, before a global reaches another machine. Call this before any code can keep one. */
export function guardGlobals(refuse: Refuse): void {
  for (const name of ["fetch", "WebSocket", "EventSource"])
    guard(globalThis, name, refuse, ([address]) =>
      typeof address === "string" && !URL.canParse(address) ? `the server of ${address}` : hostOf(address),
    );
  guard(Bun, "connect", refuse, hostAmong);
}

/** Guards the built-in modules, which are slow to load. What a process or a worker does cannot be watched, so none is started. */
export function guardModules(refuse: Refuse): void {
  const named = ([name]: unknown[]): string => String(name);
  guard(Bun, "fetch", refuse, ([address]) => hostOf(address));
  guard(require("node:net").Socket.prototype, "connect", refuse, hostAmong);
  for (const module of ["node:http", "node:https"].map((name) => require(name)))
    for (const key of ["request", "get"]) guard(module, key, refuse, hostAmong);
  guard(require("node:http2"), "connect", refuse, hostAmong);
  guard(require("node:dgram"), "createSocket", refuse);
  const dns = require("node:dns");
  for (const holder of [Bun.dns, dns, dns.promises, dns.Resolver.prototype, dns.promises.Resolver.prototype])
    for (const key of Object.getOwnPropertyNames(holder))
      if (/^(?:lookup|resolve|reverse|prefetch)/.test(key)) guard(holder, key, refuse, named);
  for (const key of ["spawn", "spawnSync", "$", "udpSocket", "sql", "SQL", "RedisClient", "S3Client"])
    guard(Bun, key, refuse);
  const children = require("node:child_process");
  for (const key of Object.keys(children)) if (/^(?:spawn|exec|fork)/.test(key)) guard(children, key, refuse);
  guard(globalThis, "Worker", refuse);
  guard(require("node:worker_threads"), "Worker", refuse);
}
