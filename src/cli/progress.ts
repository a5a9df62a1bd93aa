import type { Observer } from "../run/supervise/supervisor.ts";
import { stderr } from "./streams.ts";

const CLEAR_LINE = "\r\x1b[K";
const REDRAW_MS = 100;
/** Shorter work gets no line, and no estimate of the time left. */
const LONG_MS = 1000;

/** One line on a terminal that says what is going on. Anywhere else, it prints nothing. It is cleared when its `using` ends. */
export class ProgressLine {
  readonly #timer: Timer | undefined;
  readonly #started = performance.now();
  #drawn: number | undefined;
  #name = "";
  #count: { done: number; total: number } | undefined;
  #since = { activity: "", time: 0, done: 0 };

  constructor({ quiet }: { quiet?: boolean | undefined }) {
    if (stderr.isTerminal && !quiet) this.#timer = setInterval(() => this.#draw(), REDRAW_MS);
  }

  /** The part of an observer that feeds the line. */
  get observer(): Observer {
    return {
      step: (activity) => this.step(activity),
      progress: (activity, name, done, total) => this.#update(activity, name, { done: Math.max(done, 0), total }),
    };
  }

  step(activity: string): void {
    this.#update(activity, "", undefined);
  }

  clear(): void {
    if (this.#drawn !== undefined) stderr.write(CLEAR_LINE);
    this.#drawn = undefined;
  }

  [Symbol.dispose](): void {
    clearInterval(this.#timer);
    this.clear();
  }

  /** It draws at once, as the work may keep this thread from its timer. */
  #update(activity: string, name: string, count: { done: number; total: number } | undefined): void {
    if (!this.#timer) return;
    const isNew = activity !== this.#since.activity;
    if (isNew) this.#since = { activity, time: performance.now(), done: count?.done ?? 0 };
    this.#name = name;
    this.#count = count;
    if (isNew) this.#draw();
  }

  #draw(): void {
    const now = performance.now();
    if (now - this.#started < LONG_MS) return;
    this.#drawn = now;
    const text = `${stderr.paint(this.#state(now), "faint")} ${stderr.paint(this.#name.replaceAll("\n", " "))}`;
    // Wrapping is off for the line, so that it can be cleared however narrow the terminal is.
    stderr.write(`${CLEAR_LINE}\x1b[?7l${text}\x1b[?7h`);
  }

  #state(now: number): string {
    const { activity, time, done: first } = this.#since;
    if (!this.#count) return `${activity}… ${roughly(now - this.#started)}`;
    const { done, total } = this.#count;
    const left =
      now - time > LONG_MS && done > first ? `, ${roughly(((now - time) / (done - first)) * (total - done))} left` : "";
    return `${activity} ${Math.min(done + 1, total)}/${total}${left}`;
  }
}

function roughly(milliseconds: number): string {
  const seconds = Math.max(1, Math.round(milliseconds / 1000));
  return seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
}
