import { stderr } from "./streams.ts";

const CLEAR_LINE = "\r\x1b[K";
const REDRAW_MS = 80;
/** An estimate of the time left needs this much to go by. */
const ESTIMATE_AFTER_MS = 1000;

/** One line on a terminal that says what is going on. Anywhere else, it prints nothing. */
export class ProgressLine {
  readonly #isShown: boolean;
  #drawn = -Infinity;
  #since = { activity: "", time: 0, done: 0 };

  constructor({ quiet }: { quiet?: boolean | undefined }) {
    this.#isShown = stderr.isTerminal && !quiet;
  }

  /** Shows that the next of `total` things is under way. */
  count(activity: string, name: string, done: number, total: number): void {
    if (!this.#isShown) return;
    const now = performance.now();
    const isNew = activity !== this.#since.activity;
    if (isNew) this.#since = { activity, time: now, done };
    if (!isNew && now - this.#drawn < REDRAW_MS) return;
    const [elapsed, advanced] = [now - this.#since.time, done - this.#since.done];
    const left =
      elapsed > ESTIMATE_AFTER_MS && advanced > 0 ? `, ${timeLeft((elapsed / advanced) * (total - done))}` : "";
    this.show(`${activity} ${Math.min(Math.max(done, 0) + 1, total)}/${total}${left}`, name);
  }

  show(state: string, name: string): void {
    if (!this.#isShown) return;
    this.#drawn = performance.now();
    const text = `${stderr.paint(state, "faint")} ${stderr.paint(name.replaceAll("\n", " "))}`;
    // Wrapping is off for the line, so that it can be cleared however narrow the terminal is.
    stderr.write(`${CLEAR_LINE}\x1b[?7l${text}\x1b[?7h`);
  }

  clear(): void {
    if (this.#drawn > -Infinity) stderr.write(CLEAR_LINE);
    this.#drawn = -Infinity;
  }
}

function timeLeft(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  return seconds < 120 ? `${seconds} s left` : `${Math.round(seconds / 60)} min left`;
}
