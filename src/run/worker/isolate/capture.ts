export interface Listener {
  /** Whether more output is wanted. Formatting a flood would take long. */
  listening(): boolean;
  print(text: string): void;
  /** The code tried to end the process. This throws. */
  exit(call: string): never;
}

const CONSOLE = "log info debug warn error trace dir table group groupEnd assert count timeEnd timeLog".split(" ");

/** Stands between the user's code and the process: it takes what is printed, and refuses to exit. */
export class Capture {
  readonly #listener: Listener;
  readonly #echo: boolean;
  #undo: (() => void)[] = [];
  #streams = false;
  #formatter: Record<string, (...values: unknown[]) => void> | undefined;

  /** With `echo`, output reaches the terminal too. */
  constructor(listener: Listener, echo: boolean) {
    this.#listener = listener;
    this.#echo = echo;
  }

  enter(): void {
    const listener = this.#listener;
    for (const method of CONSOLE) {
      this.#replace(console, method, (original, values) => {
        if (this.#echo) original();
        if (!listener.listening()) return;
        const simple = method === "log" && !this.#formatter && values.length === 1 && typeof values[0] === "string";
        if (simple) listener.print(`${values[0]}\n`);
        else this.#format()[method]!(...values);
      });
    }
    this.#replace(console, "time", (_, values) => this.#format().time!(...values));
    this.#replace(console, "write", (_, values) => listener.print(values.join("")));
    for (const method of ["exit", "reallyExit", "abort"]) {
      this.#replace(process, method, (_, [status = ""]) => listener.exit(`process.${method}(${status})`));
    }
    this.#replace(process, "kill", (original, [pid, signal]) =>
      pid === process.pid && signal !== 0 ? listener.exit("process.kill") : original(),
    );
    if (this.#streams) this.#replaceStreams();
  }

  /** Apart from `enter`, because merely looking at `process.stdout` costs more than running a small spec. */
  captureStreams(): void {
    if (!this.#streams && this.#undo.length > 0) this.#replaceStreams();
    this.#streams = true;
  }

  #replaceStreams(): void {
    for (const stream of [process.stdout, process.stderr]) {
      this.#replace(stream, "write", (original, [chunk, ...rest]) => {
        this.#listener.print(typeof chunk === "string" ? chunk : new TextDecoder().decode(chunk as Uint8Array));
        if (this.#echo) return original();
        const done = rest.at(-1);
        if (typeof done === "function") queueMicrotask(done as () => void);
        return true;
      });
    }
  }

  leave(): void {
    for (const undo of this.#undo) undo();
    this.#undo = [];
  }

  #replace(holder: object, key: string, replacement: (original: () => unknown, values: unknown[]) => unknown): void {
    const original = Reflect.get(holder, key) as Function;
    Reflect.set(holder, key, (...values: unknown[]) => replacement(() => original.apply(holder, values), values));
    this.#undo.push(() => Reflect.set(holder, key, original));
  }

  #format(): Record<string, (...values: unknown[]) => void> {
    // Loaded on demand: most tests print nothing.
    const { Console } = require("node:console");
    const stream = { write: (text: string): void => this.#listener.print(text) };
    this.#formatter ??= new Console({ stdout: stream, stderr: stream, ignoreErrors: false, colorMode: false });
    return this.#formatter!;
  }
}
